//! The digits of one Bernoulli, Stirling or Eulerian number.
//!
//! For an even n ≥ 2, Euler's formula for ζ(n) makes a Bernoulli number an infinite sum:
//!
//! ```text
//! B_n = (−1)^(n/2 + 1) · Σ_(k≥1) 2·n!/(2πk)^n
//! ```

use num_traits::Signed;

use crate::error::Result;
use crate::job::options::Options;
use crate::term::real::decimal::admit_digits_of_sum;
use crate::term::{Decimal, Term};
use crate::tuned::SpecialNumber;

/// An exact number that takes fewer operations than this is found before a sum could be planned.
const QUICK: f64 = 3e6;

impl SpecialNumber {
    /// The number, correctly rounded to so many significant digits. It needs the feature `terms`.
    ///
    /// A Bernoulli number takes about the same time for any n up to 10^30 or so. The others are first found exactly.
    ///
    /// # Errors
    ///
    /// No digits, or a modulus. Otherwise as for [`compute`](Self::compute).
    ///
    /// ```
    /// use powersum::{Options, SpecialNumber};
    ///
    /// let huge = SpecialNumber::bernoulli(100_000_002).digits(5, &Options::new())?;
    /// assert_eq!(huge.to_string(), "1.1957e676752584");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn digits(&self, digits: u64, options: &Options) -> Result<Decimal> {
        admit_digits_of_sum(digits, self.modulus.as_ref(), options)?;
        if let Some(n) = self
            .bernoulli_index()
            .filter(|n| n.is_positive() && !n.bit(0))
        {
            let price = |job: &dyn Fn(&Options) -> Result<()>| {
                options
                    .estimate(job)
                    .map_or(f64::INFINITY, |estimate| estimate.operations())
            };
            let sign = if n.bit(1) { 1 } else { -1 };
            let n = Term::from(n.clone());
            let sum = (2 * sign * n.factorial() / (2 * Term::pi() * Term::index()).pow(&n))
                .infinite_sum(1);
            let exactly = price(&|options| self.compute(options).map(drop));
            if exactly > QUICK && price(&|options| sum.digits(digits, options).map(drop)) <= exactly
            {
                return sum.digits(digits, options);
            }
        }
        let rounding = options.without_progress().max_bits(u64::MAX);
        Decimal::nearest(&self.compute(options)?, digits, &rounding)
    }
}
