//! What to try next, where a sum is refused.

use powersum::{BigInt, Error, Options, Term};

use super::SumRequest;
use crate::any_sum::AnySum;
use crate::failure::{self, Failure};
use crate::notation::ValueNotation;
use crate::numbers;

/// The refusal of an exact sum suggests this many digits, if they are within the limits.
const SUGGESTED_DIGITS: u64 = 20;

impl SumRequest<'_> {
    /// The failure to read N. If that is a letter, the user wants a formula, and is told whether
    /// there is one.
    pub(super) fn for_letter(&self, text: &str, failure: Failure) -> Failure {
        /// Enough to find any short formula, and too little to notice.
        const WORK: u64 = 100_000_000;

        let is_in_letters = text.parse::<Term>().is_ok_and(|end| end.has_index());
        if !is_in_letters || numbers::is_number(text) {
            return failure;
        }
        let options = &Options::new().max_work(WORK);
        let (term, from) = (self.summand.term(), self.from.clone());
        let formula = match self.modulus.clone() {
            Some(q) => term.folded_closed_form_modulo(self.fold, from, q, options),
            None => term.folded_closed_form(self.fold, from, options),
        };
        let advice = match formula {
            _ if self.step != BigInt::ONE => {
                "`powersum formula` gives sums up to n, but has no --step"
            }
            Ok(_) => "for the sum up to n, use `powersum formula` and leave N out",
            Err(error) if error.is_over_limit() => "`powersum formula` looks for the sum up to n",
            Err(_) => "`powersum formula` gives sums up to n, but has none for this one",
        };
        let refusal = Failure::Refused("it must be a number".into());
        numbers::blame("N", text, refusal.with_advice(advice))
    }

    /// Why the sum has no answer, with advice to round it if that would give one.
    pub(super) fn refusal(&self, sum: &AnySum, error: Error) -> Failure {
        if let Some(digits) = self.notation.digits() {
            return failure::of_job(error, |options| sum.digits(digits, options));
        }
        // The advice to ask for digits must say which options they do not combine with.
        let is_hex = matches!(self.notation, ValueNotation::Hex);
        let in_place = match (self.modulus.is_some(), is_hex) {
            (true, true) => " in place of --mod and --format hex",
            (true, false) => " in place of --mod",
            (false, true) => " in place of --format hex",
            (false, false) => "",
        };
        if error.needs_digits() {
            return Failure::Refused(format!(
                "{error}, as with --digits {SUGGESTED_DIGITS}{in_place}"
            ));
        }
        let could_round = self.is_exact()
            && failure::is_too_big(&error)
            && sum
                .admit(Some(SUGGESTED_DIGITS), &self.common.options())
                .is_ok();
        let failure = failure::of_job(error, |options| sum.compute(options));
        if could_round {
            failure.with_advice(&format!(
                "--digits {SUGGESTED_DIGITS}{in_place} gives it rounded"
            ))
        } else {
            failure
        }
    }
}
