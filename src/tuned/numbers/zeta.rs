//! Long rows of Bernoulli numbers, from `|B_n| = F(n)·ζ(n)` with `F(n) = 2·n!/(2π)^n`, for even n.
//!
//! The denominator is known, so `|B_n|` is needed only to a little over the denominator's length
//! after the point. Going down from the largest n, `F(n−2) = F(n)·4π²/(n(n−1))`, and each term
//! `i^−n` of ζ(n) takes one small multiplication.
//!
//! # Error
//!
//! F has G fractional bits, and ζ has P, the length of F. Every step truncates by a few units in
//! the last place. F shrinks as n falls, and so does each term against `2^−P` while `i < n/7`, so
//! no error grows, and `|B_n|` is off by fewer than n³ units. Terms from `n/7` on add up to less
//! than `2^G·n·2^−1.1n` units, which is below 1 for n ≥ G ≥ 64. With G at least 3·log2(n) + 32 bits
//! longer than any denominator, each numerator lands within 2^-32 of an integer. That is checked.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::pi::four_pi_squared;
use crate::arith::classical;
use crate::arith::logarithm::log2;
use crate::error::{Error, Result};
use crate::integer::Int;
use crate::job::meter::Cost;
use crate::job::prices::NUMBER_BITS;
use crate::numbers::bernoulli::{self, Magnitude};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::long::factorial::factorial;
use crate::tuned::arith::squaring;
use crate::tuned::arith::word::bound::{Log2Bound, Log2Floor};
use crate::tuned::prices::{ZETA_CALL, ZETA_PASSES, ZETA_TERMS};

/// Up to `B_2k` for this k, the tangent numbers are faster.
const TANGENT_LIMIT: u32 = 64;

/// How near to an integer each numerator must come, in bits.
const CHECKED_BITS: u64 = 32;

/// Bits that 4π² has beyond the length of F. Raising it to the power n/2 uses up about log2(n).
const PI_GUARD_BITS: u64 = 128;

/// `|B_2k|` for k from 1 to `count`.
pub(crate) fn magnitudes(count: u32, cx: &mut Context) -> Result<Vec<Magnitude<BigInt>>> {
    if count <= TANGENT_LIMIT {
        return bernoulli::by_tangent_numbers(count, &mut cx.meter);
    }
    let mut denominators = bernoulli::denominators::<BigInt>(count)
        .into_iter()
        .map(Int::into_value)
        .collect::<Result<Vec<BigInt>>>()?;
    let top = 2 * u64::from(count);
    let fraction_bits = fraction_bits(top, &denominators);

    // The bound on the error needs n ≥ G, so the first numbers come from the tangent numbers.
    let short_count = (fraction_bits / 2).min(count.into()) as u32;
    let mut descent = ZetaDescent::new(count, fraction_bits, cx)?;
    let mut descending = Vec::new();
    for denominator in denominators.drain(short_count as usize..).rev() {
        let magnitude = descent.step(cx)?;
        let numerator = nearest_integer(magnitude * denominator.magnitude(), fraction_bits)?;
        descending.push(Magnitude {
            numerator: Int::new(numerator.into()),
            denominator: Int::new(denominator),
        });
    }

    let mut row = bernoulli::by_tangent_numbers(short_count, &mut cx.meter.fork())?;
    row.extend(descending.into_iter().rev());
    Ok(row)
}

/// G, for n up to `top`. An error of n³ units, times a denominator, is then under 2^-32.
fn fraction_bits(top: u64, denominators: &[BigInt]) -> u64 {
    let longest = denominators.iter().map(BigInt::bits).max().unwrap_or(0);
    longest + 3 * u64::from(top.ilog2() + 1) + CHECKED_BITS
}

/// Bounds `F(n) = 2·n!/(2π)^n`.
fn factor_bound(n: u64) -> Log2Bound {
    Log2Bound::factorial(n)
        .times(Log2Bound::of_word(2))
        .over(Log2Floor::power_of_tau(n))
}

/// F(n) and the terms of ζ(n), as n falls by twos.
struct ZetaDescent {
    n: u64,
    /// F(n), with G fractional bits. Its length is P.
    factor: BigUint,
    /// `i^−n` with P fractional bits, for odd i from 3 up, until they vanish or i reaches n/7.
    odd_terms: Vec<BigUint>,
    /// 4π², with `pi_bits` fractional bits, which is more than P.
    four_pi_squared: BigUint,
    pi_bits: u64,
}

impl ZetaDescent {
    /// Starts at `n = 2·count`.
    fn new(count: u32, fraction_bits: u64, cx: &mut Context) -> Result<Self> {
        let n = 2 * u64::from(count);
        let pi_bits = factor_bound(n).bits() + fraction_bits + PI_GUARD_BITS;
        let four_pi_squared = four_pi_squared(pi_bits, cx)?;

        // The shift doubles n!, gives the quotient its G bits, and cancels the divisor's own.
        let numerator = factorial(n, cx)? << (1 + fraction_bits + pi_bits);
        let fixed_product = |a: &_, b: &_| Ok(cx.mul(a, b)? >> pi_bits);
        let denominator = squaring::power(&four_pi_squared, count.into(), fixed_product)?;
        let (factor, _) = cx.div_rem(&numerator, &denominator)?;

        let precision = factor.bits();
        let mut odd_terms = Vec::new();
        for i in (3..=n / 7).step_by(2) {
            // From here on the terms round to zero. The extra bit covers the logarithm's error.
            if n as f64 * log2(i as f64) >= precision as f64 + 1.0 {
                break;
            }
            let power = cx.pow(&i.into(), n)?;
            let (term, _) = cx.div_rem(&(BigUint::ONE << precision), &power)?;
            odd_terms.push(term);
        }
        Ok(Self {
            n,
            factor,
            odd_terms,
            four_pi_squared,
            pi_bits,
        })
    }

    /// Returns `|B_n|` with G fractional bits, and moves on to n − 2.
    fn step(&mut self, cx: &mut Context) -> Result<BigUint> {
        let n = self.n;
        let precision = self.factor.bits();
        // The shortest terms are added first, so that the sum stays short for as long as it can.
        let odd_sum = self
            .odd_terms
            .iter()
            .rev()
            .fold(BigUint::ZERO, |sum, term| sum + term);

        // Both products have F on the right, so they share its transform.
        let four_pi_squared = &self.four_pi_squared >> (self.pi_bits - precision);
        let next_factor = cx.mul_high(&four_pi_squared, &self.factor, precision)? / (n * (n - 1));
        let mut magnitude = cx.mul_high(&odd_sum, &self.factor, precision)? + &self.factor;

        // The even terms multiply it by 1/(1 − 2^−n) = (1 + 2^−n)(1 + 2^−2n)(1 + 2^−4n)…
        let mut shift = n;
        while shift <= precision {
            magnitude += &magnitude >> shift;
            shift *= 2;
        }

        self.descend(next_factor, cx)?;
        Ok(magnitude)
    }

    /// Moves on to n − 2, given F(n − 2).
    fn descend(&mut self, next_factor: BigUint, cx: &mut Context) -> Result<()> {
        let precision = next_factor.bits();
        let dropped_bits = self.factor.bits() - precision;
        for (term, i) in self.odd_terms.iter_mut().zip((3u64..).step_by(2)) {
            *term *= i * i;
            *term >>= dropped_bits;
        }
        let wanted = self.odd_terms.iter().zip((3..self.n / 7).step_by(2));
        let kept = wanted.take_while(|(term, _)| !term.is_zero()).count();
        self.odd_terms.truncate(kept);
        self.factor = next_factor;
        self.n -= 2;

        let term_price = classical::scale_and_add(TERM_SHARE * precision as f64);
        cx.meter.advance(kept as f64 * term_price)
    }
}

/// The integer nearest to a number with this many fractional bits. It must be within 2^-32.
fn nearest_integer(x: BigUint, fraction_bits: u64) -> Result<BigUint> {
    // Adding 2^-32 puts such a number less than 2^-31 above its integer, so the first 31 bits after
    // the point are then zero.
    let tolerance = BigUint::ONE << (fraction_bits - CHECKED_BITS);
    let zero_bits = CHECKED_BITS - 1;
    let truncated = (x + tolerance) >> (fraction_bits - zero_bits);
    match truncated.trailing_zeros() {
        Some(zeros) if zeros >= zero_bits => Ok(truncated >> zero_bits),
        _ => Err(Error::Internal {
            check: "a Bernoulli numerator is not an integer",
        }),
    }
}

/// The average length of a term of ζ, as a share of P.
const TERM_SHARE: f64 = 1.0 / 3.0;

/// The terms of ζ that count however small m is.
const LEAST_TERMS: f64 = 4.0;

/// A guess at G.
const USUAL_FRACTION_BITS: f64 = 128.0;

/// The longest product, which is in the division for the first F, in units of the average P.
const LONGEST_PRODUCT: f64 = 5.0;

/// The cost of [`magnitudes`] up to `B_m`.
pub fn cost(m: f64) -> Cost {
    let count = m / 2.0;
    if count <= f64::from(TANGENT_LIMIT) {
        return bernoulli::tangent_cost(m);
    }
    // This is the average P, since the numbers shrink steadily from B_m down.
    let bits = bernoulli::bits(m) / 2.0 + USUAL_FRACTION_BITS;
    let term_bits = TERM_SHARE * bits;
    let term_price = classical::scale_and_add(term_bits) + classical::pass(term_bits);
    let step = 2.0 * Context::product_price(bits, bits)
        + (ZETA_TERMS * m + LEAST_TERMS) * term_price
        + classical::division(bits, 0.0)
        + ZETA_PASSES * classical::pass(bits);

    // Each entry is a numerator and a denominator, which is also in the list of denominators.
    let row = count * (bits + 3.0 * NUMBER_BITS);
    // The terms are longest at the start, where P is twice its average.
    let terms = 2.0 * ZETA_TERMS * m * bits;
    Cost {
        work: count * step + ZETA_CALL,
        memory: row + terms + Context::product_memory(LONGEST_PRODUCT * bits),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tuned::arith::lanes::Backend;

    #[test]
    fn agrees_with_the_tangent_numbers() {
        let values = |row: Vec<Magnitude<BigInt>>| -> Vec<_> {
            row.into_iter()
                .map(|b| {
                    (
                        b.numerator.into_value().unwrap(),
                        b.denominator.into_value().unwrap(),
                    )
                })
                .collect()
        };
        let expected = values(bernoulli::by_tangent_numbers(720, &mut Default::default()).unwrap());
        for count in (TANGENT_LIMIT - 1..200).chain([360, 511, 512, 720]) {
            for backend in Backend::all() {
                let row = magnitudes(count, &mut Context::unwatched(backend)).unwrap();
                assert!(values(row) == expected[..count as usize], "{count}");
            }
        }
    }

    #[test]
    fn a_numerator_far_from_an_integer_is_an_error() {
        let near = |offset: i64| {
            nearest_integer((((7i128 << 64) + i128::from(offset)) as u128).into(), 64)
        };
        assert_eq!(
            [near(-(1 << 32)), near(0), near((1 << 32) - 1)],
            [7u8, 7, 7].map(|x| Ok(x.into()))
        );
        assert!(near(1 << 32).is_err() && near(-(1 << 32) - 1).is_err());
    }
}
