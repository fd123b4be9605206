//! Reading the numbers of a job, with errors that say which one is at fault.

use powersum::{BigInt, Error, Options, parse_integer};

use crate::arguments::Common;
use crate::failure::Failure;
use crate::progress;

/// A number this short is built in an instant, whatever it is for.
const SHORT_BITS: u64 = 1 << 20;

/// Reads the number called `name`.
pub fn read(name: &str, text: &str, common: &Common) -> Result<BigInt, Failure> {
    bound(name, text, &BigInt::ONE, common)
}

pub fn power(text: &str, common: &Common) -> Result<BigInt, Failure> {
    let power = read("M", text, common)?;
    if power < BigInt::ZERO {
        Err(blame("M", text, Error::NegativePower.into()))
    } else {
        Ok(power)
    }
}

pub fn modulus(text: &str, common: &Common) -> Result<BigInt, Failure> {
    let modulus = read("Q", text, common)?;
    if modulus < BigInt::ONE {
        Err(blame("Q", text, Error::InvalidModulus.into()))
    } else {
        Ok(modulus)
    }
}

pub fn fold(text: &str, common: &Common) -> Result<u64, Failure> {
    let fold = u64::try_from(read("R", text, common)?)
        .ok()
        .filter(|&fold| fold > 0);
    fold.ok_or_else(|| {
        blame(
            "R",
            text,
            Failure::Refused(format!("the fold must be from 1 to {}", u64::MAX)),
        )
    })
}

/// Reads the power of a formula.
pub fn small_power(text: &str, common: &Common) -> Result<u32, Failure> {
    u32::try_from(power(text, common)?).map_err(|_| blame("M", text, Error::PowerTooHigh.into()))
}

/// Reads a number that will be raised to `power`, and does not build it if that would be refused.
pub fn bound(name: &str, text: &str, power: &BigInt, common: &Common) -> Result<BigInt, Failure> {
    let power = u64::try_from(power).unwrap_or(u64::MAX).max(1);
    let room = if common.no_limit {
        u64::MAX
    } else {
        (Options::DEFAULT_MAX_BITS / power).max(SHORT_BITS)
    };
    let value = progress::watch(common, "reading", |options| {
        parse_integer(text, &options.max_bits(room))
    });
    value.map_err(|mut error| {
        if let Error::TooLarge { bits, limit, .. } = &mut error {
            (*bits, *limit) = (*bits * power as f64, Options::DEFAULT_MAX_BITS);
        }
        blame(name, text, error.into())
    })
}

/// The ends of a range typed as `1..10`, `1..=10` or `1…10`.
fn range(text: &str) -> Option<(&str, &str)> {
    let (from, to) = text.split_once("..").or_else(|| text.split_once('…'))?;
    let ends = (from.trim(), to.trim_start_matches(['.', '=']).trim());
    [ends.0, ends.1]
        .iter()
        .all(|end| end.len() <= 40 && is_number(end) && !end.contains(char::is_control))
        .then_some(ends)
}

/// Whether `text` is written as a number, of whatever size.
pub fn is_number(text: &str) -> bool {
    !matches!(
        parse_integer(
            text,
            &Options::new().max_bits(SHORT_BITS).max_work(SHORT_BITS)
        ),
        Err(Error::Parse { .. })
    )
}

pub fn blame(name: &str, text: &str, failure: Failure) -> Failure {
    if text.starts_with("--") {
        return Failure::Refused(format!(
            "{name} should be a number, not the option {text:?}; see --help"
        ));
    }
    if let Some((from, to)) = range(text) {
        return Failure::Refused(format!(
            "{name} should be one number, not a range; write `sum M {to} --from {from}`"
        ));
    }
    let shown: String = text.chars().take(40).collect();
    let more = if shown.len() < text.len() { "…" } else { "" };
    failure.at(&format!("{name} = {shown:?}{more}"))
}
