//! A product of limbs, or the sum of two: load, transform, multiply, transform back.

use alloc::vec::Vec;

use super::columns::{self, PADDING};
use super::packing;
use super::primes::{COFACTOR_INVERSES, ORDER_BITS, PRIMES, ROOTS};
use super::radix::Radix;
use super::transform::{Transform, points};
use crate::error::Result;
use crate::job::meter::Meter;
use crate::tuned::arith::lanes::{Cpu, Lanes};
use crate::tuned::prices::VALUE_PASS;

/// Multiplies numbers in limbs, and keeps its tables and buffers from one product to the next.
pub(crate) trait Multiplier {
    /// The [columns] of `Σ a·b` over one pair `[a, b]`, or over two with no empty factor. A limb
    /// is within ±base. The `skipped` lowest coefficients, an even number, are left out.
    fn dot(
        &mut self,
        pairs: &[[&[i64]; 2]],
        radix: Radix,
        skipped: usize,
        meter: &mut Meter,
    ) -> Result<Vec<i64>>;
}

/// The multiplier on one back end.
pub struct Convolution<L: Lanes> {
    transform: Transform<L>,
    /// Lanes that are all modulo the last prime.
    last_prime: L,
    /// For each product, the values of its left factor. The first table then takes the result. The
    /// second, here and below, stays empty until there is a sum of two products.
    values: [Vec<L::Vector>; 2],
    right: [KeptFactor<L::Vector>; 2],
}

/// The last right factor and its values, which serve again if it is repeated.
struct KeptFactor<V> {
    limbs: Vec<i64>,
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

    /// A transform begins with the points of every smaller one, so the sizes may differ.
    fn serves(&self, limbs: &[i64], shape: TransformShape) -> bool {
        let covers =
            |kept: TransformShape| kept.radix == shape.radix && kept.points >= shape.points;
        self.shape.is_some_and(covers) && self.limbs == limbs
    }
}

/// How a factor is transformed.
#[derive(Clone, Copy)]
struct TransformShape {
    radix: Radix,
    /// A power of two.
    size: usize,
    /// How many of the transform's values are computed.
    points: usize,
}

impl<L: Lanes> Multiplier for Convolution<L> {
    fn dot(
        &mut self,
        pairs: &[[&[i64]; 2]],
        radix: Radix,
        skipped: usize,
        meter: &mut Meter,
    ) -> Result<Vec<i64>> {
        let Some(count) = pairs.iter().filter_map(coefficient_count).max() else {
            return Ok(Vec::new());
        };
        let per_vector = packing::coefficients::<L>();
        let vectors = count.div_ceil(per_vector);
        let shape = TransformShape {
            radix,
            size: vectors.next_power_of_two(),
            points: points(vectors),
        };
        for (slot, &pair) in pairs.iter().enumerate() {
            self.evaluate_factors(slot, pair, shape, meter)?;
        }
        self.multiply_values(pairs.len() == 2, shape, meter)?;

        // Going back gives the weights of the coefficients, which then make the columns.
        let values = &mut self.values[0];
        self.transform
            .inverse(&mut values[..shape.size], 0, shape.points, meter)?;
        values[vectors..][..PADDING].fill(self.transform.lanes.splat(0));
        let weights = &values[vectors.min(skipped / per_vector)..vectors + PADDING];
        columns::recombine(self.last_prime, weights, radix, meter)
    }
}

impl<L: Lanes> Convolution<L> {
    pub(super) fn new<C: Cpu<Narrow = L>>(cpu: C) -> Self {
        let primes = [PRIMES; 2].as_flattened();
        let lanes = cpu.narrow(primes);
        Self {
            last_prime: cpu.narrow(&[PRIMES[3]; 8]),
            transform: Transform::new(lanes, primes, [ROOTS; 2].as_flattened(), ORDER_BITS),
            values: Default::default(),
            right: [KeptFactor::NONE; 2],
        }
    }

    /// Makes one product's tables long enough for a transform of `size`.
    fn reserve(&mut self, slot: usize, size: usize, meter: &mut Meter) -> Result<()> {
        let length = size + PADDING;
        if self.right[slot].values.len() >= length {
            return Ok(());
        }
        // The old tables go first, so that both are never held. The second are never the longer.
        self.values[slot..].fill_with(Vec::new);
        self.right[slot..].fill_with(|| KeptFactor::NONE);
        self.transform.reserve(size, meter)?;
        let zero = self.transform.lanes.splat(0);
        for values in [&mut self.values[slot], &mut self.right[slot].values] {
            values.reserve_exact(length);
            meter.strips(length, VALUE_PASS, |strip| values.resize(strip.end, zero))?;
        }
        Ok(())
    }

    /// Gets the values of a and b. A kept factor saves its transform, and so does a square.
    fn evaluate_factors(
        &mut self,
        slot: usize,
        [a, b]: [&[i64]; 2],
        shape: TransformShape,
        meter: &mut Meter,
    ) -> Result<()> {
        self.reserve(slot, shape.size, meter)?;
        let right = &mut self.right[slot];
        if !right.serves(b, shape) {
            // The transform may be cancelled half way, so the old factor is forgotten first.
            right.limbs = Vec::new();
            right.shape = None;
            evaluate(&self.transform, b, shape, &mut right.values, meter)?;
            right.limbs = b.to_vec();
            right.shape = Some(shape);
        }
        let values = &mut self.values[slot];
        match self.right.iter().find(|kept| kept.serves(a, shape)) {
            Some(kept) => meter.strips(shape.points, VALUE_PASS, |strip| {
                values[strip.clone()].copy_from_slice(&kept.values[strip])
            }),
            None => evaluate(&self.transform, a, shape, values, meter),
        }
    }

    /// Multiplies at each point, and adds any second product. That is within 3.4p. One more
    /// product brings it within p, and makes the inverse transform give the weights.
    fn multiply_values(
        &mut self,
        has_second: bool,
        shape: TransformShape,
        meter: &mut Meter,
    ) -> Result<()> {
        let lanes = self.transform.lanes;
        let [a, c] = self.values.each_mut().map(|values| &mut values[..]);
        let [b, d] = self.right.each_ref().map(|kept| &kept.values[..]);
        lanes.enter(
            #[inline(always)]
            || {
                // The coefficients past the points are known to be zero.
                a[shape.points..shape.size].fill(lanes.splat(0));

                // The scale undoes the factor size/R, and divides by the cofactor. The size divides
                // p − 1, so 1/size ≡ −(p − 1)/size.
                let levels = shape.size.ilog2();
                let by_size = lanes.lift(lanes.gather(|i| -((PRIMES[i % 4] as i64 - 1) >> levels)));
                let by_cofactor = lanes.lift(lanes.gather(|i| COFACTOR_INVERSES[i % 4]));
                let scale = lanes.lift(lanes.mul(by_size, by_cofactor));
                meter.strips(
                    shape.points,
                    4.0 * VALUE_PASS,
                    #[inline(always)]
                    |strip| {
                        for i in strip {
                            let y = self.transform.point(i);
                            let mut sum = packing::mul(&lanes, &a[i], &b[i], y);
                            if has_second {
                                sum = lanes.add(sum, packing::mul(&lanes, &c[i], &d[i], y));
                            }
                            a[i] = lanes.mul(sum, scale);
                        }
                    },
                )
            },
        )
    }
}

/// Those of the product of two factors, unless one is empty.
fn coefficient_count([a, b]: &[&[i64]; 2]) -> Option<usize> {
    Some(a.len().div_ceil(2).checked_sub(1)? + b.len().div_ceil(2).checked_sub(1)? + 1)
}

/// The values of the polynomial that `limbs` make. They are plain, and at most 1.9p.
fn evaluate<L: Lanes>(
    transform: &Transform<L>,
    limbs: &[i64],
    shape: TransformShape,
    values: &mut [L::Vector],
    meter: &mut Meter,
) -> Result<()> {
    let filled = transform.lanes.enter(
        #[inline(always)]
        || packing::fill(&transform.lanes, limbs, shape.radix, values, meter),
    )?;
    transform.forward(&mut values[..shape.size], 0, filled, shape.points, meter)
}
