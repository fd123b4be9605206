//! What each error says.

use core::fmt;

use num_bigint::BigInt;

use super::Error;

/// About a year of work. Nobody is advised to lift the limit for more.
const HOPELESS: f64 = 3e16;

const OPERATIONS_PER_SECOND: f64 = 1e9;

/// A message gives only the length of a number with so many bits or more.
const UNPRINTED_BITS: u64 = 4096;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_cause(f)?;
        if let Self::TooMuchWork { untuned: true, .. } | Self::TooMuchMemory { untuned: true, .. } =
            self
        {
            return f.write_str("; the feature `tuned` has faster and leaner routes for it");
        }
        let is_hopeless =
            matches!(*self, Self::TooMuchWork { operations, .. } if operations > HOPELESS);
        if self.is_over_limit() && !is_hopeless && !f.alternate() {
            f.write_str("; Options::no_limit lifts the limit")?;
        }
        Ok(())
    }
}

impl Error {
    /// The message, without the advice on lifting a limit.
    fn write_cause(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Parse { reason } => f.write_str(reason),
            Self::NegativePower => f.write_str("the power is negative; it must be 0 or more"),
            Self::PowerTooHigh => write!(
                f,
                "the power is above {}, too high for an exact result with any limit",
                u32::MAX
            ),
            Self::InvalidModulus => {
                f.write_str("the modulus is zero or negative; it must be 1 or more")
            }
            Self::ModulusUnsupported => f.write_str(
                "this method builds the exact sum and cannot take a modulus; use auto or naive",
            ),
            Self::TermUnsupported => f.write_str(
                "this method is a formula for a plain power with no step or fold; \
                 use auto or naive",
            ),
            Self::ZeroStep => f.write_str(
                "the step is zero; it must be above 0 to count up, or below 0 to count down",
            ),
            Self::ZeroFold => f.write_str("the fold is zero; it must be 1 or more"),
            Self::Undefined { index, reason } => {
                write!(f, "the term has no value at {}: {reason}", Place(index))
            }
            Self::Indeterminate { index } => write!(
                f,
                "the term could not be settled at {}: a real number in it may be exactly zero, \
                 or exactly whole, where that matters",
                Place(index)
            ),
            Self::NoInverse { denominator, in_power_sum } => {
                match denominator.bits() {
                    0 => f.write_str("the denominator")?,
                    1..UNPRINTED_BITS => write!(f, "the denominator {denominator}")?,
                    bits => write!(f, "a denominator of {bits} bits")?,
                }
                f.write_str(" has no inverse modulo Q")?;
                if *in_power_sum {
                    f.write_str("; the form stirling has whole coefficients, and serves for any modulus")?;
                }
                Ok(())
            }
            Self::TooDeep => f.write_str("the term nests more than 64 levels deep"),
            Self::TooLong => f.write_str("the term is too long: it has over 200,000 symbols"),
            Self::NoClosedForm => f.write_str(
                "no closed form was found: powersum tries a polynomial times r^k or a binomial, a \
                 fraction with whole or half poles, and telescoping, but no floor or real term",
            ),
            Self::NoSingleFormula { start } => {
                f.write_str(
                    "no one formula was found for every n: \
                     the first values of the sum follow other rules than the rest",
                )?;
                match start.bits() {
                    ..UNPRINTED_BITS => write!(f, "; try starting at k = {start}"),
                    _ => Ok(()),
                }
            }
            Self::FormulaTooLong => f.write_str(
                "the formula would be too long: the term divides by factors over 10000 steps \
                 apart, and telescoping them leaves a fraction for each step",
            ),
            Self::NotPolynomial => {
                f.write_str("the formula is not written as a polynomial, so it cannot be factored")
            }
            Self::Diverges { reason } => write!(f, "the sum diverges: {reason}"),
            Self::Undecided { reason } => {
                write!(
                    f,
                    "it cannot be decided whether the sum converges: {reason}"
                )
            }
            Self::NoLimitFound => f.write_str(
                "the sum converges, but its limit was not found: powersum tries terms that expand in \
                 powers of 1/k, and a geometric bound on them",
            ),
            Self::InvalidRequest { reason } => f.write_str(reason),
            Self::NeedsDigits => {
                f.write_str("the sum is not known to be a fraction, so it can at best be rounded to digits")
            }
            Self::ZeroDigits => f.write_str("the number of digits is zero; it must be 1 or more"),
            Self::Unsettled { is_near_zero: true } => f.write_str(
                "the digits could not be settled: the sum may be exactly zero, \
                 since all of its digits have cancelled so far",
            ),
            Self::Unsettled { .. } => f.write_str(
                "the last digit could not be settled: the sum may be exactly halfway \
                 between two roundings; ask for one more digit",
            ),
            Self::Unverifiable => f.write_str(
                "this value has no second route to check it by, or none within the limits",
            ),
            Self::TooLarge { bits, limit } => write!(
                f,
                "the result is too large: it would have {} bits, over the limit of {limit}",
                TwoFigures(*bits)
            ),
            Self::TooMuchMemory { bytes, limit, .. } => write!(
                f,
                "the job would need {} bytes of memory, over the limit of {limit}",
                TwoFigures(*bytes)
            ),
            Self::TooMuchWork {
                operations,
                limit,
                unfactored,
                ..
            } => {
                if *unfactored {
                    f.write_str("the modulus could not be factored, and without its factors ")?;
                }
                write!(
                    f,
                    "the job would take {} operations ({}), over the work limit of {:e}",
                    TwoFigures(*operations),
                    RoughDuration(operations / OPERATIONS_PER_SECOND),
                    *limit as f64
                )
            }
            Self::OutOfReach { bits } => write!(
                f,
                "the job is too large: it would need {} bits, \
                 more than powersum can hold with any limit",
                TwoFigures(*bits)
            ),
            Self::Overflow => f.write_str(
                "overflow: the result, or a step on the way, does not fit the integer type",
            ),
            Self::NeedsSign => f.write_str(
                "the result, or a step on the way, is negative; use a signed integer type",
            ),
            Self::Cancelled => f.write_str("the job was cancelled"),
            Self::Mismatch => {
                f.write_str("verification failed: an independent route gives another value")
            }
            Self::Internal { check } => {
                write!(f, "internal error: {check}; please report this bug")
            }
            Self::NegativeIndex => f.write_str("the index N is negative; it must be 0 or more"),
        }
    }
}

/// A value of the index.
struct Place<'k>(&'k BigInt);

impl fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.bits() {
            ..UNPRINTED_BITS => write!(f, "k = {}", self.0),
            bits => write!(f, "a k of {bits} bits"),
        }
    }
}

/// An estimate, to two figures.
struct TwoFigures(f64);

impl fmt::Display for TwoFigures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            x if x < 1e4 => write!(f, "about {x:.0}"),
            x if x < 1e300 => write!(f, "about {x:.1e}"),
            _ => f.write_str("more than 1e300"),
        }
    }
}

/// Seconds, in the largest unit that leaves at least two of it.
struct RoughDuration(f64);

impl fmt::Display for RoughDuration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = [
            (3.156e7, "years"),
            (86400.0, "days"),
            (3600.0, "hours"),
            (60.0, "minutes"),
            (1.0, "seconds"),
        ];
        match units
            .into_iter()
            .find(|(seconds, _)| self.0 >= 2.0 * seconds)
        {
            Some((seconds, unit)) => write!(f, "{} {unit}", TwoFigures(self.0 / seconds)),
            None => f.write_str("under 2 seconds"),
        }
    }
}
