//! Where results go.

use std::io::{self, Write};
use std::path::Path;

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
