//! A modulus of any length.

use core::cell::{Cell, RefCell};

use num_bigint::BigUint;

use super::Ring;
use crate::arith::context::Context;
use crate::arith::division::Divisor;
use crate::error::{Error, Result};

/// Up to this length, num-bigint's product and remainder are the fastest, and are one short step.
pub const SHORT_BITS: u64 = 4096;

/// One product may take long, so the ring has a context of its own. Once that is cancelled, each product is
/// zero, and [`finish`](Ring::finish) says so.
pub struct Big<'a> {
    q: Divisor,
    cx: RefCell<Context<'a>>,
    cancelled: Cell<bool>,
}

impl<'a> Big<'a> {
    pub(crate) fn new(q: &BigUint, cx: &mut Context<'a>) -> Result<Self> {
        let mut own = Context::new(cx.backend, 1, cx.meter.fork());
        let q = Divisor::new(q.clone(), q.bits(), f64::INFINITY, &mut own)?;
        Ok(Self { q, cx: RefCell::new(own), cancelled: Cell::new(false) })
    }

    fn long_product(&self, a: &BigUint, b: &BigUint) -> Result<BigUint> {
        self.finish()?;
        let cx = &mut *self.cx.borrow_mut();
        Ok(self.q.div_rem(&cx.mul(a, b)?, cx)?.1)
    }
}

impl Ring for Big<'_> {
    type Element = BigUint;

    fn modulus(&self) -> BigUint {
        self.q.d.clone()
    }

    fn small(&self, x: u64) -> BigUint {
        x % &self.q.d
    }

    fn reduced(&self, x: BigUint) -> BigUint {
        x
    }

    fn value(&self, a: &BigUint) -> BigUint {
        a.clone()
    }

    fn add(&self, a: &BigUint, b: &BigUint) -> BigUint {
        let sum = a + b;
        if sum < self.q.d { sum } else { sum - &self.q.d }
    }

    fn sub(&self, a: &BigUint, b: &BigUint) -> BigUint {
        if a < b { &self.q.d - b + a } else { a - b }
    }

    fn mul(&self, a: &BigUint, b: &BigUint) -> BigUint {
        if self.q.d.bits() <= SHORT_BITS {
            return a * b % &self.q.d;
        }
        self.long_product(a, b).inspect_err(|_| self.cancelled.set(true)).unwrap_or_default()
    }

    fn finish(&self) -> Result<()> {
        if self.cancelled.get() { Err(Error::Cancelled) } else { Ok(()) }
    }
}
