//! How one value is written: exactly, in base 10 or 16, or rounded.

use powersum::{BigInt, Decimal, Error, Options, Ratio};

use crate::arguments::{CommonOptions, ValueFormat};
use crate::failure::{self, Failure};
use crate::json::JsonObject;
use crate::{numbers, output, progress};

#[derive(Clone, Copy)]
pub enum ValueNotation {
    Exact,
    Hex,
    /// To so many significant digits.
    Rounded(u64),
}

impl ValueNotation {
    /// Reads `--digits`, and checks that it suits the other options.
    pub fn read(
        format: ValueFormat,
        digits: Option<&str>,
        has_modulus: bool,
        common: &CommonOptions,
    ) -> Result<Self, Failure> {
        let is_hex = matches!(format, ValueFormat::Hex);
        let Some(text) = digits else {
            return Ok(if is_hex { Self::Hex } else { Self::Exact });
        };
        let refusal = if has_modulus {
            "--digits does not combine with --mod, since a residue is exact"
        } else if is_hex {
            "--digits does not combine with --format hex, since its digits are decimal"
        } else {
            return read_digits(text, common).map(Self::Rounded);
        };
        Err(Failure::Refused(refusal.into()))
    }

    /// The number of digits, if the value is rounded.
    pub fn digits(self) -> Option<u64> {
        match self {
            Self::Rounded(digits) => Some(digits),
            Self::Exact | Self::Hex => None,
        }
    }

    /// The text of an exact value.
    pub fn write(self, value: &Ratio<BigInt>, common: &CommonOptions) -> Result<String, Error> {
        progress::watch(common, "writing digits", |options| {
            self.text(value, options)
        })
    }

    /// The same for a value so short that nobody could watch.
    pub fn text(self, value: &Ratio<BigInt>, options: &Options) -> Result<String, Error> {
        match self {
            Self::Hex if value.is_integer() => Ok(format!("{:#x}", value.numer())),
            Self::Hex => Ok(format!("{:#x}/{:#x}", value.numer(), value.denom())),
            _ => output::fraction(value, options),
        }
    }

    pub fn add_to(self, object: &mut JsonObject) {
        if let Some(digits) = self.digits() {
            object.add_number("digits", &digits.into());
        }
    }
}

/// Reads a number of digits, and refuses one that is too many for even the simplest fraction.
fn read_digits(text: &str, common: &CommonOptions) -> Result<u64, Failure> {
    let blame = |failure| numbers::blame("D", text, failure);
    let digits = numbers::read("D", text, common)?;
    if digits < BigInt::ONE {
        let message = "the number of digits must be 1 or more";
        return Err(blame(Failure::Refused(message.into())));
    }
    let Ok(digits) = u64::try_from(digits) else {
        let message = "so many digits are too large to hold, whatever the limits";
        return Err(blame(Failure::Refused(message.into())));
    };

    let third = Ratio::new_raw(BigInt::ONE, BigInt::from(3));
    let round = |options: &Options| Decimal::nearest(&third, digits, options);
    match common.options().estimate(round) {
        Ok(_) => Ok(digits),
        Err(error) => Err(blame(failure::of_job(error, round))),
    }
}
