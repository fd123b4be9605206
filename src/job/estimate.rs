//! What a job would take, without running it.

use core::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use super::meter::Cost;
use super::options::Options;
use crate::error::{Error, Result};

/// What a job would take, as [`Options::estimate`] gives it. The figures may change between
/// releases.
///
/// ```
/// use powersum::{Options, Sum};
///
/// let sum = Sum::new(10_000, 1..=1_000_000);
/// let estimate = Options::new().estimate(|options| sum.compute(options))?;
/// println!("about {:.0} ms and {:.0} kB", estimate.operations() / 1e6, estimate.bytes() / 1e3);
/// # Ok::<(), powersum::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    operations: f64,
    bytes: f64,
}

impl Estimate {
    /// The work, as [`Options::max_work`] counts it: about a nanosecond each, on one core.
    pub fn operations(&self) -> f64 {
        self.operations
    }

    /// The memory on one thread, as [`Options::max_memory`] counts it.
    pub fn bytes(&self) -> f64 {
        self.bytes
    }
}

impl Options<'_> {
    /// Prices a job without running it. `job` makes one call with the options that it is given, and
    /// that call stops where its work would begin.
    ///
    /// # Errors
    ///
    /// Whatever the call fails with before that, such as bad input or a refusal under these limits.
    ///
    /// ```
    /// use powersum::{Form, Formula, Options};
    ///
    /// let row = |options: &Options| Formula::new_with(Form::CentralFactorial, 100_000, options);
    /// assert!(Options::new().estimate(row).is_err());
    /// assert!(Options::new().no_limit().estimate(row)?.operations() > 1e12);
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn estimate<T>(&self, job: impl FnOnce(&Options) -> Result<T>) -> Result<Estimate> {
        // The job hands its cost to the probe when it is admitted, and then stops as if cancelled.
        let priced = AtomicBool::new(false);
        let work = SharedDouble::default();
        let memory = SharedDouble::default();
        let probe = |cost: Cost| {
            priced.store(true, Relaxed);
            work.set(cost.work);
            memory.set(cost.memory);
        };
        let mut options = *self;
        options.probe = Some(&probe);
        match job(&options) {
            Err(error) if error != Error::Cancelled || !priced.load(Relaxed) => Err(error),
            _ => Ok(Estimate {
                operations: work.get(),
                bytes: memory.get() / 8.0,
            }),
        }
    }
}

/// A double that a shared callback can set, on targets with no lock and no wide atomics.
#[derive(Default)]
struct SharedDouble {
    low: AtomicU32,
    high: AtomicU32,
}

impl SharedDouble {
    fn set(&self, x: f64) {
        self.low.store(x.to_bits() as u32, Relaxed);
        self.high.store((x.to_bits() >> 32) as u32, Relaxed);
    }

    fn get(&self) -> f64 {
        let low = u64::from(self.low.load(Relaxed));
        let high = u64::from(self.high.load(Relaxed));
        f64::from_bits(high << 32 | low)
    }
}
