//! A formula that is kept as its terms.

use alloc::{string::String, vec::Vec};
use core::fmt;

use num_bigint::{BigInt, BigUint};

use crate::error::Result;
use crate::formula::expression::{Base, FormulaTerm};
use crate::formula::printing::{self, RenderFn};
use crate::formula::{latex, text};
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::tuned::arith::long::context::Context;

/// Puts the last touches to a formula that is about to be printed.
type PolishFn = fn(&[FormulaTerm], &mut Context) -> Result<Vec<FormulaTerm>>;

/// A formula to print or to evaluate, from [`Term::closed_form`](crate::Term::closed_form) or
/// [`Formula::modulo`](crate::Formula::modulo).
///
/// It displays as one expression in `n`, which PARI/GP reads. That of a term also reads as a
/// [`Term`](crate::Term), whose index is that n.
///
/// It needs the feature `tuned`, and for anything but printing, `terms`.
///
/// ```
/// use powersum::{Form, Formula, Options};
///
/// let formula = Formula::modulo(Form::Expanded, 1, 7, &Options::new())?;
/// assert_eq!(formula.to_string(), "4*n^2 + 4*n");
/// assert_eq!(formula.to_latex(), "4 n^{2} + 4 n");
/// # Ok::<(), powersum::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ClosedForm {
    pub(crate) terms: Vec<FormulaTerm>,
    /// The least n for which it holds.
    pub(crate) start: BigInt,
    /// What its coefficients are residues of, if they are.
    pub(crate) modulus: Option<BigUint>,
    /// A factored formula has this. It applies only while the coefficients are exact.
    pub(crate) polish: Option<PolishFn>,
}

impl ClosedForm {
    /// The formula for LaTeX's math mode.
    pub fn to_latex(&self) -> String {
        self.render(latex::render, &mut Context::default())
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
        match self.polish {
            Some(polish) if self.modulus.is_none() => format(&polish(&self.terms, cx)?, cx),
            _ => format(&self.terms, cx),
        }
    }

    fn printing_cost(&self) -> Cost {
        printing::cost(self.fractions().into_iter(), 0.0)
    }

    /// Every coefficient and every ratio, at any depth.
    pub(crate) fn fractions(&self) -> Vec<&Fraction> {
        let mut fractions = Vec::new();
        let mut waiting: Vec<&FormulaTerm> = self.terms.iter().collect();
        while let Some(term) = waiting.pop() {
            fractions.push(&term.coefficient);
            for power in term.powers.iter().chain(&term.divisors) {
                match &power.base {
                    Base::Group(terms) => waiting.extend(terms),
                    Base::Exponential { r, .. } => fractions.push(r),
                    _ => {}
                }
            }
        }
        fractions
    }

    /// These terms, for each n from `start` on.
    pub(crate) fn of_terms(terms: Vec<FormulaTerm>, start: BigInt) -> Self {
        Self {
            terms,
            start,
            modulus: None,
            polish: None,
        }
    }

    /// Records that the coefficients are residues modulo q.
    pub(crate) fn of_residues(mut self, q: &BigUint) -> Self {
        self.modulus = Some(q.clone());
        self
    }
}

impl fmt::Display for ClosedForm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cx = &mut Context::default();
        let text = self.render(text::render, cx).map_err(|_| fmt::Error)?;
        f.pad(&text)
    }
}
