//! What went wrong, in words and as an exit status.

use std::io;
use std::process::ExitCode;

use powersum::Error;

use crate::output;

pub enum Failure {
    /// Clap's account of a bad command line.
    Usage(clap::Error),
    /// Bad input or a refused job.
    Refused(String),
    /// A result that cannot be trusted.
    Wrong(String),
    Write(io::Error),
}

impl Failure {
    /// Says where it happened.
    pub fn at(self, place: &str) -> Self {
        match self {
            Self::Refused(message) => Self::Refused(format!("{place}: {message}")),
            Self::Wrong(message) => Self::Wrong(format!("{place}: {message}")),
            other => other,
        }
    }

    pub fn report(self) -> ExitCode {
        let (status, message) = match self {
            Self::Usage(error) => {
                // There is nowhere left to report a failure of standard error.
                let _ = error.print();
                return ExitCode::from(2);
            }
            Self::Write(error) if error.kind() == io::ErrorKind::BrokenPipe => return ExitCode::SUCCESS,
            Self::Write(error) => (1, format!("cannot write the result: {error}")),
            Self::Wrong(message) => (1, message),
            Self::Refused(message) => (2, message),
        };
        output::diagnostic(&format!("error: {message}"));
        ExitCode::from(status)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Mismatch | Error::Internal { .. } => Self::Wrong(error.to_string()),
            _ if error.is_over_limit() => Self::Refused(format!("{error:#}; --no-limit lifts the limit")),
            _ => Self::Refused(error.to_string()),
        }
    }
}
