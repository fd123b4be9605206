//! Rings that choose among other rings at each operation, so that a task is compiled fewer times.
//!
//! The choice costs little beside a product of several words, or of 128 bits on a 32-bit target.

use num_bigint::{BigInt, BigUint};

use super::big::Big;
use super::short::{HalfWordRing, LiftedHalfWord};
use super::traits::{Arithmetic, Ring, one_number};
use super::word::{LiftedWord, Montgomery, Word};
use super::words::{self, LiftedWords, MultiwordRing};
use crate::error::Result;
use crate::tuned::arith::long::context::Context;

/// Defines a ring that is one of several, and its residue, which is always of the kind of the ring
/// that made it.
macro_rules! choice_of_rings {
    (
        $(#[$doc:meta])* $Choice:ident, $Residue:ident, $($Kind:ident($Inner:ty)),*
    ) => {
        $(#[$doc])*
        pub enum $Choice<'a> {
            $($Kind($Inner),)*
        }

        impl Arithmetic for $Choice<'_> {
            type Element = $Residue;

            one_number!();

            const IS_INLINE: bool = false;

            #[inline(never)]
            fn small(&self, x: u64) -> $Residue {
                match self {
                    $(Self::$Kind(ring) => $Residue::$Kind(ring.small(x)),)*
                }
            }

            fn element(&self, x: &BigInt, cx: &mut Context) -> Result<$Residue> {
                match self {
                    $(Self::$Kind(ring) => ring.element(x, cx).map($Residue::$Kind),)*
                }
            }

            choice_of_rings!(@binary add, $Residue, $($Kind)*);
            choice_of_rings!(@binary sub, $Residue, $($Kind)*);
            choice_of_rings!(@binary mul, $Residue, $($Kind)*);

            fn finish(&self) -> Result<()> {
                match self {
                    $(Self::$Kind(ring) => ring.finish(),)*
                }
            }
        }

        impl Ring for $Choice<'_> {
            fn modulus(&self) -> BigUint {
                match self {
                    $(Self::$Kind(ring) => ring.modulus(),)*
                }
            }

            fn value(&self, a: &$Residue) -> BigUint {
                match (self, a) {
                    $((Self::$Kind(ring), $Residue::$Kind(a)) => ring.value(a),)*
                    _ => unreachable!(),
                }
            }
        }

        impl Clone for $Residue {
            #[inline(never)]
            fn clone(&self) -> Self {
                match self {
                    $(Self::$Kind(x) => Self::$Kind(Clone::clone(x)),)*
                }
            }
        }
    };
    (@binary $operation:ident, $Residue:ident, $($Kind:ident)*) => {
        #[inline(never)]
        fn $operation(&self, a: &$Residue, b: &$Residue) -> $Residue {
            match (self, a, b) {
                $((Self::$Kind(ring), $Residue::$Kind(a), $Residue::$Kind(b)) => {
                    $Residue::$Kind(ring.$operation(a, b))
                })*
                _ => unreachable!(),
            }
        }
    };
}

choice_of_rings! {
    /// Any modulus, on a 32-bit target.
    AnyRing, AnyResidue,
    Short(HalfWordRing), Odd(Montgomery), Even(Word), Long(Big<'a>)
}

choice_of_rings! {
    /// Any modulus past one word.
    LongRing, LongResidue,
    Two(MultiwordRing<2>), Four(MultiwordRing<4>), Eight(MultiwordRing<8>), Long(Big<'a>)
}

pub enum AnyResidue {
    Short(LiftedHalfWord),
    Odd(LiftedWord),
    Even(u64),
    Long(BigUint),
}

pub enum LongResidue {
    Two(LiftedWords<2>),
    Four(LiftedWords<4>),
    Eight(LiftedWords<8>),
    Long(BigUint),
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
