//! Writing a [`ClosedForm`] in other ways.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Signed};

use super::{factored, textbook};
use crate::arith::long::checked_modulus;
use crate::error::Result;
use crate::formula::expression::{Base, FormulaTerm, Special};
use crate::job::options::Options;
use crate::tuned::arith::long::context::Context;
use crate::tuned::formula::closed_form::ClosedForm;
use crate::tuned::formula::modular::reduced;
use crate::tuned::rows::modular::run_reduction;

impl ClosedForm {
    /// The same formula, with each fraction replaced by its residue. Its exact value has the
    /// residue of the sum, at each n of its range where the sum has one. To keep that so, a part
    /// that divides by something in n stays exact, such as `7/(n + 1)` or a harmonic number.
    ///
    /// # Errors
    ///
    /// [`Error::NoInverse`](crate::Error::NoInverse) for a denominator that has none, in any other
    /// part. Also a modulus below 1, a refusal or a cancellation.
    pub fn modulo(&self, modulus: impl Into<BigInt>, options: &Options) -> Result<Self> {
        let modulus = modulus.into();
        let q = checked_modulus(&modulus)?;
        let terms = run_reduction(self.fractions().into_iter(), q, options, |cx| {
            let mut terms = Vec::new();
            for term in &self.terms {
                match divides_by_something_in_n(term, &self.start, q, cx)? {
                    true => terms.push(term.clone()),
                    false => terms.extend(reduced(vec![term.clone()], q, cx)?),
                }
            }
            Ok(terms)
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

    /// The same formula, written in another way.
    fn with_terms(&self, terms: Vec<FormulaTerm>) -> Self {
        Self {
            terms,
            start: self.start.clone(),
            modulus: self.modulus.clone(),
            polish: self.polish,
        }
    }
}

/// Whether a term may have no residue at some n from `start` on, though its numbers have.
///
/// Putting a residue in place of c changes `c·X` by a multiple of `q·X`. That is harmless only if X
/// has a residue too. For example, `101/(k(k+1))` sums to `101 − 101/(n+1)`, which is 100 at
/// n = 100, though both coefficients are 0 modulo 101.
fn divides_by_something_in_n(
    term: &FormulaTerm,
    start: &BigInt,
    q: &BigUint,
    cx: &mut Context,
) -> Result<bool> {
    for power in &term.powers {
        let divides = match &power.base {
            Base::Special(special) => matches!(**special, Special::Harmonic { .. }),
            // At a negative n, r^n divides by r. That does no harm if r has an inverse.
            Base::Exponential { r, .. } if start.is_negative() => {
                let residue = cx.residue(r.numer(), q)?;
                !cx.gcd(&residue, q)?.is_one()
            }
            _ => false,
        };
        if divides {
            return Ok(true);
        }
    }
    Ok(!term.divisors.is_empty())
}
