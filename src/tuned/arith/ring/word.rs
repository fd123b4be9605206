//! A modulus of one word.
//!
//! These rings serve 64-bit targets wherever the vector lanes do not: for a modulus past 49 bits,
//! on a processor without them, and for work that has only one number at a time.

use num_bigint::{BigInt, BigUint};

use super::traits::{Arithmetic, Ring, one_number};
use crate::arith::wide;
use crate::error::Result;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::word::inverse::inverse_modulo_word_size;

/// Any modulus, by plain division. It is for even ones, which Montgomery's product cannot take.
pub struct Word(pub u64);

impl Arithmetic for Word {
    type Element = u64;

    one_number!();

    #[inline]
    fn small(&self, x: u64) -> u64 {
        x % self.0
    }

    fn element(&self, x: &BigInt, cx: &mut Context) -> Result<u64> {
        let residue = cx.residue(x, &self.0.into())?;
        Ok(residue.try_into().unwrap_or_default())
    }

    /// `a − (q − b)`, since `a + b` could overflow.
    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.sub(a, &(self.0 - b))
    }

    #[inline]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        let correction = core::hint::select_unpredictable(a < b, self.0, 0);
        a.wrapping_sub(*b).wrapping_add(correction)
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        if self.0 >> 32 == 0 {
            a * b % self.0
        } else {
            (wide::mul(*a, *b) % u128::from(self.0)) as u64
        }
    }
}

impl Ring for Word {
    fn modulus(&self) -> BigUint {
        self.0.into()
    }

    fn value(&self, a: &u64) -> BigUint {
        (*a).into()
    }
}

/// An odd modulus q, by Montgomery's product with R = 2^64, which needs no division.
pub struct Montgomery {
    q: Word,
    /// 1/q modulo R.
    q_inverse: u64,
    /// R² modulo q.
    r_squared: u64,
}

/// x·R modulo q. Only the ring can make one or take x out.
#[derive(Clone, Copy)]
pub struct LiftedWord(u64);

impl Montgomery {
    pub fn new(q: u64) -> Self {
        let r = q.wrapping_neg() % q;
        Self {
            q: Word(q),
            q_inverse: inverse_modulo_word_size(q),
            r_squared: Word(q).mul(&r, &r),
        }
    }

    /// ab/R modulo q, if either is below q.
    ///
    /// With k ≡ ab/q (mod R), ab and kq have equal low words. So `(ab − kq)/R` is the difference of
    /// their high words, which are both below q.
    #[inline]
    fn product_over_r(&self, a: u64, b: u64) -> u64 {
        let ab = wide::mul(a, b);
        let kq = wide::mul((ab as u64).wrapping_mul(self.q_inverse), self.q.0);
        self.q.sub(&((ab >> 64) as u64), &((kq >> 64) as u64))
    }
}

impl Arithmetic for Montgomery {
    type Element = LiftedWord;

    one_number!();

    #[inline]
    fn small(&self, x: u64) -> LiftedWord {
        LiftedWord(self.product_over_r(x, self.r_squared))
    }

    fn element(&self, x: &BigInt, cx: &mut Context) -> Result<LiftedWord> {
        Ok(self.small(self.q.element(x, cx)?))
    }

    #[inline]
    fn add(&self, a: &LiftedWord, b: &LiftedWord) -> LiftedWord {
        LiftedWord(self.q.add(&a.0, &b.0))
    }

    #[inline]
    fn sub(&self, a: &LiftedWord, b: &LiftedWord) -> LiftedWord {
        LiftedWord(self.q.sub(&a.0, &b.0))
    }

    #[inline]
    fn mul(&self, a: &LiftedWord, b: &LiftedWord) -> LiftedWord {
        LiftedWord(self.product_over_r(a.0, b.0))
    }
}

impl Ring for Montgomery {
    fn modulus(&self) -> BigUint {
        self.q.modulus()
    }

    fn value(&self, a: &LiftedWord) -> BigUint {
        self.product_over_r(a.0, 1).into()
    }
}
