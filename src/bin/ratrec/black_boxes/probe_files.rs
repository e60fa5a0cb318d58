//! Requests and answers as files, for batch systems. Each call takes in the answers that have
//! arrived, replays the run from them, and either finishes or writes the next requests.
//!
//! The folder holds `format`, a checkpoint, `round-R-shard-S.in` with its answers in `….out`, and
//! `todo`, which lists the requests to evaluate now. Shards use the lines of `--exec`.

use std::fs;
use std::path::{Path, PathBuf};

use engine::{BoxError, Checkpoint, Probes, Values};
use ffield::{Q, Sampler};

use super::exec::PRIME_BITS;
use super::protocol;
use crate::failure::Failure;
use crate::output::to_file;
use crate::runner::{Fingerprint, Job};

const FORMAT: &str = "ratrec probe files 1\n";
/// The first round only tells the number of outputs, from whichever of these points does not fail.
const FIRST_POINTS: usize = 4;

/// A file of requests, and the answers so far.
struct Shard {
    path: PathBuf,
    round: u64,
    probes: Probes,
    replies: Vec<Option<Vec<u64>>>,
}

fn unusable(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::usage(format!("{}: {cause}", path.display()))
}

impl Shard {
    fn read(
        path: PathBuf,
        round: u64,
        variables: usize,
        outputs: &mut Option<usize>,
    ) -> Result<Self, Failure> {
        let text = fs::read_to_string(&path).map_err(|error| unusable(&path, error))?;
        let probes = protocol::parse_requests(&text, variables).ok_or_else(|| {
            unusable(&path, format!("these are not requests in {variables} variables"))
        })?;
        let answers = path.with_extension("out");
        let bytes = match fs::read(&answers) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => Vec::new(),
            read => read.map_err(|error| unusable(&answers, error))?,
        };
        let replies = protocol::parse_replies(&String::from_utf8_lossy(&bytes), &probes, outputs);
        let replies = replies.map_err(|cause| {
            Failure::usage(format!("{}:{cause}; mend or delete the file", answers.display()))
        })?;
        Ok(Self { path, round, probes, replies })
    }

    fn is_complete(&self) -> bool {
        self.replies.len() == self.probes.len()
    }

    /// Saves the answers that are new, and returns how many there were.
    fn save(&self, checkpoint: &Checkpoint, outputs: usize) -> Result<usize, Failure> {
        let (_, new) = checkpoint.look_up(&self.probes.slice(0..self.replies.len()))?;
        let mut values = Values::new(new.len(), outputs);
        new.iter()
            .enumerate()
            .for_each(|(position, &index)| values.set(position, self.replies[index].as_deref()));
        checkpoint.record(&self.probes.select(&new), &values, true)?;
        Ok(new.len())
    }
}

fn read_shards(
    folder: &Path,
    variables: usize,
    outputs: &mut Option<usize>,
) -> Result<Vec<Shard>, Failure> {
    let round = |path: &Path| {
        path.file_name()?
            .to_str()?
            .strip_prefix("round-")?
            .strip_suffix(".in")?
            .split('-')
            .next()?
            .parse::<u64>()
            .ok()
    };
    let entries = folder.read_dir().map_err(|error| unusable(folder, error))?;
    let mut paths: Vec<(u64, PathBuf)> =
        entries.flatten().filter_map(|entry| Some((round(&entry.path())?, entry.path()))).collect();
    paths.sort();
    paths.into_iter().map(|(round, path)| Shard::read(path, round, variables, outputs)).collect()
}

pub(crate) fn advance(job: Job<'_>, folder: &Path, shard_count: usize) -> Result<(), Failure> {
    match fs::read_to_string(folder.join("format")) {
        Ok(format) if format == FORMAT => {}
        Ok(format) => {
            return Err(unusable(
                folder,
                format!("its format is `{:.40}`, which this ratrec does not read", format.trim()),
            ));
        }
        Err(_) => fs::create_dir_all(folder)
            .map_err(|error| unusable(folder, error))
            .and_then(|()| to_file(&folder.join("format"), FORMAT.as_bytes()))?,
    }
    // A script takes a `todo` file to mean that all is well.
    let _ = fs::remove_file(folder.join("todo"));
    let (variables, mut outputs) = (job.variables.len(), Checkpoint::stored_outputs(folder));
    let shards = read_shards(folder, variables, &mut outputs)?;
    let mut options = job.options();
    let bits = *options.prime_bits.get_or_insert(PRIME_BITS);
    let Some(outputs) = outputs else {
        if shards.iter().filter(|shard| shard.is_complete()).count() * FIRST_POINTS
            >= multivariate::Prober::PATIENCE
        {
            return Err(engine::Error::Undefined.into());
        }
        let mut sampler = Sampler::new(!options.seed_or_fresh() ^ shards.len() as u64);
        let zp = sampler.prime(bits);
        let first = Probes::from_columns(
            zp,
            FIRST_POINTS,
            (0..variables).map(|_| sampler.units(&zp, FIRST_POINTS)).collect(),
        );
        return Err(request(
            folder,
            &shards,
            shards
                .last()
                .filter(|shard| !shard.is_complete())
                .map_or(&first, |shard| &shard.probes),
            1,
        ));
    };

    let mut fingerprint = Fingerprint::new(true);
    fingerprint.add("probe files", "");
    let checkpoint = job.open(folder, fingerprint, outputs, &mut options)?;
    let arrived = shards
        .iter()
        .map(|shard| shard.save(&checkpoint, outputs))
        .sum::<Result<usize, Failure>>()?;
    checkpoint.sync()?;
    job.printing.remark(format_args!("{arrived} new answers, {} in all", checkpoint.stored()));

    let mut missing = None;
    let mut oracle = |probes: &Probes| -> Result<Values, BoxError> {
        let (values, unanswered) = checkpoint.look_up(probes)?;
        missing = (!unanswered.is_empty()).then(|| probes.select(&unanswered));
        if missing.is_none() { Ok(values) } else { Err("answers are missing".into()) }
    };
    let outcome = engine::reconstruct_with(&mut oracle, variables, outputs, &options);
    match missing {
        Some(probes) => Err(request(folder, &shards, &probes, shard_count)),
        None => job.with_unnamed(outputs).finish(Q, outcome?),
    }
}

/// Writes the shards for `probes` and lists them in `todo`. The failure says so.
fn request(folder: &Path, earlier: &[Shard], probes: &Probes, shard_count: usize) -> Failure {
    let write = || {
        let last = earlier.last().map_or(0, |shard| shard.round);
        let untouched: Vec<&Shard> = earlier
            .iter()
            .filter(|shard| shard.round == last && shard.replies.is_empty())
            .collect();
        let text = protocol::requests(probes);
        // If the shards that have no answers are just what is missing, they are asked for again.
        let is_repeat =
            untouched.iter().map(|shard| protocol::requests(&shard.probes)).collect::<String>()
                == text;
        let mut paths: Vec<PathBuf> =
            untouched.iter().filter(|_| is_repeat).map(|shard| shard.path.clone()).collect();
        let (round, lines) =
            (last + u64::from(!is_repeat), text.split_inclusive('\n').collect::<Vec<&str>>());
        for (chunk, number) in
            lines.chunks(lines.len().div_ceil(shard_count)).zip(1..).filter(|_| !is_repeat)
        {
            paths.push(folder.join(format!("round-{round:03}-shard-{number:05}.in")));
            to_file(&paths[number - 1], chunk.concat().as_bytes())?;
        }
        let todo = folder.join("todo");
        to_file(
            &todo,
            paths.iter().map(|path| format!("{}\n", path.display())).collect::<String>().as_bytes(),
        )?;
        Ok(format!(
            "round {round} waits for {} probes; for each NAME.in listed in {}, write the answers to NAME.out, then run this again",
            probes.len(),
            todo.display()
        ))
    };
    write().map_or_else(|failure: Failure| failure, Failure::no_result)
}
