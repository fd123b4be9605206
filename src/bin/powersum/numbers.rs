//! Reading the numbers of a job, with errors that say which one is at fault.

use powersum::{BigInt, Error, Options, parse_integer};

use crate::arguments::CommonOptions;
use crate::failure::Failure;
use crate::table::Fit;
use crate::{infinity, progress};

/// A number this short is built in an instant, whatever it is for.
const SHORT_BITS: u64 = 1 << 20;

/// An error repeats no more of an argument than this.
const LONGEST_QUOTE: usize = 40;

/// Reads the number called `name`.
pub fn read(name: &str, text: &str, common: &CommonOptions) -> Result<BigInt, Failure> {
    base(name, text, &BigInt::ONE, common)
}

/// Reads a number that will be raised to `power`, and does not build it if that would be refused.
pub fn base(
    name: &str,
    text: &str,
    power: &BigInt,
    common: &CommonOptions,
) -> Result<BigInt, Failure> {
    let power = u64::try_from(power).unwrap_or(u64::MAX).max(1);
    let most_bits = if common.no_limit {
        u64::MAX
    } else {
        (Options::DEFAULT_MAX_BITS / power).max(SHORT_BITS)
    };
    let parse = |options: &Options| parse_integer(text, &options.max_bits(most_bits));
    if text.len() <= LONGEST_QUOTE
        && let Some(value) = progress::at_once(common, parse)
    {
        return Ok(value);
    }
    let value = progress::watch(common, "reading", parse);
    value.map_err(|mut error| {
        // The user knows the limit on a result, so the error gives the size of the power.
        if let Error::TooLarge { bits, limit, .. } = &mut error {
            *bits *= power as f64;
            *limit = Options::DEFAULT_MAX_BITS;
        }
        blame(name, text, error.into())
    })
}

/// Reads the power of a formula, which is from 0 to `u32::MAX`.
pub fn small_power(text: &str, common: &CommonOptions) -> Result<u32, Failure> {
    let power = read("M", text, common)?;
    if power < BigInt::ZERO {
        return Err(blame("M", text, Error::NegativePower.into()));
    }
    u32::try_from(power).map_err(|_| blame("M", text, Error::PowerTooHigh.into()))
}

pub fn modulus(text: &str, common: &CommonOptions) -> Result<BigInt, Failure> {
    let modulus = read("Q", text, common)?;
    if modulus < BigInt::ONE {
        return Err(blame("Q", text, Error::InvalidModulus.into()));
    }
    Ok(modulus)
}

pub fn optional_modulus(
    text: Option<&str>,
    common: &CommonOptions,
) -> Result<Option<BigInt>, Failure> {
    text.map(|text| modulus(text, common)).transpose()
}

pub fn fold(text: &str, common: &CommonOptions) -> Result<u64, Failure> {
    match u64::try_from(read("R", text, common)?) {
        Ok(fold) if fold > 0 => Ok(fold),
        _ => {
            let message = format!("the fold must be from 1 to {}", u64::MAX);
            Err(blame("R", text, Failure::Refused(message)))
        }
    }
}

/// Whether `text` is written as a number, of whatever size.
pub fn is_number(text: &str) -> bool {
    // A long number is refused by these limits, and so is recognised without being built.
    let limits = Options::new().max_bits(SHORT_BITS).max_work(SHORT_BITS);
    !matches!(parse_integer(text, &limits), Err(Error::Parse { .. }))
}

/// Whether `text` could be a table's number.
pub fn fit(text: &str) -> Fit {
    if is_number(text) {
        Fit::Surely
    } else {
        Fit::No
    }
}

/// The failure of the argument called `name`. Three common slips get advice in its place.
pub fn blame(name: &str, text: &str, failure: Failure) -> Failure {
    if text.starts_with("--") {
        return Failure::Refused(format!(
            "{name} should be a number, not the option {text:?}; see --help"
        ));
    }
    if infinity::is_positive(text) || infinity::is_negative(text) {
        return Failure::Refused(format!(
            "{name} cannot be infinite; only a sum's upper end can, as in `sum 1/2^k inf`"
        ));
    }
    if let Some((from, to)) = range_ends(text) {
        let refusal = Failure::Refused(format!("{name} should be one number, not a range"));
        // Only a range in the place of N stands for the two ends of a sum.
        return match name {
            "N" => refusal.with_advice(&format!("write `sum M {to} --from {from}`")),
            _ => refusal,
        };
    }
    let shown: String = text.chars().take(LONGEST_QUOTE).collect();
    let ellipsis = if shown.len() < text.len() { "…" } else { "" };
    failure.at(&format!("{name} = {shown:?}{ellipsis}"))
}

/// The ends of a range typed as `1..10`, `1..=10` or `1…10`, if they are fit to repeat in advice.
pub fn range_ends(text: &str) -> Option<(&str, &str)> {
    let (from, to) = text.split_once("..").or_else(|| text.split_once('…'))?;
    let from = from.trim();
    let to = to.trim_start_matches(['.', '=']).trim();
    let is_quotable =
        |end: &str| end.len() <= LONGEST_QUOTE && is_number(end) && !end.contains(char::is_control);
    (is_quotable(from) && (is_quotable(to) || infinity::is_positive(to))).then_some((from, to))
}
