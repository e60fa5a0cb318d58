//! Black boxes in C: asking and telling, and the callback on top of that.

use std::ffi::{c_int, c_void};

use ratrec::{Error, ErrorKind, Job, Running, State, Values};

use crate::boundary::{Out, Status, given, guarded, misuse};
use crate::results::Results;

/// More variables or outputs than this are a mistake, such as a negative number.
const MOST: usize = 1 << 28;

/// `ratrec_batch`.
#[repr(C)]
struct Batch {
    prime: u64,
    count: usize,
    points: *const u64,
    values: *mut u64,
    failed: *mut u8,
}

type Callback = unsafe extern "C" fn(*mut c_void, *const Batch) -> c_int;

struct Session {
    /// `None` once it is finished.
    running: Option<Running>,
    outputs: usize,
    /// The batch that is out, if one is.
    arrays: Option<Arrays>,
}

struct Arrays {
    prime: u64,
    points: Vec<u64>,
    values: Vec<u64>,
    failed: Vec<u8>,
}

impl Session {
    fn start(job: Option<&Job>, variables: usize, outputs: usize) -> Result<Self, Error> {
        if variables.max(outputs) > MOST {
            return Err(misuse(format!(
                "{variables} variables and {outputs} outputs are too many"
            )));
        }
        let running = given(job, "job")?.ask_and_tell(variables, outputs)?;
        Ok(Self { running: Some(running), outputs, arrays: None })
    }

    fn running(&mut self) -> Result<&mut Running, Error> {
        self.running.as_mut().ok_or_else(|| misuse("the session is finished"))
    }

    fn ask(&mut self) -> Result<Batch, Error> {
        let outputs = self.outputs;
        if self.arrays.is_none()
            && let State::Asking(probes) = self.running()?.wait(None)
        {
            self.arrays = Some(Arrays {
                prime: probes.field().modulus(),
                points: (0..probes.len()).flat_map(|index| probes.point(index)).collect(),
                // No residue is this large, so a value that is never written is noticed.
                values: vec![u64::MAX; probes.len() * outputs],
                failed: vec![0; probes.len()],
            });
        }
        let mut none =
            Arrays { prime: 0, points: Vec::new(), values: Vec::new(), failed: Vec::new() };
        let arrays = self.arrays.as_mut().unwrap_or(&mut none);
        Ok(Batch {
            prime: arrays.prime,
            count: arrays.failed.len(),
            points: arrays.points.as_ptr(),
            values: arrays.values.as_mut_ptr(),
            failed: arrays.failed.as_mut_ptr(),
        })
    }

    /// A batch that is refused stays out, and can be mended.
    fn tell(&mut self) -> Result<(), Error> {
        let arrays =
            self.arrays.as_ref().ok_or_else(|| misuse("no batch is waiting for its values"))?;
        let mut values = Values::new(arrays.failed.len(), self.outputs);
        for (index, &failed) in arrays.failed.iter().enumerate() {
            let row = &arrays.values[index * self.outputs..][..self.outputs];
            if let Some(output) = row.iter().position(|&value| failed == 0 && value >= arrays.prime)
            {
                let message = format!(
                    "output {output} of point {index} is not set to a value below the prime"
                );
                return Err(Error::new(ErrorKind::BlackBox, message));
            }
            values.set(index, (failed == 0).then_some(row));
        }
        self.running()?.tell(values);
        self.arrays = None;
        Ok(())
    }

    fn finish(&mut self) -> Result<Box<Results>, Error> {
        let running = self.running.take().ok_or_else(|| misuse("the session is finished"))?;
        running.finish().map(Results::new)
    }
}

impl Drop for Session {
    /// Waits for the run's threads, so that none outlives the library. Its outcome no longer matters.
    fn drop(&mut self) {
        if let Some(running) = self.running.take() {
            running.cancel();
            let _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| running.finish()));
        }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ratrec_reconstruct(
    job: Option<&Job>,
    variables: usize,
    outputs: usize,
    callback: Option<Callback>,
    context: *mut c_void,
    results: Out<'_, Box<Results>>,
) -> Status {
    guarded(|| {
        let results = given(results, "results")?;
        let callback = given(callback, "callback")?;
        let mut session = Session::start(job, variables, outputs)?;
        loop {
            let batch = session.ask()?;
            if batch.count == 0 {
                break;
            }
            // SAFETY: the batch's arrays have the sizes that the header gives, and nothing else touches
            // them until `tell`. The header forbids the callback to unwind.
            let code = unsafe { callback(context, &batch) };
            if code != 0 {
                return Err(Error::new(
                    ErrorKind::BlackBox,
                    format!("the callback returned {code}"),
                ));
            }
            session.tell()?;
        }
        results.write(session.finish()?);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn ratrec_session_start(
    job: Option<&Job>,
    variables: usize,
    outputs: usize,
    session: Out<'_, Box<Session>>,
) -> Status {
    guarded(|| {
        given(session, "session")?.write(Box::new(Session::start(job, variables, outputs)?));
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn ratrec_session_ask(session: Option<&mut Session>, batch: Out<'_, Batch>) -> Status {
    guarded(|| {
        given(batch, "batch")?.write(given(session, "session")?.ask()?);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn ratrec_session_tell(session: Option<&mut Session>) -> Status {
    guarded(|| given(session, "session")?.tell())
}

#[unsafe(no_mangle)]
extern "C" fn ratrec_session_finish(
    session: Option<&mut Session>,
    results: Out<'_, Box<Results>>,
) -> Status {
    guarded(|| {
        given(results, "results")?.write(given(session, "session")?.finish()?);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn ratrec_session_free(_session: Option<Box<Session>>) {}
