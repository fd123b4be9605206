//! [`Lanes`] as plain arithmetic: one number modulo many moduli, or many numbers modulo one.
//!
//! Every element is lifted, and at most 0.54p. A sum is reduced, and a product keeps that bound:
//! 1/2 + 0.54²/8 < 0.54.

use num_bigint::{BigInt, BigUint, Sign};

use super::traits::{Arithmetic, Ring, one_number};
use crate::error::Result;
use crate::tuned::arith::lanes::Lanes;
use crate::tuned::arith::long::context::Context;

/// Horner's rule takes a digit of 32 bits in the time of two products, since each waits for the
/// last.
const BITS_PER_PRODUCT: f64 = 16.0;

/// The items of [`Arithmetic`] that the two kinds share. Each has its lanes as its first field.
macro_rules! operations {
    () => {
        type Element = L::Vector;

        #[inline(always)]
        fn enter<T>(&self, body: impl FnOnce() -> T) -> T {
            self.0.enter(body)
        }

        #[inline(always)]
        fn add(&self, a: &L::Vector, b: &L::Vector) -> L::Vector {
            self.0.reduce(self.0.add(*a, *b))
        }

        #[inline(always)]
        fn sub(&self, a: &L::Vector, b: &L::Vector) -> L::Vector {
            self.0.reduce(self.0.sub(*a, *b))
        }

        #[inline(always)]
        fn mul(&self, a: &L::Vector, b: &L::Vector) -> L::Vector {
            self.0.mul(*a, *b)
        }

        /// At most 1.13p, since 1/2 + 1.13·0.54/8 + 0.54 < 1.13.
        #[inline(always)]
        fn mul_add_loosely(&self, a: &L::Vector, b: &L::Vector, c: &L::Vector) -> L::Vector {
            self.0.add(self.0.mul(*a, *b), *c)
        }
    };
}

/// One number, modulo a vector of the Chinese remainder theorem's moduli. It serves the exact
/// routes.
///
/// The second field holds the tables of a transform, where the moduli suit one.
pub struct Moduli<L, T = ()>(pub L, pub T);

impl<L: Lanes, T> Moduli<L, T> {
    /// x modulo each of the moduli.
    pub fn number(&self, x: &BigUint) -> L::Vector {
        self.horner(x.iter_u32_digits().rev(), false)
    }

    /// `a/b`, where b must be a unit.
    pub fn quotient(&self, a: &L::Vector, b: &L::Vector) -> L::Vector {
        let lanes = &self.0;
        // The factors R cancel, so one more is put in.
        lanes.enter(
            #[inline(always)]
            || {
                let inverse = lanes.lift(lanes.inverse(*b));
                lanes.reduce(lanes.lift(lanes.mul(*a, inverse)))
            },
        )
    }

    /// The number with these digits in base 2^32, from the top.
    fn horner(&self, digits: impl Iterator<Item = u32>, is_negative: bool) -> L::Vector {
        let lanes = &self.0;
        lanes.enter(
            #[inline(always)]
            || {
                let mut x = lanes.with_digits(lanes.splat(0), digits);
                if is_negative {
                    x = lanes.sub(lanes.splat(0), x);
                }
                lanes.reduce(lanes.lift(x))
            },
        )
    }
}

impl<L: Lanes, X: Sync> Arithmetic for Moduli<L, X> {
    operations!();
    one_number!();

    fn small(&self, x: u64) -> L::Vector {
        match u32::try_from(x) {
            Ok(x) => self.enter(
                #[inline(always)]
                || self.0.lifted(x.into()),
            ),
            Err(_) => self.number(&x.into()),
        }
    }

    fn element(&self, x: &BigInt, cx: &mut Context) -> Result<L::Vector> {
        cx.meter
            .spend(L::price(x.bits() as f64 / BITS_PER_PRODUCT))?;
        Ok(self.horner(x.iter_u32_digits().rev(), x.sign() == Sign::Minus))
    }
}

/// Many numbers modulo one q, which is in every lane. It serves moduli of up to 49 bits, on a
/// processor with a vector unit, for work that has many independent numbers.
pub struct RepeatedModulus<L>(pub L, pub u64);

impl<L: Lanes> Arithmetic for RepeatedModulus<L> {
    operations!();

    type Entry = L::Scalar;

    const WIDTH: usize = L::WIDTH;

    fn small(&self, x: u64) -> L::Vector {
        self.enter(
            #[inline(always)]
            || self.0.reduce(self.0.lifted((x % self.1) as i64)),
        )
    }

    fn element(&self, x: &BigInt, cx: &mut Context) -> Result<L::Vector> {
        let residue = cx.residue(x, &self.1.into())?;
        Ok(self.small(residue.try_into().unwrap_or_default()))
    }

    #[inline(always)]
    fn numbers(&self, x: impl Fn(usize) -> u64) -> L::Vector {
        let below_q = |x: u64| if x < self.1 { x } else { x % self.1 };
        let plain = self.0.gather(|lane| below_q(x(lane)) as i64);
        self.0.reduce(self.0.lift(plain))
    }

    #[inline(always)]
    fn gather<'t>(&self, x: impl Fn(usize) -> &'t L::Scalar) -> L::Vector {
        self.0.load(|lane| *x(lane))
    }

    #[inline(always)]
    fn entry(&self, a: &L::Vector, place: usize) -> L::Scalar {
        self.0.unload(a, place)
    }
}

impl<L: Lanes> Ring for RepeatedModulus<L> {
    fn modulus(&self) -> BigUint {
        self.1.into()
    }

    fn value(&self, a: &L::Vector) -> BigUint {
        let plain = self.0.mul(*a, self.0.splat(1));
        let residue = self.0.lane(&plain, 0).rem_euclid(self.1 as i64);
        residue.unsigned_abs().into()
    }
}
