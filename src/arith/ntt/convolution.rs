//! One product of limbs: load, transform, multiply, transform back.

use alloc::{borrow::ToOwned, vec::Vec};

use super::radix::Radix;
use super::transform::Transform;
use crate::arith::lanes::{Lanes, MODULUS_BITS};

/// Each prime is 1 modulo 2 to this power, which is the longest transform.
const ORDER_BITS: u32 = 32;

pub const PRIMES: [u64; 4] = [prime(2), prime(4), prime(25), prime(31)];

/// A primitive root of each prime.
const GENERATORS: [u64; 4] = [13, 3, 3, 3];

const fn prime(k: u64) -> u64 {
    (1 << MODULUS_BITS) - (k << ORDER_BITS) + 1
}

const fn power(base: u64, exponent: u64, p: u64) -> u64 {
    if exponent == 0 {
        return 1;
    }
    let half = power(base, exponent / 2, p) as u128;
    (half * half % p as u128 * if exponent % 2 == 1 { base as u128 } else { 1 } % p as u128) as u64
}

/// For each prime p: a root of unity of order `2^ORDER_BITS`, and the inverse of the other primes' product.
///
/// The assertion is Proth's test, so it proves both that p is prime and that the root has full order.
const CONSTANTS: [(i64, i64); 4] = {
    let (mut constants, mut i) = ([(0, 0); 4], 0);
    while i < 4 {
        let p = PRIMES[i];
        let root = power(GENERATORS[i], (p - 1) >> ORDER_BITS, p);
        assert!(power(root, 1 << (ORDER_BITS - 1), p) == p - 1);
        let [a, b, c] = [PRIMES[(i + 1) % 4] as u128, PRIMES[(i + 2) % 4] as u128, PRIMES[(i + 3) % 4] as u128];
        constants[i] = (root as i64, power((a * b % p as u128 * c % p as u128) as u64, p - 2, p) as i64);
        i += 1;
    }
    constants
};

/// Multiplies numbers in limbs, and keeps its tables and buffers from one product to the next.
pub trait Multiplier {
    /// `a·b`, lowest limb first, perhaps with zeros on top.
    fn mul(&mut self, a: &[u64], b: &[u64], radix: Radix) -> Vec<u64>;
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
        let transform = Transform::new(lanes, PRIMES, CONSTANTS.map(|(root, _)| root), ORDER_BITS);
        Self { lanes, transform, values: Vec::new(), kept: (Vec::new(), None, Vec::new()) }
    }

    /// The values of the polynomial that `limbs` make. They are plain, and at most 1.9p.
    fn evaluate(transform: &Transform<L>, lanes: L, limbs: &[u64], shape: Shape, values: &mut Vec<L::Vector>) {
        let ((pairs, last), filled) = (limbs.as_chunks::<2>(), limbs.len().div_ceil(2).next_power_of_two());
        lanes.enter(
            #[inline(always)]
            || {
                let (base, zero) = (lanes.lifted(shape.radix.base() as i64), lanes.splat(0));
                values.resize(values.len().max(shape.size), zero);
                for (value, &[low, high]) in values.iter_mut().zip(pairs) {
                    *value = lanes.add(lanes.mul(lanes.splat(high as i64), base), lanes.splat(low as i64));
                }
                values[pairs.len()..filled].fill(zero);
                if let &[low] = last {
                    values[pairs.len()] = lanes.splat(low as i64);
                }
            },
        );
        transform.forward(&mut values[..shape.size], 0, filled, shape.points);
    }
}

impl<L: Lanes> Multiplier for Convolution<L> {
    fn mul(&mut self, a: &[u64], b: &[u64], radix: Radix) -> Vec<u64> {
        if a.is_empty() || b.is_empty() {
            return Vec::new();
        }
        let Self { lanes, ref mut transform, ref mut values, kept: (ref mut kept, ref mut kept_shape, ref mut others) } =
            *self;
        let count = a.len().div_ceil(2) + b.len().div_ceil(2) - 1;
        let size = count.next_power_of_two();
        let shape = Shape { radix, size, points: count.next_multiple_of(size.div_ceil(16)) };
        transform.reserve(size);
        let covers = |kept: Shape| Shape { points: shape.points, ..kept } == shape && kept.points >= shape.points;
        if kept != b || !kept_shape.is_some_and(covers) {
            Self::evaluate(transform, lanes, b, shape, others);
            b.clone_into(kept);
            *kept_shape = Some(shape);
        }
        if a == b {
            values.clear();
            values.extend_from_slice(&others[..size]);
        } else {
            Self::evaluate(transform, lanes, a, shape, values);
        }
        lanes.enter(
            #[inline(always)]
            || {
                // 1.9² < 4, and the products are below p.
                for (value, other) in values[..shape.points].iter_mut().zip(others.iter()) {
                    *value = lanes.mul(*value, *other);
                }
                values[shape.points..size].fill(lanes.splat(0));
                transform.inverse(&mut values[..size], 0, shape.points);
                // Undo the transform's factor `size` and the stray 1/R, and divide by the cofactor.
                let inverse_size = lanes.gather(|i| -(((PRIMES[i] - 1) / size as u64) as i64));
                let scale =
                    lanes.lift(lanes.mul(lanes.lift(inverse_size), lanes.lift(lanes.gather(|i| CONSTANTS[i].1))));
                for value in &mut values[..count] {
                    *value = lanes.mul(*value, scale);
                }
                radix.limbs(
                    count,
                    #[inline(always)]
                    |i| {
                        let w = &values[i];
                        [lanes.lane(w, 0), lanes.lane(w, 1), lanes.lane(w, 2), lanes.lane(w, 3)]
                    },
                )
            },
        )
    }
}
