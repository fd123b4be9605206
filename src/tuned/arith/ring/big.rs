//! A modulus of any length.
//!
//! It serves what no faster ring takes: even moduli past one word, and odd ones past 512 bits. Cold
//! code also uses it for any modulus, so as to be compiled only once.

use alloc::vec::Vec;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

use num_bigint::{BigInt, BigUint};

use super::ResidueFractions;
use super::traits::{Arithmetic, Ring, one_number};
use super::word::Word;
use crate::error::{Error, Result};
use crate::job::meter::Meter;
use crate::tuned::arith::lanes::Backend;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::long::division::Divisor;

/// Up to this length, num-bigint's product and remainder are the fastest, and are one short step.
pub const SHORT_BITS: u64 = 4096;

/// One product may take long, so the ring has a meter of its own. Once that is cancelled, each
/// product is zero, and [`finish`](Arithmetic::finish) says so.
pub struct Big<'a> {
    q: Divisor,
    backend: Backend,
    meter: Meter<'a>,
    cancelled: AtomicBool,
}

impl<'a> Big<'a> {
    pub(crate) fn new(q: &BigUint, cx: &mut Context<'a>) -> Result<Self> {
        let q = Divisor::new(q.clone(), q.bits(), f64::INFINITY, cx)?;
        Ok(Self {
            q,
            backend: cx.backend,
            meter: cx.meter.fork(),
            cancelled: AtomicBool::new(false),
        })
    }

    /// The value of each fraction. Their denominator must be a unit.
    pub(crate) fn quotients(
        &self,
        fractions: ResidueFractions<BigUint>,
        cx: &mut Context,
    ) -> Result<Vec<BigUint>> {
        // A cancelled product is zero, which must not be taken for a denominator.
        self.finish()?;
        let inverse = self.inverse(&fractions.denominator, cx)?;
        let mut values = fractions.numerators;
        for value in &mut values {
            *value = self.mul(value, &inverse);
        }
        self.finish()?;
        Ok(values)
    }

    fn long_product(&self, a: &BigUint, b: &BigUint) -> Result<BigUint> {
        self.finish()?;
        let cx = &mut Context::new(self.backend, 1, self.meter.fork());
        Ok(self.q.div_rem(&cx.mul(a, b)?, cx)?.1)
    }
}

impl Arithmetic for Big<'_> {
    type Element = BigUint;

    one_number!();

    const IS_INLINE: bool = false;

    fn small(&self, x: u64) -> BigUint {
        x % &self.q.d
    }

    fn element(&self, x: &BigInt, cx: &mut Context) -> Result<BigUint> {
        cx.residue(x, &self.q.d)
    }

    fn add(&self, a: &BigUint, b: &BigUint) -> BigUint {
        let sum = a + b;
        if sum < self.q.d { sum } else { sum - &self.q.d }
    }

    fn sub(&self, a: &BigUint, b: &BigUint) -> BigUint {
        if a < b { &self.q.d - b + a } else { a - b }
    }

    #[inline(never)]
    fn mul(&self, a: &BigUint, b: &BigUint) -> BigUint {
        if let Ok(q) = u64::try_from(&self.q.d)
            && let Ok(a) = u64::try_from(a)
            && let Ok(b) = u64::try_from(b)
        {
            return Word(q).mul(&a, &b).into();
        }
        if self.q.d.bits() <= SHORT_BITS {
            return a * b % &self.q.d;
        }
        self.long_product(a, b)
            .inspect_err(|_| self.cancelled.store(true, Relaxed))
            .unwrap_or_default()
    }

    fn finish(&self) -> Result<()> {
        if self.cancelled.load(Relaxed) {
            Err(Error::Cancelled)
        } else {
            Ok(())
        }
    }
}

impl Ring for Big<'_> {
    fn modulus(&self) -> BigUint {
        self.q.d.clone()
    }

    fn value(&self, a: &BigUint) -> BigUint {
        a.clone()
    }
}
