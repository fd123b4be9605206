//! Rounding to significant decimal digits.

use alloc::string::String;
use alloc::vec::Vec;
use core::f64::consts::LOG2_10;
use core::fmt;
use core::str::FromStr;

use num_bigint::{BigInt, BigUint, Sign};
use num_rational::Ratio;
use num_traits::{ToPrimitive, Zero};

use crate::arith::classical;
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::term::arith::fractions::Lengths;
use crate::term::real::ball::{Ball, BallArithmetic, BallPrices};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::long::decimal;

/// A value below 10 to this power is written with an exponent.
const LEAST_PLAIN_EXPONENT: i128 = -5;

/// `log10(2)·2^128`. It only guides the scaling, and no digit depends on it.
const SCALED_LOG10_2: u128 = 0x4d10_4d42_7de7_fbcc_47c4_acd6_05be_48bc;

/// A number is scaled to have at least so many more digits than are wanted.
const SPARE_DIGITS: u64 = 2;

/// A number that has been correctly rounded to D significant digits, with ties to even.
///
/// It needs the feature `terms`.
///
/// It displays with its trailing zeros. A magnitude from 10^−5 up to but not including 10^D is
/// written plainly, any other as `9.99501e6002`, and zero as `0`. Any reader of floating-point
/// text takes those. Two decimals are equal only if they have the same digits, so 0.5 is not 0.50.
/// A precision such as `{:.3}` has no effect; format [`to_f64`](Self::to_f64) for that.
///
/// ```
/// use powersum::{Options, Term};
///
/// let harmonic = "1/k".parse::<Term>()?.sum(1..=1_000_000_000);
/// assert_eq!(harmonic.digits(12, &Options::new())?.to_string(), "21.3004815023");
/// # Ok::<(), powersum::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Decimal {
    is_negative: bool,
    /// The first is not 0, unless it is the only one.
    digits: String,
    /// The power of ten that the first digit stands for.
    exponent: i128,
}

/// A positive number times `10^scale`, cut off at the point.
struct ScaledDigits {
    whole: BigUint,
    /// Whether what was cut off is more than zero.
    is_inexact: bool,
    scale: i128,
}

impl Decimal {
    /// A fraction, rounded to so many significant digits.
    ///
    /// # Errors
    ///
    /// No digits, a denominator of zero, a job over the limits, or a cancellation.
    ///
    /// ```
    /// use powersum::{Decimal, Options, Ratio};
    ///
    /// let eighth = Ratio::new(1.into(), 8.into());
    /// assert_eq!(Decimal::nearest(&eighth, 2, &Options::new())?.to_string(), "0.12");
    /// assert_eq!(Decimal::nearest(&eighth, 5, &Options::new())?.to_string(), "0.12500");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn nearest(value: &Ratio<BigInt>, digits: u64, options: &Options) -> Result<Self> {
        admit_digits(digits, options)?;
        if value.denom().is_zero() {
            return Err(Error::InvalidRequest {
                reason: "a fraction with a denominator of zero has no digits",
            });
        }
        let lengths = Lengths {
            numerator: value.numer().bits() as f64,
            denominator: value.denom().bits() as f64,
        };
        let cost = fraction_cost(lengths, digits);
        Context::run(options, cost, |cx| Self::of_fraction(value, digits, cx))
    }

    /// The double nearest to these digits, with ties to even. It is infinite past the largest.
    ///
    /// The digits are themselves a rounding of a sum. With 17 or more, the result is one of the two
    /// doubles on either side of that sum.
    ///
    /// ```
    /// assert_eq!("0.1".parse::<powersum::Decimal>()?.to_f64(), 0.1);
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn to_f64(&self) -> f64 {
        /// Any exponent past this gives 0 or an infinity.
        const FAR: i128 = 400;

        // The standard reader rounds correctly, however many digits there are.
        let sign = if self.is_negative { "-" } else { "" };
        let exponent = self.exponent.clamp(-FAR, FAR) + 1;
        let text = alloc::format!("{sign}0.{}e{exponent}", self.digits);
        text.parse().unwrap_or(f64::NAN)
    }

    /// The power of ten of its first digit.
    pub(crate) fn exponent(&self) -> i128 {
        self.exponent
    }

    pub(crate) fn is_negative(&self) -> bool {
        self.is_negative
    }

    fn zero() -> Self {
        Self {
            is_negative: false,
            digits: "0".into(),
            exponent: 0,
        }
    }

    pub(crate) fn of_fraction(x: &Ratio<BigInt>, digits: u64, cx: &mut Context) -> Result<Self> {
        let numerator = x.numer().magnitude();
        let denominator = x.denom().magnitude();
        if numerator.is_zero() {
            return Ok(Self::zero());
        }

        // Scaling puts every wanted digit before the point. The remainder then tells a true tie.
        let least_log2 = i128::from(numerator.bits()) - i128::from(denominator.bits()) - 1;
        let scale = scale_for(least_log2, digits);
        let power = cx.pow(&10u8.into(), scale.unsigned_abs() as u64)?;
        let (whole, remainder) = if scale >= 0 {
            let scaled = cx.mul(numerator, &power)?;
            cx.div_rem(&scaled, denominator)?
        } else {
            let scaled = cx.mul(denominator, &power)?;
            cx.div_rem(numerator, &scaled)?
        };
        let truncated = ScaledDigits {
            whole,
            is_inexact: !remainder.is_zero(),
            scale,
        };
        let sign = x.numer().sign() * x.denom().sign();
        truncated.rounded(sign, digits, cx)?.ok_or(Error::Internal {
            check: "a scaled fraction has too few digits",
        })
    }

    /// What every number in the ball rounds to, if they all agree. Rounding never reverses the
    /// order of two numbers, so it is enough that the two ends do.
    pub(crate) fn of_ball(
        x: &Ball,
        digits: u64,
        balls: &mut BallArithmetic,
    ) -> Result<Option<Self>> {
        if x.holds_zero() {
            return Ok(x.is_exactly_zero().then(Self::zero));
        }
        let scale = scale_for(i128::from(x.middle.bits()) - 1 + x.exponent, digits);
        let power = balls.pow(Ball::whole(10), &scale.unsigned_abs().into())?;
        let scaled = if scale >= 0 {
            balls.mul(x, &power)?
        } else {
            balls.div(x, &power)?
        };
        if scaled.holds_zero() {
            return Ok(None);
        }

        // Each end is an exact binary fraction, so a shift cuts it off at the point.
        let middle = scaled.middle.magnitude();
        let shift_left = scaled.exponent.max(0) as u64;
        let shift_right = (-scaled.exponent).max(0) as u64;
        let mut rounded = |end: BigUint| {
            let truncated = ScaledDigits {
                is_inexact: end.trailing_zeros() < Some(shift_right),
                whole: end << shift_left >> shift_right,
                scale,
            };
            truncated.rounded(scaled.middle.sign(), digits, balls.cx)
        };
        let nearer = rounded(middle - &scaled.radius)?;
        let farther = rounded(middle + &scaled.radius)?;
        Ok(nearer.filter(|nearer| Some(nearer) == farther.as_ref()))
    }
}

/// The power of ten that gives a number of at least `2^least_log2` its digits and some to spare.
fn scale_for(least_log2: i128, digits: u64) -> i128 {
    let least_log10 = match i32::try_from(least_log2) {
        Ok(_) => Some((least_log2 * (SCALED_LOG10_2 >> 64) as i128) >> 64),
        Err(_) => ((BigInt::from(least_log2) * SCALED_LOG10_2) >> 128u8).to_i128(),
    };
    i128::from(digits + SPARE_DIGITS) - least_log10.unwrap_or_default()
}

impl ScaledDigits {
    /// `None` if it has no digit beyond those that are wanted.
    fn rounded(self, sign: Sign, wanted: u64, cx: &mut Context) -> Result<Option<Decimal>> {
        let all = decimal::digits(&self.whole.into(), cx)?;
        let Some((kept, [first_dropped, rest @ ..])) =
            all.as_bytes().split_at_checked(wanted as usize)
        else {
            return Ok(None);
        };
        let mut exponent = all.len() as i128 - 1 - self.scale;
        let mut kept: Vec<u8> = kept.into();

        // The code of a digit is odd just where the digit is.
        let is_odd = kept.last().is_some_and(|digit| digit % 2 == 1);
        let has_more = self.is_inexact || rest.iter().any(|&digit| digit != b'0');
        if *first_dropped > b'5' || *first_dropped == b'5' && (has_more || is_odd) {
            match kept.iter().rposition(|&digit| digit != b'9') {
                Some(place) => {
                    kept[place] += 1;
                    kept[place + 1..].fill(b'0');
                }
                None => {
                    kept.fill(b'0');
                    kept[0] = b'1';
                    exponent += 1;
                }
            }
        }
        Ok(Some(Decimal {
            is_negative: sign == Sign::Minus,
            digits: String::from_utf8(kept).unwrap_or_default(),
            exponent,
        }))
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            digits, exponent, ..
        } = self;
        let with_point_after = |place: usize| match digits.split_at(place) {
            (whole, "") => whole.into(),
            (whole, fraction) => alloc::format!("{whole}.{fraction}"),
        };
        let magnitude = if (0..digits.len() as i128).contains(exponent) {
            with_point_after(*exponent as usize + 1)
        } else if (LEAST_PLAIN_EXPONENT..0).contains(exponent) {
            alloc::format!("0.{}{digits}", "0".repeat((-exponent - 1) as usize))
        } else {
            alloc::format!("{}e{exponent}", with_point_after(1))
        };
        f.pad_integral(!self.is_negative, "", &magnitude)
    }
}

/// Reads a number such as `-0.0120` or `1.20e-2`. Each digit from the first that is not 0 counts as
/// significant.
impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let malformed = || Error::parse("a decimal is written like 12, -0.0120 or 1.20e-2");
        let magnitude = text.strip_prefix('-').unwrap_or(text);
        let (mantissa, exponent) = magnitude.split_once(['e', 'E']).unwrap_or((magnitude, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let all = [whole, fraction].concat();
        if all.is_empty() || !all.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(malformed());
        }
        let digits = all.trim_start_matches('0');
        let first_place = digits.len() as i128 - 1 - fraction.len() as i128;
        let exponent = exponent
            .parse()
            .ok()
            .and_then(|exponent| first_place.checked_add(exponent));
        let decimal = Self {
            is_negative: text.starts_with('-'),
            digits: digits.into(),
            exponent: exponent.ok_or_else(malformed)?,
        };
        Ok(if digits.is_empty() {
            Self::zero()
        } else {
            decimal
        })
    }
}

/// Refuses a number of digits that no job could give. Otherwise it returns the bits that they take.
fn admit_digits(digits: u64, options: &Options) -> Result<u64> {
    if digits == 0 {
        return Err(Error::ZeroDigits);
    }
    let bits = digits as f64 * LOG2_10;
    options.admit_bits(bits)?;
    Ok(bits as u64 + 1)
}

/// [`admit_digits`] for a sum, which has no digits if it has a modulus.
pub(crate) fn admit_digits_of_sum(
    digits: u64,
    modulus: Option<&BigInt>,
    options: &Options,
) -> Result<u64> {
    match modulus {
        Some(_) => Err(Error::DIGITS_OF_RESIDUE),
        None => admit_digits(digits, options),
    }
}

/// The cost of writing out the digits of one scaled number, and of rounding them.
fn writing_cost(digits: u64) -> Cost {
    /// All the digits, those that are kept, and the result.
    const TEXT_COPIES: f64 = 3.0;

    let text_bits = 8.0 * digits as f64;
    let bits = (digits + 2 * SPARE_DIGITS) as f64 * LOG2_10;
    decimal::digits_cost(bits) + Cost::work(digits as f64).holding(TEXT_COPIES * text_bits)
}

/// The cost of [`Decimal::of_fraction`].
pub(crate) fn fraction_cost(lengths: Lengths, digits: u64) -> Cost {
    /// The power of ten, the scaled part, and what a division holds.
    const COPIES: f64 = 8.0;

    let product = Context::product_price;
    let quotient_bits = (digits + 2 * SPARE_DIGITS) as f64 * LOG2_10;
    let dividend_bits = f64::max(lengths.numerator, lengths.denominator + quotient_bits);
    let power_bits = dividend_bits - lengths.numerator.min(lengths.denominator + quotient_bits);
    let scaling = Cost {
        work: classical::power(power_bits / 2.0, 2.0, product)
            + product(power_bits, dividend_bits - power_bits)
            + Context::division_price(quotient_bits, dividend_bits - quotient_bits),
        memory: COPIES * dividend_bits + Context::product_memory(dividend_bits),
    };
    scaling + writing_cost(digits).holding(dividend_bits)
}

/// The cost of [`Decimal::of_ball`], for a ball of an everyday size.
pub(crate) fn ball_cost(digits: u64, prices: BallPrices) -> Cost {
    let bits = prices.precision;
    let scaling = prices.power(bits, u64::from(digits.ilog2()) + 1) + prices.quotient(bits);
    (Cost::work(scaling) + writing_cost(digits).times(2.0)).holding(prices.memory(3.0))
}
