//! The public calls for the digits of a sum that has an end.

use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::Zero;

use super::TermSum;
use crate::error::{Error, Result};
use crate::job::options::Options;
use crate::methods::Method;
use crate::term::Term;
use crate::term::constants;
use crate::term::digits::finite::counting_up;
use crate::term::digits::{DigitsPlan, check};
use crate::term::exact::plan::{self as exact, ExactPlanner};
use crate::term::floors::FloorSum;
use crate::term::plan::is_too_big;
use crate::term::real::decimal::{Decimal, admit_digits_of_sum};
use crate::term::value::range::TermRange;
use crate::tuned::Verification;
use crate::tuned::arith::long::context::Context;

impl TermSum {
    /// The value, correctly rounded to so many significant digits. Every digit is proved.
    ///
    /// Any term has digits over a range short enough to visit, and it may be real. These take about
    /// the same time for any number of terms:
    ///
    /// - Terms that expand in powers of 1/k, as `k^-0.99`, `log(k)/k^2` or `(-1)^k/(k^2+1)`.
    /// - Polynomials times a ratio, as `k*1.05^k`.
    /// - Terms that fall away from the largest, as `1/(2^k-1)` or `2^(k-n)/k`.
    ///
    /// If the first precision does not settle the rounding, the job takes longer than its estimate.
    ///
    /// # Errors
    ///
    /// [`Error::Unsettled`] if the sum is too near to zero or to a tie, and too large to find
    /// exactly, and [`Error::Indeterminate`] if a part of a term is. Also no digits, or a modulus.
    /// Otherwise as for [`compute`](Self::compute).
    ///
    /// ```
    /// use powersum::{Options, Term};
    ///
    /// let harmonic = "1/k".parse::<Term>()?.sum(1..=10u64.pow(18));
    /// assert_eq!(harmonic.digits(20, &Options::new())?.to_string(), "42.023747338794355173");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn digits(&self, digits: u64, options: &Options) -> Result<Decimal> {
        let bits = admit_digits_of_sum(digits, self.modulus.as_ref(), options)?;
        // The limit on size is for the digits alone.
        let roomy = &options.max_bits(u64::MAX);
        let range = match self.range(options)? {
            Some(range)
                if self.method == Method::Auto && !self.has_quick_floors(&range, roomy)? =>
            {
                range
            }
            // The oracle has only fractions, so the terms of a real sum are added as they are
            // written.
            Some(range) if self.method == Method::Naive && self.is_real(roomy) => {
                return self.digits_after(range, u64::MAX, digits, bits, roomy);
            }
            _ => return Decimal::nearest(&self.compute(roomy)?, digits, &roomy.without_progress()),
        };
        match self.digits_after(range.clone(), 0, digits, bits, roomy) {
            Err(
                tie @ Error::Unsettled {
                    is_near_zero: false,
                },
            ) => match self.beside_limit(range, digits, bits, &roomy.without_progress()) {
                Err(Error::Cancelled) => Err(Error::Cancelled),
                decimal => decimal.or(Err(tie)),
            },
            decimal => decimal,
        }
    }

    /// Whether it has floors that make its exact sum quicker than any visit to its terms.
    fn has_quick_floors(&self, range: &TermRange, options: &Options) -> Result<bool> {
        let tree = &self.tree()?;
        match FloorSum::new(&*constants::built(tree, options)?, range, None, options) {
            Err(error) if error.needs_digits() => Ok(false),
            floors => Ok(floors?.is_some_and(|floors| floors.is_quicker_than_terms())),
        }
    }

    fn is_real(&self, options: &Options) -> bool {
        let estimate = options.estimate(|options| self.compute(options));
        estimate.is_err_and(|error| error.needs_digits())
    }

    /// The digits, with so many of the first terms added as they are written.
    fn digits_after(
        &self,
        range: TermRange,
        checked_terms: u64,
        digits: u64,
        bits: u64,
        options: &Options,
    ) -> Result<Decimal> {
        let tree = &self.tree()?;
        let tree = &constants::built(tree, options)?;
        let range = counting_up(range, &mut Context::planning(options))?;
        let planner = ExactPlanner::new(&range.index, options);
        let plan = DigitsPlan::of_finite(tree, &range, checked_terms, bits, &planner)?;
        plan.digits(
            digits,
            bits,
            &planner,
            &options.holding(exact::job_memory(tree, &range)),
        )
    }

    /// The digits of a sum that is an exact limit a/b less a tiny tail, where a/b may be a tie.
    ///
    /// The limit is at least 1/b, so the unit of its last digit is above `2^−bits/(16·b)`. Any tie
    /// other than a/b is thus further from it than `δ = 2^−bits/(32·b²)`. So every tail below δ
    /// with one sign gives the same digits.
    fn beside_limit(
        &self,
        range: TermRange,
        digits: u64,
        bits: u64,
        options: &Options,
    ) -> Result<Decimal> {
        let TermRange { index, count, fold } = counting_up(range, &mut Context::planning(options))?;
        let term = Term::new(self.tree()?.into_owned());
        let from = |k: BigInt| term.infinite_sum(k).step(index.slope.clone());
        let limit = from(index.offset.clone()).compute(options)?;
        let tail = from(&index.offset + &index.slope * count).digits(1, options)?;

        // The tail is below 10^(exponent + 1), and that is below 2^(3·(exponent + 1)) if it is
        // below 1.
        let gap_bits = bits + 5 + 2 * limit.denom().bits();
        let is_tiny = 3 * (tail.exponent() + 1) < -i128::from(gap_bits);
        if fold > 1 || limit.is_zero() || !is_tiny {
            return Err(Error::NoLimitFound);
        }
        let shift = if tail.is_negative() {
            limit.denom().clone()
        } else {
            -limit.denom()
        };
        let beside = Ratio::new_raw(
            (limit.numer() << gap_bits) + shift,
            limit.denom() << gap_bits,
        );
        Decimal::nearest(&beside, digits, options)
    }

    /// Checks the value to so many digits. Where the exact sum is within the limits, it finds that,
    /// [verifies](Self::verify) it, and rounds it. Otherwise it adds the first thousand terms or
    /// more as they are written, and sums the rest afresh from there. A sum with no more terms
    /// than that is only added again at a higher precision, and the result says so.
    ///
    /// # Errors
    ///
    /// [`Error::Mismatch`] if `claim` is not that rounding, and [`Error::Unverifiable`] if the
    /// check is over the limits. Otherwise as for [`digits`](Self::digits).
    pub fn verify_digits(
        &self,
        digits: u64,
        claim: &Decimal,
        options: &Options,
    ) -> Result<Verification> {
        let bits = admit_digits_of_sum(digits, self.modulus.as_ref(), options)?;
        let roomy = &options.max_bits(u64::MAX);
        match (
            self.verify_rounding(digits, claim, roomy),
            self.range(options)?,
        ) {
            (Err(error), Some(range)) if error.needs_digits() || is_too_big(&error) => {
                let checked_terms = check::checked_terms(bits);
                let has_rest = range.count > checked_terms.into();
                // A further word of precision keeps the check from repeating the sum's roundings.
                let found = self.digits_after(range, checked_terms, digits, bits + 64, roomy);
                let verdict = check::verdict(found, claim)?;
                Ok(if has_rest {
                    verdict
                } else {
                    check::ADDED_AGAIN
                })
            }
            (verification, _) => verification,
        }
    }

    /// The check by way of the exact sum. It begins only if both of its steps are within the limits.
    fn verify_rounding(
        &self,
        digits: u64,
        claim: &Decimal,
        options: &Options,
    ) -> Result<Verification> {
        options.estimate(|options| self.compute(options))?;
        options.estimate(|options| self.verify(&Ratio::zero(), options))?;
        let value = self.compute(options)?;
        let quiet = &options.without_progress();
        let verification = self.verify(&value, quiet)?;
        let agrees = Decimal::nearest(&value, digits, quiet)? == *claim;
        agrees.then_some(verification).ok_or(Error::Mismatch)
    }

    /// A ball that holds the sum, and is right to so many bits unless it holds zero.
    #[cfg(feature = "__internals")]
    pub(crate) fn ball(
        &self,
        bits: u64,
        options: &Options,
    ) -> Result<crate::term::real::ball::Ball> {
        let Some(range) = self.range(options)? else {
            return Ok(Default::default());
        };
        let planner = ExactPlanner::new(&range.index, options);
        let plan = DigitsPlan::of_finite(&*self.tree()?, &range, 0, bits, &planner)?;
        let cost = plan.cost(1, bits, &planner, &mut Context::planning(options))?;
        crate::term::arith::guard::Guard::run(options, cost, |guard| plan.ball(bits, guard))
    }
}
