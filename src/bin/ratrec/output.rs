//! Where results go.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::failure::Failure;

/// A reader that has left, such as `head`, is no error.
pub(crate) fn to_stdout(bytes: &[u8]) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::no_result(format!("cannot write the result: {error}")))
        }
        _ => Ok(()),
    }
}

/// A new file beside `path`, or `None` if that is a device or a pipe, which must not be replaced.
fn draft(path: &Path) -> io::Result<Option<tempfile::NamedTempFile>> {
    let existing = path.metadata().ok();
    match &existing {
        Some(metadata) if metadata.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Some(metadata) if !metadata.is_file() => return Ok(None),
        _ => {}
    }
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(
        existing.map_or(std::os::unix::fs::PermissionsExt::from_mode(0o666), |metadata| {
            metadata.permissions()
        }),
    );
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    folder.metadata()?;
    builder.prefix(".ratrec-").tempfile_in(folder).map(Some)
}

/// Finds out before a long run that its result could not be saved.
pub(crate) fn check_writable(path: &Path) -> Result<(), Failure> {
    draft(path)
        .map(drop)
        .map_err(|error| Failure::usage(format!("cannot write {}: {error}", path.display())))
}

/// Writes a file whole or not at all.
pub(crate) fn to_file(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let write = || {
        // A link keeps pointing at the result.
        let target = path.canonicalize().unwrap_or_else(|_| path.into());
        let Some(mut file) = draft(&target)?.filter(|_| !path.starts_with("/dev")) else {
            return std::fs::write(path, bytes);
        };
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        file.persist(target).map(drop).map_err(|error| error.error)
    };
    write().map_err(|error: io::Error| {
        Failure::no_result(format!("cannot write {}: {error}", path.display()))
    })
}

pub(crate) fn deliver(text: &str, path: Option<&Path>) -> Result<(), Failure> {
    match path.filter(|path| *path != Path::new("-")) {
        Some(path) => to_file(path, text.as_bytes()),
        None => to_stdout(text.as_bytes()),
    }
}

/// Where a job's results stream to. A file takes its place only on [`Destination::commit`].
pub(crate) struct Destination {
    /// `None` is standard output.
    path: Option<PathBuf>,
    /// Opened by the first write, so that a run that ends early leaves nothing behind.
    opened: Option<Opened>,
}

enum Opened {
    /// A new file, and the one that it is to replace.
    Draft(tempfile::NamedTempFile, PathBuf),
    Device(std::fs::File),
}

impl Opened {
    fn new(path: &Path) -> io::Result<Self> {
        // A link keeps pointing at the result.
        let target = path.canonicalize().unwrap_or_else(|_| path.into());
        Ok(match draft(&target)?.filter(|_| !path.starts_with("/dev")) {
            Some(file) => Self::Draft(file, target),
            None => Self::Device(std::fs::File::create(path)?),
        })
    }
}

impl Destination {
    pub(crate) fn new(path: Option<&Path>) -> Self {
        Self { path: path.filter(|path| *path != Path::new("-")).map(PathBuf::from), opened: None }
    }

    pub(crate) fn commit(&mut self) -> Result<(), Failure> {
        let Some(path) = &self.path else { return Ok(()) };
        let persist = |opened: Opened| match opened {
            Opened::Draft(file, target) => {
                file.as_file().sync_all()?;
                file.persist(target).map(drop).map_err(|error| error.error)
            }
            Opened::Device(_) => Ok(()),
        };
        let outcome = self.opened.take().map_or_else(|| Opened::new(path), Ok).and_then(persist);
        outcome.map_err(|error| {
            Failure::no_result(format!("cannot write {}: {error}", path.display()))
        })
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(path) = &self.path else {
            let mut stdout = io::stdout().lock();
            return match crate::progress::make_room(|| {
                stdout.write_all(bytes).and_then(|()| stdout.flush())
            }) {
                Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
                _ => Ok(bytes.len()),
            };
        };
        let named =
            |error: io::Error| io::Error::new(error.kind(), format!("{}: {error}", path.display()));
        let opened = match &mut self.opened {
            Some(opened) => opened,
            absent => absent.insert(Opened::new(path).map_err(named)?),
        };
        match opened {
            Opened::Draft(file, _) => file.as_file().write(bytes).map_err(named),
            Opened::Device(file) => file.write(bytes).map_err(named),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
