//! Building a [`ClosedForm`], and writing it in other ways.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::{collected, factored, quotients, textbook};
use crate::arith::long::checked_modulus;
use crate::error::Result;
use crate::formula::expression::{Base, FormulaTerm};
use crate::formula::layout;
use crate::fraction::Fraction;
use crate::job::options::Options;
use crate::rows::modular::run_reduction;
use crate::term::arith::guard::Guard;
use crate::tuned::formula::closed_form::ClosedForm;

/// `P(n)·ratio^n`.
pub struct ExponentialPolynomial {
    pub ratio: Fraction,
    /// Those of P, from `n^0` up.
    pub coefficients: Vec<Fraction>,
}

impl ClosedForm {
    /// The same formula, with each fraction replaced by its residue. Its exact value has the
    /// residue of the sum, at each n of its range where the sum has one. To keep that so, a part
    /// that may divide by a prime of the modulus can stay as it is, such as `7/(n + 1)` modulo 7.
    ///
    /// # Errors
    ///
    /// [`Error::NoInverse`](crate::Error::NoInverse) for a denominator that has none, in the
    /// formula or in the sum's first term. Also a modulus below 1, a refusal or a cancellation.
    pub fn modulo(&self, modulus: impl Into<BigInt>, options: &Options) -> Result<Self> {
        let modulus = modulus.into();
        let q = checked_modulus(&modulus)?;
        let terms = run_reduction(self.fractions().into_iter(), q, options, |cx| {
            let guard = &mut Guard::new(&options.max_bits(u64::MAX), cx);
            quotients::reduced(&self.terms, &self.start, q, guard)
        })?;
        Ok(self.with_terms(terms).of_residues(q))
    }

    /// The same formula as a textbook writes it. Like terms are brought over one denominator, and
    /// each numerator is a number times its linear factors, times the rest, which stays expanded.
    /// The search for rational roots is bounded, so in rare cases the rest has one.
    ///
    /// It factors over the rationals, so call it before [`modulo`](Self::modulo).
    ///
    /// # Errors
    ///
    /// [`Error::NotPolynomial`](crate::Error::NotPolynomial) for a formula from
    /// [`Formula::modulo`](crate::Formula::modulo) in a form that has binomials. Also a refusal or a
    /// cancellation.
    ///
    /// ```
    /// use powersum::{Options, Term};
    ///
    /// let options = Options::new();
    /// let factored = |term: &str| term.parse::<Term>()?.closed_form(1, &options)?.factored(&options);
    /// assert_eq!(factored("k*(n-k)")?.to_string(), "n*(n - 1)*(n + 1)/6");
    /// assert_eq!(factored("k/2^k")?.to_string(), "2 - (n + 2)/2^n");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn factored(&self, options: &Options) -> Result<Self> {
        let terms = factored::factored(&self.terms, options)?;
        Ok(Self {
            polish: Some(textbook::polished),
            ..self.with_terms(terms)
        })
    }

    /// These terms, and then these parts, for each n from `start` on.
    pub(crate) fn new(
        mut terms: Vec<FormulaTerm>,
        parts: &[ExponentialPolynomial],
        start: BigInt,
    ) -> Self {
        for ExponentialPolynomial {
            ratio,
            coefficients,
        } in parts
        {
            if coefficients.iter().all(Zero::is_zero) {
                continue;
            }
            let mut polynomial = layout::polynomial(coefficients, layout::N, 0);
            if ratio.is_one() {
                terms.append(&mut polynomial);
                continue;
            }
            // A polynomial of one term needs no brackets.
            let factor = if polynomial.len() == 1 {
                polynomial.remove(0)
            } else {
                FormulaTerm::new(One::one()).times(Base::Group(polynomial), 1)
            };
            terms.push(factor.times(Base::Exponential(ratio.clone().into()), 1));
        }
        Self::of_terms(terms, start)
    }

    /// The same formula, written in another way.
    fn with_terms(&self, terms: Vec<FormulaTerm>) -> Self {
        Self {
            terms,
            start: self.start.clone(),
            modulus: self.modulus.clone(),
            polish: self.polish,
        }
    }

    /// The same formula, with its like terms added.
    pub(crate) fn collected(&self, guard: &mut Guard) -> Result<Self> {
        Ok(self.with_terms(collected::expanded(&self.terms, guard)?))
    }

    pub(crate) fn into_terms(self) -> Vec<FormulaTerm> {
        self.terms
    }

    pub(crate) fn modulus(&self) -> Option<&BigUint> {
        self.modulus.as_ref()
    }
}
