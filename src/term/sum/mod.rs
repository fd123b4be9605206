//! The public call that sums a term.

mod digits;
pub mod real_power;
mod special;

use alloc::borrow::Cow;

use num_bigint::{BigInt, BigUint};
use num_rational::Ratio;
use num_traits::{Signed, Zero};

use super::Term;
use super::check::naive::{self, Naive};
use super::check::verify::{TermClaim, Witness};
use super::constants;
use super::floors::FloorSum;
use super::plan;
use super::value;
use super::value::range::TermRange;
use crate::arith::long::checked_modulus;
use crate::error::{Error, Result};
use crate::integer::IndexRange;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::methods::Method;
use crate::sum::Sum;
use crate::term::arith::guard::Guard;
use crate::term::parse::Tree;
use crate::tuned::Verification;
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::sequence::polynomial_tree::Linear;

/// The sum of a [`Term`] over a range, from [`Term::sum`].
///
/// It needs the feature `terms`.
///
/// The term is first simplified, so the time does not depend on how it is written.
///
/// | The term | Time depends on |
/// |---|---|
/// | A sum of polynomials times ratios, as `k^3/2^k + (2k-1)^9`, perhaps times `binomial(n,k)` | The degree and the answer's length, not the number of terms |
/// | A sum that telescopes, as `1/(k*(k+1))` or `k*k!` | The lengths of its first and last terms |
/// | A polynomial in k and the floor of a linear term, as `k*floor(3k/7)^2` or `k%2` | The degree and the lengths of the numbers |
/// | A floor of `N/(a·k + b)` times one of those, as `k^2*floor(n/k)` or `mod(n,k)` | The square root of N |
/// | A fraction with linear denominators, as `(-1)^k/(2k+1)^2` | The answer's length |
/// | Any other, as `k^k` or `1/k!` | The number of terms and their lengths |
///
/// A term such as `k^k` is priced from a few of its values, so a limit may also stop it on the way.
///
/// ```
/// use powersum::{Options, Term};
///
/// let harmonic = "1/k".parse::<Term>()?.sum(1..=10);
/// assert_eq!(harmonic.compute(&Options::new())?.to_string(), "7381/2520");
/// # Ok::<(), powersum::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct TermSum {
    term: Term,
    from: BigInt,
    /// The upper bound.
    to: BigInt,
    /// The b of a range `a..b`.
    excluded_end: Option<BigInt>,
    step: BigInt,
    fold: u64,
    method: Method,
    modulus: Option<BigInt>,
}

impl TermSum {
    pub(super) fn new<R: IndexRange>(term: Term, range: R) -> Self {
        let (from, to) = range.inclusive().into_inner();
        Self {
            term,
            from,
            excluded_end: R::LACKS_END.then(|| &to + 1u8),
            to,
            step: BigInt::ONE,
            fold: 1,
            method: Method::Auto,
            modulus: None,
        }
    }

    /// Moves the index by `step` each time, as far as the end of the range, which it need not hit.
    /// A negative step counts down. A range that goes the other way from its step is empty. A range
    /// `a..b` leaves out b either way.
    ///
    /// ```
    /// use powersum::{Options, Term};
    ///
    /// let (k, options) = (Term::index(), Options::new());
    /// assert_eq!(k.sum(1..=10).step(4).compute(&options)?.to_string(), "15");
    /// assert_eq!(k.sum(10..=1).step(-4).compute(&options)?.to_string(), "18");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn step(self, step: impl Into<BigInt>) -> Self {
        let step: BigInt = step.into();
        let before_end = self.excluded_end.as_ref().map(|end| end - step.signum());
        Self {
            to: before_end.unwrap_or(self.to),
            step,
            ..self
        }
    }

    /// Takes running totals `fold` times over, and gives the last. 1 is the plain sum, and 2 the
    /// sum of its partial sums.
    ///
    /// ```
    /// use powersum::{Options, Term};
    ///
    /// // 1 + 3 + 6 + 10.
    /// assert_eq!(Term::index().sum(1..=4).fold(2).compute(&Options::new())?.to_string(), "20");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn fold(self, fold: u64) -> Self {
        Self { fold, ..self }
    }

    /// Asks for the sum as a whole number in `0..modulus`. Each term, in lowest terms, is its
    /// numerator times the inverse of its denominator. So `k(k+1)/2` works with every modulus, and
    /// `k/2` only with an odd one.
    ///
    /// ```
    /// use powersum::{Options, Term};
    ///
    /// assert_eq!(Term::index().pow(-1).sum(1..=6).modulo(343).compute(&Options::new())?.to_string(), "294");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn modulo(self, modulus: impl Into<BigInt>) -> Self {
        Self {
            modulus: Some(modulus.into()),
            ..self
        }
    }

    /// Uses this method in place of [`Method::Auto`]. [`Method::Naive`] adds the terms, and shares
    /// no code with the routes. The others take only `k^m` for a number m ≥ 0, with no step or
    /// fold.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The value, in lowest terms. An empty range sums to 0.
    ///
    /// # Errors
    ///
    /// [`Error::Undefined`] if a term has no value. A real term gives an error for which
    /// [`needs_digits`](Error::needs_digits) is true. Also a step or fold of zero, a modulus below
    /// 1, the wrong method, a job over the limits, or a cancellation.
    pub fn compute(&self, options: &Options) -> Result<Ratio<BigInt>> {
        match self.plain(options)? {
            Some(sum) => sum.compute(options).map(Ratio::from),
            None => self
                .compute_as_term(options)
                .map_err(|error| self.explained(error)),
        }
    }

    /// Checks `value` by a route that shares no formula with [`compute`](Self::compute): modulo the
    /// modulus, or else modulo three primes of 64 bits. For a high degree this can take far longer
    /// than the sum. It takes its terms from [`Method::Naive`], unless that is the method to be
    /// checked, in which case it takes them from the other routes.
    ///
    /// # Errors
    ///
    /// [`Error::Mismatch`] if `value` is not the sum, and otherwise as for `compute`, but for the
    /// method.
    ///
    /// ```
    /// use powersum::{Options, Term};
    ///
    /// let (sum, options) = ("(-1)^k*k^3".parse::<Term>()?.sum(1..=u64::MAX), Options::new());
    /// let route = sum.verify(&sum.compute(&options)?, &options)?;
    /// assert_eq!(route.to_string(), "a linear recurrence, modulo three fresh primes");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn verify(&self, value: &Ratio<BigInt>, options: &Options) -> Result<Verification> {
        match self.plain(options)? {
            Some(sum) if *value.denom() == BigInt::ONE => sum.verify(value.numer(), options),
            _ => self
                .verify_as_term(value, options)
                .map_err(|error| self.explained(error)),
        }
    }

    fn explained(&self, error: Error) -> Error {
        match self.modulus {
            Some(_) => error.with_modulus(),
            None => error,
        }
    }

    fn compute_as_term(&self, options: &Options) -> Result<Ratio<BigInt>> {
        let tree = &self.tree()?;
        let q = self.modulus()?;
        if !matches!(self.method, Method::Auto | Method::Naive) {
            return Err(Error::TermUnsupported);
        }
        let Some(range) = &self.range(options)? else {
            return Guard::run(options, Cost::default(), |_| Ok(Ratio::zero()));
        };
        // The limit on size is for the result, which is short where there is a modulus.
        let roomy = &options.max_bits(u64::MAX);
        if self.method == Method::Naive {
            let cx = &mut Context::planning(options);
            let cost = naive::cost(tree, range, q, &mut Guard::new(roomy, cx))?.whole;
            return Guard::run(roomy, cost, |guard| {
                let sum = Naive::new(guard).sum(tree, range, self.modulus.as_ref())?;
                if q.is_none() {
                    options.admit_bits(sum.numer().bits().max(sum.denom().bits()) as f64)?;
                }
                Ok(sum)
            });
        }
        let tree = &constants::built(tree, options)?;
        match FloorSum::new(tree, range, q, options)? {
            Some(floors) => floors.sum(options),
            None => plan::sum(tree, range, q, options),
        }
    }

    fn verify_as_term(&self, value: &Ratio<BigInt>, options: &Options) -> Result<Verification> {
        let mut tree = self.tree()?;
        let q = self.modulus()?;
        // An empty range is checked as one term that is zero.
        let range = self.range(options)?.unwrap_or_else(|| {
            tree = Cow::Owned(Tree::Number(BigUint::ZERO));
            TermRange::only(BigInt::ZERO)
        });
        let claim = TermClaim {
            tree: &tree,
            range: &range,
            value,
            witness: match self.method {
                Method::Naive => Witness::Routes,
                _ => Witness::Oracle,
            },
        };
        let verification = claim.verify(q, &options.max_bits(u64::MAX))?;
        let is_residue = |q: &BigUint| {
            *value.denom() == BigInt::ONE
                && !value.numer().is_negative()
                && value.numer().magnitude() < q
        };
        if q.is_none_or(is_residue) {
            Ok(verification)
        } else {
            Err(Error::Mismatch)
        }
    }

    /// The term's tree, with the end of the range put in for its upper bound.
    fn tree(&self) -> Result<Cow<'_, Tree>> {
        let tree = self.term.tree()?;
        Ok(if tree.has_bound() {
            Cow::Owned(tree.replacing(&Tree::Bound, &Tree::integer(self.to.clone())))
        } else {
            Cow::Borrowed(tree)
        })
    }

    fn modulus(&self) -> Result<Option<&BigUint>> {
        self.modulus.as_ref().map(checked_modulus).transpose()
    }

    /// `None` for an empty range.
    fn range(&self, options: &Options) -> Result<Option<TermRange>> {
        if self.fold == 0 {
            return Err(Error::ZeroFold);
        }
        if self.step.is_zero() {
            return Err(Error::ZeroStep);
        }
        let width = (&self.to - &self.from) * self.step.signum();
        let (steps, _) = Context::planning(options).div_floor(&width, self.step.magnitude())?;
        Ok((!steps.is_negative()).then(|| TermRange {
            index: Linear::new(self.step.clone(), self.from.clone()),
            count: steps + 1u8,
            fold: self.fold,
        }))
    }

    /// The same job, if it is written as a plain sum of powers. That has every method, and its own
    /// checks.
    fn plain(&self, options: &Options) -> Result<Option<Sum>> {
        let power = match &*self.tree()? {
            _ if self.step != BigInt::ONE || self.fold != 1 => None,
            Tree::Index => Some(BigInt::ONE),
            Tree::Power(operands) => match &**operands {
                [Tree::Index, Tree::Number(m)] => Some(m.clone().into()),
                [Tree::Index, m] if !m.has_index() => {
                    let cx = &mut Context::planning(options);
                    let guard = &mut Guard::new(options, cx);
                    guard.in_exponent = true;
                    value::exponent(m, &self.from, guard).ok()
                }
                _ => None,
            },
            _ => None,
        };
        Ok(power.filter(|power| !power.is_negative()).map(|power| {
            let sum = Sum::new(power, self.from.clone()..=self.to.clone()).method(self.method);
            self.modulus.iter().cloned().fold(sum, Sum::modulo)
        }))
    }
}
