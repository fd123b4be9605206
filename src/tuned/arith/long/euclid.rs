//! Greatest common divisors and inverses, by Euclid's algorithm as D. H. Lehmer and A. Schönhage
//! speed it up.
//!
//! The steps that shorten two numbers by g bits depend on little more than their top 2g bits. So
//! they are found there, as a matrix, and then applied all at once. Each matrix has determinant ±1,
//! so the gcd is kept even where a step or two is not the one that Euclid would have taken.
//!
//! In decimal, take 8765 and 3210. Euclid's steps on 87 and 32 reach 23 = 87 − 2·32 and
//! 9 = 3·32 − 87. The same combinations of the whole numbers are 2345 and 865.

use alloc::{vec, vec::Vec};
use core::mem::{swap, take};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::context::{Context, low_bits};
use crate::arith::classical::digits;
use crate::arith::logarithm::log2;
use crate::error::Result;
use crate::job::prices::WORD_PRODUCT;
use crate::tuned::prices::{EUCLID_BIT, EUCLID_PRODUCTS};

/// The most bits that one matrix of words takes off.
const WORD_GAIN: u64 = 60;

/// Up to this length, matrices of words are faster than the recursion.
const LEHMER_BITS: u64 = 8192;

/// Bits looked at beyond twice the gain. `2·WORD_GAIN + MARGIN` is 128, so those fit a `u128`.
const MARGIN: u64 = 8;

/// Applying a matrix takes four products. With the cofactors of an inverse, it takes eight.
const MATRIX_PRODUCTS: f64 = 8.0;

/// A remainder, and any cofactors that take the same steps.
///
/// A gcd has no cofactors, and an inverse has one. A row of a matrix has two, `[u, v]`, with
/// `remainder = u·a + v·b` for the a and b that the steps began with.
struct EuclidRow {
    remainder: BigInt,
    cofactors: Vec<BigInt>,
}

impl EuclidRow {
    fn new(remainder: impl Into<BigInt>, cofactors: Vec<BigInt>) -> Self {
        Self {
            remainder: remainder.into(),
            cofactors,
        }
    }

    /// A step that was found from the top bits may overshoot zero. Negating the row keeps the gcd.
    fn make_positive(&mut self) {
        if self.remainder.is_negative() {
            self.remainder = -take(&mut self.remainder);
            for cofactor in &mut self.cofactors {
                *cofactor = -take(cofactor);
            }
        }
    }
}

/// The last two rows of Euclid's algorithm.
struct EuclidPair {
    larger: EuclidRow,
    smaller: EuclidRow,
}

impl Context<'_> {
    /// The price of [`gcd`](Self::gcd) or [`inverse`](Self::inverse) on two numbers of this many
    /// bits.
    pub fn euclid_price(bits: f64) -> f64 {
        let lehmer_bits = bits.min(LEHMER_BITS as f64);
        let finding_matrices = bits * EUCLID_BIT;
        let applying_them = MATRIX_PRODUCTS * WORD_PRODUCT * digits(bits) * digits(lehmer_bits);
        let levels = log2(bits / LEHMER_BITS as f64);
        let recursion = levels * EUCLID_PRODUCTS * Self::product_price(bits, bits);
        finding_matrices + applying_them + recursion
    }

    pub fn gcd(&mut self, a: &BigUint, b: &BigUint) -> Result<BigUint> {
        if let (Some(a), Some(b)) = (a.to_u64(), b.to_u64()) {
            return Ok(a.gcd(&b).into());
        }
        let mut pair = EuclidPair {
            larger: EuclidRow::new(a.max(b).clone(), Vec::new()),
            smaller: EuclidRow::new(a.min(b).clone(), Vec::new()),
        };
        pair.shorten(0, self)?;
        let (_, gcd) = pair.larger.remainder.into_parts();
        Ok(gcd)
    }

    /// `1/a` in `0..modulus`, if there is one.
    pub fn inverse(&mut self, a: &BigUint, modulus: &BigUint) -> Result<Option<BigUint>> {
        let (_, a) = self.div_rem(a, modulus)?;
        // Each row keeps remainder ≡ cofactor·a.
        let mut pair = EuclidPair {
            larger: EuclidRow::new(modulus.clone(), vec![BigInt::ZERO]),
            smaller: EuclidRow::new(a, vec![BigInt::ONE]),
        };
        pair.shorten(0, self)?;
        if pair.larger.remainder != BigInt::ONE {
            return Ok(None);
        }
        self.residue(&pair.larger.cofactors[0], modulus).map(Some)
    }
}

impl EuclidPair {
    /// Takes steps until the smaller remainder has at most `target` bits.
    fn shorten(&mut self, target: u64, cx: &mut Context) -> Result<()> {
        // A matrix may gain nothing. A plain division then follows, which always makes progress.
        let mut stalled = false;
        while self.smaller.remainder.bits() > target {
            let long = self.larger.remainder.bits();
            let short = self.smaller.remainder.bits();
            let gain = next_gain(long, target);
            // If the smaller is already `gain` bits shorter, a matrix would take no step.
            if stalled || long - short >= gain {
                self.divide(cx)?;
            } else {
                self.step_by_top_bits(gain, cx)?;
            }
            let bits_left = self.larger.remainder.bits() + self.smaller.remainder.bits();
            stalled = !stalled && bits_left >= long + short;
        }
        Ok(())
    }

    /// One step of Euclid's own.
    fn divide(&mut self, cx: &mut Context) -> Result<()> {
        let Self { larger, smaller } = self;
        let (quotient, remainder) =
            cx.div_floor(&larger.remainder, smaller.remainder.magnitude())?;
        larger.remainder = remainder.into();
        for (x, y) in larger.cofactors.iter_mut().zip(&smaller.cofactors) {
            *x -= cx.mul_signed(y, &quotient)?;
        }
        swap(larger, smaller);
        Ok(())
    }

    /// Takes about `gain` bits off the remainders.
    fn step_by_top_bits(&mut self, gain: u64, cx: &mut Context) -> Result<()> {
        let Self { larger, smaller } = self;

        // The steps are found on the top bits alone.
        let long = larger.remainder.bits();
        let shift = long.saturating_sub(2 * gain + MARGIN);
        let target = long - shift - gain;
        let matrix = Self::matrix(
            &larger.remainder >> shift,
            &smaller.remainder >> shift,
            target,
            cx,
        )?;

        // The matrix holds what became of the top bits, so only the low bits are multiplied by it.
        for row in [&mut *larger, &mut *smaller] {
            row.remainder = low_bits(row.remainder.magnitude(), shift).into();
        }
        matrix.apply(&mut larger.remainder, &mut smaller.remainder, cx)?;
        larger.remainder += &matrix.larger.remainder << shift;
        smaller.remainder += &matrix.smaller.remainder << shift;
        for (x, y) in larger.cofactors.iter_mut().zip(&mut smaller.cofactors) {
            matrix.apply(x, y, cx)?;
        }

        // The low bits may have changed a sign, or the order.
        larger.make_positive();
        smaller.make_positive();
        if larger.remainder < smaller.remainder {
            swap(larger, smaller);
        }
        Ok(())
    }

    /// Shortens `a ≥ b` to `target` bits, with the two cofactors that record the steps.
    fn matrix(a: BigInt, b: BigInt, target: u64, cx: &mut Context) -> Result<Self> {
        if let (Some(a), Some(b)) = (a.to_u128(), b.to_u128()) {
            return Ok(matrix_in_words(a, b, target));
        }
        let mut matrix = Self {
            larger: EuclidRow::new(a, vec![BigInt::ONE, BigInt::ZERO]),
            smaller: EuclidRow::new(b, vec![BigInt::ZERO, BigInt::ONE]),
        };
        matrix.shorten(target, cx)?;
        Ok(matrix)
    }

    /// Multiplies the column `(x, y)` by this [matrix](Self::matrix). Both products with x come
    /// first, and then both with y, since the context keeps the transform of its last factor.
    fn apply(&self, x: &mut BigInt, y: &mut BigInt, cx: &mut Context) -> Result<()> {
        let upper = &self.larger.cofactors;
        let lower = &self.smaller.cofactors;
        let upper_from_x = cx.mul_signed(&upper[0], x)?;
        let lower_from_x = cx.mul_signed(&lower[0], x)?;
        *x = upper_from_x + cx.mul_signed(&upper[1], y)?;
        *y = lower_from_x + cx.mul_signed(&lower[1], y)?;
        Ok(())
    }
}

/// The bits that the next matrix should take off a remainder of `long` bits, on the way to
/// `target`.
fn next_gain(long: u64, target: u64) -> u64 {
    let wanted = long - target;
    if long <= LEHMER_BITS {
        return wanted.min(WORD_GAIN);
    }
    // The recursion works on twice the gain, which must be well short of the whole length.
    if wanted <= long / 5 * 2 {
        wanted
    } else {
        long / 4
    }
}

/// [`EuclidPair::matrix`] in machine integers. The cofactors stay below `a/2^target`, which is at
/// most `2^WORD_GAIN`.
fn matrix_in_words(a: u128, b: u128, target: u64) -> EuclidPair {
    /// `remainder = u·a + v·b`.
    struct WordRow {
        remainder: u128,
        u: i128,
        v: i128,
    }
    let mut larger = WordRow {
        remainder: a,
        u: 1,
        v: 0,
    };
    let mut smaller = WordRow {
        remainder: b,
        u: 0,
        v: 1,
    };
    while smaller.remainder >> target != 0 {
        let quotient = larger.remainder / smaller.remainder;
        larger.remainder -= quotient * smaller.remainder;
        larger.u -= quotient as i128 * smaller.u;
        larger.v -= quotient as i128 * smaller.v;
        swap(&mut larger, &mut smaller);
    }
    let widen = |row: WordRow| EuclidRow::new(row.remainder, vec![row.u.into(), row.v.into()]);
    EuclidPair {
        larger: widen(larger),
        smaller: widen(smaller),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_num_bigint_on_both_sides_of_each_threshold() {
        let cx = &mut Context::default();
        let threes = BigUint::from(3u8).pow(30_000);
        let sevens = BigUint::from(7u8).pow(20_000);
        // Neighbouring Fibonacci numbers take the most steps.
        let fibonacci = (0..14_000).fold((BigUint::ONE, BigUint::ONE), |(a, b), _| (&a + b, a));
        let lengths = [
            0,
            1,
            60,
            64,
            65,
            127,
            128,
            129,
            700,
            LEHMER_BITS,
            LEHMER_BITS + 1,
            40_000,
        ];
        let pairs = lengths
            .iter()
            .flat_map(|&a| lengths.map(|b| (low_bits(&threes, a), low_bits(&sevens, b) + 1u8)));
        let near = [1u32, 100, 9000].map(|bits| (threes.clone(), &threes + (BigUint::ONE << bits)));
        for (a, b) in pairs
            .chain(near)
            .chain([fibonacci, (threes.clone(), threes.clone())])
        {
            let gcd = a.gcd(&b);
            let common = low_bits(&sevens, 333);
            assert!(
                cx.gcd(&(&a * &common), &(&b * &common)) == Ok(&gcd * common),
                "{} {}",
                a.bits(),
                b.bits()
            );
            match cx.inverse(&a, &b).unwrap() {
                Some(inverse) => assert!(inverse < b && (inverse * &a % &b) == BigUint::ONE % &b),
                None => assert!(gcd != BigUint::ONE),
            }
        }
    }
}
