//! What to try next, where a sum is refused.

use powersum::{BigInt, Error, Term};

use super::SumRequest;
use crate::any_sum::AnySum;
use crate::failure::{self, Failure, TRIAL};
use crate::notation::ValueNotation;
use crate::numbers;

/// The refusal of an exact sum suggests this many digits, if they are within the limits.
const SUGGESTED_DIGITS: u64 = 20;

/// Failing that, it suggests this modulus.
const SUGGESTED_MODULUS: u32 = 1_000_000_007;

impl SumRequest<'_> {
    /// The failure to read N. If that is a letter, the user wants a formula, and is told whether
    /// there is one.
    pub(super) fn for_letter(&self, text: &str, failure: Failure) -> Failure {
        let is_in_letters = text.parse::<Term>().is_ok_and(|end| end.has_index());
        if !is_in_letters || numbers::is_number(text) {
            return failure;
        }
        let (term, from) = (self.summand.term(), self.from.clone());
        let formula = match self.modulus.clone() {
            Some(q) => term.folded_closed_form_modulo(self.fold, from, q, &TRIAL),
            None => term.folded_closed_form(self.fold, from, &TRIAL),
        };
        let advice = match formula {
            _ if self.step != BigInt::ONE => {
                "`powersum formula` gives sums up to n, but has no --step"
            }
            Ok(_) => "for the sum up to n, use `powersum formula` and leave N out",
            Err(error) if error.is_over_limit() => "`powersum formula` looks for the sum up to n",
            Err(_) => "`powersum formula` gives sums up to n, but finds none for this one",
        };
        let refusal = Failure::Refused("it must be a number".into());
        numbers::blame("N", text, refusal.with_advice(advice))
    }

    /// Why the sum has no answer, with advice to round or reduce it if that would give one.
    pub(super) fn refusal(&self, sum: &AnySum, error: Error) -> Failure {
        if let Some(digits) = self.notation.digits() {
            return failure::of_job(error, |options| sum.digits(digits, options));
        }
        let advice = self.advice(&error);
        let failure = failure::of_job(error, |options| sum.compute(options));
        match advice {
            Some(advice) => failure.with_advice(&advice),
            None => failure,
        }
    }

    /// The option that gives what there is of a sum with no exact value, or too long a one.
    fn advice(&self, error: &Error) -> Option<String> {
        let is_too_big = failure::is_too_big(error) || *error == Error::PowerTooHigh;
        if !(error.needs_digits() || is_too_big && self.modulus.is_none()) {
            return None;
        }
        let mut digits = format!("--digits {SUGGESTED_DIGITS}");
        if matches!(self.notation, ValueNotation::Hex) {
            digits += " in place of --format hex";
        }
        if self.modulus.is_some() {
            digits += " in place of --mod";
        }
        let sum = self.unreduced_sum();
        match self.try_rounding(&sum) {
            Ok(()) => Some(format!("{digits} gives it rounded")),
            // Digits are all that a real sum could have, so what stands in their way is the cause.
            Err(obstacle) if error.needs_digits() => {
                Some(format!("but {}", failure::without_advice(&obstacle)))
            }
            Err(_) => {
                let reduced = sum.modulo(SUGGESTED_MODULUS.into());
                reduced.compute(&TRIAL).ok()?;
                self.admit_any_check(&reduced, None).ok()?;
                Some(format!("--mod {SUGGESTED_MODULUS} gives its residue"))
            }
        }
    }

    /// Prices the rounded sum, and runs it if it is short, since some obstacles show only then.
    fn try_rounding(&self, sum: &AnySum) -> Result<(), Error> {
        sum.admit(Some(SUGGESTED_DIGITS), &self.common.options())?;
        match sum.digits(SUGGESTED_DIGITS, &TRIAL) {
            Err(error) if !error.is_over_limit() => Err(error),
            _ => self.admit_any_check(sum, Some(SUGGESTED_DIGITS)),
        }
    }

    /// Whoever follows the advice keeps `--verify`, so that must be within the limits too.
    fn admit_any_check(&self, sum: &AnySum, digits: Option<u64>) -> Result<(), Error> {
        match self.arguments.verify {
            true => sum.admit_check(digits, &self.common.options()),
            false => Ok(()),
        }
    }
}
