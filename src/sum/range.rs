//! Any inclusive range, rewritten as spans of positive numbers.

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::arith::word::logarithm::{float, log2, log2_big};
use crate::error::{Error, Result};
use crate::integer::fixed_width;
use crate::job::options::Options;
use crate::job::prices::JOB_BITS;

/// The numbers k with `low < k ≤ high`, of which there is at least one.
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

    /// About the length of the span's sum: its last term, times the number of terms that matter.
    fn bits(&self, m: f64) -> f64 {
        let log_high = log2_big(&self.high);
        let last = if log_high == 0.0 { 0.0 } else { m * log_high };
        let log_count = if self.low.is_zero() {
            log_high
        } else {
            log2_big(&(&self.high - &self.low))
        };
        last + log_count.min(log_high - log2(m + 1.0)).max(0.0) + 1.0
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
        let (a, b) = (|| from.magnitude().clone(), || to.magnitude().clone());
        let negated = if power.is_odd() {
            Sign::Minus
        } else {
            Sign::Plus
        };
        let (sign, spans) = if from > to {
            (Sign::Plus, [None, None])
        } else if power.is_zero() {
            // Every term is 1, 0^0 among them.
            (
                Sign::Plus,
                [
                    Span::new(BigUint::ZERO, (to - from + 1u8).into_parts().1),
                    None,
                ],
            )
        } else if from.is_positive() {
            (Sign::Plus, [Span::new(a() - 1u8, b()), None])
        } else if to.is_negative() {
            (negated, [Span::new(b() - 1u8, a()), None])
        } else if power.is_even() {
            (
                Sign::Plus,
                [Span::new(BigUint::ZERO, a()), Span::new(BigUint::ZERO, b())],
            )
        } else if from.magnitude() <= to.magnitude() {
            // Odd powers of k and −k cancel.
            (Sign::Plus, [Span::new(a(), b()), None])
        } else {
            (Sign::Minus, [Span::new(b(), a()), None])
        };
        let bits = spans
            .iter()
            .flatten()
            .map(|span| span.bits(float(power)))
            .fold(0.0, f64::max);
        // The estimate is within two bits.
        if fixed_width::<T>().is_some_and(|width| bits > width as f64 + 2.0) {
            return Err(Error::Overflow);
        }
        let m = match u32::try_from(power) {
            Ok(m) => m,
            // Only the terms 1 and −1 are left, and they see no more of the power than its parity.
            Err(_) if spans.iter().flatten().all(|span| span.high == BigUint::ONE) => {
                2 - u32::from(power.is_odd())
            }
            Err(_) => return Err(Error::PowerTooHigh),
        };
        options.admit_bits(bits)?;
        Ok(Self { m, sign, spans })
    }

    /// The bits that any job holds for its bounds: the spans, and two more copies.
    pub fn memory(&self) -> f64 {
        JOB_BITS
            + 3.0
                * self
                    .iter()
                    .map(|span| span.low.bits() + span.high.bits())
                    .sum::<u64>() as f64
    }

    pub fn iter(&self) -> impl Iterator<Item = &Span> {
        self.spans.iter().flatten()
    }
}

/// The number of terms from `from` to `to`.
pub fn count(from: &BigInt, to: &BigInt) -> f64 {
    if from > to {
        0.0
    } else {
        float(&(to - from)) + 1.0
    }
}
