//! The one error type.

use alloc::string::String;
use core::fmt;

use num_bigint::BigInt;

/// What the calls that can fail return.
///
/// ```
/// fn main() -> powersum::Result<()> {
///     println!("{}", powersum::power_sum(2, 10)?);
///     Ok(())
/// }
/// ```
// The second parameter lets a program that imports all of the crate keep its own `Result<T, E>`.
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// About a year of work. Nobody is advised to lift the limit for more.
const HOPELESS: f64 = 3e16;

const OPERATIONS_PER_SECOND: f64 = 1e9;

/// A message gives only the length of a number with so many bits or more.
const UNPRINTED_BITS: u64 = 4096;

/// Why a call gave no answer.
///
/// It displays as one line that names the cause. A refusal also says which option lifts the limit,
/// unless the job would then take over a year. The alternate form, `{:#}`, leaves that out for
/// programs with switches of their own.
///
/// ```
/// use powersum::{Error, power_sum};
///
/// let error = power_sum(u32::MAX, 3).unwrap_err();
/// assert!(matches!(error, Error::TooLarge { .. }));
/// assert!(error.to_string().contains("6.8e9 bits"));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// The text is not a whole number or a term, or not the name of a method or form.
    #[non_exhaustive]
    Parse {
        /// What is wrong with it.
        reason: String,
    },
    /// The power is below zero.
    NegativePower,
    /// The power is above `u32::MAX`, there is no modulus, and the bases are not just −1, 0 and 1.
    PowerTooHigh,
    /// The modulus is zero or negative.
    InvalidModulus,
    /// The method builds the exact sum, and so cannot work modulo a number.
    ModulusUnsupported,
    /// The method is a formula for a plain power, and the [`TermSum`](crate::TermSum) is something
    /// else.
    TermUnsupported,
    /// The step of a range is zero.
    ZeroStep,
    /// The number of running totals is zero.
    ZeroFold,
    /// A term has no value somewhere in its range, or its denominator has no inverse for the
    /// modulus.
    #[non_exhaustive]
    Undefined {
        /// One such place, not always the first.
        index: BigInt,
        /// What goes wrong there.
        reason: String,
    },
    /// A formula, a row, a limit or a Bernoulli number has a denominator with no inverse for the
    /// modulus.
    #[non_exhaustive]
    NoInverse {
        /// The first such denominator. It is 0 for a Bernoulli number Bₙ with n above 2^40, whose
        /// denominator is not found in full.
        denominator: BigInt,
    },
    /// Operations in a [`Term`](crate::Term) nest too deeply.
    TooDeep,
    /// No formula was found for the sum of the term.
    /// [`Term::closed_form`](crate::Term::closed_form) says which kinds have one. The sum may still
    /// have a formula that powersum does not look for.
    NoClosedForm,
    /// No one formula was found for every n from the first k on, because the first terms or the
    /// first values of the sum follow other rules than the rest.
    #[non_exhaustive]
    NoSingleFormula {
        /// A first k past the exceptions, from which the sum has a formula.
        start: BigInt,
    },
    /// Only an expanded polynomial can be [factored](crate::ClosedForm::factored), and the formula
    /// is not one.
    NotPolynomial,
    /// The infinite sum has no limit.
    #[non_exhaustive]
    Diverges {
        /// How its terms behave.
        reason: &'static str,
    },
    /// It could not be decided whether the infinite sum converges.
    #[non_exhaustive]
    Undecided {
        /// What stood in the way.
        reason: &'static str,
    },
    /// The infinite sum converges, but no route finds its limit, exactly or in digits.
    /// [`InfiniteSum`](crate::InfiniteSum) says which kinds have one.
    NoLimitFound,
    /// The infinite sum converges, but its limit is not known to be a fraction.
    /// [`InfiniteSum::digits`](crate::InfiniteSum::digits) can give it.
    NeedsDigits,
    /// The number of digits is zero.
    ZeroDigits,
    /// The sum is not known exactly, and is so near to zero or to the middle between two roundings
    /// that a bounded effort did not settle its digits.
    #[non_exhaustive]
    Unsettled {
        /// Whether it is zero that the sum is near.
        is_near_zero: bool,
    },
    /// The request has no meaning, as when it asks for the decimal digits of a residue.
    #[non_exhaustive]
    InvalidRequest {
        /// What is wrong with it.
        reason: &'static str,
    },
    /// The value has no second route that could check it, or none within the limits.
    Unverifiable,
    /// The result would be longer than [`Options::max_bits`](crate::Options::max_bits).
    #[non_exhaustive]
    TooLarge {
        /// The estimated length.
        bits: f64,
        /// The limit in force.
        limit: u64,
    },
    /// The job would hold more in memory than [`Options::max_memory`](crate::Options::max_memory).
    #[non_exhaustive]
    TooMuchMemory {
        /// The estimated need.
        bytes: f64,
        /// The limit in force.
        limit: u64,
    },
    /// The job would take more operations than [`Options::max_work`](crate::Options::max_work).
    #[non_exhaustive]
    TooMuchWork {
        /// The estimated count.
        operations: f64,
        /// The limit in force.
        limit: u64,
        /// Whether a modulus could not be factored, and might have had a quicker route if it could.
        unfactored: bool,
    },
    /// The job needs numbers too long to hold, whatever the limits.
    #[non_exhaustive]
    OutOfReach {
        /// The estimated need.
        bits: f64,
    },
    /// The result, or a step on the way to it, does not fit the integer type.
    Overflow,
    /// The result, or a step on the way to it, is negative, and the integer type is unsigned.
    NeedsSign,
    /// [`Options::cancel_when`](crate::Options::cancel_when) stopped the job.
    Cancelled,
    /// [`Sum::verify`](crate::Sum::verify) or [`TermSum::verify`](crate::TermSum::verify) found
    /// that the value is not the sum.
    Mismatch,
    /// A self-check failed, such as a division that must be exact. This is a bug in powersum.
    #[non_exhaustive]
    Internal {
        /// What went wrong.
        check: &'static str,
    },
    /// The n of a [`SpecialNumber`](crate::SpecialNumber) is below zero.
    NegativeIndex,
    /// The term divides by factors that are so far apart, as in `1/(k*(k+10^5))`, that telescoping
    /// would leave too many fractions to write out, whatever the limits.
    FormulaTooLong,
}

impl Error {
    pub(crate) const INEXACT: Self = Self::Internal {
        check: "an exact division left a remainder",
    };

    pub(crate) const NO_INVERSE: Self = Self::Internal {
        check: "a denominator has no inverse",
    };

    pub(crate) const DIGITS_OF_RESIDUE: Self = Self::InvalidRequest {
        reason: "a residue is a whole number, so decimal digits do not combine with a modulus",
    };

    pub(crate) fn parse(reason: impl Into<String>) -> Self {
        Self::Parse {
            reason: reason.into(),
        }
    }

    /// Whether a limit in [`Options`](crate::Options) refused the job, so that raising it would
    /// help.
    ///
    /// ```
    /// assert!(powersum::power_sum(u32::MAX, 3).unwrap_err().is_over_limit());
    /// ```
    pub fn is_over_limit(&self) -> bool {
        matches!(
            self,
            Self::TooLarge { .. } | Self::TooMuchMemory { .. } | Self::TooMuchWork { .. }
        )
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_cause(f)?;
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
                "the power is above {}, which only a sum with a modulus can take, with any limit",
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
            Self::Undefined { index, reason } => match index.bits() {
                ..UNPRINTED_BITS => write!(f, "the term has no value at k = {index}: {reason}"),
                bits => write!(f, "the term has no value at a k of {bits} bits: {reason}"),
            },
            Self::NoInverse { denominator } => match denominator.bits() {
                0 => f.write_str("the denominator has no inverse modulo Q"),
                1..UNPRINTED_BITS => {
                    write!(f, "the denominator {denominator} has no inverse modulo Q")
                }
                bits => write!(f, "a denominator of {bits} bits has no inverse modulo Q"),
            },
            Self::TooDeep => f.write_str("the term nests more than 64 levels deep"),
            Self::NoClosedForm => f.write_str(
                "no closed form was found: that needs polynomials times powers r^k, \
                 perhaps times C(n,k), or a sum that telescopes and divides by linear factors only",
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
                f.write_str("the formula is not a polynomial, so it has no factored form")
            }
            Self::Diverges { reason } => write!(f, "the sum diverges: {reason}"),
            Self::Undecided { reason } => {
                write!(
                    f,
                    "it cannot be decided whether the sum converges: {reason}"
                )
            }
            Self::NoLimitFound => f.write_str(
                "the sum converges, but its limit was not found: that needs a fraction with linear \
                 denominators, or a ratio of terms that tends to less than 1 in magnitude",
            ),
            Self::InvalidRequest { reason } => f.write_str(reason),
            Self::NeedsDigits => f.write_str(
                "the sum converges, but its limit is not known to be a fraction; \
                 ask for decimal digits",
            ),
            Self::ZeroDigits => f.write_str("the number of digits is zero; it must be 1 or more"),
            Self::Unsettled { is_near_zero: true } => f.write_str(
                "the digits could not be settled: the sum may be exactly zero, \
                 since thousands of digits cancel in it",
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
            Self::TooMuchMemory { bytes, limit } => write!(
                f,
                "the job would need {} bytes of memory, over the limit of {limit}",
                TwoFigures(*bytes)
            ),
            Self::TooMuchWork {
                operations,
                limit,
                unfactored,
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

impl core::error::Error for Error {}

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
