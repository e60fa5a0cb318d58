//! A scratch folder with the examples in it, and `ratrec` on its path.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub(crate) fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub(crate) struct Shell(tempfile::TempDir);

impl Shell {
    pub(crate) fn new() -> Self {
        let shell = Self(tempfile::tempdir().unwrap());
        let sources = [project("examples"), project("tests/fixtures")];
        assert!(
            Command::new("cp")
                .arg("-R")
                .args(sources)
                .arg(shell.path(""))
                .status()
                .unwrap()
                .success()
        );
        shell
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    /// A number from `stats.json`.
    pub(crate) fn statistic(&self, name: &str) -> u64 {
        let statistics: serde_json::Value = serde_json::from_str(&self.read("stats.json")).unwrap();
        statistics[name].as_u64().unwrap()
    }

    pub(crate) fn command(&self, script: &str) -> Command {
        let binaries = Path::new(env!("CARGO_BIN_EXE_ratrec")).parent().unwrap().display();
        let path =
            format!("{binaries}:{}:{}", self.path("").display(), std::env::var("PATH").unwrap());
        let mut command = Command::new("sh");
        command
            .args(["-c", script])
            .current_dir(self.path(""))
            .env("PATH", path)
            .stdin(Stdio::null());
        command
    }

    /// The exit status, standard output and standard error.
    pub(crate) fn run(&self, script: &str) -> (Option<i32>, String, String) {
        let output = self.command(script).output().unwrap();
        let [out, errors] =
            [output.stdout, output.stderr].map(|text| String::from_utf8_lossy(&text).into_owned());
        (output.status.code(), out, errors)
    }

    /// What a script that must succeed prints, less the last line end.
    #[track_caller]
    pub(crate) fn output(&self, script: &str) -> String {
        let (status, out, errors) = self.run(script);
        assert_eq!(status, Some(0), "{script}\n{errors}");
        out.trim_end().to_string()
    }

    /// Asserts that a script prints no result, and ends with `status` and a message with `words`.
    #[track_caller]
    pub(crate) fn refuses(&self, script: &str, status: i32, words: &[&str]) {
        let (found, out, errors) = self.run(script);
        assert_eq!((found, &out[..]), (Some(status), ""), "{script}\n{errors}");
        assert!(words.iter().all(|word| errors.contains(word)), "{script}\n{errors}");
    }
}
