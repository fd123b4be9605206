//! The powers `p^m` of the first primes, in lanes.

use alloc::vec::Vec;

use crate::arith::logarithm::log2;
use crate::error::Result;
use crate::job::meter::Meter;
use crate::tuned::arith::lanes::{Lanes, MODULUS_BITS};
use crate::tuned::prices::TABLE_ENTRY;

/// Primes raised side by side, so that one squaring need not wait for the last.
pub const SIDE_BY_SIDE: usize = 3;

/// Wider windows than this would save next to nothing.
pub const LARGEST_DIGIT: u32 = 7;

/// One window of an exponent: multiply by the base to the power `digit`, and then square.
#[derive(Clone, Copy)]
struct ExponentWindow {
    digit: u32,
    squarings: u32,
}

/// The plan for raising some primes, which is the same for every modulus.
pub struct PrimePowers<L: Lanes> {
    /// The windows of m, from its top down.
    windows: Vec<ExponentWindow>,
    /// For each group of primes and then each window, the primes to the power of its digit, which
    /// are below 2^48. The last group is padded with ones.
    factors: Vec<[L::Scalar; SIDE_BY_SIDE]>,
}

impl<L: Lanes> PrimePowers<L> {
    /// For m ≥ 1, and primes that are rising.
    pub fn new(m: u32, primes: &[u32], meter: &mut Meter) -> Result<Self> {
        // A prime to this power needs no modular product.
        let largest = primes.last().copied().unwrap_or(1);
        let exact_digit = (MODULUS_BITS - 1) / (largest.ilog2() + 1);
        let windows = windows(m, exact_digit.min(LARGEST_DIGIT));

        let mut factors = Vec::with_capacity(primes.len().div_ceil(SIDE_BY_SIDE) * windows.len());
        for group in primes.chunks(SIDE_BY_SIDE) {
            meter.spend(TABLE_ENTRY * windows.len() as f64)?;
            let prime = |i: usize| group.get(i).map_or(1, |&p| i64::from(p));
            let raised = |window: &ExponentWindow| {
                core::array::from_fn(|i| L::scalar(prime(i).pow(window.digit)))
            };
            factors.extend(windows.iter().map(raised));
        }
        Ok(Self { windows, factors })
    }

    /// Writes the powers of as many whole groups as `powers` has room for. They are lifted.
    ///
    /// Each is at most 0.54p, a bound that products keep: 1/2 + 0.54²/8 < 0.54. For a modulus p
    /// down to a third of 2^49, and an m above [`LARGEST_DIGIT`], each is at most 0.69p: there is
    /// then at least one product, whose operands are at most 2^48 ≤ 1.5p, and which is at most
    /// p/2 + 2^96/2^51 ≤ 0.69p.
    #[inline(always)]
    pub fn raise(&self, lanes: &L, powers: &mut [L::Vector], meter: &mut Meter) -> Result<()> {
        let prime_products: u32 = self.windows.iter().map(|w| w.squarings + 1).sum();
        let group_products = prime_products as usize * SIDE_BY_SIDE;
        let (groups, _) = powers.as_chunks_mut::<SIDE_BY_SIDE>();
        let factors_by_group = self.factors.chunks_exact(self.windows.len());
        for (group, factors) in groups.iter_mut().zip(factors_by_group) {
            meter.spend(L::price(group_products as f64))?;
            // The first window's factors begin the powers, which saves multiplying by 1.
            let mut powers = [lanes.splat(0); SIDE_BY_SIDE];
            for (power, &factor) in powers.iter_mut().zip(&factors[0]) {
                *power = lanes.lift(lanes.broadcast(factor));
            }
            for (i, (window, factors)) in self.windows.iter().zip(factors).enumerate() {
                if i > 0 {
                    for (power, &factor) in powers.iter_mut().zip(factors) {
                        *power = lanes.mul(*power, lanes.lift(lanes.broadcast(factor)));
                    }
                }
                for _ in 0..window.squarings {
                    for power in &mut powers {
                        *power = lanes.mul(*power, *power);
                    }
                }
            }
            *group = powers;
        }
        Ok(())
    }
}

/// m ≥ 1 in sliding windows, from its top down, with digits up to `largest`.
fn windows(m: u32, largest: u32) -> Vec<ExponentWindow> {
    // A squaring halves the exponent that is left, until that is odd or is a digit.
    let squarings_in = |left: u32| {
        let mut squarings = 0;
        while left >> squarings > largest && (left >> squarings).is_multiple_of(2) {
            squarings += 1;
        }
        squarings
    };
    let mut windows = Vec::new();
    let mut left = m;
    while left > 0 {
        let squarings = squarings_in(left);
        left >>= squarings;
        // The best digit leaves the least. Of those that leave only a digit, the best does so in
        // the fewest squarings.
        let rank = |&digit: &u32| {
            let squarings = squarings_in(left - digit);
            (largest.max((left - digit) >> squarings), squarings)
        };
        let digit = if left <= largest {
            left
        } else {
            (1..=largest).min_by_key(rank).unwrap_or(1)
        };
        windows.push(ExponentWindow { digit, squarings });
        left -= digit;
    }
    windows.reverse();
    windows
}

/// The bits of a [`PrimePowers`] for so many primes, and of their list.
pub fn plan_bits(m: f64, primes: f64) -> f64 {
    /// The words for each prime beyond one for every other bit of m: the prime itself, and the
    /// windows at the two ends.
    const EXTRA_WORDS: f64 = 3.0;

    64.0 * (primes + SIDE_BY_SIDE as f64) * (log2(m) / 2.0 + EXTRA_WORDS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_top_window_takes_the_fewest_products() {
        // x^9 is (x^3)^2·x^3, where (x^2)^4·x would take a third product.
        let steps = |window: &ExponentWindow| (window.digit, window.squarings);
        let nine: Vec<_> = windows(9, 3).iter().map(steps).collect();
        assert_eq!(nine, [(3, 1), (3, 0)]);
    }

    #[test]
    fn windows_rebuild_the_exponent_from_small_digits() {
        for largest in 1..=LARGEST_DIGIT {
            for m in (1..3000).chain([u32::MAX - 1, u32::MAX]) {
                let mut exponent = 0;
                for window in windows(m, largest) {
                    assert!((1..=largest).contains(&window.digit));
                    exponent = (exponent + window.digit) << window.squarings;
                }
                assert_eq!(exponent, m);
            }
        }
    }
}
