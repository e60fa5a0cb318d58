//! Options, and the job that needs no black box.

use std::ffi::c_char;

use ratrec::{Job, State};

use crate::boundary::{Out, Status, given, guarded, string};
use crate::results::Results;

#[unsafe(no_mangle)]
extern "C" fn ratrec_job_new() -> Box<Job> {
    Box::default()
}

#[unsafe(no_mangle)]
extern "C" fn ratrec_job_free(_job: Option<Box<Job>>) {}

#[unsafe(no_mangle)]
unsafe extern "C" fn ratrec_job_set(
    job: Option<&mut Job>,
    name: *const c_char,
    value: *const c_char,
) -> Status {
    guarded(|| {
        // SAFETY: the header asks for C strings.
        let [name, value] = unsafe { [string(name, "name")?, string(value, "value")?] };
        given(job, "job")?.set(name, value)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ratrec_job_cancel(job: Option<&Job>) {
    if let Some(job) = job {
        job.options.cancel.cancel();
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ratrec_simplify(
    job: Option<&Job>,
    text: *const c_char,
    results: Out<'_, Box<Results>>,
) -> Status {
    guarded(|| {
        let results = given(results, "results")?;
        // SAFETY: the header asks for a C string.
        let text = unsafe { string(text, "text") }?.to_string();
        // A thread of its own has a large stack, and a pool that leaves nothing running.
        let mut running = given(job, "job")?.spawn(|job| job.simplify(text))?;
        while !matches!(running.wait(None), State::Ended) {}
        results.write(Results::new(running.finish()?));
        Ok(())
    })
}
