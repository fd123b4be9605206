//! The formula for the sum of a term.

use alloc::{string::String, vec, vec::Vec};
use core::fmt;

use num_traits::{One, Zero};

use super::expression::{Base, Product};
use super::{latex, layout, printing_cost, text};
use crate::arith::context::Context;
use crate::arith::lanes::Backend;
use crate::error::Result;
use crate::fraction::Fraction;
use crate::meter::Cost;
use crate::options::Options;

/// A sum of polynomials in n times powers `r^n`, from [`Term::closed_form`](crate::Term::closed_form).
///
/// It displays as one expression in `n`, which PARI/GP reads, and so does [`Term`](crate::Term).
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
    /// Each ratio, and its coefficients from `n^0` up.
    pub(crate) parts: Vec<(Fraction, Vec<Fraction>)>,
}

impl ClosedForm {
    /// The formula for LaTeX's math mode.
    pub fn to_latex(&self) -> String {
        latex::render(&self.products(), &mut Context::unwatched(Backend::fastest())).unwrap_or_default()
    }

    /// [`to_latex`](Self::to_latex) with limits, progress and cancellation.
    ///
    /// # Errors
    ///
    /// A refusal or a cancellation.
    pub fn to_latex_with(&self, options: &Options) -> Result<String> {
        Context::run(options, self.printing_cost(), |cx| latex::render(&self.products(), cx))
    }

    /// `to_string` with limits, progress and cancellation.
    ///
    /// # Errors
    ///
    /// A refusal or a cancellation.
    pub fn to_string_with(&self, options: &Options) -> Result<String> {
        Context::run(options, self.printing_cost(), |cx| text::render(&self.products(), cx))
    }

    fn printing_cost(&self) -> Cost {
        printing_cost(self.parts.iter().flat_map(|(r, coefficients)| coefficients.iter().chain([r])), 0.0)
    }

    fn products(&self) -> Vec<Product> {
        let each = self.parts.iter().filter(|(_, coefficients)| !coefficients.iter().all(Zero::is_zero));
        let each = each.flat_map(|(r, coefficients)| {
            let mut terms = layout::polynomial(coefficients, layout::N, 0);
            if r.is_one() {
                return terms;
            }
            let first =
                if terms.len() == 1 { terms.remove(0) } else { Product::new(One::one()).times(Base::Group(terms), 1) };
            vec![first.times(Base::Exponential(r.clone().into()), 1)]
        });
        each.collect()
    }
}

impl fmt::Display for ClosedForm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&text::render(&self.products(), &mut Context::unwatched(Backend::fastest())).map_err(|_| fmt::Error)?)
    }
}
