//! Any inclusive range, rewritten as spans of positive numbers.
//!
//! Since `(−k)^m = (−1)^m·k^m`, the negative part of a range is reflected. From −7 to 4, an even
//! power has the two spans 1..=7 and 1..=4. For an odd power the terms from −4 to 4 cancel, which
//! leaves minus the sum over 5..=7.

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::arith::logarithm::{float, log2, log2_big};
use crate::error::{Error, Result};
use crate::integer::fixed_width;
use crate::job::options::Options;
use crate::job::prices::JOB_BITS;

/// The estimate of a sum's length is within this many bits.
const LENGTH_ERROR: f64 = 2.0;

/// The numbers k with `low < k ≤ high`, of which there is at least one.
#[derive(Clone)]
pub struct Span {
    pub low: BigUint,
    pub high: BigUint,
}

impl Span {
    fn new(low: BigUint, high: BigUint) -> Option<Self> {
        (low < high).then_some(Self { low, high })
    }

    pub fn count(&self) -> f64 {
        float(&(&self.high - &self.low))
    }

    /// The length of the span's sum, to within [`LENGTH_ERROR`].
    ///
    /// The sum is about its last term times the number of terms that matter. The powers fall off
    /// so fast that no more than `high/(m+1)` of them do.
    fn bits(&self, m: f64) -> f64 {
        let log_high = log2_big(&self.high);
        // The power may be infinite as a double, and its product with 0 would not be a number.
        let log_last_term = if log_high == 0.0 { 0.0 } else { m * log_high };
        let log_count = if self.low.is_zero() {
            log_high
        } else {
            log2_big(&(&self.high - &self.low))
        };
        let log_terms_that_matter = log_count.min(log_high - log2(m + 1.0)).max(0.0);
        log_last_term + log_terms_that_matter + 1.0
    }
}

/// A range's sum is `sign` times the sum over its spans.
pub struct Spans {
    /// A power with the same sum over these spans. It is at least 1, unless the power was 0.
    pub m: u32,
    pub sign: Sign,
    spans: [Option<Span>; 2],
}

impl Spans {
    /// Reflects the negative part of the range, and refuses a result that is too long for `T` or
    /// `options`.
    pub fn new<T>(power: &BigUint, from: &BigInt, to: &BigInt, options: &Options) -> Result<Self> {
        let (sign, spans) = reflect(power, from, to);
        let each = || spans.iter().flatten();

        let bits = each()
            .map(|span| span.bits(float(power)))
            .fold(0.0, f64::max);
        if fixed_width::<T>().is_some_and(|width| bits > width as f64 + LENGTH_ERROR) {
            return Err(Error::Overflow);
        }
        let m = match u32::try_from(power) {
            Ok(m) => m,
            // Only the terms 1 and −1 are left, so any power of the same parity will do.
            Err(_) if each().all(|span| span.high == BigUint::ONE) => 2 - u32::from(power.is_odd()),
            Err(_) => return Err(Error::PowerTooHigh),
        };
        options.admit_bits(bits)?;
        Ok(Self { m, sign, spans })
    }

    /// The bits that any job holds for these spans.
    pub fn memory(&self) -> f64 {
        let span_bits = |span: &Span| span.low.bits() + span.high.bits();
        bounds_memory(self.iter().map(span_bits).sum())
    }

    pub fn iter(&self) -> impl Iterator<Item = &Span> {
        self.spans.iter().flatten()
    }
}

/// The sign and the spans of a range.
fn reflect(power: &BigUint, from: &BigInt, to: &BigInt) -> (Sign, [Option<Span>; 2]) {
    let abs_from = || from.magnitude().clone();
    let abs_to = || to.magnitude().clone();
    let one_span = |sign, low, high| (sign, [Span::new(low, high), None]);

    if from > to {
        (Sign::Plus, [None, None])
    } else if power.is_zero() {
        // Every term is 1, 0^0 among them, so only their number matters.
        let (_, count) = (to - from + 1u8).into_parts();
        one_span(Sign::Plus, BigUint::ZERO, count)
    } else if from.is_positive() {
        one_span(Sign::Plus, abs_from() - 1u8, abs_to())
    } else if to.is_negative() {
        let sign = if power.is_odd() {
            Sign::Minus
        } else {
            Sign::Plus
        };
        one_span(sign, abs_to() - 1u8, abs_from())
    } else if power.is_even() {
        let negatives = Span::new(BigUint::ZERO, abs_from());
        let positives = Span::new(BigUint::ZERO, abs_to());
        (Sign::Plus, [negatives, positives])
    } else if from.magnitude() <= to.magnitude() {
        // Odd powers of k and −k cancel, so only the end of the longer side is left.
        one_span(Sign::Plus, abs_from(), abs_to())
    } else {
        one_span(Sign::Minus, abs_to(), abs_from())
    }
}

/// The bits that any job holds, if its bounds have so many bits together.
pub fn bounds_memory(bits: u64) -> f64 {
    /// The bounds themselves, and two copies to work on.
    const COPIES: f64 = 3.0;

    JOB_BITS + COPIES * bits as f64
}

/// The number of terms from `from` to `to`.
pub fn count(from: &BigInt, to: &BigInt) -> f64 {
    if from > to {
        0.0
    } else {
        float(&(to - from)) + 1.0
    }
}
