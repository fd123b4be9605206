//! Long rows of Bernoulli numbers, from `|B_n| = F(n)·ζ(n)` with `F(n) = 2·n!/(2π)^n`, for even n.
//!
//! The denominator is known, so `|B_n|` is needed only to a little over the denominator's length
//! after the point. Going down from the largest n, `F(n−2) = F(n)·4π²/(n(n−1))`, and each term
//! `i^−n` of ζ(n) takes one small multiplication. One F serves for a few numbers in a row, since
//!
//! ```text
//! |B_(n−2s)| = F(n)·Σ_i (4π²)^s·i^(2s−n) / (n·(n−1)·…·(n−2s+1))
//! ```
//!
//! # Error
//!
//! F has G fractional bits, and ζ has P, the length of F. Every step truncates by a few units in
//! the last place. F shrinks as n falls, and so does each term against `2^−P` while `i < n/7`, so
//! no error grows, and `|B_n|` is off by fewer than n³ units. Nor does one grow with s, since
//! `4π²·i² < n·(n−1)`. Terms from `n/7` on add up to less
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

/// So many numbers share one F.
const STRIDE: usize = 3;

/// How near to an integer each numerator must come, in bits.
const CHECKED_BITS: u64 = 32;

/// Bits that 4π² has beyond the length of F. Raising it to the power n/2 uses up about log2(n).
const PI_GUARD_BITS: u64 = 128;

/// `|B_2k|` for k from 1 to `count`.
pub(crate) fn magnitudes(count: u32, cx: &mut Context) -> Result<Vec<Magnitude<BigInt>>> {
    if count <= TANGENT_LIMIT {
        return bernoulli::by_tangent_numbers(count, &mut cx.meter);
    }
    let denominators = bernoulli::denominators::<BigInt>(count)
        .into_iter()
        .map(Int::into_value)
        .collect::<Result<Vec<BigInt>>>()?;
    let top = 2 * u64::from(count);
    let fraction_bits = fraction_bits(top, &denominators);

    // The bound on the error needs n ≥ G, so the first numbers come from the tangent numbers.
    let short_count = (fraction_bits / 2).min(count.into()) as u32;
    let mut descent = ZetaDescent::new(count, fraction_bits, cx)?;
    let mut descending = Vec::new();
    for stride in denominators[short_count as usize..].rchunks(STRIDE) {
        for (magnitude, denominator) in descent.step(cx)?.into_iter().zip(stride.iter().rev()) {
            let numerator = nearest_integer(magnitude * denominator.magnitude(), fraction_bits)?;
            descending.push(Magnitude {
                numerator: Int::new(numerator.into()),
                denominator: Int::new(denominator.clone()),
            });
        }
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

/// F(n) and the terms of ζ(n), as n falls.
struct ZetaDescent {
    n: u64,
    /// F(n), with G fractional bits. Its length is P.
    factor: BigUint,
    /// For each s, `(4π²)^s·i^(2s−n)` with P fractional bits, for odd i from 1 up, until they vanish or
    /// i reaches n/7.
    odd_terms: [Vec<BigUint>; STRIDE],
    /// `(4π²)^STRIDE`, with `pi_bits` fractional bits, which is more than P.
    stride_power: BigUint,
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
        let mut power = |exponent| {
            squaring::power(&four_pi_squared, exponent, |a, b| {
                cx.mul(a, b).map(|x| x >> pi_bits)
            })
        };
        let stride_power = power(STRIDE as u64)?;
        let denominator = power(count.into())?;
        let (factor, _) = cx.div_rem(&numerator, &denominator)?;

        let precision = factor.bits();
        let mut odd_terms = [const { Vec::new() }; STRIDE];
        for i in (1..=n / 7).step_by(2) {
            // From here on the terms round to zero. The extra bit covers the logarithm's error.
            if n as f64 * log2(i as f64) >= precision as f64 + 1.0 {
                break;
            }
            let power = cx.pow(&i.into(), n)?;
            let (mut term, _) = cx.div_rem(&(BigUint::ONE << precision), &power)?;
            for terms in &mut odd_terms {
                let scaled = &term * (i * i);
                terms.push(term);
                // Only so many bits of 4π² count.
                let bits = scaled.bits();
                term = cx.mul_high(&scaled, &(&four_pi_squared >> (pi_bits - bits)), bits)?;
            }
        }
        Ok(Self {
            n,
            factor,
            odd_terms,
            stride_power,
            pi_bits,
        })
    }

    /// Returns `|B_(n−2s)|` for each s, with G fractional bits, and moves on past them.
    fn step(&mut self, cx: &mut Context) -> Result<Vec<BigUint>> {
        let precision = self.factor.bits();
        // Every product has F on the right, so they share its transform.
        let stride_power = &self.stride_power >> (self.pi_bits - precision);
        let next_factor = cx.mul_high(&stride_power, &self.factor, precision)?;

        let mut magnitudes = Vec::with_capacity(STRIDE);
        let mut divisor = BigUint::ONE;
        for (terms, n) in self.odd_terms.iter().zip((0..=self.n).rev().step_by(2)) {
            // The shortest terms are added first, so that the sum stays short for as long as it can.
            let odd_sum: BigUint = terms.iter().rev().sum();
            let mut magnitude = cx.mul_high(&odd_sum, &self.factor, precision)? / &divisor;

            // The even terms multiply it by 1/(1 − 2^−n) = (1 + 2^−n)(1 + 2^−2n)(1 + 2^−4n)…
            let mut shift = n;
            while shift <= precision {
                magnitude += &magnitude >> shift;
                shift *= 2;
            }
            magnitudes.push(magnitude);
            divisor *= n * (n - 1);
        }
        self.descend(next_factor / divisor, cx)?;
        Ok(magnitudes)
    }

    /// Moves on by a stride, given the F there.
    fn descend(&mut self, next_factor: BigUint, cx: &mut Context) -> Result<()> {
        let precision = next_factor.bits();
        let dropped_bits = self.factor.bits() - precision;
        let term_price = classical::scale_and_add(TERM_SHARE * precision as f64);
        for terms in &mut self.odd_terms {
            for (term, i) in terms.iter_mut().zip((1u64..).step_by(2)) {
                *term *= BigUint::from(i).pow(2 * STRIDE as u32);
                *term >>= dropped_bits;
            }
            let wanted = terms.iter().zip((1..self.n / 7).step_by(2));
            terms.truncate(wanted.take_while(|(term, _)| !term.is_zero()).count());
            cx.meter.advance(terms.len() as f64 * term_price)?;
        }
        self.factor = next_factor;
        self.n -= 2 * STRIDE as u64;
        Ok(())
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
    let step = (1.0 + 1.0 / STRIDE as f64) * Context::product_price(bits, bits)
        + (ZETA_TERMS * m + LEAST_TERMS) * term_price
        + classical::division(bits, 0.0)
        + ZETA_PASSES * classical::pass(bits);

    // Each entry is a numerator and a denominator, which is also in the list of denominators.
    let row = count * (bits + 3.0 * NUMBER_BITS);
    // The terms are longest at the start, where P is twice its average.
    let terms = STRIDE as f64 * (2.0 * ZETA_TERMS * m + LEAST_TERMS) * bits;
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
