//! The formula for the sum of a term.

use alloc::{string::String, vec, vec::Vec};
use core::fmt;

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::expression::{Base, FormulaTerm};
use super::{latex, layout, modular, printing_cost, text};
use crate::arith::lanes::Backend;
use crate::arith::long::context::Context;
use crate::arith::ring::checked_modulus;
use crate::error::Result;
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::rows::modular::reducing;

/// A formula to print, from [`Term::closed_form`](crate::Term::closed_form) or
/// [`Formula::modulo`](crate::Formula::modulo).
///
/// It displays as one expression in `n`, which PARI/GP reads. That of a term also reads as a
/// [`Term`](crate::Term).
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
    pub(super) products: Vec<FormulaTerm>,
}

impl ClosedForm {
    /// The same formula, with each fraction replaced by its residue.
    ///
    /// # Errors
    ///
    /// [`Error::NoInverse`](crate::Error::NoInverse) for a denominator that has none. Also a
    /// modulus below 1, a refusal or a cancellation.
    pub fn modulo(&self, modulus: impl Into<BigInt>, options: &Options) -> Result<Self> {
        let modulus = modulus.into();
        let q = checked_modulus(&modulus)?;
        let products = reducing(self.fractions().into_iter(), q, options, |cx| {
            modular::reduced(self.products.clone(), q, cx)
        })?;
        Ok(Self { products })
    }

    /// The formula for LaTeX's math mode.
    pub fn to_latex(&self) -> String {
        latex::render(&self.products, &mut Context::unwatched(Backend::fastest()))
            .unwrap_or_default()
    }

    /// [`to_latex`](Self::to_latex) with limits, progress and cancellation.
    ///
    /// # Errors
    ///
    /// A refusal or a cancellation.
    pub fn to_latex_with(&self, options: &Options) -> Result<String> {
        Context::run(options, self.printing_cost(), |cx| {
            latex::render(&self.products, cx)
        })
    }

    /// `to_string` with limits, progress and cancellation.
    ///
    /// # Errors
    ///
    /// A refusal or a cancellation.
    pub fn to_string_with(&self, options: &Options) -> Result<String> {
        Context::run(options, self.printing_cost(), |cx| {
            text::render(&self.products, cx)
        })
    }

    fn printing_cost(&self) -> Cost {
        printing_cost(self.fractions().into_iter(), 0.0)
    }

    fn fractions(&self) -> Vec<&Fraction> {
        let (mut fractions, mut waiting) = (Vec::new(), self.products.iter().collect::<Vec<_>>());
        while let Some(FormulaTerm {
            coefficient,
            powers,
        }) = waiting.pop()
        {
            fractions.push(coefficient);
            for (base, _) in powers {
                match base {
                    Base::Group(terms) => waiting.extend(terms),
                    Base::Exponential(r) => fractions.push(r),
                    Base::N { .. } | Base::Binomial { .. } => {}
                }
            }
        }
        fractions
    }

    /// From each ratio, and its coefficients from `n^0` up.
    pub(crate) fn new(parts: &[(Fraction, Vec<Fraction>)]) -> Self {
        let each = parts
            .iter()
            .filter(|(_, coefficients)| !coefficients.iter().all(Zero::is_zero));
        let each = each.flat_map(|(r, coefficients)| {
            let mut terms = layout::polynomial(coefficients, layout::N, 0);
            if r.is_one() {
                return terms;
            }
            let first = if terms.len() == 1 {
                terms.remove(0)
            } else {
                FormulaTerm::new(One::one()).times(Base::Group(terms), 1)
            };
            vec![first.times(Base::Exponential(r.clone().into()), 1)]
        });
        Self {
            products: each.collect(),
        }
    }
}

impl fmt::Display for ClosedForm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(
            &text::render(&self.products, &mut Context::unwatched(Backend::fastest()))
                .map_err(|_| fmt::Error)?,
        )
    }
}
