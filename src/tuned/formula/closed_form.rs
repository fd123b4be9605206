//! The formula for the sum of a term.

use alloc::{string::String, vec::Vec};
use core::fmt;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use crate::error::Result;
use crate::formula::expression::{Base, FormulaTerm};
use crate::formula::printing::RenderFn;
use crate::formula::{latex, layout, printing, text};
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::rows::modular::run_reduction;
use crate::term::arith::guard::Guard;
use crate::term::formula::{collected, factored, quotients, textbook};
use crate::tuned::arith::lanes::Backend;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::checked_modulus;

/// `P(n)·ratio^n`.
pub struct ExponentialPolynomial {
    pub ratio: Fraction,
    /// Those of P, from `n^0` up.
    pub coefficients: Vec<Fraction>,
}

/// A formula to print or to evaluate, from [`Term::closed_form`](crate::Term::closed_form) or
/// [`Formula::modulo`](crate::Formula::modulo).
///
/// It displays as one expression in `n`, which PARI/GP reads. That of a term also reads as a
/// [`Term`](crate::Term), whose index is that n.
///
/// ```
/// use powersum::{Options, Term};
///
/// let formula = "k*2^k".parse::<Term>()?.closed_form(1, &Options::new())?;
/// assert_eq!(formula.to_string(), "(2*n - 2)*2^n + 2");
/// assert_eq!(formula.to_latex(), r"(2 n - 2) \cdot 2^{n} + 2");
/// # Ok::<(), powersum::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ClosedForm {
    terms: Vec<FormulaTerm>,
    /// The least n for which it holds.
    start: BigInt,
    /// What its coefficients are residues of, if they are.
    modulus: Option<BigUint>,
    is_factored: bool,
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
            is_factored: true,
            ..self.with_terms(terms)
        })
    }

    /// The formula for LaTeX's math mode.
    pub fn to_latex(&self) -> String {
        self.render(latex::render, &mut Context::unwatched(Backend::fastest()))
            .unwrap_or_default()
    }

    /// [`to_latex`](Self::to_latex) with limits, progress and cancellation.
    ///
    /// # Errors
    ///
    /// A refusal or a cancellation.
    pub fn to_latex_with(&self, options: &Options) -> Result<String> {
        Context::run(options, self.printing_cost(), |cx| {
            self.render(latex::render, cx)
        })
    }

    /// `to_string` with limits, progress and cancellation.
    ///
    /// # Errors
    ///
    /// A refusal or a cancellation.
    pub fn to_string_with(&self, options: &Options) -> Result<String> {
        Context::run(options, self.printing_cost(), |cx| {
            self.render(text::render, cx)
        })
    }

    fn render(&self, format: RenderFn, cx: &mut Context) -> Result<String> {
        if self.is_factored && self.modulus.is_none() {
            return format(&textbook::polished(&self.terms, cx)?, cx);
        }
        format(&self.terms, cx)
    }

    fn printing_cost(&self) -> Cost {
        printing::cost(self.fractions().into_iter(), 0.0)
    }

    /// Every coefficient and every ratio, at any depth.
    fn fractions(&self) -> Vec<&Fraction> {
        let mut fractions = Vec::new();
        let mut waiting: Vec<&FormulaTerm> = self.terms.iter().collect();
        while let Some(term) = waiting.pop() {
            fractions.push(&term.coefficient);
            for power in term.powers.iter().chain(&term.divisors) {
                match &power.base {
                    Base::Group(terms) => waiting.extend(terms),
                    Base::Exponential(r) => fractions.push(r),
                    _ => {}
                }
            }
        }
        fractions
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
        Self {
            terms,
            start,
            modulus: None,
            is_factored: false,
        }
    }

    /// The same formula, written in another way.
    fn with_terms(&self, terms: Vec<FormulaTerm>) -> Self {
        Self {
            terms,
            start: self.start.clone(),
            modulus: self.modulus.clone(),
            is_factored: self.is_factored,
        }
    }

    /// The same formula, with its like terms added.
    pub(crate) fn collected(&self, guard: &mut Guard) -> Result<Self> {
        Ok(self.with_terms(collected::expanded(&self.terms, guard)?))
    }

    pub(crate) fn into_terms(self) -> Vec<FormulaTerm> {
        self.terms
    }

    /// Records that the coefficients are residues modulo q.
    pub(crate) fn of_residues(mut self, q: &BigUint) -> Self {
        self.modulus = Some(q.clone());
        self
    }

    pub(crate) fn modulus(&self) -> Option<&BigUint> {
        self.modulus.as_ref()
    }
}

impl fmt::Display for ClosedForm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cx = &mut Context::unwatched(Backend::fastest());
        let text = self.render(text::render, cx).map_err(|_| fmt::Error)?;
        f.pad(&text)
    }
}
