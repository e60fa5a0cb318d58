//! All ranks as one black box. Rank 0 evaluates too; each other rank evaluates one batch at a time.
//!
//! A message is words. A request has the prime, the numbers of points, variables and outputs, each
//! variable's column, and the wanted outputs. An answer has `VALUES`, a 1 or 0 for whether each point
//! failed, and each wanted output's column; or `ERROR` and the bytes of a text.

use std::sync::{Condvar, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use ratrec::{BlackBox, BoxError, Probes, Values, Zp};

use super::ranks::{receive, send};

const VALUES: u64 = 0;
const ERROR: u64 = 1;
/// After one rank has failed, the others may hang in the same way, so they are not awaited for longer.
const AFTER_FAILURE: Duration = Duration::from_secs(10);

pub(super) struct Cluster<'a> {
    local: &'a dyn BlackBox,
    /// The ranks that have no batch, the longest idle last.
    idle: Mutex<Vec<i32>>,
    freed: Condvar,
    /// The first error, and when it came.
    failure: OnceLock<(String, Instant)>,
}

/// A worker's answer to a request.
pub(super) fn answer(black_box: Result<&dyn BlackBox, &str>, request: &[u64]) -> Vec<u64> {
    let values = black_box.map_err(BoxError::from).and_then(|ours| evaluate(ours, request));
    match values {
        Ok(values) => {
            let mut words = vec![VALUES];
            words.extend((0..values.len()).map(|index| u64::from(values.failed(index))));
            (0..values.outputs()).for_each(|output| words.extend(values.column(output)));
            words
        }
        Err(error) => [ERROR].into_iter().chain(error.to_string().bytes().map(u64::from)).collect(),
    }
}

fn evaluate(black_box: &dyn BlackBox, request: &[u64]) -> Result<Values, BoxError> {
    let (&[prime, count, variables, outputs], rest) =
        request.split_first_chunk().ok_or("a request is cut off")?;
    let [count, variables, outputs] = [count, variables, outputs].map(|number| number as usize);
    // A program has no number of outputs until it has given values.
    let check_shape = || match black_box.outputs() {
        ours if black_box.variables() == variables && (ours == 0 || ours == outputs) => Ok(()),
        _ => Err("its black box has other numbers of variables or outputs than that of rank 0"),
    };
    check_shape()?;
    let (columns, wanted) = rest.split_at(count * variables);
    let columns = (0..variables).map(|variable| columns[variable * count..][..count].to_vec());
    let probes = Probes::from_columns(Zp::new(prime)?, count, columns.collect());
    let wanted: Vec<usize> = wanted.iter().map(|&output| output as usize).collect();
    let values = black_box.evaluate_some(&probes, &wanted)?;
    check_shape()?;
    Ok(values)
}

impl<'a> Cluster<'a> {
    pub(super) fn new(local: &'a dyn BlackBox, size: i32) -> Self {
        let idle = Mutex::new((0..size).collect());
        Self { local, idle, freed: Condvar::new(), failure: OnceLock::new() }
    }

    fn ask(&self, rank: i32, probes: &Probes, wanted: &[usize]) -> Result<Values, BoxError> {
        let count = probes.len();
        let mut request = vec![probes.field().modulus()];
        request.extend([count, probes.variables(), self.outputs()].map(|number| number as u64));
        (0..probes.variables()).for_each(|variable| request.extend(probes.column(variable)));
        request.extend(wanted.iter().map(|&output| output as u64));
        send(rank, &request);

        let answer = receive(rank, &|| self.abort_if_overdue());
        if answer[0] == ERROR {
            let text: Vec<u8> = answer[1..].iter().map(|&byte| byte as u8).collect();
            return Err(format!("rank {rank}: {}", String::from_utf8_lossy(&text)).into());
        }
        let (failed, columns) = answer[1..].split_at(count);
        let mut values = Values::new(count, wanted.len());
        for output in 0..wanted.len() {
            values.column_mut(output).copy_from_slice(&columns[output * count..][..count]);
        }
        (0..count).filter(|&index| failed[index] == 1).for_each(|index| values.set(index, None));
        Ok(values)
    }

    fn abort_if_overdue(&self) {
        if let Some((message, _)) =
            self.failure.get().filter(|(_, at)| at.elapsed() > AFTER_FAILURE)
        {
            crate::interrupt::save_and_exit(message);
        }
    }
}

impl BlackBox for Cluster<'_> {
    fn variables(&self) -> usize {
        self.local.variables()
    }

    fn outputs(&self) -> usize {
        self.local.outputs()
    }

    fn prime_bits(&self) -> u32 {
        self.local.prime_bits()
    }

    fn prime_bits_for(&self, points: usize) -> u32 {
        self.local.prime_bits_for(points)
    }

    fn lanes(&self) -> usize {
        self.local.lanes()
    }

    fn evaluate(&self, probes: &Probes) -> Result<Values, BoxError> {
        self.evaluate_some(probes, &Vec::from_iter(0..self.outputs()))
    }

    fn evaluate_some(&self, probes: &Probes, wanted: &[usize]) -> Result<Values, BoxError> {
        let idle = self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let idle = self.freed.wait_while(idle, |idle| idle.is_empty());
        let rank = idle.unwrap_or_else(PoisonError::into_inner).pop().unwrap_or(0);
        let values = match rank {
            0 => self.local.evaluate_some(probes, wanted),
            _ => self.ask(rank, probes, wanted),
        };
        self.idle.lock().unwrap_or_else(PoisonError::into_inner).insert(0, rank);
        self.freed.notify_one();
        values.inspect_err(|error| _ = self.failure.set((error.to_string(), Instant::now())))
    }
}
