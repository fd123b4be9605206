//! Running a call of the library so that Python stays responsive.
//!
//! Only the main thread sees Ctrl-C, and a job's own threads keep its caller waiting. So a long job
//! gets a thread of its own, while the caller waits without the GIL and looks for signals. Starting
//! that thread takes longer than most jobs do, so each is first tried on the spot.
//!
//! No thread outlives its call, which is why a `fork` loses nothing.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use powersum::{Error, Options};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::errors::{LimitError, exception};

/// A job of up to so many operations runs on the spot, with the GIL held.
const QUICK_WORK: u64 = 500_000;

/// That try is dropped after this long, in case its planning is slow.
const QUICK_TIME: Duration = Duration::from_millis(5);

/// The caller looks for signals this often.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(25);

/// What an `options` block has set.
#[derive(Default, FromPyObject)]
pub struct Settings {
    threads: Option<usize>,
    max_bits: Option<u64>,
    max_memory: Option<u64>,
    max_work: Option<u64>,
}

impl Settings {
    fn options(&self) -> Options<'static> {
        let mut options = Options::new();
        if let Some(threads) = self.threads {
            options = options.threads(threads);
        }
        if let Some(bits) = self.max_bits {
            options = options.max_bits(bits);
        }
        if let Some(bytes) = self.max_memory {
            options = options.max_memory(bytes);
        }
        if let Some(work) = self.max_work {
            options = options.max_work(work);
        }
        options
    }
}

pub fn run<T: Send>(
    py: Python<'_>,
    settings: Option<Settings>,
    job: impl Fn(&Options) -> Result<T, Error> + Sync,
) -> PyResult<T> {
    let settings = settings.unwrap_or_default();
    let start = Instant::now();
    let is_late = || start.elapsed() > QUICK_TIME;
    let work = settings.max_work.unwrap_or(u64::MAX).min(QUICK_WORK);
    let quick = settings.options().threads(1).max_work(work);
    // Any error may be owed to the low limit, so only the full run can report one.
    if let Ok(value) = job(&quick.cancel_when(&is_late)) {
        return Ok(value);
    }
    run_in_full(py, Some(settings), job)
}

/// [`run`] with no first try.
pub fn run_in_full<T: Send>(
    py: Python<'_>,
    settings: Option<Settings>,
    job: impl Fn(&Options) -> Result<T, Error> + Sync,
) -> PyResult<T> {
    let settings = settings.unwrap_or_default();
    on_own_thread(py, &settings.options(), &job)?.map_err(|error| match error {
        // With the other limits lifted, this one is the machine's own, and no advice would help.
        Error::TooMuchMemory { .. } if settings.max_work == Some(u64::MAX) => {
            LimitError::new_err(format!("{error:#}"))
        }
        error => exception(error),
    })
}

/// What the job gives, unless a signal's handler raises an exception first.
fn on_own_thread<T: Send>(
    py: Python<'_>,
    options: &Options,
    job: &(dyn Fn(&Options) -> Result<T, Error> + Sync),
) -> PyResult<Result<T, Error>> {
    let is_interrupted = AtomicBool::new(false);
    let is_done = AtomicBool::new(false);
    let caller = thread::current();
    let work = || {
        let result = job(&options.cancel_when(&|| is_interrupted.load(Ordering::Relaxed)));
        is_done.store(true, Ordering::Release);
        caller.unpark();
        result
    };

    thread::scope(|scope| {
        let worker = thread::Builder::new()
            .spawn_scoped(scope, work)
            .map_err(|error| PyRuntimeError::new_err(format!("can't start a thread: {error}")))?;
        let mut signal = Ok(());
        while signal.is_ok() && !is_done.load(Ordering::Acquire) && !worker.is_finished() {
            py.detach(|| thread::park_timeout(SIGNAL_INTERVAL));
            signal = py.check_signals();
        }
        is_interrupted.store(true, Ordering::Relaxed);
        let outcome = py.detach(|| worker.join());
        signal?;
        outcome.map_err(|_| {
            PyRuntimeError::new_err("internal error: the job stopped; please report this bug")
        })
    })
}
