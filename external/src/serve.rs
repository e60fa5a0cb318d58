//! The other end of the protocol: this process as somebody's black box.

use std::io::{self, BufRead, BufReader, Read, Write};

use ffield::{BlackBox, BoxError, Probes};

use crate::protocol::{self, LineError};

/// A batch is at most this many times the black box's lanes. More would hardly be faster, and a job
/// that is killed loses the batch in hand.
const LANES_IN_A_BATCH: usize = 8;
/// Requests are batched only from one buffer, which takes all that a pipe holds.
const BUFFER_BYTES: usize = 1 << 16;

/// Why [`serve`] stopped before the end of its input.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ServeError {
    /// A line is no request. Those before it were answered.
    #[error("request {0}")]
    Request(#[source] LineError),
    /// The requests cannot be read.
    #[error("cannot read the requests: {0}")]
    Read(#[source] io::Error),
    /// The answers cannot be written.
    #[error("cannot write the answers: {0}")]
    Write(#[source] io::Error),
    /// The black box could not go on.
    #[error(transparent)]
    BlackBox(BoxError),
}

/// Answers requests from `input` until it ends or the reader of `output` leaves.
///
/// Requests that have already arrived are evaluated together, and the answers are flushed before it
/// waits for more. Coordinates may be negative or unreduced, and blank lines are passed over.
///
/// ```
/// use external::{BlackBox, BoxError, Probes, Values};
///
/// struct Reciprocal;
///
/// impl BlackBox for Reciprocal {
///     fn variables(&self) -> usize { 1 }
///     fn outputs(&self) -> usize { 1 }
///     fn evaluate(&self, probes: &Probes) -> Result<Values, BoxError> {
///         let mut values = Values::new(probes.len(), 1);
///         for (index, &x) in probes.column(0).iter().enumerate() {
///             values.set(index, probes.field().inv(x).as_ref().map(std::slice::from_ref));
///         }
///         Ok(values)
///     }
/// }
///
/// let mut answers = Vec::new();
/// external::serve(&Reciprocal, "101 2\n101 0\n7 -1\n".as_bytes(), &mut answers)?;
/// assert_eq!(answers, b"51\n?\n6\n");
/// # Ok::<(), external::ServeError>(())
/// ```
pub fn serve(
    black_box: &dyn BlackBox,
    input: impl Read,
    mut output: impl Write,
) -> Result<(), ServeError> {
    let mut input = BufReader::with_capacity(BUFFER_BYTES, input);
    match answer_all(black_box, &mut input, &mut output) {
        Err(ServeError::Write(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}

fn answer_all(
    black_box: &dyn BlackBox,
    input: &mut BufReader<impl Read>,
    output: &mut dyn Write,
) -> Result<(), ServeError> {
    let variables = black_box.variables();
    let most = LANES_IN_A_BATCH * black_box.lanes().max(1);
    let mut batch: Option<Probes> = None;
    let mut latest_prime = None;
    let mut bytes = Vec::new();
    for number in 1.. {
        // The other side may send nothing more until it has its answers.
        let would_wait = !input.buffer().contains(&b'\n');
        answer(black_box, batch.take_if(|batch| would_wait || batch.len() >= most), output)?;

        bytes.clear();
        if input.read_until(b'\n', &mut bytes).map_err(ServeError::Read)? == 0 {
            break;
        }
        let line = String::from_utf8_lossy(&bytes);
        if protocol::trimmed(&line).is_empty() {
            continue;
        }
        let (zp, point) = match protocol::parse_request(&line, variables, latest_prime.as_ref()) {
            Ok(request) => request,
            Err(flaw) => {
                answer(black_box, batch, output)?;
                return Err(ServeError::Request(flaw.at(number)));
            }
        };
        answer(black_box, batch.take_if(|batch| *batch.field() != zp), output)?;
        batch.get_or_insert_with(|| Probes::new(zp, variables)).push(&point);
        latest_prime = Some(zp);
    }
    Ok(())
}

fn answer(
    black_box: &dyn BlackBox,
    batch: Option<Probes>,
    output: &mut dyn Write,
) -> Result<(), ServeError> {
    let Some(probes) = batch else { return Ok(()) };
    let values = black_box.evaluate(&probes).map_err(ServeError::BlackBox)?;
    output.write_all(protocol::answers(&values).as_bytes()).map_err(ServeError::Write)?;
    output.flush().map_err(ServeError::Write)
}
