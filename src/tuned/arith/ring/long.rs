//! Any modulus past one word. The ring is chosen anew at each operation, so that a task is compiled
//! once for all lengths. That can add half to the time of a short, hot loop.

use num_bigint::{BigInt, BigUint};

use super::big::Big;
use super::traits::{Arithmetic, Ring, one_number};
use super::words::{self, LiftedWords, MultiwordRing};
use crate::error::Result;
use crate::tuned::arith::long::context::Context;

pub enum LongRing<'a> {
    Two(MultiwordRing<2>),
    Four(MultiwordRing<4>),
    Eight(MultiwordRing<8>),
    Long(Big<'a>),
}

/// It is always of the kind of the ring that made it.
#[derive(Clone)]
pub enum LongResidue {
    Two(LiftedWords<2>),
    Four(LiftedWords<4>),
    Eight(LiftedWords<8>),
    Long(BigUint),
}

impl<'a> LongRing<'a> {
    pub(crate) fn new(q: &BigUint, cx: &mut Context<'a>) -> Result<Self> {
        Ok(match words::length(q) {
            Some(2) => Self::Two(MultiwordRing::new(q)),
            Some(4) => Self::Four(MultiwordRing::new(q)),
            Some(8) => Self::Eight(MultiwordRing::new(q)),
            _ => Self::Long(Big::new(q, cx)?),
        })
    }
}

/// Evaluates `body` with the inner `ring` and the inner residues. `wrap` makes a residue outer again.
macro_rules! inner {
    ($outer:ident, |$ring:ident, $wrap:pat_param $(, $x:ident)*| $body:expr) => {
        inner!(@kinds [Two Four Eight Long] $outer, $ring, $wrap, [$($x)*], $body)
    };
    (@kinds [$Kind:ident $($Rest:ident)*] $outer:ident, $ring:ident, $wrap:pat_param, [$($x:ident)*], $body:expr) => {
        if let (Self::$Kind($ring), $(LongResidue::$Kind($x),)*) = ($outer, $($x,)*) {
            let $wrap = LongResidue::$Kind;
            $body
        } else {
            inner!(@kinds [$($Rest)*] $outer, $ring, $wrap, [$($x)*], $body)
        }
    };
    (@kinds [] $($rest:tt)*) => {
        unreachable!()
    };
}

impl Arithmetic for LongRing<'_> {
    type Element = LongResidue;

    one_number!();

    const IS_INLINE: bool = false;

    fn small(&self, x: u64) -> LongResidue {
        inner!(self, |ring, wrap| wrap(ring.small(x)))
    }

    fn element(&self, x: &BigInt, cx: &mut Context) -> Result<LongResidue> {
        inner!(self, |ring, wrap| ring.element(x, cx).map(wrap))
    }

    #[inline(never)]
    fn add(&self, a: &LongResidue, b: &LongResidue) -> LongResidue {
        inner!(self, |ring, wrap, a, b| wrap(ring.add(a, b)))
    }

    #[inline(never)]
    fn sub(&self, a: &LongResidue, b: &LongResidue) -> LongResidue {
        inner!(self, |ring, wrap, a, b| wrap(ring.sub(a, b)))
    }

    #[inline(never)]
    fn mul(&self, a: &LongResidue, b: &LongResidue) -> LongResidue {
        inner!(self, |ring, wrap, a, b| wrap(ring.mul(a, b)))
    }

    fn finish(&self) -> Result<()> {
        inner!(self, |ring, _| ring.finish())
    }
}

impl Ring for LongRing<'_> {
    fn modulus(&self) -> BigUint {
        inner!(self, |ring, _| ring.modulus())
    }

    fn value(&self, a: &LongResidue) -> BigUint {
        inner!(self, |ring, _, a| ring.value(a))
    }
}
