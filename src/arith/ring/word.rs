//! A modulus of one word.

use num_bigint::{BigInt, BigUint};

use super::{Arithmetic, Ring, one_number};
use crate::arith::long::context::Context;
use crate::arith::word::inverse::inverse_modulo_word_size;
use crate::arith::word::wide;
use crate::error::Result;

/// Any modulus, by plain division.
pub struct Word(pub u64);

impl Arithmetic for Word {
    type Element = u64;

    one_number!();

    fn small(&self, x: u64) -> u64 {
        x % self.0
    }

    fn element(&self, x: &BigInt, cx: &mut Context) -> Result<u64> {
        Ok(cx
            .residue(x, &self.0.into())?
            .try_into()
            .unwrap_or_default())
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.sub(a, &(self.0 - b))
    }

    #[inline]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        a.wrapping_sub(*b)
            .wrapping_add(core::hint::select_unpredictable(a < b, self.0, 0))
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

/// An odd modulus q, with no division.
pub struct Montgomery {
    q: Word,
    q_inverse: u64,
    r_squared: u64,
}

/// x·R modulo q, where R = 2^64. Only the ring can make one or take x out.
#[derive(Clone, Copy)]
pub struct Lifted(u64);

impl Montgomery {
    pub fn new(q: u64) -> Self {
        let r = q.wrapping_neg() % q;
        Self {
            q: Word(q),
            q_inverse: inverse_modulo_word_size(q),
            r_squared: Word(q).mul(&r, &r),
        }
    }

    /// ab/R, if either is below q. With k ≡ ab/q (mod R), ab and kq have equal low words, and both
    /// high words are below q.
    #[inline]
    fn redc(&self, a: u64, b: u64) -> u64 {
        let ab = wide::mul(a, b);
        let kq = wide::mul((ab as u64).wrapping_mul(self.q_inverse), self.q.0);
        self.q.sub(&((ab >> 64) as u64), &((kq >> 64) as u64))
    }
}

impl Arithmetic for Montgomery {
    type Element = Lifted;

    one_number!();

    #[inline]
    fn small(&self, x: u64) -> Lifted {
        Lifted(self.redc(x, self.r_squared))
    }

    fn element(&self, x: &BigInt, cx: &mut Context) -> Result<Lifted> {
        Ok(self.small(self.q.element(x, cx)?))
    }

    #[inline]
    fn add(&self, a: &Lifted, b: &Lifted) -> Lifted {
        Lifted(self.q.add(&a.0, &b.0))
    }

    #[inline]
    fn sub(&self, a: &Lifted, b: &Lifted) -> Lifted {
        Lifted(self.q.sub(&a.0, &b.0))
    }

    #[inline]
    fn mul(&self, a: &Lifted, b: &Lifted) -> Lifted {
        Lifted(self.redc(a.0, b.0))
    }
}

impl Ring for Montgomery {
    fn modulus(&self) -> BigUint {
        self.q.modulus()
    }

    fn value(&self, a: &Lifted) -> BigUint {
        self.redc(a.0, 1).into()
    }
}
