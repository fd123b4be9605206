//! The public call that sums a term to infinity.

mod behaviour;
mod convergence;
mod exact;
mod growth;
mod plan;

use num_bigint::{BigInt, Sign};
use num_rational::Ratio;

use self::convergence::ConvergentSum;
use self::plan::LimitPlanner;
use super::Term;
use super::constants;
use super::digits::check;
use super::exact::plan::ExactPlanner;
use crate::arith::long::checked_modulus;
use crate::error::{Error, Result};
use crate::job::options::Options;
use crate::term::arith::guard::Guard;
use crate::term::normal::Product;
use crate::term::real::decimal::{Decimal, admit_digits_of_sum};
use crate::term::rewrite::Summand;
use crate::term::value::range::Interval;
use crate::tuned::Verification;
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::sequence::polynomial_tree::Linear;

/// The sum of a [`Term`] with no last index, from [`Term::infinite_sum`].
///
/// It needs the feature `terms`.
///
/// | The term is a sum of | [`compute`](Self::compute) | [`digits`](Self::digits) |
/// |---|---|---|
/// | Polynomials times ratios, as `k^2/2^k` | Yes | Yes |
/// | Terms with linear denominators that telescope, as `1/(k*(k+2))` or `k/(k+1)!` | Yes | Yes |
/// | Terms that expand in powers of 1/k, as `1/(k^2+1)`, `(-1)^k/sqrt(k)` or `C(2k,k)/4^k/k` | No | Yes |
/// | Terms below a geometric series, as `1/k!`, `1/(2^k-1)` or `e^(-k^2)` | No | Yes |
///
/// ```
/// use powersum::{Options, Term};
///
/// let options = Options::new();
/// let sum = "k^2/2^k".parse::<Term>()?.infinite_sum(1);
/// assert_eq!(sum.compute(&options)?.to_string(), "6");
/// let e = "1/k!".parse::<Term>()?.infinite_sum(0);
/// assert_eq!(e.digits(10, &options)?.to_string(), "2.718281828");
/// # Ok::<(), powersum::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct InfiniteSum {
    term: Term,
    from: BigInt,
    step: BigInt,
    modulus: Option<BigInt>,
}

impl InfiniteSum {
    pub(super) fn new(term: Term, from: BigInt) -> Self {
        Self {
            term,
            from,
            step: BigInt::ONE,
            modulus: None,
        }
    }

    /// Moves the index by `step` each time. It must be above 0.
    pub fn step(self, step: impl Into<BigInt>) -> Self {
        Self {
            step: step.into(),
            ..self
        }
    }

    /// Asks for the exact limit as a whole number in `0..modulus`, which is its numerator times the
    /// inverse of its denominator. The sum must still converge.
    ///
    /// For a polynomial times `(u/v)^k`, the time is linear in the degree if the modulus is coprime
    /// to u − v.
    ///
    /// ```
    /// use powersum::{Options, Term};
    ///
    /// // The limit is 3/4.
    /// let sum = "k/3^k".parse::<Term>()?.infinite_sum(1).modulo(101);
    /// assert_eq!(sum.compute(&Options::new())?.to_string(), "26");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn modulo(self, modulus: impl Into<BigInt>) -> Self {
        Self {
            modulus: Some(modulus.into()),
            ..self
        }
    }

    /// The limit, in lowest terms.
    ///
    /// # Errors
    ///
    /// - [`Error::Diverges`] if there is no limit, and [`Error::Undecided`] if that is not known.
    /// - [`Error::NeedsDigits`] if only [`digits`](Self::digits) can give it, and
    ///   [`Error::NoLimitFound`] if neither can.
    /// - [`Error::Undefined`] if a term has no value, and [`Error::NoInverse`] if the limit has no
    ///   residue.
    /// - A term with the upper bound in it, a step below 1, a modulus below 1, a job over the
    ///   limits, or a cancellation.
    pub fn compute(&self, options: &Options) -> Result<Ratio<BigInt>> {
        if let Some(modulus) = &self.modulus {
            let q = checked_modulus(modulus)?;
            return Ok(BigInt::from(self.planned(options, |sum| sum.residue(q))?).into());
        }
        let limit = self.planned(options, |sum| sum.fraction())?;
        options.admit_bits(limit.numer().bits().max(limit.denom().bits()) as f64)?;
        Ok(limit)
    }

    /// The limit, correctly rounded to so many significant digits. Every digit is proved. If the
    /// first precision does not settle the rounding, the job takes longer than its estimate.
    ///
    /// # Errors
    ///
    /// [`Error::Unsettled`] if the limit is too near to zero or to a tie, and is not known exactly.
    /// Also no digits, or a modulus. Otherwise as for [`compute`](Self::compute).
    pub fn digits(&self, digits: u64, options: &Options) -> Result<Decimal> {
        let bits = admit_digits_of_sum(digits, self.modulus.as_ref(), options)?;
        self.planned(options, |sum| sum.digits(None, digits, bits))
    }

    /// Checks an exact limit to 100 digits, by adding terms and bounding the rest. With a modulus,
    /// it finds the whole fraction, checks that, and compares its residue.
    ///
    /// # Errors
    ///
    /// [`Error::Mismatch`] if `value` is not the limit, and [`Error::Unverifiable`] if the sum has
    /// no such route. Otherwise as for [`compute`](Self::compute).
    pub fn verify(&self, value: &Ratio<BigInt>, options: &Options) -> Result<Verification> {
        let Some(modulus) = &self.modulus else {
            return self.planned(options, |sum| sum.check(value));
        };
        let q = checked_modulus(modulus)?;
        let agrees = |limit: &_, guard: &mut Guard| {
            let residue = BigInt::from(plan::reduced(limit, q, guard)?);
            Ok(*value.denom() == BigInt::ONE && *value.numer() == residue)
        };
        self.planned(options, |sum| sum.check_through_fraction(agrees))
    }

    /// Checks the limit to so many digits. Where it is known to be a fraction, it finds that,
    /// [verifies](Self::verify) it, and rounds it. Otherwise it adds the first thousand terms or more
    /// as they are written, and sums the rest afresh from there.
    ///
    /// # Errors
    ///
    /// [`Error::Mismatch`] if `claim` is not that rounding, and [`Error::Unverifiable`] if the check
    /// is over the limits. Otherwise as for [`digits`](Self::digits).
    pub fn verify_digits(
        &self,
        digits: u64,
        claim: &Decimal,
        options: &Options,
    ) -> Result<Verification> {
        let bits = admit_digits_of_sum(digits, self.modulus.as_ref(), options)?;
        let agrees = |limit: &_, guard: &mut Guard| {
            Ok(Decimal::of_fraction(limit, digits, guard.cx)? == *claim)
        };
        match self.planned(options, |sum| sum.check_through_fraction(agrees)) {
            Err(Error::Unverifiable) => {}
            verification => return verification,
        }
        let tree = self.term.tree()?;
        let count = check::checked_terms(bits);
        let head = Summand::new(Product::of_tree(tree.clone()), Interval::new(0, count - 1));
        let found = self.planned_from(count, options, |sum| sum.digits(Some(head), digits, bits));
        check::verdict(found, claim)
    }

    /// Checks the request and that the sum converges, and then runs `job` on it.
    fn planned<T>(
        &self,
        options: &Options,
        job: impl FnOnce(LimitPlanner) -> Result<T>,
    ) -> Result<T> {
        self.planned_from(0, options, job)
    }

    /// The same, without so many of the first terms.
    fn planned_from<T>(
        &self,
        skipped: u64,
        options: &Options,
        job: impl FnOnce(LimitPlanner) -> Result<T>,
    ) -> Result<T> {
        let tree = &constants::built(self.term.tree()?, options)?;
        let incompatible = |reason| Err(Error::InvalidRequest { reason });
        match self.step.sign() {
            Sign::NoSign => return Err(Error::ZeroStep),
            Sign::Minus => {
                return incompatible("the step is negative, but an infinite sum counts up");
            }
            Sign::Plus if tree.has_bound() => {
                return incompatible(
                    "the term has the upper bound n in it, but an infinite sum has none",
                );
            }
            Sign::Plus => {}
        }
        let roomy = &options.max_bits(u64::MAX);
        let index = Linear::new(self.step.clone(), self.from.clone());
        let cx = &mut Context::planning(roomy);
        let mut guard = Guard::new(roomy, cx);
        guard.held += tree.memory();
        job(LimitPlanner {
            sum: ConvergentSum::new(tree, &index, skipped.into(), &mut guard)?,
            exact: ExactPlanner::new(&index, roomy),
            guard,
        })
    }
}
