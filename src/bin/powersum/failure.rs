//! What went wrong, in words and as an exit status.

use std::io;

use powersum::{Error, Options};

#[derive(Debug)]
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

    pub fn status(&self) -> u8 {
        match self {
            // The reader has seen all that it wants.
            Self::Write(error) if error.kind() == io::ErrorKind::BrokenPipe => 0,
            Self::Wrong(_) | Self::Write(_) => 1,
            Self::Usage(_) | Self::Refused(_) => 2,
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Mismatch | Error::Internal { .. } => Self::Wrong(error.to_string()),
            _ => Self::Refused(error.to_string().replace("Options::no_limit", "--no-limit")),
        }
    }
}

/// The failure of a job. It advises lifting the limit on size only if the others would then let the
/// job end.
pub fn of_job<T>(error: Error, job: impl FnOnce(&Options) -> Result<T, Error>) -> Failure {
    let has_advice = |error: &Error| error.to_string() != format!("{error:#}");
    match &error {
        Error::TooLarge { .. }
            if Options::new()
                .max_bits(u64::MAX)
                .estimate(job)
                .is_err_and(|next| !has_advice(&next)) =>
        {
            Failure::Refused(format!("{error:#}"))
        }
        _ => error.into(),
    }
}

/// Whether a job was turned down for its size, be it over a limit or beyond all limits.
pub fn is_too_big(error: &Error) -> bool {
    error.is_over_limit() || matches!(error, Error::OutOfReach { .. })
}
