//! The public call that sums a term.

use num_bigint::{BigInt, BigUint};
use num_rational::Ratio;
use num_traits::{Signed, Zero};

use super::naive::{self, Naive};
use super::plan::{exact, modular};
use super::steps::Steps;
use super::termwise::value;
use super::verify::Witness;
use super::{Term, verify};
use crate::arith::long::context::Context;
use crate::arith::long::guard::Guard;
use crate::arith::ring::checked_modulus;
use crate::engine::sequence::polynomial_tree::Linear;
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::methods::Method;
use crate::parse::Tree;
use crate::sum::{Sum, Verification};

/// The sum of a [`Term`] over a range, from [`Term::sum`].
///
/// | The term | Time depends on |
/// |---|---|
/// | A sum of polynomials times ratios, as `k^3/2^k + (2k-1)^9` | The degree and the answer's length, not the number of terms |
/// | A negative power of a linear base, as `(-1)^k/(2k+1)^2` | The answer's length |
/// | Any other, as `k^k` or `1/k!` | The number of terms and their lengths |
///
/// The last kind is priced from a few of its terms, so a limit may also stop it on the way.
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
    to: BigInt,
    step: BigInt,
    fold: u64,
    method: Method,
    modulus: Option<BigInt>,
}

impl TermSum {
    pub(super) fn new(term: Term, from: BigInt, to: BigInt) -> Self {
        Self {
            term,
            from,
            to,
            step: BigInt::ONE,
            fold: 1,
            method: Method::Auto,
            modulus: None,
        }
    }

    /// Moves the index by `step` each time, as far as the end of the range, which it need not hit.
    /// A negative step counts down. A range that goes the other way from its step is empty.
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
        Self {
            step: step.into(),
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
    /// [`Error::Undefined`] if a term has no value. Also a step or fold of zero, a modulus below 1,
    /// the wrong method, a job over the limits, or a cancellation.
    pub fn compute(&self, options: &Options) -> Result<Ratio<BigInt>> {
        match self.plain(options)? {
            Some(sum) => sum.compute(options).map(Ratio::from),
            None => self.compute_as_term(options),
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
            _ => self.verify_as_term(value, options),
        }
    }

    fn compute_as_term(&self, options: &Options) -> Result<Ratio<BigInt>> {
        let (tree, q) = (self.term.tree()?, self.modulus()?);
        if !matches!(self.method, Method::Auto | Method::Naive) {
            return Err(Error::TermUnsupported);
        }
        let Some(steps) = self.steps(options)? else {
            return Guard::run(options, Cost::default(), |_| Ok(Ratio::zero()));
        };
        match (self.method, q) {
            (Method::Naive, _) => {
                let cost = naive::cost(
                    tree,
                    &steps,
                    q.map(BigUint::bits),
                    &mut Guard::new(options, &mut Context::planning(options)),
                )?;
                Guard::run(options, cost, |guard| {
                    Naive::new(guard).sum(tree, &steps, self.modulus.as_ref())
                })
            }
            (_, Some(q)) => {
                Ok(
                    BigInt::from(modular::sum(tree, &steps, q, &options.max_bits(u64::MAX))?)
                        .into(),
                )
            }
            (_, None) => exact::sum(tree, &steps, options),
        }
    }

    fn verify_as_term(&self, value: &Ratio<BigInt>, options: &Options) -> Result<Verification> {
        let (tree, q) = (self.term.tree()?, self.modulus()?);
        let is_residue = |q: &BigUint| {
            *value.denom() == BigInt::ONE
                && !value.numer().is_negative()
                && value.numer().magnitude() < q
        };
        let nothing = Tree::Number(BigUint::ZERO);
        let (tree, steps) = match self.steps(options)? {
            Some(steps) => (tree, steps),
            None => (
                &nothing,
                Steps {
                    index: Linear::new(1, 0),
                    count: BigInt::ONE,
                    fold: 1,
                },
            ),
        };
        let witness = match self.method {
            Method::Naive => Witness::Routes,
            _ => Witness::Oracle,
        };
        let verification =
            verify::verify(witness, tree, &steps, q, value, &options.max_bits(u64::MAX))?;
        if q.is_none_or(is_residue) {
            Ok(verification)
        } else {
            Err(Error::Mismatch)
        }
    }

    fn modulus(&self) -> Result<Option<&BigUint>> {
        self.modulus.as_ref().map(checked_modulus).transpose()
    }

    /// `None` for an empty range.
    fn steps(&self, options: &Options) -> Result<Option<Steps>> {
        if self.step.is_zero() || self.fold == 0 {
            return Err(if self.fold == 0 {
                Error::ZeroFold
            } else {
                Error::ZeroStep
            });
        }
        let (span, cx) = (
            (&self.to - &self.from) * self.step.signum(),
            &mut Context::planning(options),
        );
        let count = cx.div_floor(&span, self.step.magnitude())?.0 + 1u8;
        let index = Linear::new(self.step.clone(), self.from.clone());
        Ok(count.is_positive().then_some(Steps {
            index,
            count,
            fold: self.fold,
        }))
    }

    /// The same job, if it is a plain sum of powers.
    fn plain(&self, options: &Options) -> Result<Option<Sum>> {
        let power = match self.term.tree()? {
            _ if self.step != BigInt::ONE || self.fold != 1 => None,
            Tree::Index => Some(BigInt::ONE),
            Tree::Power(pair) => match &**pair {
                [Tree::Index, Tree::Number(m)] => Some(m.clone().into()),
                [Tree::Index, m] if !m.has_index() => value::exponent(
                    m,
                    &self.from,
                    &mut Guard::new(options, &mut Context::planning(options)),
                )
                .ok(),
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
