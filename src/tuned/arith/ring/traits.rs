//! What every ring provides.

use num_bigint::{BigInt, BigUint};

use crate::error::{Error, Result};
use crate::job::meter::Meter;
use crate::tuned::arith::long::context::Context;

/// Sums and products of residues. An element holds `WIDTH` numbers side by side, which go through
/// the same steps.
pub(crate) trait Arithmetic: Sync {
    type Element: Clone + Send + Sync;

    /// One of an element's numbers, as a table keeps it.
    type Entry: Clone + Send + Sync;

    /// The number of places in an element.
    const WIDTH: usize = 1;

    /// Whether its operations are so short that a loop is worth a copy for each of its shapes.
    const IS_INLINE: bool = true;

    /// Runs a hot loop. What `body` calls must be `#[inline(always)]`.
    #[inline(always)]
    fn enter<T>(&self, body: impl FnOnce() -> T) -> T {
        body()
    }

    /// The word x, in every place.
    fn small(&self, x: u64) -> Self::Element;

    /// Any integer x, in every place.
    fn element(&self, x: &BigInt, cx: &mut Context) -> Result<Self::Element>;

    /// The numbers `x(0)`, `x(1)`, … side by side.
    #[inline(always)]
    fn numbers(&self, x: impl Fn(usize) -> u64) -> Self::Element {
        self.small(x(0))
    }

    /// The entries `x(0)`, `x(1)`, … side by side.
    fn gather<'t>(&self, x: impl Fn(usize) -> &'t Self::Entry) -> Self::Element
    where
        Self::Entry: 't;

    /// The number in one place.
    fn entry(&self, a: &Self::Element, place: usize) -> Self::Entry;

    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    /// `a·b + c`, perhaps not reduced. It may be the `a` of another such call, or go to
    /// [`add`](Self::add).
    #[inline(always)]
    fn mul_add_loosely(
        &self,
        a: &Self::Element,
        b: &Self::Element,
        c: &Self::Element,
    ) -> Self::Element {
        self.add(&self.mul(a, b), c)
    }

    /// [`add`](Self::add) outside a hot loop, where one copy of its code serves.
    #[inline(never)]
    fn add_cold(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.enter(
            #[inline(always)]
            || self.add(a, b),
        )
    }

    /// The same for [`sub`](Self::sub).
    #[inline(never)]
    fn sub_cold(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.enter(
            #[inline(always)]
            || self.sub(a, b),
        )
    }

    /// The same for [`mul`](Self::mul).
    #[inline(never)]
    fn mul_cold(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.enter(
            #[inline(always)]
            || self.mul(a, b),
        )
    }

    /// Fails if the job was cancelled inside a product. No result counts until this has passed.
    fn finish(&self) -> Result<()> {
        Ok(())
    }

    /// `base^exponent`, with 0^0 = 1. It squares from the lowest bit up, so that the squares need
    /// not wait for the products.
    ///
    /// The caller counts the work. The meter is only asked whether to stop, between the words of
    /// the exponent.
    fn pow(
        &self,
        base: &Self::Element,
        exponent: &BigUint,
        meter: &mut Meter,
    ) -> Result<Self::Element> {
        let mut power = self.small(1);
        let mut square = base.clone();
        let mut bits_left = exponent.bits();
        for word in exponent.iter_u64_digits() {
            self.enter(
                #[inline(always)]
                || {
                    for bit in 0..bits_left.min(64) {
                        if word >> bit & 1 == 1 {
                            power = self.mul(&power, &square);
                        }
                        square = self.mul(&square, &square);
                    }
                },
            );
            bits_left = bits_left.saturating_sub(64);
            if bits_left > 0 {
                self.finish()?;
                meter.advance(0.0)?;
            }
        }
        Ok(power)
    }
}

/// The items of [`Arithmetic`] for an element that holds one number.
macro_rules! one_number {
    () => {
        type Entry = Self::Element;

        #[inline(always)]
        fn gather<'t>(&self, x: impl Fn(usize) -> &'t Self::Entry) -> Self::Element
        where
            Self::Entry: 't,
        {
            Clone::clone(x(0))
        }

        #[inline(always)]
        fn entry(&self, a: &Self::Element, _: usize) -> Self::Entry {
            Clone::clone(a)
        }
    };
}
pub(super) use one_number;

/// Arithmetic modulo one Q ≥ 1.
pub(crate) trait Ring: Arithmetic {
    fn modulus(&self) -> BigUint;

    /// The number in `0..Q` that `a` stands for, or the first of them.
    fn value(&self, a: &Self::Element) -> BigUint;

    /// `1/a`, where that must exist.
    fn inverse(&self, a: &Self::Element, cx: &mut Context) -> Result<Self::Element> {
        let inverse = cx.inverse(&self.value(a), &self.modulus())?;
        self.finish()?;
        self.element(&inverse.ok_or(Error::NO_INVERSE)?.into(), cx)
    }
}
