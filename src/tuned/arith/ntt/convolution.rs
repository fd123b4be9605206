//! A product of limbs, or the sum of two: load, transform, multiply, transform back.

use alloc::vec::Vec;
use core::ops::Range;

use super::column::RoundedSum;
use super::primes::{COFACTOR_INVERSES, ORDER_BITS, PRIMES, ROOTS};
use super::radix::{Limbs, Radix};
use super::transform::Transform;
use crate::error::Result;
use crate::job::meter::Meter;
use crate::tuned::arith::lanes::Lanes;
use crate::tuned::prices::VALUE_PASS;

/// Multiplies numbers in limbs, and keeps its tables and buffers from one product to the next.
pub(crate) trait Multiplier {
    /// `a·b` for one pair `[a, b]`. For two, which may have no empty factor, it is `a₀·b₀ + a₁·b₁`
    /// or their difference. The `skipped` lowest coefficients, of two limbs each, are left out, with
    /// their carries.
    fn dot(
        &mut self,
        pairs: &[[&[u64]; 2]],
        is_difference: bool,
        radix: Radix,
        skipped: usize,
        meter: &mut Meter,
    ) -> Result<Limbs>;
}

/// The multiplier on one back end.
pub struct Convolution<L: Lanes> {
    lanes: L,
    transform: Transform<L>,
    /// For each product, the values of its left factor and then of itself. The second table, here
    /// and below, stays empty until there is a sum of two products.
    values: [Vec<L::Vector>; 2],
    right: [KeptFactor<L::Vector>; 2],
}

/// The last right factor and its values, which serve again if it is repeated.
struct KeptFactor<V> {
    limbs: Vec<u64>,
    /// It is `None` while the values are not those of the limbs.
    shape: Option<TransformShape>,
    values: Vec<V>,
}

impl<V> KeptFactor<V> {
    const NONE: Self = Self {
        limbs: Vec::new(),
        shape: None,
        values: Vec::new(),
    };

    fn serves(&self, limbs: &[u64], shape: TransformShape) -> bool {
        self.limbs == limbs && self.shape.is_some_and(|kept| kept.covers(shape))
    }
}

/// The count of points is rounded up to a multiple of the size over this. That bounds the depth to
/// which a truncated transform has to split its blocks unevenly.
const SIZE_FRACTIONS: usize = 16;

/// How a factor is transformed.
#[derive(Clone, Copy)]
struct TransformShape {
    radix: Radix,
    /// A power of two.
    size: usize,
    /// How many of the transform's values are computed.
    points: usize,
}

impl TransformShape {
    /// For a product with so many coefficients.
    #[inline]
    fn new(radix: Radix, coefficients: usize) -> Self {
        let size = coefficients.next_power_of_two();
        let points = coefficients.next_multiple_of(size.div_ceil(SIZE_FRACTIONS));
        Self {
            radix,
            size,
            points,
        }
    }

    /// Whether its values include all of the other's. A transform begins with the points of every
    /// smaller one, so the sizes may differ.
    #[inline]
    fn covers(self, other: Self) -> bool {
        self.radix == other.radix && self.points >= other.points
    }
}

impl<L: Lanes> Multiplier for Convolution<L> {
    fn dot(
        &mut self,
        pairs: &[[&[u64]; 2]],
        is_difference: bool,
        radix: Radix,
        skipped: usize,
        meter: &mut Meter,
    ) -> Result<Limbs> {
        let Some(count) = pairs.iter().filter_map(coefficient_count).max() else {
            return Ok(Limbs::default());
        };
        let shape = TransformShape::new(radix, count);
        for (slot, &pair) in pairs.iter().enumerate() {
            self.evaluate_product(slot, pair, shape, meter)?;
        }
        let lanes = self.lanes;
        lanes.enter(
            #[inline(always)]
            || {
                let [values, second] = &mut self.values;
                if pairs.len() == 2 {
                    // Each product is below p, so the sum may be reduced.
                    self.transform.each_pair(
                        &mut values[..shape.points],
                        second,
                        meter,
                        #[inline(always)]
                        |x, y| {
                            *x = lanes.reduce(if is_difference {
                                lanes.sub(*x, *y)
                            } else {
                                lanes.add(*x, *y)
                            })
                        },
                    )?;
                }
                // The coefficients past the points are known to be zero. The way back leaves each of
                // the others times size/R.
                let values = &mut values[..shape.size];
                values[shape.points..].fill(lanes.splat(0));
                self.transform.inverse(values, 0, shape.points, meter)?;
                self.recombine(skipped.min(count)..count, shape, meter)
            },
        )
    }
}

impl<L: Lanes> Convolution<L> {
    pub fn new(lanes: L) -> Self {
        const { assert!(L::WIDTH == PRIMES.len()) };
        Self {
            lanes,
            transform: Transform::new(lanes, &PRIMES, &ROOTS, ORDER_BITS),
            values: Default::default(),
            right: [KeptFactor::NONE; 2],
        }
    }

    /// Extends one product's tables to serve a transform of `size`.
    fn reserve(&mut self, slot: usize, size: usize, meter: &mut Meter) -> Result<()> {
        if self.right[slot].values.len() >= size {
            return Ok(());
        }
        // The old tables go first, so that both are never held.
        if self.right[0].values.len() < size {
            self.values = Default::default();
            self.right = [KeptFactor::NONE; 2];
        }
        self.transform.reserve(size, meter)?;
        let zero = self.lanes.splat(0);
        for values in [&mut self.values[slot], &mut self.right[slot].values] {
            let held = values.len();
            values.reserve_exact(size.saturating_sub(held));
            meter.strips(size.saturating_sub(held), VALUE_PASS, |strip| {
                values.resize(held + strip.end, zero)
            })?;
        }
        Ok(())
    }

    /// Gets the values of `a·b`. A kept factor saves its transform, and so does a square.
    fn evaluate_product(
        &mut self,
        slot: usize,
        [a, b]: [&[u64]; 2],
        shape: TransformShape,
        meter: &mut Meter,
    ) -> Result<()> {
        self.reserve(slot, shape.size, meter)?;
        let lanes = self.lanes;
        let right = &mut self.right[slot];
        if !right.serves(b, shape) {
            // The transform may be cancelled half way, so the old factor is forgotten first.
            right.limbs = Vec::new();
            right.shape = None;
            evaluate(lanes, &self.transform, b, shape, &mut right.values, meter)?;
            right.limbs = b.to_vec();
            right.shape = Some(shape);
        }
        let values = &mut self.values[slot];
        match self.right.iter().find(|kept| kept.serves(a, shape)) {
            Some(kept) => meter.strips(shape.points, VALUE_PASS, |strip| {
                values[strip.clone()].copy_from_slice(&kept.values[strip])
            })?,
            None => evaluate(lanes, &self.transform, a, shape, values, meter)?,
        }
        lanes.enter(
            #[inline(always)]
            || {
                // 1.9² < 4, and the products are below p.
                self.transform.each_pair(
                    &mut values[..shape.points],
                    &mut self.right[slot].values,
                    meter,
                    #[inline(always)]
                    |value, other| *value = lanes.mul(*value, *other),
                )
            },
        )
    }

    /// The limbs that the `wanted` coefficients add up to.
    #[inline(always)]
    fn recombine(
        &mut self,
        wanted: Range<usize>,
        shape: TransformShape,
        meter: &mut Meter,
    ) -> Result<Limbs> {
        let lanes = self.lanes;
        // One product turns a coefficient into its weight: it undoes the factor size/R, and divides
        // by the cofactor. The size divides p − 1, so 1/size ≡ −(p − 1)/size.
        let size_inverse = lanes.gather(|i| -(((PRIMES[i] - 1) / shape.size as u64) as i64));
        let cofactor_inverse = lanes.gather(|i| COFACTOR_INVERSES[i]);
        let scale = lanes.lift(lanes.mul(lanes.lift(size_inverse), lanes.lift(cofactor_inverse)));
        let values = &mut self.values[0][wanted];
        self.transform.each_pair(
            values,
            &mut self.right[0].values,
            meter,
            #[inline(always)]
            |value, _| *value = lanes.mul(*value, scale),
        )?;

        let weights = |i: usize| {
            let w = &values[i];
            [
                lanes.lane(w, 0),
                lanes.lane(w, 1),
                lanes.lane(w, 2),
                lanes.lane(w, 3),
            ]
        };
        if L::HAS_HIGH_HALVES {
            shape.radix.limbs::<i128>(values.len(), meter, weights)
        } else {
            shape
                .radix
                .limbs::<RoundedSum>(values.len(), meter, weights)
        }
    }
}

/// Those of the product of two factors, unless one is empty.
fn coefficient_count([a, b]: &[&[u64]; 2]) -> Option<usize> {
    Some(a.len().div_ceil(2).checked_sub(1)? + b.len().div_ceil(2).checked_sub(1)? + 1)
}

/// The values of the polynomial that `limbs` make. They are plain, and at most 1.9p.
fn evaluate<L: Lanes>(
    lanes: L,
    transform: &Transform<L>,
    limbs: &[u64],
    shape: TransformShape,
    values: &mut [L::Vector],
    meter: &mut Meter,
) -> Result<()> {
    // Each two limbs make the coefficient high·base + low.
    let (pairs, odd_limb) = limbs.as_chunks::<2>();
    meter.strips(pairs.len(), VALUE_PASS, |strip| {
        lanes.enter(
            #[inline(always)]
            || {
                let base = lanes.lifted(shape.radix.base() as i64);
                for (value, &[low, high]) in values[strip.clone()].iter_mut().zip(&pairs[strip]) {
                    let high = lanes.mul(lanes.splat(high as i64), base);
                    *value = lanes.add(high, lanes.splat(low as i64));
                }
            },
        );
    })?;
    // The transform reads a power of two of them.
    let filled = limbs.len().div_ceil(2).next_power_of_two();
    values[pairs.len()..filled].fill(lanes.splat(0));
    if let &[low] = odd_limb {
        values[pairs.len()] = lanes.splat(low as i64);
    }
    transform.forward(&mut values[..shape.size], 0, filled, shape.points, meter)
}
