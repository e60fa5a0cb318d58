use std::fmt::Display;
use std::io::Write;

use ratrec::ErrorKind;

/// Why the command ends without a result.
#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) message: String,
    status: u8,
}

impl Failure {
    /// Bad usage or input.
    pub(crate) fn usage(message: impl Display) -> Self {
        Self { message: message.to_string(), status: 2 }
    }

    /// The input is fine, but nothing came of it.
    pub(crate) fn no_result(message: impl Display) -> Self {
        Self { message: message.to_string(), status: 1 }
    }

    /// Says why, and gives the exit status.
    pub(crate) fn report(&self) -> u8 {
        say(format_args!("ratrec: {}", self.message));
        self.status
    }
}

impl From<ratrec::Error> for Failure {
    fn from(error: ratrec::Error) -> Self {
        let flag = error.limit().map(|limit| format!(" (--{})", limit.replace('_', "-")));
        let message = format!("{error}{}", flag.unwrap_or_default());
        match error.kind() {
            ErrorKind::Input | ErrorKind::Singular => Self::usage(message),
            _ => Self::no_result(message),
        }
    }
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub(crate) fn say(line: impl Display) {
    let _ = std::io::stderr().write_all(format!("{line}\n").as_bytes());
}
