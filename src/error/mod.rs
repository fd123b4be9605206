//! The one error type.

mod message;

use alloc::string::String;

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
        /// Whether it is in a power sum's formula. The [Stirling form](crate::Form::Stirling) has
        /// whole coefficients, and so serves for any modulus.
        in_power_sum: bool,
    },
    /// Operations in a [`Term`](crate::Term) nest too deeply.
    TooDeep,
    /// The text of a [`Term`](crate::Term) has over 200,000 symbols, where a number counts as one.
    TooLong,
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
    /// The formula of a power is in a form with binomials, which cannot be
    /// [factored](crate::ClosedForm::factored).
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
    /// The term is real, as `sqrt(k)` and `2^(k/2)` are, or the infinite sum converges to a limit
    /// that is not known to be a fraction. [`TermSum::digits`](crate::TermSum::digits) and
    /// [`InfiniteSum::digits`](crate::InfiniteSum::digits) take such sums.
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
        /// Whether the feature `tuned` is off, and has other routes for the job.
        untuned: bool,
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
        /// Whether the feature `tuned` is off, and has other routes for the job.
        untuned: bool,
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
    /// The term divides by factors that are so far apart, as in `1/((3k+1)*(3k+300001))`, that
    /// telescoping would leave too many fractions to write out, whatever the limits.
    FormulaTooLong,
    /// A real number in a term is so near to zero or to a whole number that a bounded effort did not
    /// settle whether the term has a value, or which. So it is with `floor(log(k)/log(2))` at k = 2.
    /// [`Unsettled`](Self::Unsettled) is the like for a whole sum.
    #[non_exhaustive]
    Indeterminate {
        /// The place.
        index: BigInt,
    },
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

    const RESIDUE_OF_REAL: Self = Self::InvalidRequest {
        reason: "the sum is not known to be a fraction, and a real number has no residue",
    };

    pub(crate) fn no_inverse(denominator: BigInt) -> Self {
        Self::NoInverse {
            denominator,
            in_power_sum: false,
        }
    }

    /// The same error, for the formula of a power sum.
    pub(crate) fn in_power_sum(mut self) -> Self {
        if let Self::NoInverse { in_power_sum, .. } = &mut self {
            *in_power_sum = true;
        }
        self
    }

    pub(crate) fn zero_denominator() -> Self {
        Self::parse("the fraction has a denominator of zero")
    }

    pub(crate) fn parse(reason: impl Into<String>) -> Self {
        Self::Parse {
            reason: reason.into(),
        }
    }

    /// Whether there is no exact value only because the sum is not known to be a fraction, so that
    /// asking for its digits may help.
    ///
    /// ```
    /// # #[cfg(feature = "terms")] {
    /// let sum = "k^0.5".parse::<powersum::Term>()?.sum(1..=10);
    /// assert!(sum.compute(&powersum::Options::new()).unwrap_err().needs_digits());
    /// # }
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn needs_digits(&self) -> bool {
        *self == Self::NeedsDigits
    }

    /// The same error for a sum that has a modulus. A residue cannot be rounded.
    pub(crate) fn with_modulus(self) -> Self {
        match self {
            Self::NeedsDigits => Self::RESIDUE_OF_REAL,
            other => other,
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

impl core::error::Error for Error {}
