//! Arithmetic on residues, for code that is written once for every modulus.

mod any;
mod big;
mod costs;
mod dispatch;
mod short;
mod vector;
mod word;
mod words;

use num_bigint::{BigInt, BigUint};

pub use self::big::Big;
pub use self::costs::RingPrices;
pub(crate) use self::dispatch::{RingTask, in_scalar_ring, side_by_side};
pub use self::vector::Moduli;
pub use self::word::{Montgomery, Word};

use super::long::context::Context;
use crate::error::{Error, Result};
use crate::job::meter::Meter;
use crate::target::SMALL;

/// Sums and products of residues. An element holds `WIDTH` numbers side by side, which go through
/// the same steps.
pub(crate) trait Arithmetic: Sync {
    type Element: Clone + Send + Sync;

    /// One of an element's numbers, as a table keeps it.
    type Entry: Clone + Send + Sync;

    const WIDTH: usize = 1;

    /// Whether its operations are so short that a loop is worth a copy for each of its shapes.
    const IS_INLINE: bool = !SMALL;

    /// Runs a hot loop. What `body` calls must be `#[inline(always)]`.
    #[inline(always)]
    fn enter<T>(&self, body: impl FnOnce() -> T) -> T {
        body()
    }

    fn small(&self, x: u64) -> Self::Element;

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

    /// By squaring, from the lowest bit up, so that the squares need not wait for the products. 0^0
    /// = 1. The caller counts the work; the meter is only asked, between words of the exponent.
    fn pow(
        &self,
        base: &Self::Element,
        exponent: &BigUint,
        meter: &mut Meter,
    ) -> Result<Self::Element> {
        let (mut power, mut square, mut left) = (self.small(1), base.clone(), exponent.bits());
        for word in exponent.iter_u64_digits() {
            self.enter(
                #[inline(always)]
                || {
                    for bit in 0..left.min(64) {
                        if word >> bit & 1 == 1 {
                            power = self.mul(&power, &square);
                        }
                        square = self.mul(&square, &square);
                    }
                },
            );
            left = left.saturating_sub(64);
            if left > 0 {
                self.finish().and(meter.advance(0.0))?;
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
use one_number;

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

/// A modulus, if it is 1 or more.
pub(crate) fn checked_modulus(modulus: &BigInt) -> Result<&BigUint> {
    if *modulus > BigInt::ZERO {
        Ok(modulus.magnitude())
    } else {
        Err(Error::InvalidModulus)
    }
}

impl Context<'_> {
    /// `base^exponent` in `0..q`. `None` if that takes an inverse, and there is none.
    pub fn pow_modulo(
        &mut self,
        base: &BigInt,
        exponent: &BigInt,
        q: &BigUint,
    ) -> Result<Option<BigUint>> {
        let base = self.residue(base, q)?;
        let Some(base) = (if *exponent < BigInt::ZERO {
            self.inverse(&base, q)?
        } else {
            Some(base)
        }) else {
            return Ok(None);
        };
        let ring = Big::new(q, self)?;
        let power = ring.pow(&base, exponent.magnitude(), &mut self.meter)?;
        ring.finish()
            .and(
                self.meter
                    .spend(RingPrices::new(q.bits()).power(exponent.bits())),
            )
            .map(|()| Some(power))
    }
}

#[cfg(test)]
mod tests {
    use num_integer::Integer;

    use super::*;
    use crate::arith::lanes::Backend;

    struct Agrees;

    impl RingTask<Context<'_>> for Agrees {
        type Output = ();

        fn run<R: Ring>(self, ring: &R, _: RingPrices, cx: &mut Context) -> Result<()> {
            agrees_with_bigint(ring, cx)
        }
    }

    fn agrees_with_bigint<R: Ring>(ring: &R, cx: &mut Context) -> Result<()> {
        let q = BigInt::from(ring.modulus());
        let edges = [
            BigInt::ZERO,
            BigInt::ONE,
            &q / 2,
            &q - 2,
            &q - 1,
            -&q - 1,
            u64::MAX.into(),
        ];
        for (x, y) in edges.iter().flat_map(|x| edges.iter().map(move |y| (x, y))) {
            let (a, b) = (ring.element(x, cx)?, ring.element(y, cx)?);
            let exponent = y.magnitude() % (BigUint::ONE << 70u8);
            let power = x.modpow(&exponent.clone().into(), &q);
            let pairs = [
                (ring.add(&a, &b), x + y),
                (ring.sub(&a, &b), x - y),
                (ring.mul(&a, &b), x * y),
            ];
            for (found, expected) in pairs
                .into_iter()
                .chain([(ring.pow(&a, &exponent, &mut cx.meter)?, power)])
            {
                assert_eq!(
                    BigInt::from(ring.value(&found)),
                    expected.mod_floor(&q),
                    "{x}, {y} mod {q}"
                );
            }
        }
        assert_eq!(ring.value(&ring.small(u64::MAX)), u64::MAX % ring.modulus());
        Ok(())
    }

    /// Asks the job to stop, and then multiplies without looking at the meter.
    struct CubeAfterStopping<'a>(&'a core::sync::atomic::AtomicBool);

    impl RingTask<Context<'_>> for CubeAfterStopping<'_> {
        type Output = BigUint;

        fn run<R: Ring>(self, ring: &R, _: RingPrices, _: &mut Context) -> Result<BigUint> {
            self.0.store(true, core::sync::atomic::Ordering::Relaxed);
            let two = ring.small(2);
            Ok(ring.value(&ring.mul(&ring.mul(&two, &two), &two)))
        }
    }

    /// The bits of an element, and whether it owns an allocation.
    struct ElementLayout;

    impl RingTask<Context<'_>> for ElementLayout {
        type Output = (usize, bool);

        fn run<R: Ring>(self, _: &R, _: RingPrices, _: &mut Context) -> Result<(usize, bool)> {
            Ok((
                8 * size_of::<R::Element>(),
                core::mem::needs_drop::<R::Element>(),
            ))
        }
    }

    #[test]
    fn a_scalar_ring_of_a_few_words_has_no_lanes_and_does_not_allocate() {
        if crate::target::SHORT_PRODUCTS {
            return;
        }
        let cx = &mut Context::unwatched(Backend::fastest());
        for (exponent, bits) in [(31u32, 64), (61, 64), (89, 128), (255, 256), (512, 512)] {
            let q = (BigUint::ONE << exponent) - 1u8;
            assert_eq!(in_scalar_ring(&q, ElementLayout, cx), Ok((bits, false)));
        }
    }

    #[test]
    fn every_ring_is_right_at_the_edges_of_a_word() {
        let cx = &mut Context::unwatched(Backend::fastest());
        for q in [1u128, 1 << 32, 1 << 49, 1 << 63, 1 << 64]
            .into_iter()
            .flat_map(|q| (q - 2.min(q - 1))..q + 3)
        {
            in_scalar_ring(&q.into(), Agrees, cx).unwrap();
            for backend in Backend::all() {
                side_by_side(&q.into(), Agrees, &mut Context::unwatched(backend)).unwrap();
            }
            agrees_with_bigint(&any::AnyRing::new(&q.into(), cx).unwrap(), cx).unwrap();
            agrees_with_bigint(&Word(q.min(u64::MAX.into()) as u64), cx).unwrap();
        }
    }

    #[test]
    fn a_few_words_are_right_on_both_sides_of_each_length() {
        for (bits, offset) in [128u32, 192, 256, 512]
            .into_iter()
            .flat_map(|bits| [0u8, 1, 2, 4].map(|i| (bits, i)))
        {
            let q = (BigUint::ONE << bits) - 3u8 + offset;
            side_by_side(&q, Agrees, &mut Context::unwatched(Backend::fastest())).unwrap();
        }
    }

    #[test]
    fn a_long_ring_is_right_on_both_sides_of_its_threshold_and_remembers_a_cancellation() {
        let stop = core::sync::atomic::AtomicBool::new(false);
        let once = || stop.swap(false, core::sync::atomic::Ordering::Relaxed);
        let cx = &mut Context::unwatched(Backend::fastest());
        for bits in [big::SHORT_BITS, big::SHORT_BITS + 1, 12_000] {
            agrees_with_bigint(&Big::new(&((BigUint::ONE << bits) - 3u8), cx).unwrap(), cx)
                .unwrap();
        }
        cx.meter = Meter::start(1.0, None, Some(&once)).unwrap();
        let cube = in_scalar_ring(&(BigUint::ONE << 9000u32), CubeAfterStopping(&stop), cx);
        assert_eq!(cube, Err(Error::Cancelled));
    }
}
