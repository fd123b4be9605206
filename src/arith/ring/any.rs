//! One ring for every modulus, so that a 32-bit target links one copy of each route. It chooses at
//! each operation, which costs little beside a product of 128 bits on such a target.

use num_bigint::{BigInt, BigUint};

use super::big::Big;
use super::short::{HalfWordRing, LiftedHalfWord};
use super::traits::{Arithmetic, Ring, one_number};
use super::word::{LiftedWord, Montgomery, Word};
use crate::arith::long::context::Context;
use crate::error::Result;

pub enum AnyRing<'a> {
    Short(HalfWordRing),
    Odd(Montgomery),
    Even(Word),
    Long(Big<'a>),
}

/// Always of the kind of the ring that made it.
pub enum AnyResidue {
    Short(LiftedHalfWord),
    Odd(LiftedWord),
    Even(u64),
    Long(BigUint),
}

impl Clone for AnyResidue {
    // A derived `clone` would be copied into every caller.
    #[inline(never)]
    fn clone(&self) -> Self {
        match self {
            Self::Short(x) => Self::Short(*x),
            Self::Odd(x) => Self::Odd(*x),
            Self::Even(x) => Self::Even(*x),
            Self::Long(x) => Self::Long(x.clone()),
        }
    }
}

/// Evaluates `$body` in the ring within, with the elements `$x` unwrapped, and `$wrap` to wrap a
/// new one.
macro_rules! within {
    ($any:expr, |$ring:ident, $wrap:pat_param $(, $x:ident)*| $body:expr) => {
        within!(@ $any, $ring, $wrap, ($($x)*), $body, Short Odd Even Long)
    };
    (@ $any:expr, $ring:ident, $wrap:pat, $xs:tt, $body:expr, $($Kind:ident)*) => {
        match $any {
            $(AnyRing::$Kind($ring) => within!(@@ $Kind, $wrap, $xs, $body),)*
        }
    };
    (@@ $Kind:ident, $wrap:pat, ($($x:ident)*), $body:expr) => {{
        let $wrap = AnyResidue::$Kind;
        $(let AnyResidue::$Kind($x) = $x else { unreachable!() };)*
        $body
    }};
}

impl<'a> AnyRing<'a> {
    pub(crate) fn new(q: &BigUint, cx: &mut Context<'a>) -> Result<Self> {
        Ok(match u64::try_from(q) {
            Ok(q) if q % 2 == 0 => Self::Even(Word(q)),
            Ok(q) if q >> 32 == 0 => Self::Short(HalfWordRing::new(q as u32)),
            Ok(q) => Self::Odd(Montgomery::new(q)),
            Err(_) => Self::Long(Big::new(q, cx)?),
        })
    }
}

impl Arithmetic for AnyRing<'_> {
    type Element = AnyResidue;

    one_number!();

    const IS_INLINE: bool = false;

    #[inline(never)]
    fn small(&self, x: u64) -> AnyResidue {
        within!(self, |ring, wrap| wrap(ring.small(x)))
    }

    fn element(&self, x: &BigInt, cx: &mut Context) -> Result<AnyResidue> {
        within!(self, |ring, wrap| ring.element(x, cx).map(wrap))
    }

    #[inline(never)]
    fn add(&self, a: &AnyResidue, b: &AnyResidue) -> AnyResidue {
        within!(self, |ring, wrap, a, b| wrap(ring.add(a, b)))
    }

    #[inline(never)]
    fn sub(&self, a: &AnyResidue, b: &AnyResidue) -> AnyResidue {
        within!(self, |ring, wrap, a, b| wrap(ring.sub(a, b)))
    }

    #[inline(never)]
    fn mul(&self, a: &AnyResidue, b: &AnyResidue) -> AnyResidue {
        within!(self, |ring, wrap, a, b| wrap(ring.mul(a, b)))
    }

    fn finish(&self) -> Result<()> {
        if let Self::Long(ring) = self {
            ring.finish()
        } else {
            Ok(())
        }
    }
}

impl Ring for AnyRing<'_> {
    fn modulus(&self) -> BigUint {
        within!(self, |ring, _| ring.modulus())
    }

    fn value(&self, a: &AnyResidue) -> BigUint {
        within!(self, |ring, _, a| ring.value(a))
    }
}
