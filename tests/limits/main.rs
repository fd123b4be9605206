//! Every kind of job keeps to its memory limit, and asks often whether to stop. Both are counted,
//! not timed.

#[path = "../common/mod.rs"]
mod common;
#[cfg(feature = "terms")]
mod digits;
#[cfg(feature = "terms")]
mod formulas;
mod methods;
#[cfg(feature = "tuned")]
mod special;
#[cfg(feature = "terms")]
mod terms;
#[cfg(feature = "terms")]
mod tuned;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use cap::Cap;
use peak_alloc::PeakAlloc;
use powersum::{Error, Options};

/// The outer one counts all that was ever allocated, and the inner one the most that was held.
#[global_allocator]
static HEAP: Cap<PeakAlloc> = Cap::new(PeakAlloc, usize::MAX);

/// The heap is shared, so each test holds this from its first line.
fn alone() -> Turn {
    static TURN: Mutex<()> = Mutex::new(());
    Turn {
        _lock: TURN.lock().unwrap_or_else(PoisonError::into_inner),
    }
}

/// The jobs that broke a promise. A test goes through all of its jobs, and fails at the end of its
/// turn.
static FAULTS: Mutex<Vec<String>> = Mutex::new(Vec::new());

struct Turn {
    _lock: MutexGuard<'static, ()>,
}

impl Drop for Turn {
    fn drop(&mut self) {
        let faults = std::mem::take(&mut *FAULTS.lock().unwrap());
        assert!(faults.is_empty() || std::thread::panicking(), "{faults:#?}");
    }
}

/// Long enough for the test runner to finish starting another test.
const RUNNER_PAUSE: std::time::Duration = std::time::Duration::from_millis(20);

/// The most bytes that `job` holds. The test runner's own threads may take or free some during a
/// try, so one that is over `limit` or far under it is repeated.
fn peak<T>(limit: u64, job: impl Fn() -> T) -> u64 {
    let once = || {
        let before = PeakAlloc.current_usage();
        PeakAlloc.reset_peak_usage();
        drop(job());
        PeakAlloc.peak_usage().saturating_sub(before) as u64
    };
    let mut bytes = once();
    for _ in 0..2 {
        if (limit / 5..=limit).contains(&bytes) {
            break;
        }
        std::thread::sleep(RUNNER_PAUSE);
        bytes = once();
    }
    bytes
}

/// Asserts that peak ≤ the least limit admitted ≤ 5 × peak, with 1 thread and with 64.
fn keeps_to_its_memory<T>(name: &str, job: impl Fn(&Options) -> Result<T, Error>) {
    let bytes = |limit: u64| {
        Options::new()
            .max_memory(limit)
            .estimate(&job)
            .map(|estimate| estimate.bytes().ceil() as u64)
    };
    let mut least = bytes(u64::MAX).expect(name);
    // A lower limit may get another route. One that is far slower is left to its own test.
    let work = Options::new().estimate(&job).expect(name).operations();
    let options = Options::new().max_work((10.0 * work) as u64 + 1_000_000);
    while let Some(Ok(lower)) = least
        .checked_sub(1)
        .map(|limit| options.max_memory(limit).estimate(&job))
    {
        least = lower.bytes().ceil() as u64;
    }
    for threads in [1, 64] {
        let peak = peak(least, || {
            job(&options.threads(threads).max_memory(least))
                .map_err(|error| FAULTS.lock().unwrap().push(format!("{name}: {error:?}")))
        });
        if peak > least || least > 5 * peak.max(SMALL) {
            return FAULTS.lock().unwrap().push(format!(
                "{name}: peak {peak}, limit {least}, {threads} threads"
            ));
        }
    }
}

/// A job that holds fewer bytes than this is priced as if it held so many.
const SMALL: u64 = 512;

/// Asserts that little work passes between two calls of `cancel_when`, over the first `calls` of
/// them.
///
/// Work is counted twice: as the job itself reports it, and as the bytes that it takes and frees,
/// which no step that goes round the meter can hide. num-bigint allocates over a byte in ten
/// operations.
fn asks_often<T>(name: &str, calls: usize, job: impl Fn(&Options) -> Result<T, Error>) {
    let operations = Options::new()
        .no_limit()
        .estimate(&job)
        .expect(name)
        .operations();
    let heap = || {
        (
            HEAP.total_allocated(),
            HEAP.total_allocated() - HEAP.allocated(),
        )
    };
    let (asked, last, most_bytes) = (AtomicUsize::new(0), Mutex::new(heap()), AtomicUsize::new(0));
    let stopped = || {
        let (now, before) = (
            heap(),
            std::mem::replace(&mut *last.lock().unwrap(), heap()),
        );
        most_bytes.fetch_max(
            (now.0 - before.0).min(now.1.saturating_sub(before.1)),
            Relaxed,
        );
        asked.fetch_add(1, Relaxed) >= calls
    };
    let (done, longest) = (Mutex::new(0.0), Mutex::new(0f64));
    let report = |share: f64| {
        let step = share - std::mem::replace(&mut *done.lock().unwrap(), share);
        // Reports are a thousandth apart at the closest, and the last may make up for a poor
        // estimate.
        let mut longest = longest.lock().unwrap();
        *longest = longest.max(if share < 1.0 {
            (step - 0.001) * operations
        } else {
            0.0
        });
    };
    let result = job(&Options::new()
        .no_limit()
        .threads(1)
        .on_progress(&report)
        .cancel_when(&stopped))
    .map(drop);
    stopped();
    assert!(
        matches!(result, Ok(()) | Err(Error::Cancelled)),
        "{name}: {result:?}"
    );
    let (bytes, longest) = (most_bytes.into_inner(), longest.into_inner().unwrap());
    if bytes >= 32 << 20 || longest >= 5e7 {
        FAULTS.lock().unwrap().push(format!(
            "{name}: {bytes} bytes and {longest:e} operations between two calls"
        ));
    }
    assert!(
        result.is_err() || asked.into_inner() as f64 > operations / 5e7,
        "{name}: too few calls"
    );
}
