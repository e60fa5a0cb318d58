use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::families;

/// A file of expressions, or a system with its targets.
pub(crate) struct Workload {
    pub(crate) name: String,
    pub(crate) file: PathBuf,
    pub(crate) targets: Option<PathBuf>,
    /// What every ratrec gets besides: `NAME.masters`, and the words of `NAME.flags`.
    pub(crate) flags: Vec<OsString>,
}

impl Workload {
    /// Writes the suite's own workloads to `folder`.
    pub(crate) fn generated(folder: &Path, with_scaling: bool) -> io::Result<Vec<Self>> {
        let scaling = with_scaling.then(families::scaling).into_iter().flatten();
        for (name, text) in families::standard().into_iter().chain(scaling) {
            fs::write(folder.join(name), text)?;
        }
        Self::in_folder(folder)
    }

    pub(crate) fn in_folder(folder: &Path) -> io::Result<Vec<Self>> {
        let mut workloads = Vec::new();
        for entry in folder.canonicalize()?.read_dir()? {
            let (file, file_name) = entry.map(|entry| (entry.path(), entry.file_name()))?;
            let file_name = file_name.to_string_lossy();
            let (name, targets) = match file_name.trim_end_matches(".gz").rsplit_once('.') {
                Some((name, "txt")) => (name, None),
                Some((name, "kira")) => {
                    (name, Some(file.with_file_name(format!("{name}.targets"))))
                }
                _ => continue,
            };
            let words = fs::read_to_string(file.with_file_name(format!("{name}.flags")));
            let mut flags: Vec<OsString> =
                words.unwrap_or_default().split_whitespace().map(OsString::from).collect();
            let masters = file.with_file_name(format!("{name}.masters"));
            if masters.exists() {
                flags.extend(["--masters".into(), masters.into()]);
            }
            workloads.push(Self { name: name.to_string(), file, targets, flags });
        }
        workloads.sort_by(|a, b| expr::natural_order(&a.name, &b.name));
        Ok(workloads)
    }

    /// The plain names in a file of expressions, with commas between them.
    pub(crate) fn variables(&self) -> io::Result<String> {
        let text = fs::read_to_string(&self.file)?;
        let words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
        let mut distinct = BTreeSet::new();
        distinct.extend(words.filter(|word| word.starts_with(char::is_alphabetic)));
        let mut names = Vec::from_iter(distinct);
        names.sort_by(|a, b| expr::natural_order(a, b));
        Ok(names.join(","))
    }
}
