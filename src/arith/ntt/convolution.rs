//! One product of limbs: load, transform, multiply, transform back.

use alloc::vec::Vec;

use super::column::Rounded;
use super::primes::{CONSTANTS, ORDER_BITS, PRIMES};
use super::radix::Radix;
use super::transform::Transform;
use crate::arith::lanes::Lanes;
use crate::error::Result;
use crate::job::meter::Meter;
use crate::job::prices::VALUE_PASS;

/// Multiplies numbers in limbs, and keeps its tables and buffers from one product to the next.
pub(crate) trait Multiplier {
    /// `a·b`, lowest limb first, perhaps with zeros on top. The `skipped` lowest coefficients, of
    /// two limbs each, are left out, with their carries.
    fn mul(
        &mut self,
        a: &[u64],
        b: &[u64],
        radix: Radix,
        skipped: usize,
        meter: &mut Meter,
    ) -> Result<Vec<u64>>;
}

pub struct Convolution<L: Lanes> {
    lanes: L,
    transform: Transform<L>,
    values: Vec<L::Vector>,
    /// The last right factor, how it was transformed, and the result.
    kept: (Vec<u64>, Option<Shape>, Vec<L::Vector>),
}

#[derive(Clone, Copy, PartialEq)]
struct Shape {
    radix: Radix,
    /// A power of two.
    size: usize,
    /// How many of the transform's values are computed.
    points: usize,
}

impl<L: Lanes> Convolution<L> {
    pub fn new(lanes: L) -> Self {
        const { assert!(L::WIDTH == PRIMES.len()) };
        let transform =
            Transform::new(lanes, &PRIMES, &CONSTANTS.map(|(root, _)| root), ORDER_BITS);
        Self {
            lanes,
            transform,
            values: Vec::new(),
            kept: (Vec::new(), None, Vec::new()),
        }
    }

    /// Grows the tables. The old ones go first, so that both are never held.
    fn reserve(&mut self, size: usize, meter: &mut Meter) -> Result<()> {
        if self.kept.2.len() >= size {
            return Ok(());
        }
        (self.values, self.kept) = (Vec::new(), (Vec::new(), None, Vec::new()));
        self.transform.reserve(size, meter)?;
        let zero = self.lanes.splat(0);
        for values in [&mut self.values, &mut self.kept.2] {
            values.reserve_exact(size);
            meter.strips(size, VALUE_PASS, |strip| values.resize(strip.end, zero))?;
        }
        Ok(())
    }

    /// The values of the polynomial that `limbs` make. They are plain, and at most 1.9p.
    fn evaluate(
        (transform, lanes): (&Transform<L>, L),
        limbs: &[u64],
        shape: Shape,
        values: &mut [L::Vector],
        meter: &mut Meter,
    ) -> Result<()> {
        let ((pairs, last), filled) = (
            limbs.as_chunks::<2>(),
            limbs.len().div_ceil(2).next_power_of_two(),
        );
        meter.strips(pairs.len(), VALUE_PASS, |strip| {
            lanes.enter(
                #[inline(always)]
                || {
                    let base = lanes.lifted(shape.radix.base() as i64);
                    for (value, &[low, high]) in values[strip.clone()].iter_mut().zip(&pairs[strip])
                    {
                        *value = lanes.add(
                            lanes.mul(lanes.splat(high as i64), base),
                            lanes.splat(low as i64),
                        );
                    }
                },
            );
        })?;
        values[pairs.len()..filled].fill(lanes.splat(0));
        if let &[low] = last {
            values[pairs.len()] = lanes.splat(low as i64);
        }
        transform.forward(&mut values[..shape.size], 0, filled, shape.points, meter)
    }
}

impl<L: Lanes> Multiplier for Convolution<L> {
    fn mul(
        &mut self,
        a: &[u64],
        b: &[u64],
        radix: Radix,
        skipped: usize,
        meter: &mut Meter,
    ) -> Result<Vec<u64>> {
        if a.is_empty() || b.is_empty() {
            return Ok(Vec::new());
        }
        let count = a.len().div_ceil(2) + b.len().div_ceil(2) - 1;
        let size = count.next_power_of_two();
        let shape = Shape {
            radix,
            size,
            points: count.next_multiple_of(size.div_ceil(16)),
        };
        self.reserve(size, meter)?;
        let Self {
            lanes,
            ref transform,
            ref mut values,
            kept: (ref mut kept, ref mut kept_shape, ref mut others),
        } = *self;
        let covers = |kept: Shape| {
            Shape {
                points: shape.points,
                ..kept
            } == shape
                && kept.points >= shape.points
        };
        if kept != b || !kept_shape.is_some_and(covers) {
            (*kept, *kept_shape) = (Vec::new(), None);
            Self::evaluate((transform, lanes), b, shape, others, meter)?;
            (*kept, *kept_shape) = (b.to_vec(), Some(shape));
        }
        if a == b {
            meter.strips(shape.points, VALUE_PASS, |strip| {
                values[strip.clone()].copy_from_slice(&others[strip])
            })?;
        } else {
            Self::evaluate((transform, lanes), a, shape, values, meter)?;
        }
        lanes.enter(
            #[inline(always)]
            || {
                // 1.9² < 4, and the products are below p.
                transform.each_pair(
                    &mut values[..shape.points],
                    others,
                    meter,
                    #[inline(always)]
                    |value, other| *value = lanes.mul(*value, *other),
                )?;
                values[shape.points..size].fill(lanes.splat(0));
                transform.inverse(&mut values[..size], 0, shape.points, meter)?;
                // Undo the transform's factor `size` and the stray 1/R, and divide by the cofactor.
                let inverse_size = lanes.gather(|i| -(((PRIMES[i] - 1) / size as u64) as i64));
                let scale = lanes.lift(lanes.mul(
                    lanes.lift(inverse_size),
                    lanes.lift(lanes.gather(|i| CONSTANTS[i].1)),
                ));
                let values = &mut values[skipped.min(count)..count];
                transform.each_pair(
                    values,
                    others,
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
                match L::HAS_HIGH_HALVES {
                    true => radix.limbs::<i128>(values.len(), meter, weights),
                    false => radix.limbs::<Rounded>(values.len(), meter, weights),
                }
            },
        )
    }
}
