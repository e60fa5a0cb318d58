//! The files of a folder of probe files.
//!
//! | file | contents |
//! | --- | --- |
//! | `format` | `ratrec probe files 2`, and `problem LABEL` if there is a label. Version 1 has none. |
//! | `round-R-shard-S.in`, `….out` | Requests, with one prime in a file, and their answers |
//! | `claim-H.in`, `….out` | A saved request, asked again for the label with the hash H |
//! | `todo` | The paths of the requests to evaluate now |
//! | the rest | A checkpoint, with every answer that has been taken in |

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use ffield::Probes;

use super::ProbeFilesError as Error;
use crate::protocol::{self, Answer};

const VERSION_1: &str = "ratrec probe files 1";
const VERSION_2: &str = "ratrec probe files 2";

/// Whose a folder is.
#[derive(Debug, PartialEq)]
pub(super) enum Owner {
    /// It is new.
    Nobody,
    Unlabelled,
    /// The label, as [`one_line`] gives it.
    Labelled(String),
}

pub(super) fn one_line(label: &str) -> String {
    label.replace('\\', "\\\\").replace('\n', "\\n").replace('\r', "\\r")
}

/// A file of requests, which is read only when it is needed: all together may not fit in memory.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ShardFile {
    pub(super) round: u64,
    pub(super) path: PathBuf,
}

/// Requests, and the answers so far.
pub(super) struct Shard {
    pub(super) probes: Probes,
    pub(super) answers: Vec<Answer>,
    /// The file of answers as the job wrote it.
    pub(super) text: String,
}

impl Shard {
    pub(super) fn read(
        path: &Path,
        variables: usize,
        outputs: Option<usize>,
    ) -> Result<Self, Error> {
        let requests = fs::read_to_string(path).map_err(Error::reading(path))?;
        let probes = protocol::parse_requests(&requests, variables)
            .map_err(|error| Error::Requests(path.into(), error))?;
        let path = path.with_extension("out");
        let text = read_if_there(&path)?.unwrap_or_default();
        let answers = protocol::parse_answers(&text, &probes, outputs)
            .map_err(|error| Error::Answers(path, error))?;
        Ok(Self { probes, answers, text })
    }

    /// The first request that has values, and those.
    pub(super) fn first_values(&self) -> Option<(usize, &[u64])> {
        self.answers.iter().enumerate().find_map(|(index, row)| Some((index, row.as_deref()?)))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Folder(pub(super) PathBuf);

impl Folder {
    pub(super) fn owner(&self) -> Result<Owner, Error> {
        let Some(text) = read_if_there(&self.0.join("format"))? else { return Ok(Owner::Nobody) };
        let mut lines = text.lines();
        match lines.next().unwrap_or_default() {
            VERSION_1 | VERSION_2 => Ok(lines
                .find_map(|line| line.strip_prefix("problem "))
                .map_or(Owner::Unlabelled, |label| Owner::Labelled(label.into()))),
            other => Err(Error::Format(self.0.clone(), other.into())),
        }
    }

    /// Makes the folder if need be, and writes its format and label.
    pub(super) fn mark(&self, label: Option<&str>) -> Result<(), Error> {
        let new: Vec<&Path> = self.0.ancestors().take_while(|path| !path.exists()).collect();
        fs::create_dir_all(&self.0).map_err(Error::writing(&self.0))?;
        for parent in new.iter().filter_map(|folder| folder.parent()) {
            sync_folder(parent);
        }
        let label = label.map(|label| format!("problem {}\n", one_line(label))).unwrap_or_default();
        self.write("format", &format!("{VERSION_2}\n{label}"))?;
        sync_folder(&self.0);
        Ok(())
    }

    /// The shards of all rounds, in order.
    pub(super) fn shards(&self) -> Result<Vec<ShardFile>, Error> {
        let round_of = |path: &Path| {
            let name = path.file_name()?.to_str()?.strip_prefix("round-")?.strip_suffix(".in")?;
            name.split('-').next()?.parse().ok()
        };
        let mut shards = Vec::new();
        for entry in self.0.read_dir().map_err(Error::reading(&self.0))? {
            let path = entry.map_err(Error::reading(&self.0))?.path();
            shards.extend(round_of(&path).map(|round| ShardFile { round, path }));
        }
        shards.sort();
        Ok(shards)
    }

    pub(super) fn write_shard(
        &self,
        round: u64,
        number: usize,
        probes: &Probes,
    ) -> Result<PathBuf, Error> {
        self.write(&format!("round-{round:03}-shard-{number:05}.in"), &protocol::requests(probes))
    }

    /// Lists the work, once the files that it names are on the disk.
    pub(super) fn write_todo(&self, requests: &[PathBuf]) -> Result<PathBuf, Error> {
        sync_folder(&self.0);
        let text: String = requests.iter().map(|path| format!("{}\n", path.display())).collect();
        let todo = self.write("todo", &text)?;
        sync_folder(&self.0);
        Ok(todo)
    }

    pub(super) fn remove_todo(&self) {
        let _ = fs::remove_file(self.0.join("todo"));
    }

    /// Writes a file whole or not at all.
    pub(super) fn write(&self, name: &str, text: &str) -> Result<PathBuf, Error> {
        let path = self.0.join(name);
        let draft = self.0.join(format!(".{name}.{}", std::process::id()));
        let write = || {
            let mut file = File::create(&draft)?;
            file.write_all(text.as_bytes())?;
            file.sync_all()?;
            fs::rename(&draft, &path)
        };
        write().inspect_err(|_| _ = fs::remove_file(&draft)).map_err(Error::writing(&path))?;
        Ok(path)
    }
}

fn read_if_there(path: &Path) -> Result<Option<String>, Error> {
    match fs::read(path) {
        Ok(bytes) => Ok(Some(decode(&bytes))),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(Error::Read(path.into(), error)),
    }
}

/// PowerShell's `>` writes UTF-16, whose zero bytes would pass for a hole.
fn decode(bytes: &[u8]) -> String {
    match bytes.as_chunks().0 {
        [[0xff, 0xfe], pairs @ ..] => {
            let units: Vec<u16> = pairs.iter().map(|&pair| u16::from_le_bytes(pair)).collect();
            String::from_utf16_lossy(&units)
        }
        _ => String::from_utf8_lossy(bytes).into_owned(),
    }
}

/// Makes new names in a folder outlast a power cut. Some file systems cannot, which is no reason to stop.
fn sync_folder(folder: &Path) {
    let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}
