//! An odd modulus of 32 bits, by Montgomery's product. It needs no product of over 64 bits.
//!
//! It serves 32-bit targets and WebAssembly, where a product of 128 bits takes four
//! multiplications.

use num_bigint::{BigInt, BigUint};

use super::traits::{Arithmetic, Ring, one_number};
use crate::error::Result;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::word::inverse::inverse_modulo_word_size;

/// q, with 1/q modulo R and R² modulo q, for R = 2^32.
pub struct HalfWordRing {
    q: u32,
    q_inverse: u32,
    r_squared: u32,
}

/// x·R modulo q.
#[derive(Clone, Copy)]
pub struct LiftedHalfWord(u32);

impl HalfWordRing {
    pub fn new(q: u32) -> Self {
        let wide = u64::from(q);
        Self {
            q,
            q_inverse: inverse_modulo_word_size(wide) as u32,
            r_squared: (wide.wrapping_neg() % wide) as u32,
        }
    }
}

impl Arithmetic for HalfWordRing {
    type Element = LiftedHalfWord;

    one_number!();

    #[inline]
    fn small(&self, x: u64) -> LiftedHalfWord {
        let short = u32::try_from(x).unwrap_or_else(|_| (x % u64::from(self.q)) as u32);
        self.mul(&LiftedHalfWord(short), &LiftedHalfWord(self.r_squared))
    }

    fn element(&self, x: &BigInt, cx: &mut Context) -> Result<LiftedHalfWord> {
        let residue = cx.residue(x, &self.q.into())?;
        Ok(self.small(residue.try_into().unwrap_or_default()))
    }

    #[inline(always)]
    fn add(&self, a: &LiftedHalfWord, b: &LiftedHalfWord) -> LiftedHalfWord {
        self.sub(a, &LiftedHalfWord(self.q - b.0))
    }

    /// The high half of a difference is all ones just where it borrows. That takes no branch on any
    /// target.
    #[inline(always)]
    fn sub(&self, a: &LiftedHalfWord, b: &LiftedHalfWord) -> LiftedHalfWord {
        let difference = u64::from(a.0).wrapping_sub(b.0.into());
        let borrow_mask = (difference >> 32) as u32;
        LiftedHalfWord((difference as u32).wrapping_add(borrow_mask & self.q))
    }

    /// ab/R modulo q, if either is below q.
    ///
    /// With k ≡ ab/q (mod R), ab and kq have equal low halves. So `(ab − kq)/R` is the difference
    /// of their high halves, which are both below q.
    #[inline(always)]
    fn mul(&self, a: &LiftedHalfWord, b: &LiftedHalfWord) -> LiftedHalfWord {
        let ab = u64::from(a.0) * u64::from(b.0);
        let kq = u64::from((ab as u32).wrapping_mul(self.q_inverse)) * u64::from(self.q);
        self.sub(
            &LiftedHalfWord((ab >> 32) as u32),
            &LiftedHalfWord((kq >> 32) as u32),
        )
    }
}

impl Ring for HalfWordRing {
    fn modulus(&self) -> BigUint {
        self.q.into()
    }

    fn value(&self, a: &LiftedHalfWord) -> BigUint {
        self.mul(a, &LiftedHalfWord(1)).0.into()
    }
}
