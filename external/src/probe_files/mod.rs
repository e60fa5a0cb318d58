//! Requests and answers as files, for batch systems. No process waits: each call takes in the answers
//! that have arrived, replays the run from them, and either finishes or writes the next requests.

mod error;
mod folder;

use std::fmt;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use engine::{Checkpoint, Options, Output, Reconstruction, Statistics};
use ffield::{BoxError, Oracle, Probes, Sampler, Values};
use sha2::{Digest, Sha256};

use self::ProbeFilesError as Error;
pub use self::error::ProbeFilesError;
use self::folder::{Folder, Owner, Shard, ShardFile};
use crate::trial::{PATIENCE, Primes, Trial};
use crate::{OnRemark, PRIME_BITS, PrimeError, Remark, protocol};

/// The first round only tells the number of outputs, from whichever of these points does not fail.
const FIRST_POINTS: usize = 4;

/// A run whose probes are evaluated by the jobs of a batch system.
///
/// A job answers the requests of `NAME.in` in `NAME.out`, in the lines of the [protocol]. What is
/// missing or cut off is asked for again. The [crate's page](crate) has an example.
#[derive(Clone)]
pub struct ProbeFiles {
    folder: Folder,
    variables: Vec<String>,
    /// What tells this problem from others, such as the jobs' command. A folder keeps its label, and
    /// is refused under any other or none. One that was started without a label takes this one, once
    /// a job has repeated one of its answers.
    pub label: Option<String>,
    /// The most files that a round's requests are split into: 16 by default.
    pub shards: usize,
    /// Who is told of remarks.
    pub on_remark: Option<OnRemark>,
}

impl fmt::Debug for ProbeFiles {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ProbeFiles")
            .field("folder", &self.folder.0)
            .field("variables", &self.variables)
            .field("label", &self.label)
            .field("shards", &self.shards)
            .finish_non_exhaustive()
    }
}

/// How far [`ProbeFiles::advance`] has come.
#[derive(Clone, Debug)]
pub enum Step<T = Reconstruction> {
    /// These requests must be answered first.
    Waiting(Round),
    /// The checked result.
    Finished(T),
}

/// Requests that wait for their answers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Round {
    /// The number of the round, from 1.
    pub number: u64,
    /// The number of requests.
    pub probes: usize,
    /// The files of requests.
    pub shards: Vec<PathBuf>,
    /// The file that lists them, one on each line.
    pub todo: PathBuf,
}

impl fmt::Display for Round {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "round {} waits for {} probes; for each NAME.in listed in {}, write the answers to NAME.out, then run this again",
            self.number,
            self.probes,
            self.todo.display()
        )
    }
}

impl ProbeFiles {
    /// Probe files in `folder`, for a function of the variables with these names.
    pub fn new(folder: impl Into<PathBuf>, variables: &[impl AsRef<str>]) -> Self {
        Self {
            folder: Folder(folder.into()),
            variables: variables.iter().map(|name| name.as_ref().into()).collect(),
            label: None,
            shards: 16,
            on_remark: None,
        }
    }

    /// Takes in the answers that have arrived, and finishes or writes the next requests. Give the same
    /// options each time; the folder remembers the seed.
    pub fn advance(&self, options: &Options) -> Result<Step, ProbeFilesError> {
        self.advance_with(options, |oracle, outputs, options| {
            engine::reconstruct_with(oracle, self.variables.len(), outputs, options)
        })
    }

    /// The same, with the outputs in order as [`engine::reconstruct_each`] gives them, which need not be
    /// expanded.
    pub fn advance_by_output(
        &self,
        options: &Options,
    ) -> Result<Step<(Vec<Output>, Statistics)>, ProbeFilesError> {
        self.advance_with(options, |oracle, outputs, options| {
            let finished = Mutex::new(Vec::new());
            let keep = |output: Output| {
                finished.lock().unwrap_or_else(PoisonError::into_inner).push(output);
                Ok(())
            };
            let variables = self.variables.len();
            let statistics =
                engine::reconstruct_each_with(oracle, variables, outputs, options, keep)?;
            let mut finished = finished.into_inner().unwrap_or_else(PoisonError::into_inner);
            finished.sort_by_key(|output| output.index);
            Ok((finished, statistics))
        })
    }

    /// `run` gets the saved answers, the number of outputs, and the options that fit the folder.
    fn advance_with<T>(
        &self,
        options: &Options,
        run: impl FnOnce(&mut (dyn Oracle + Send), usize, &Options) -> Result<T, engine::Error>,
    ) -> Result<Step<T>, Error> {
        let owner = self.check_owner()?;
        // A script takes a `todo` file to mean that all is well.
        self.folder.remove_todo();
        let shards = self.folder.shards()?;
        if let (Owner::Unlabelled, Some(label)) = (owner, &self.label)
            && let Some(round) = self.claim(label, &shards)?
        {
            return Ok(Step::Waiting(round));
        }

        let mut options = options.clone();
        options.prime_bits.get_or_insert(PRIME_BITS);
        self.judge_trial(&shards)?;
        let outputs = match Checkpoint::stored_outputs(&self.folder.0) {
            Some(outputs) => Some(outputs),
            None => self.first_answer(&shards)?.map(|(_, values)| values.len()),
        };
        let Some(outputs) = outputs else {
            check_usable(&options)?;
            return self.request_first_points(&shards, &options).map(Step::Waiting);
        };

        let checkpoint = self.open_checkpoint(outputs, &mut options)?;
        self.take_in(&shards, &checkpoint, outputs)?;
        // The replay stops at the first batch that is not all there.
        let mut missing = None;
        let mut oracle = |probes: &Probes| -> Result<Values, BoxError> {
            let (values, unanswered) = checkpoint.look_up(probes)?;
            if unanswered.is_empty() {
                return Ok(values);
            }
            missing = Some(probes.select(&unanswered));
            Err("answers are missing".into())
        };
        let outcome = run(&mut oracle, outputs, &options);
        match missing {
            Some(probes) => self.request(&shards, &probes).map(Step::Waiting),
            None => Ok(Step::Finished(outcome?)),
        }
    }

    fn remark(&self, remark: Remark) {
        if let Some(listener) = &self.on_remark {
            listener(&remark);
        }
    }

    fn read(&self, shard: &ShardFile, outputs: Option<usize>) -> Result<Shard, Error> {
        Shard::read(&shard.path, self.variables.len(), outputs)
    }

    /// Starts a new folder, and refuses another problem's.
    fn check_owner(&self) -> Result<Owner, Error> {
        let owner = self.folder.owner()?;
        match (&owner, self.label.as_deref()) {
            (Owner::Nobody, label) => self.folder.mark(label)?,
            (Owner::Labelled(theirs), ours)
                if ours.map(folder::one_line).as_ref() != Some(theirs) =>
            {
                // The other problem's jobs may be reading `todo`, so it stays. Only a script that
                // gives no label relies on its absence to stop.
                if ours.is_none() {
                    self.folder.remove_todo();
                }
                return Err(Error::OtherProblem(self.folder.0.clone(), theirs.clone()));
            }
            _ => {}
        }
        Ok(owner)
    }

    /// The first request of all that has values, and those.
    fn first_answer(&self, shards: &[ShardFile]) -> Result<Option<(Probes, Vec<u64>)>, Error> {
        for file in shards {
            let shard = self.read(file, None)?;
            if let Some((index, values)) = shard.first_values() {
                return Ok(Some((shard.probes.select(&[index]), values.to_vec())));
            }
        }
        Ok(None)
    }

    /// Labels a folder that has no label, if the jobs still give the answer that they gave at a random
    /// point. Returns the round that asks for it, until that is answered.
    fn claim(&self, label: &str, shards: &[ShardFile]) -> Result<Option<Round>, Error> {
        if let Some((probe, saved)) = self.first_answer(shards)? {
            let name = format!("claim-{:.16}.in", hex(Sha256::digest(label)));
            let path = self.folder.write(&name, &protocol::requests(&probe))?;
            match Shard::read(&path, self.variables.len(), None)?.answers.first() {
                None => return self.publish(last_round(shards), 1, vec![path]).map(Some),
                Some(Some(values)) if *values == saved => {}
                Some(_) => return Err(Error::OtherAnswers(self.folder.0.clone())),
            }
        }
        self.folder.mark(Some(label))?;
        Ok(None)
    }

    /// Fails if the first round was a trial, and shows that the jobs ignore the prime.
    fn judge_trial(&self, shards: &[ShardFile]) -> Result<(), Error> {
        let [line @ ShardFile { round: 1, .. }, repeat @ ShardFile { round: 1, .. }, ..] = shards
        else {
            return Ok(());
        };
        let line = self.read(line, None)?;
        let repeat = self.read(repeat, None)?;
        let trial = Trial::recognise(&line.probes, &repeat.probes);
        if let (Some(trial), Some(repeated)) = (trial, protocol::whole_lines(&repeat.text).next()) {
            let on_the_line: Vec<String> =
                protocol::whole_lines(&line.text).map(Into::into).collect();
            trial.judge(&on_the_line, repeated)?;
        }
        Ok(())
    }

    /// Asks for any values at all, while every answer so far has been `?`.
    fn request_first_points(
        &self,
        shards: &[ShardFile],
        options: &Options,
    ) -> Result<Round, Error> {
        let primes = Primes::of(options);
        let mut failures = 0;
        let mut unanswered = Vec::new();
        let mut unanswered_probes = 0;
        for file in shards {
            let shard = self.read(file, None)?;
            // The user may have learnt from these very requests which primes the jobs take.
            if !primes.contains(shard.probes.field()) {
                continue;
            }
            failures += shard.answers.len();
            if failures >= PATIENCE {
                return Err(PrimeError::Refused(shard.probes.field().modulus()).into());
            }
            if file.round == last_round(shards) && shard.answers.is_empty() {
                unanswered.push(file.path.clone());
                unanswered_probes += shard.probes.len();
            }
        }
        if !unanswered.is_empty() {
            return self.publish(last_round(shards), unanswered_probes, unanswered);
        }

        // The complement keeps these points apart from the engine's.
        let mut sampler = Sampler::new(!options.seed_or_fresh() ^ shards.len() as u64);
        let variables = self.variables.len();
        // A trial has two primes, and so takes two files.
        if shards.is_empty()
            && self.shards > 1
            && let Some(trial) = Trial::new(&primes, variables, &mut sampler)
        {
            return self.write_round(shards, [trial.line, trial.repeat]);
        }
        // Each round is a wait in the queue, so a second one settles whether all points fail.
        let count = if failures == 0 { FIRST_POINTS } else { PATIENCE - failures };
        let zp = primes.draw(&mut sampler);
        let columns = (0..variables).map(|_| sampler.units(&zp, count)).collect();
        self.write_round(shards, [Probes::from_columns(zp, count, columns)])
    }

    /// Opens the folder's checkpoint, and makes `options` follow it.
    fn open_checkpoint(&self, outputs: usize, options: &mut Options) -> Result<Checkpoint, Error> {
        // The header of every stored folder has the hash of just this text.
        let names = self.variables.join(" ");
        let problem =
            hex(Sha256::digest(format!("probe files 0\nvariables {}\n{names}", names.len())));
        let folder = &self.folder.0;
        let seed = options.seed_or_fresh();
        let checkpoint = Checkpoint::open(folder, &problem, self.variables.len(), outputs, seed)?;
        options.follow(&checkpoint)?;
        if checkpoint.damaged_bytes() > 0 {
            self.remark(Remark::DamagedBytes(checkpoint.damaged_bytes()));
        }
        Ok(checkpoint)
    }

    /// Saves the answers that the checkpoint does not have yet.
    fn take_in(
        &self,
        shards: &[ShardFile],
        checkpoint: &Checkpoint,
        outputs: usize,
    ) -> Result<(), Error> {
        let mut new = 0;
        for file in shards {
            let Shard { probes, answers, .. } = self.read(file, Some(outputs))?;
            let (_, unsaved) = checkpoint.look_up(&probes.slice(0..answers.len()))?;
            let mut values = Values::new(unsaved.len(), outputs);
            for (position, &index) in unsaved.iter().enumerate() {
                values.set(position, answers[index].as_deref());
            }
            checkpoint.record(&probes.select(&unsaved), &values, true)?;
            new += unsaved.len();
        }
        checkpoint.sync()?;
        self.remark(Remark::Answers { new, all: checkpoint.stored() });
        Ok(())
    }

    /// Asks for `probes`, in the last round's unanswered shards if these are just what is missing.
    fn request(&self, shards: &[ShardFile], probes: &Probes) -> Result<Round, Error> {
        let mut untouched = Vec::new();
        let mut their_requests = String::new();
        for file in shards.iter().filter(|file| file.round == last_round(shards)) {
            let shard = self.read(file, None)?;
            if shard.answers.is_empty() {
                untouched.push(file.path.clone());
                their_requests += &protocol::requests(&shard.probes);
            }
        }
        if !untouched.is_empty() && their_requests == protocol::requests(probes) {
            return self.publish(last_round(shards), probes.len(), untouched);
        }
        let size = probes.len().div_ceil(self.shards.max(1));
        let starts = (0..probes.len()).step_by(size);
        self.write_round(
            shards,
            starts.map(|start| probes.slice(start..probes.len().min(start + size))),
        )
    }

    fn write_round(
        &self,
        earlier: &[ShardFile],
        batches: impl IntoIterator<Item = Probes>,
    ) -> Result<Round, Error> {
        let round = last_round(earlier).saturating_add(1);
        let mut paths = Vec::new();
        let mut probes = 0;
        for batch in batches {
            paths.push(self.folder.write_shard(round, paths.len() + 1, &batch)?);
            probes += batch.len();
        }
        self.publish(round, probes, paths)
    }

    fn publish(&self, number: u64, probes: usize, shards: Vec<PathBuf>) -> Result<Round, Error> {
        let todo = self.folder.write_todo(&shards)?;
        Ok(Round { number, probes, shards, todo })
    }
}

/// Has the engine refuse its options now, and not after a first wait in the queue.
fn check_usable(options: &Options) -> Result<(), engine::Error> {
    let mut silent = |_: &Probes| -> Result<Values, BoxError> { Err("no answers yet".into()) };
    match engine::reconstruct_with(&mut silent, 1, 1, options) {
        Err(error @ engine::Error::TooFewPrimes { .. }) => Err(error),
        Err(error @ engine::Error::Unusable(_)) if options.primes.is_some() => Err(error),
        _ => Ok(()),
    }
}

fn last_round(shards: &[ShardFile]) -> u64 {
    shards.last().map_or(0, |shard| shard.round)
}

fn hex(bytes: impl IntoIterator<Item = u8>) -> String {
    bytes.into_iter().map(|byte| format!("{byte:02x}")).collect()
}
