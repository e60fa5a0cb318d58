//! Where results go.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::{SpooledData, SpooledTempFile};

use crate::failure::Failure;

/// A result stays in memory up to this size.
const SPOOL_BYTES: usize = 1 << 20;
/// The longest chain of symbolic links, as in Linux.
const LINKS: usize = 40;

/// Where a job's results stream to. A file takes its place only on [`Destination::commit`].
pub(crate) struct Destination {
    name: String,
    sink: Sink,
    /// Why a write failed.
    failure: Option<Failure>,
}

enum Sink {
    Stdout,
    Stderr,
    /// A device, a pipe or another open descriptor, which must not be replaced. The first write opens it.
    Stream(PathBuf, Option<File>),
    /// A regular file, and its contents so far. Those have no name, so a killed run leaves nothing.
    File(PathBuf, SpooledTempFile),
}

impl Sink {
    /// Follows links one by one. A link keeps pointing at the result, and `/dev/stdout` must not be
    /// followed to its file: in a batch job that is a log, which the user may not be allowed to open.
    fn of(path: &Path) -> Self {
        let mut path = path.to_path_buf();
        for _ in 0..LINKS {
            let descriptor = path.strip_prefix("/dev/fd").or(path.strip_prefix("/proc/self/fd"));
            match descriptor.unwrap_or(Path::new("")).to_str() {
                Some("1") => return Self::Stdout,
                Some("2") => return Self::Stderr,
                _ if path == Path::new("/dev/stdout") => return Self::Stdout,
                _ if path == Path::new("/dev/stderr") => return Self::Stderr,
                Some("") => {}
                _ => return Self::Stream(path, None),
            }
            let Ok(target) = path.read_link() else { break };
            path = folder_of(&path).join(target);
        }
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Self::Stream(path, None);
        }
        let contents = tempfile::spooled_tempfile_in(SPOOL_BYTES, folder_of(&path));
        Self::File(path, contents)
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A new file beside `path`, with the permissions that `path` has or would get.
fn draft(path: &Path) -> io::Result<tempfile::NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(
        path.metadata().map_or(std::os::unix::fs::PermissionsExt::from_mode(0o666), |metadata| {
            metadata.permissions()
        }),
    );
    // This error does not name the draft, which would only confuse.
    folder_of(path).metadata()?;
    builder.prefix(".ratrec-").tempfile_in(folder_of(path))
}

/// Replaces a file whole or not at all, even if the power fails.
fn replace(path: &Path, mut contents: SpooledTempFile) -> io::Result<()> {
    let _calm = crate::interrupt::hold_off();
    let mut file = draft(path)?;
    contents.rewind()?;
    match contents.into_inner() {
        SpooledData::InMemory(bytes) => file.write_all(bytes.get_ref())?,
        SpooledData::OnDisk(mut spool) => _ = io::copy(&mut spool, file.as_file_mut())?,
    }
    file.as_file().sync_all()?;
    file.persist(path)?;
    // Some file systems cannot sync a folder, which is no reason to fail.
    let _ = File::open(folder_of(path)).and_then(|folder| folder.sync_all());
    Ok(())
}

impl Destination {
    /// No path, or `-`, is standard output.
    pub(crate) fn new(path: Option<&Path>) -> Self {
        let path = path.filter(|path| *path != Path::new("-"));
        Self {
            name: path.map_or("the result".into(), |path| path.display().to_string()),
            sink: path.map_or(Sink::Stdout, Sink::of),
            failure: None,
        }
    }

    /// The failure of an earlier write, which names the place better than the writer can.
    pub(crate) fn check(&mut self) -> Result<(), Failure> {
        self.failure.take().map_or(Ok(()), Err)
    }

    pub(crate) fn commit(&mut self) -> Result<(), Failure> {
        let outcome = match &mut self.sink {
            Sink::File(path, contents) => {
                replace(path, std::mem::replace(contents, SpooledTempFile::new(0)))
            }
            // The reader of a named pipe waits until it is opened, even for an empty result.
            _ => self.put(&[]),
        };
        outcome.map_err(|error| Failure::no_result(self.complaint(&error)))
    }

    fn complaint(&self, error: &io::Error) -> String {
        format!("cannot write {}: {error}", self.name)
    }

    fn put(&mut self, bytes: &[u8]) -> io::Result<()> {
        let to_standard = |stream: &mut dyn Write| {
            match crate::progress::make_room(|| stream.write_all(bytes).and(stream.flush())) {
                // A reader that has left, such as `head`, is no error.
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
                outcome => outcome,
            }
        };
        match &mut self.sink {
            Sink::Stdout => to_standard(&mut io::stdout()),
            Sink::Stderr => to_standard(&mut io::stderr()),
            Sink::Stream(_, Some(file)) => file.write_all(bytes),
            Sink::Stream(path, unopened) => {
                unopened.insert(File::options().append(true).open(path)?).write_all(bytes)
            }
            Sink::File(_, contents) => contents.write_all(bytes),
        }
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.put(bytes).map(|()| bytes.len()).inspect_err(|error| {
            self.failure = Some(Failure::no_result(self.complaint(error)));
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Finds out before a long run that its result could not be saved.
pub(crate) fn check_writable(path: &Path) -> Result<(), Failure> {
    let destination = Destination::new(Some(path));
    let outcome = match &destination.sink {
        Sink::File(path, _) => draft(path).map(drop),
        Sink::Stream(path, _) if path.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        Sink::Stream(path, _) => path.metadata().map(drop),
        _ => Ok(()),
    };
    outcome.map_err(|error| Failure::usage(destination.complaint(&error)))
}

/// Writes all of `bytes` to a destination.
pub(crate) fn deliver(bytes: impl AsRef<[u8]>, path: Option<&Path>) -> Result<(), Failure> {
    let mut destination = Destination::new(path);
    let written = destination.put(bytes.as_ref());
    written.map_err(|error| Failure::no_result(destination.complaint(&error)))?;
    destination.commit()
}
