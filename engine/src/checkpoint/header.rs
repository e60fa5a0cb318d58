//! The files `header` and `header.copy`, which are the same few lines of text:
//!
//! ```text
//! ratrec checkpoint 2
//! problem 0cf5406a
//! variables 2
//! outputs 3
//! seed 1
//! plan 2
//! crc32 <of the lines above>
//! ```
//!
//! The version says how the log is laid out, and the plan how the points are chosen. Version 1 has no
//! line for its plan, which is 1.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use multivariate::Plan;

use super::{CheckpointError, sync_folder};

const FORMAT: &str = "ratrec checkpoint";
const VERSION: u32 = 2;
const NAMES: [&str; 2] = ["header", "header.copy"];
/// The plans in the order of their numbers, from 1. New checkpoints have the last.
const PLANS: [Plan; 3] = [Plan::V1, Plan::V2, Plan::V3];

pub(crate) fn plan_numbered(number: u32) -> Option<Plan> {
    PLANS.get(number.checked_sub(1)? as usize).copied()
}

#[derive(Clone, Debug)]
pub(super) struct Header {
    pub(super) version: u32,
    problem: String,
    pub(super) variables: usize,
    pub(super) outputs: usize,
    pub(super) seed: u64,
    pub(super) plan: u32,
}

impl Header {
    pub(super) fn new(problem: &str, variables: usize, outputs: usize, seed: u64) -> Self {
        let problem = problem.escape_debug().to_string();
        Self { version: VERSION, problem, variables, outputs, seed, plan: PLANS.len() as u32 }
    }

    pub(super) fn has_problem_of(&self, other: &Self) -> bool {
        self.problem == other.problem
            && self.variables == other.variables
            && self.outputs == other.outputs
    }

    /// `None` if the folder has no checkpoint yet.
    pub(super) fn read(folder: &Path) -> Result<Option<Self>, CheckpointError> {
        let unreadable = || CheckpointError::Header(folder.into());
        let sound = NAMES.iter().find_map(|name| sound_body(&folder.join(name)));
        let Some(body) = sound else {
            let has_begun = folder.join(NAMES[0]).exists() || folder.join("probes").exists();
            return if has_begun { Err(unreadable()) } else { Ok(None) };
        };
        let version = field(&body, FORMAT).ok_or_else(unreadable)?;
        if !(1..=VERSION).contains(&version) {
            return Err(CheckpointError::Version(folder.into(), version));
        }
        let header = Self::parse(&body, version).ok_or_else(unreadable)?;
        if plan_numbered(header.plan).is_none() {
            return Err(CheckpointError::Plan(folder.into(), header.plan));
        }
        Ok(Some(header))
    }

    fn parse(body: &str, version: u32) -> Option<Self> {
        Some(Self {
            version,
            problem: field(body, "problem")?,
            variables: field(body, "variables")?,
            outputs: field(body, "outputs")?,
            seed: field(body, "seed")?,
            plan: if version == 1 { 1 } else { field(body, "plan")? },
        })
    }

    /// Each copy appears whole or not at all, and both are on the disk before any probe is.
    pub(super) fn write(&self, folder: &Path) -> io::Result<()> {
        let Self { version, problem, variables, outputs, seed, plan } = self;
        let body = format!(
            "{FORMAT} {version}\nproblem {problem}\nvariables {variables}\noutputs {outputs}\nseed {seed}\nplan {plan}\n"
        );
        let text = format!("{body}crc32 {}\n", crc32fast::hash(body.as_bytes()));
        let draft = folder.join("header.new");
        for name in NAMES {
            let mut file = File::create(&draft)?;
            file.write_all(text.as_bytes())?;
            file.sync_all()?;
            fs::rename(&draft, folder.join(name))?;
        }
        sync_folder(folder)
    }
}

/// The lines of a header above its checksum, if that is right.
fn sound_body(path: &Path) -> Option<String> {
    let text = fs::read_to_string(path).ok()?;
    let (body, checksum) = text.rsplit_once("crc32 ")?;
    let is_sound = checksum.trim_end().parse() == Ok(crc32fast::hash(body.as_bytes()));
    is_sound.then(|| body.to_string())
}

fn field<T: std::str::FromStr>(body: &str, name: &str) -> Option<T> {
    body.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' '))?.parse().ok()
}
