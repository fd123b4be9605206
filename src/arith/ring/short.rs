//! An odd modulus of 32 bits, by Montgomery's product. It needs no product of over 64 bits.

use num_bigint::{BigInt, BigUint};

use super::{Arithmetic, Ring, one_number};
use crate::arith::long::context::Context;
use crate::arith::word::inverse::inverse_modulo_word_size;
use crate::error::Result;

/// q, with 1/q modulo R and R² modulo q, for R = 2^32.
pub struct Short {
    q: u32,
    q_inverse: u32,
    r_squared: u32,
}

/// x·R modulo q.
#[derive(Clone, Copy)]
pub struct Lifted(u32);

impl Short {
    pub fn new(q: u32) -> Self {
        let wide = u64::from(q);
        Self {
            q,
            q_inverse: inverse_modulo_word_size(wide) as u32,
            r_squared: (wide.wrapping_neg() % wide) as u32,
        }
    }
}

impl Arithmetic for Short {
    type Element = Lifted;

    one_number!();

    #[inline]
    fn small(&self, x: u64) -> Lifted {
        let short = u32::try_from(x).unwrap_or_else(|_| (x % u64::from(self.q)) as u32);
        self.mul(&Lifted(short), &Lifted(self.r_squared))
    }

    fn element(&self, x: &BigInt, cx: &mut Context) -> Result<Lifted> {
        Ok(self.small(
            cx.residue(x, &self.q.into())?
                .try_into()
                .unwrap_or_default(),
        ))
    }

    #[inline(always)]
    fn add(&self, a: &Lifted, b: &Lifted) -> Lifted {
        self.sub(a, &Lifted(self.q - b.0))
    }

    /// The high half of a difference is all ones just where it borrows. That takes no branch on any
    /// target.
    #[inline(always)]
    fn sub(&self, a: &Lifted, b: &Lifted) -> Lifted {
        let difference = u64::from(a.0).wrapping_sub(b.0.into());
        Lifted((difference as u32).wrapping_add((difference >> 32) as u32 & self.q))
    }

    /// If either is below q. With k ≡ ab/q (mod R), ab and kq have equal low halves, and both high
    /// halves are below q.
    #[inline(always)]
    fn mul(&self, a: &Lifted, b: &Lifted) -> Lifted {
        let ab = u64::from(a.0) * u64::from(b.0);
        let kq = u64::from((ab as u32).wrapping_mul(self.q_inverse)) * u64::from(self.q);
        self.sub(&Lifted((ab >> 32) as u32), &Lifted((kq >> 32) as u32))
    }
}

impl Ring for Short {
    fn modulus(&self) -> BigUint {
        self.q.into()
    }

    fn value(&self, a: &Lifted) -> BigUint {
        self.mul(a, &Lifted(1)).0.into()
    }
}
