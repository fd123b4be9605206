//! Threads, limits, progress and cancellation.

use core::fmt;

use super::forcing::Forcing;
use super::meter::{Cost, Meter, WorkCounter};
use crate::error::{Error, Result};

/// The most bits that a result may have, whatever the limits. The longest transform holds 80·2^32.
const LONGEST_RESULT: u64 = if usize::BITS < 64 { 1 << 33 } else { 1 << 38 };

/// The most bits that a job may hold in memory, whatever the limits.
const MOST_MEMORY: u64 = if usize::BITS < 64 { 1 << 33 } else { 1 << 42 };

/// How a job may run: its threads, its limits, and who watches or stops it.
///
/// Limits are checked against estimates before the job starts and before the first call of either
/// callback. Only where pricing takes long, as factoring a modulus may, can it be cancelled first.
///
/// ```
/// use powersum::{Options, Sum};
///
/// let options = Options::new().threads(1).max_bits(1000);
/// assert!(Sum::new(10, 1..=1000).compute(&options).is_ok());
/// assert!(Sum::new(1000, 1..=1000).compute(&options).is_err());
/// ```
#[derive(Clone, Copy)]
#[must_use]
pub struct Options<'a> {
    pub(crate) threads: usize,
    max_bits: u64,
    max_memory: u64,
    max_work: u64,
    /// The bits that an enclosing job keeps meanwhile.
    held: f64,
    progress: Option<&'a (dyn Fn(f64) + Sync)>,
    cancel: Option<&'a (dyn Fn() -> bool + Sync)>,
    /// Takes the cost of a job that is only being [estimated](Self::estimate).
    pub(crate) probe: Option<&'a (dyn Fn(Cost) + Sync)>,
    pub(crate) forcing: Option<&'a Forcing<'a>>,
    pub(crate) counter: Option<WorkCounter<'a>>,
}

impl<'a> Options<'a> {
    /// The default for [`max_bits`](Self::max_bits): 2^30, or about 323 million digits.
    ///
    /// ```
    /// let roomy = powersum::Options::new().max_bits(2 * powersum::Options::DEFAULT_MAX_BITS);
    /// ```
    pub const DEFAULT_MAX_BITS: u64 = 1 << 30;

    /// The defaults: every core, results up to 2^30 bits, 2 GiB of memory, and about ten minutes of
    /// work.
    ///
    /// ```
    /// let sum = powersum::Sum::new(2, 1..=10).compute(&powersum::Options::new());
    /// assert_eq!(sum, Ok(385.into()));
    /// ```
    #[inline]
    pub const fn new() -> Self {
        Self {
            threads: 0,
            max_bits: Self::DEFAULT_MAX_BITS,
            max_memory: 1 << 31,
            max_work: 600_000_000_000,
            held: 0.0,
            progress: None,
            cancel: None,
            probe: None,
            forcing: None,
            counter: None,
        }
    }

    /// Uses at most this many threads. 0, the default, means one for each core, or the caller's
    /// own pool when called from a rayon thread.
    ///
    /// Small jobs stay on the calling thread, as does everything without the `parallel` feature. A
    /// job uses no more threads than fit [`max_memory`](Self::max_memory).
    ///
    /// `RAYON_NUM_THREADS` sets the size of rayon's global pool. So it counts only where this
    /// option is 0 and the call comes from that pool, as it does inside a `par_iter`.
    ///
    /// ```
    /// let one_core = powersum::Options::new().threads(1);
    /// ```
    pub const fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Refuses a result longer than this.
    ///
    /// ```
    /// let short = powersum::Options::new().max_bits(64);
    /// assert!(powersum::Sum::new(20, 1..=100).compute(&short).is_err());
    /// ```
    pub const fn max_bits(self, max_bits: u64) -> Self {
        Self { max_bits, ..self }
    }

    /// Refuses a job that is estimated to hold more bytes than this at once. The default is 2 GiB.
    /// An estimate is meant to be from one to five times the true peak. Allocations are not
    /// counted, so leave room where running out would be fatal.
    ///
    /// ```
    /// use powersum::{Options, Sum};
    ///
    /// let small = Options::new().max_memory(64 << 10);
    /// assert!(Sum::new(100, 1..=1_000_000).compute(&small).is_ok());
    /// let high_power = Sum::new(1_000_000, 1..=u64::MAX / 3);
    /// assert!(high_power.modulo(u64::MAX - 58).compute(&small).is_err());
    /// ```
    pub const fn max_memory(self, bytes: u64) -> Self {
        Self {
            max_memory: bytes,
            ..self
        }
    }

    /// Refuses a job of more operations than this. An operation is about a nanosecond on one core
    /// of a desktop computer, and the default is 6·10^11.
    ///
    /// ```
    /// let a_millisecond = powersum::Options::new().max_work(1_000_000);
    /// assert!(powersum::Sum::new(10_000, 1..=1_000_000).compute(&a_millisecond).is_err());
    /// ```
    pub const fn max_work(self, max_work: u64) -> Self {
        Self { max_work, ..self }
    }

    /// Lifts the limits on size, memory and work. A job may then run for ever, or out of memory.
    ///
    /// ```
    /// let options = powersum::Options::new().max_bits(1).no_limit();
    /// assert!(powersum::Sum::new(20, 1..=100).compute(&options).is_ok());
    /// ```
    pub const fn no_limit(self) -> Self {
        self.max_bits(u64::MAX)
            .max_memory(u64::MAX)
            .max_work(u64::MAX)
    }

    /// Reports the share of the job that is done, rising to 1. Calls may come from any of the
    /// job's threads, one at a time, and number at most about a thousand.
    ///
    /// ```
    /// let report = |done: f64| eprintln!("{:.0}%", 100.0 * done);
    /// let options = powersum::Options::new().on_progress(&report);
    /// ```
    pub const fn on_progress(self, report: &'a (dyn Fn(f64) + Sync)) -> Self {
        Self {
            progress: Some(report),
            ..self
        }
    }

    /// Asks before the first step and between steps whether to stop with [`Error::Cancelled`]. A
    /// desktop computer asks at least every 200 ms, but without the feature `tuned`, one product or
    /// division of long numbers is one step. Calls may come from several of the job's threads at
    /// once.
    ///
    /// ```
    /// use powersum::{Error, Options, Sum};
    /// use std::sync::atomic::{AtomicBool, Ordering};
    ///
    /// let stop = AtomicBool::new(true);
    /// let stopped = || stop.load(Ordering::Relaxed);
    /// let options = Options::new().cancel_when(&stopped);
    /// assert_eq!(Sum::new(1000, 1..=1_000_000).compute(&options), Err(Error::Cancelled));
    /// ```
    pub const fn cancel_when(self, stopped: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self {
            cancel: Some(stopped),
            ..self
        }
    }

    /// Refuses a result of this estimated length if it is too long.
    pub(crate) fn admit_bits(&self, bits: f64) -> Result<()> {
        within_reach(bits, LONGEST_RESULT)?;
        if bits > self.max_bits as f64 {
            return Err(Error::TooLarge {
                bits,
                limit: self.max_bits,
            });
        }
        Ok(())
    }

    /// Refuses a job of this estimated cost if it is too dear.
    pub(crate) fn admit(&self, cost: Cost) -> Result<()> {
        let cost = cost.holding(self.held);
        if cost.work.is_nan() || cost.memory.is_nan() {
            return Err(Error::Internal {
                check: "an estimate is not a number",
            });
        }
        within_reach(cost.memory, MOST_MEMORY)?;
        if self.max_work < u64::MAX && cost.work > self.max_work as f64 {
            return Err(Error::TooMuchWork {
                operations: cost.work,
                limit: self.max_work,
                unfactored: false,
                untuned: false,
            });
        }
        if cost.memory / 8.0 > self.max_memory as f64 {
            return Err(self.memory_refusal(cost));
        }
        Ok(())
    }

    /// The error for a job that would hold too much.
    pub(crate) fn memory_refusal(&self, cost: Cost) -> Error {
        Error::TooMuchMemory {
            bytes: cost.memory / 8.0,
            limit: self.max_memory.min(MOST_MEMORY / 8),
            untuned: false,
        }
    }

    /// Whether coefficients of this cost are computed in advance, for many sums to share.
    pub(crate) fn is_worth_preparing(&self, cost: Cost) -> bool {
        /// About a second and a half.
        const MOST_WORK: f64 = 1.5e9;

        cost.work <= MOST_WORK && self.admit(cost).is_ok()
    }

    /// Whether no limit is below this cost, or below a result of this length.
    #[inline(always)]
    pub(crate) fn has_room_for(&self, cost: Cost, bits: u64) -> bool {
        self.max_work >= cost.work as u64
            && self.max_memory >= (cost.memory / 8.0) as u64
            && self.max_bits >= bits
            && self.held == 0.0
    }

    /// Whether anyone follows the job's progress, or may cancel it.
    #[inline(always)]
    pub(crate) fn is_watched(&self) -> bool {
        self.progress.is_some() || self.cancel.is_some()
    }

    /// The limit on work, in operations.
    pub(crate) fn most_work(&self) -> f64 {
        self.max_work as f64
    }

    /// Admits a job, and starts the meter that follows it.
    pub(crate) fn start(&self, cost: Cost) -> Result<Meter<'a>> {
        self.admit(cost)?;
        // A job that is only being estimated stops here.
        if let Some(probe) = self.probe {
            probe(cost.holding(self.held));
            return Err(Error::Cancelled);
        }
        let mut meter = Meter::start(cost.work, self.progress, self.cancel)?;
        meter.counter = self.counter;
        Ok(meter)
    }

    /// The same options, for a part of a job that keeps so many bits meanwhile.
    pub(crate) fn holding(self, bits: f64) -> Self {
        Self {
            held: self.held + bits,
            ..self
        }
    }

    /// The same options, for the steps of a job that was admitted on a rough estimate of its work
    /// and should not be refused halfway.
    pub(crate) fn with_leeway(self) -> Self {
        /// How far the estimate may fall short.
        const LEEWAY: u64 = 16;

        self.max_work(self.max_work.saturating_mul(LEEWAY))
    }

    /// The same options, for work that comes before the job whose progress is shown.
    pub(crate) fn without_progress(self) -> Self {
        Self {
            progress: None,
            ..self
        }
    }

    /// The meter for the work that it takes to price a job.
    pub(crate) fn planning(&self) -> Meter<'a> {
        Meter::planning(self.cancel)
    }

    /// The bits of memory that the limit leaves over after `cost`.
    pub(crate) fn spare_memory(&self, cost: Cost) -> f64 {
        8.0 * self.max_memory as f64 - cost.memory - self.held
    }
}

/// Refuses what no limit would allow. It is checked first, so that no refusal advises lifting a
/// limit in vain.
fn within_reach(bits: f64, ceiling: u64) -> Result<()> {
    if bits <= ceiling as f64 {
        Ok(())
    } else {
        Err(Error::OutOfReach { bits })
    }
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Options<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("threads", &self.threads)
            .field("max_bits", &self.max_bits)
            .field("max_memory", &self.max_memory)
            .field("max_work", &self.max_work)
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
#[test]
fn a_cost_that_is_not_a_number_is_never_admitted() {
    let fine = Cost {
        work: 1.0,
        memory: 1.0,
    };
    for bad in [
        Cost {
            work: f64::NAN,
            ..fine
        },
        Cost {
            memory: f64::NAN,
            ..fine
        },
    ] {
        for (options, cost) in [
            (Options::new(), bad),
            (Options::new().no_limit(), bad + fine),
            (Options::new(), fine + bad),
        ] {
            assert!(
                matches!(options.admit(cost), Err(Error::Internal { .. })),
                "{cost:?}"
            );
        }
    }
    assert!(Options::new().no_limit().admit_bits(f64::NAN).is_err());
}
