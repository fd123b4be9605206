//! Any modulus of one or two words, odd or even, with a reciprocal in place of division.
//!
//! The method is that of N. Möller and T. Granlund, *Improved division by invariant integers*
//! (2011), whose Theorems 2 and 3 prove the two `remainder` functions. Residues are plain numbers,
//! and a ring takes one division to set up. So these rings suit a job of only a few products.
//!
//! The divisor d is the modulus q, shifted left until its top bit is set. A number that is shifted
//! by as much has its remainder shifted by as much.

use core::hint::select_unpredictable;

use num_integer::Integer;
use num_traits::{WrappingAdd, WrappingSub, Zero};

use super::wide;

/// Arithmetic modulo a number that fits a machine integer, with no allocation.
pub trait MachineRing: Copy {
    type Residue: Integer + WrappingAdd + WrappingSub + Copy + From<u32> + Into<u128>;

    fn modulus(&self) -> Self::Residue;

    /// The residue of any x.
    fn signed(&self, x: i128) -> Self::Residue;

    /// `a·b + c`.
    fn mul_add(&self, a: Self::Residue, b: Self::Residue, c: Self::Residue) -> Self::Residue;

    #[inline(always)]
    fn mul(&self, a: Self::Residue, b: Self::Residue) -> Self::Residue {
        self.mul_add(a, b, Zero::zero())
    }

    #[inline]
    fn small(&self, x: u64) -> Self::Residue {
        self.signed(x.into())
    }

    /// `a − (q − b)`, since `a + b` could overflow.
    #[inline]
    fn add(&self, a: Self::Residue, b: Self::Residue) -> Self::Residue {
        self.sub(a, self.modulus() - b)
    }

    #[inline]
    fn sub(&self, a: Self::Residue, b: Self::Residue) -> Self::Residue {
        let correction = select_unpredictable(a < b, self.modulus(), Zero::zero());
        a.wrapping_sub(&b).wrapping_add(&correction)
    }
}

/// A modulus from 1 to 2^64 − 1. The first factor of a product may be any word.
#[derive(Clone, Copy)]
pub struct OneWordModulus {
    q: u64,
    shift: u32,
    d: u64,
    reciprocal: u64,
}

/// A modulus from 2^64 to 2^128 − 1.
#[derive(Clone, Copy)]
pub struct TwoWordModulus {
    q: u128,
    shift: u32,
    d: u128,
    /// `⌊(2^192 − 1)/d⌋ − 2^64`.
    reciprocal: u64,
}

#[inline(always)]
fn high(x: u128) -> u64 {
    (x >> 64) as u64
}

#[inline(always)]
fn joined(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

/// `⌊(2^128 − 1)/d⌋ − 2^64`, for a d whose top bit is set.
#[inline]
fn word_reciprocal(d: u64) -> u64 {
    (joined(!d, u64::MAX) / u128::from(d)) as u64
}

impl OneWordModulus {
    #[inline]
    pub fn new(q: u64) -> Self {
        let shift = q.leading_zeros();
        let d = q << shift;
        Self {
            q,
            shift,
            d,
            reciprocal: word_reciprocal(d),
        }
    }

    /// `factor·base^power`.
    #[inline(always)]
    pub fn times_power(&self, mut factor: u64, mut base: u64, mut power: u32) -> u64 {
        while power > 0 {
            if power % 2 == 1 {
                factor = self.mul(factor, base);
            }
            power /= 2;
            if power > 0 {
                base = self.mul(base, base);
            }
        }
        factor
    }

    /// `x mod d`, for `x < 2^64·d`.
    #[inline(always)]
    fn remainder(&self, x: u128) -> u64 {
        let estimate = wide::mul(self.reciprocal, high(x)).wrapping_add(x);
        let quotient = high(estimate).wrapping_add(1);
        let r = (x as u64).wrapping_sub(quotient.wrapping_mul(self.d));
        // The quotient is often one too high, and rarely one too low.
        let r = select_unpredictable(r > estimate as u64, r.wrapping_add(self.d), r);
        if r >= self.d { r - self.d } else { r }
    }

    /// `x mod q`, for `x < 2^64·q`.
    #[inline(always)]
    fn reduce(&self, x: u128) -> u64 {
        self.remainder(x << (self.shift % 64)) >> self.shift
    }
}

impl MachineRing for OneWordModulus {
    type Residue = u64;

    #[inline]
    fn modulus(&self) -> u64 {
        self.q
    }

    /// With `a < 2^64` and `b, c < q`, the shifted `a·b + c` is below `2^64·d`.
    #[inline(always)]
    fn mul_add(&self, a: u64, b: u64, c: u64) -> u64 {
        let shifted = wide::mul(a, b << self.shift) + u128::from(c << self.shift);
        self.remainder(shifted) >> self.shift
    }

    #[inline]
    fn signed(&self, x: i128) -> u64 {
        let magnitude = x.unsigned_abs();
        let mut top = high(magnitude);
        if top >= self.q {
            top = self.reduce(top.into());
        }
        let residue = self.reduce(joined(top, magnitude as u64));
        if x < 0 { self.sub(0, residue) } else { residue }
    }
}

impl TwoWordModulus {
    /// It starts from the reciprocal of d's high word, which is at most 4 too large.
    #[inline]
    pub fn new(q: u128) -> Self {
        let shift = q.leading_zeros();
        let d = q << shift;
        let mut reciprocal = word_reciprocal(high(d));

        // It is small enough once (2^64 + reciprocal)·d has no more than three words.
        loop {
            let below = u128::from(high(wide::mul(reciprocal, d as u64)));
            let top_words = (wide::mul(reciprocal, high(d)) + below).checked_add(d);
            if top_words.is_some() {
                return Self {
                    q,
                    shift,
                    d,
                    reciprocal,
                };
            }
            reciprocal -= 1;
        }
    }

    /// `(2^64·top + low) mod d`, for `top < d`.
    #[inline(always)]
    fn remainder(&self, top: u128, low: u64) -> u128 {
        let estimate = wide::mul(self.reciprocal, high(top)).wrapping_add(top);
        let quotient = high(estimate);
        let middle = (top as u64).wrapping_sub(quotient.wrapping_mul(high(self.d)));
        let r = joined(middle, low)
            .wrapping_sub(wide::mul(quotient, self.d as u64))
            .wrapping_sub(self.d);
        let r = select_unpredictable(high(r) >= estimate as u64, r.wrapping_add(self.d), r);
        if r >= self.d { r - self.d } else { r }
    }
}

impl MachineRing for TwoWordModulus {
    type Residue = u128;

    #[inline]
    fn modulus(&self) -> u128 {
        self.q
    }

    /// With `a < 2^128` and `b, c < q`, the shifted `a·b + c` is below `2^128·d`.
    #[inline(always)]
    fn mul_add(&self, a: u128, b: u128, c: u128) -> u128 {
        let shift = self.shift % 64;
        let b = b << shift;
        let c = c << shift;

        // The schoolbook product. A product of two words plus two more words fits two words.
        let first = wide::mul(a as u64, b as u64) + u128::from(c as u64);
        let second = wide::mul(high(a), b as u64) + u128::from(high(first)) + u128::from(high(c));
        let third = wide::mul(a as u64, high(b)) + u128::from(second as u64);
        let top = wide::mul(high(a), high(b)) + u128::from(high(second)) + u128::from(high(third));

        let top = self.remainder(top, third as u64);
        self.remainder(top, first as u64) >> shift
    }

    #[inline]
    fn signed(&self, x: i128) -> u128 {
        let mut residue = x.unsigned_abs();
        if residue >= self.q {
            residue = self.mul(residue, 1);
        }
        if x < 0 { self.sub(0, residue) } else { residue }
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use num_bigint::BigInt;

    use super::*;

    /// Numbers next to each of a few powers of two, and some with no pattern.
    fn edges() -> Vec<u128> {
        let near = [0, 1, 31, 32, 62, 63, 64, 65, 100, 126, 127]
            .into_iter()
            .flat_map(|bits| {
                let x = 1u128 << bits;
                [
                    x - 1,
                    x,
                    x + 1,
                    x + (x - 1),
                    x + x / 3,
                    x + (u128::from(u64::MAX) % x),
                ]
            });
        near.chain((1..=10).map(|i| 3u128.pow(8 * i))).collect()
    }

    fn check<R: MachineRing>(ring: R, q: u128) {
        let residue = |x: BigInt| u128::try_from(x.mod_floor(&q.into())).unwrap();
        let numbers: Vec<i128> = edges().into_iter().map(|x| x as i128).collect();
        for &a in &numbers {
            assert_eq!(ring.signed(a).into(), residue(a.into()), "{a} modulo {q}");
            for &b in numbers.iter().step_by(3) {
                let found = ring.mul_add(ring.signed(a), ring.signed(!b), ring.signed(-1));
                assert_eq!(
                    found.into(),
                    residue(BigInt::from(a) * !b - 1),
                    "{a}, {b} modulo {q}"
                );
            }
        }
    }

    #[test]
    fn products_are_right_at_every_edge() {
        for q in edges() {
            match u64::try_from(q) {
                Ok(0) => {}
                Ok(word) => check(OneWordModulus::new(word), q),
                Err(_) => {
                    let ring = TwoWordModulus::new(q);
                    let reciprocal = ((BigInt::ONE << 192) - 1) / ring.d - (BigInt::ONE << 64);
                    assert_eq!(BigInt::from(ring.reciprocal), reciprocal);
                    check(ring, q);
                }
            }
        }
    }
}
