use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::big::SHORT_BITS;
use super::short::HalfWordRing;
use super::{Big, Ring, RingTask, Word, in_scalar_ring, in_unrolled_ring, side_by_side};
use crate::arith::ring_prices::RingPrices;
use crate::error::{Error, Result};
use crate::job::meter::Meter;
use crate::tuned::arith::lanes::Backend;
use crate::tuned::arith::long::context::Context;

struct AgreesWithBigInt;

impl RingTask<Context<'_>> for AgreesWithBigInt {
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
        let a = ring.element(x, cx)?;
        let b = ring.element(y, cx)?;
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
fn a_ring_of_a_few_words_has_no_lanes_and_does_not_allocate() {
    if crate::target::SHORT_PRODUCTS {
        return;
    }
    let cx = &mut Context::default();
    for (exponent, bits) in [(31u32, 64), (61, 64), (89, 128), (255, 256), (512, 512)] {
        let q = (BigUint::ONE << exponent) - 1u8;
        assert_eq!(in_unrolled_ring(&q, ElementLayout, cx), Ok((bits, false)));
    }
}

#[test]
fn every_ring_is_right_at_the_edges_of_a_word() {
    let cx = &mut Context::default();
    for q in [1u128, 1 << 32, 1 << 49, 1 << 63, 1 << 64]
        .into_iter()
        .flat_map(|q| (q - 2.min(q - 1))..q + 3)
    {
        in_scalar_ring(&q.into(), AgreesWithBigInt, cx).unwrap();
        for backend in Backend::all() {
            side_by_side(
                &q.into(),
                AgreesWithBigInt,
                &mut Context::unwatched(backend),
            )
            .unwrap();
        }
        agrees_with_bigint(&HalfWordRing::new(q as u32 | 1), cx).unwrap();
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
        side_by_side(&q, AgreesWithBigInt, &mut Context::default()).unwrap();
        in_scalar_ring(&q, AgreesWithBigInt, &mut Context::default()).unwrap();
    }
}

#[test]
fn a_long_ring_is_right_on_both_sides_of_its_threshold_and_remembers_a_cancellation() {
    let stop = core::sync::atomic::AtomicBool::new(false);
    let once = || stop.swap(false, core::sync::atomic::Ordering::Relaxed);
    let cx = &mut Context::default();
    for bits in [SHORT_BITS, SHORT_BITS + 1, 12_000] {
        agrees_with_bigint(&Big::new(&((BigUint::ONE << bits) - 3u8), cx).unwrap(), cx).unwrap();
    }
    cx.meter = Meter::start(1.0, None, Some(&once)).unwrap();
    let cube = in_scalar_ring(&(BigUint::ONE << 9000u32), CubeAfterStopping(&stop), cx);
    assert_eq!(cube, Err(Error::Cancelled));
}
