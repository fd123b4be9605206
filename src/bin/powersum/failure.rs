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
    /// Standard output could not be written.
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

    /// Adds what the user could ask for instead.
    pub fn with_advice(self, advice: &str) -> Self {
        match self {
            Self::Refused(message) => Self::Refused(format!("{message}; {advice}")),
            other => other,
        }
    }

    /// The exit status: 2 if the request was at fault, and 1 if the answer was.
    pub fn status(&self) -> u8 {
        match self {
            // A closed pipe means that the reader has seen all that it wants.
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
            // The library's advice names its own function, where a user needs the flag.
            _ => Self::Refused(error.to_string().replace("Options::no_limit", "--no-limit")),
        }
    }
}

/// The limits of a job that is run only to see that it works, before it is advised. They are enough
/// for any short job, and too little to notice.
pub const TRIAL: Options = Options::new().max_work(100_000_000);

/// The failure of a job. It advises lifting the limits only if that could let the job end.
pub fn of_job<T>(error: Error, job: impl FnOnce(&Options) -> Result<T, Error>) -> Failure {
    // The limit on work stays, since even planning may take minutes without it.
    let roomy = Options::new().max_bits(u64::MAX).max_memory(u64::MAX);
    if matches!(error, Error::TooLarge { .. } | Error::TooMuchMemory { .. })
        && let Err(next_refusal) = roomy.estimate(job)
        && !has_advice(&next_refusal)
    {
        return Failure::Refused(without_advice(&error));
    }
    error.into()
}

/// An error's alternate form leaves out its advice to lift the limits.
pub fn without_advice(error: &Error) -> String {
    format!("{error:#}")
}

fn has_advice(error: &Error) -> bool {
    error.to_string() != without_advice(error)
}

/// Whether a job was turned down for its size, be it over a limit or beyond all limits.
pub fn is_too_big(error: &Error) -> bool {
    error.is_over_limit() || matches!(error, Error::OutOfReach { .. })
}
