//! Lanes whose moduli are each a product of two primes near 2^24.5, for wasm's simd128, which has
//! no fused product.
//!
//! A number is kept as its two residues, in doubles. Their products are exact as they stand, so one
//! takes five plain operations, and a vector does both residues at once.
//!
//! The bounds of [`Lanes`] hold for each residue, in units of its own prime p, with one difference.
//! Every whole number that comes in is reduced, to at most 0.51, where a caller may have counted on
//! less. In return every product is at most 0.51 too, and may be of factors up to 14 together,
//! since 14p² < 2^53. No caller's sum has over nine terms.

use alloc::{vec, vec::Vec};
use core::array::from_fn;

use super::integer::AnyCpu;
use super::{Cpu, Lanes, MODULUS_BITS, MODULUS_FLOOR, ROUNDER};
use crate::arith::word::sieve::Sieve;
use crate::error::Result;
use crate::job::meter::Meter;
use crate::job::prices::{INTEGER_PRODUCT, SIEVE_ENTRY};

const WIDTH: usize = 4;

const ROOT: u64 = (1u64 << MODULUS_BITS).isqrt();

/// So many pairs lie within 3% of the root, where they are quick to tell apart. A longer job takes
/// other lanes.
const MOST: f64 = 16_384.0;

pub fn suffice(count: f64, rough: u64) -> bool {
    count <= MOST && rough < ROOT / 2
}

#[derive(Clone, Copy)]
pub struct Paired;

impl Cpu for Paired {
    type Wide = Pairs;

    type Four = <AnyCpu<true> as Cpu>::Four;

    fn four(self, moduli: &[u64; 4]) -> Self::Four {
        AnyCpu::<true>.four(moduli)
    }

    fn wide(self, moduli: &[u64]) -> Pairs {
        let pairs: [[u64; 2]; WIDTH] = from_fn(|i| factors(moduli[i]));
        let p = from_fn(|i| pairs[i / 2][i % 2] as f64);
        Pairs {
            p,
            q: p.map(|p| 1.0 / p),
            joiners: pairs.map(|[p, other]| inverse(p as i64, other as i64)),
        }
    }

    /// Each prime below the root takes the largest unused one above it that keeps their product
    /// below 2^49.
    fn moduli(self, count: usize, _: u64, meter: &mut Meter) -> Result<Vec<u64>> {
        let (mut reach, mut moduli) = (24 * count as u64 + 1024, Vec::with_capacity(count));
        while moduli.len() < count {
            let (first, mut is_prime) = (ROOT - reach, vec![true; 2 * reach as usize]);
            for p in Sieve::new((ROOT + reach).isqrt() as u32)
                .primes()
                .map(u64::from)
            {
                meter.spend(SIEVE_ENTRY * (reach / p + 2) as f64)?;
                is_prime
                    .iter_mut()
                    .skip((first.next_multiple_of(p) - first) as usize)
                    .step_by(p as usize)
                    .for_each(|x| *x = false);
            }
            let prime = |x: &u64| is_prime[(x - first) as usize];
            let (mut above, mut unused) = (
                (ROOT + 1..ROOT + reach).filter(prime).peekable(),
                Vec::new(),
            );
            let pairs = (first..=ROOT).rev().filter(prime).filter_map(|p| {
                unused.extend(core::iter::from_fn(|| {
                    above.next_if(|other| (other * p) >> MODULUS_BITS == 0)
                }));
                unused
                    .pop()
                    .map(|other| other * p)
                    .filter(|&product| product > MODULUS_FLOOR)
            });
            moduli.clear();
            moduli.extend(pairs.take(count));
            reach += reach / 4;
        }
        moduli.sort_unstable_by(|a, b| b.cmp(a));
        Ok(moduli)
    }
}

/// By Fermat's method: `n = x² − y²`.
fn factors(n: u64) -> [u64; 2] {
    // Four residues modulo 16 are squares.
    let squares = (n.isqrt() + 1..)
        .map(|x| (x, x * x - n))
        .filter(|(_, rest)| 0x213 >> (rest % 16) & 1 == 1);
    squares
        .map(|(x, rest)| [x - rest.isqrt(), x + rest.isqrt()])
        .find(|[p, other]| p * other == n)
        .unwrap_or([1, n])
}

/// 1/a modulo p, within p of zero, by Euclid's algorithm.
fn inverse(a: i64, p: i64) -> i64 {
    let (mut r, mut next_r, mut t, mut next_t) = (p as u32, a.rem_euclid(p) as u32, 0, 1);
    while next_r != 0 {
        (r, next_r, t, next_t) = (
            next_r,
            r % next_r,
            next_t,
            t - i64::from(r / next_r) * next_t,
        );
    }
    t
}

/// Lane i has its two residues at 2i and 2i + 1.
type Vector = [f64; 2 * WIDTH];

/// The primes p, q = 1/p rounded, and the inverse of each lane's first prime modulo its second.
#[derive(Clone, Copy)]
pub struct Pairs {
    p: Vector,
    q: Vector,
    joiners: [i64; WIDTH],
}

impl Pairs {
    /// x − k·p for each whole number x below 2^53 − p. x·q is within 2^-22 of x/p, so that is at
    /// most 0.51p.
    #[inline(always)]
    fn remainders(&self, x: impl Fn(usize) -> f64) -> Vector {
        each(|i| {
            debug_assert!(
                x(i).abs() <= 14.0 * self.p[i] * self.p[i],
                "a product is over 14p²"
            );
            x(i) - nearest(x(i) * self.q[i]) * self.p[i]
        })
    }
}

/// wasm does that in one instruction, but only the standard library has a name for it.
#[inline(always)]
fn nearest(x: f64) -> f64 {
    #[cfg(feature = "std")]
    if crate::target::WASM {
        return x.round_ties_even();
    }
    x + ROUNDER - ROUNDER
}

/// Written out, so that it becomes vector instructions at any level of optimisation.
#[inline(always)]
fn each(x: impl Fn(usize) -> f64) -> Vector {
    [x(0), x(1), x(2), x(3), x(4), x(5), x(6), x(7)]
}

impl Lanes for Pairs {
    type Vector = Vector;

    type Scalar = f64;

    const WIDTH: usize = WIDTH;

    const PRODUCT_PRICE: f64 = INTEGER_PRODUCT;

    #[inline(always)]
    fn enter<R>(&self, body: impl FnOnce() -> R) -> R {
        body()
    }

    fn gather(&self, value: impl Fn(usize) -> i64) -> Vector {
        self.load(|lane| value(lane) as f64)
    }

    #[inline(always)]
    fn scalar(value: i64) -> f64 {
        value as f64
    }

    #[inline(always)]
    fn broadcast(&self, value: f64) -> Vector {
        self.remainders(|_| value)
    }

    fn load(&self, value: impl Fn(usize) -> f64) -> Vector {
        self.remainders(|i| value(i / 2))
    }

    fn unload(&self, a: &Vector, lane: usize) -> f64 {
        self.lane(a, lane) as f64
    }

    /// The number nearest to zero that has the two residues.
    fn lane(&self, a: &Vector, lane: usize) -> i64 {
        let [x, y, p, other] = [
            a[2 * lane],
            a[2 * lane + 1],
            self.p[2 * lane],
            self.p[2 * lane + 1],
        ]
        .map(|x| x as i64);
        let half = p * other / 2;
        (x + (y - x) * self.joiners[lane] % other * p + half).rem_euclid(p * other) - half
    }

    #[inline(always)]
    fn lift(&self, a: Vector) -> Vector {
        a
    }

    #[inline(always)]
    fn add(&self, a: Vector, b: Vector) -> Vector {
        each(|i| a[i] + b[i])
    }

    #[inline(always)]
    fn sub(&self, a: Vector, b: Vector) -> Vector {
        each(|i| a[i] - b[i])
    }

    #[inline(always)]
    fn plain_mul_add(&self, a: Vector, b: Vector, c: Vector) -> Vector {
        self.remainders(|i| a[i] * b[i] + c[i])
    }

    fn or_one(&self, a: Vector) -> Vector {
        self.gather(|lane| Some(self.lane(&a, lane)).filter(|&x| x != 0).unwrap_or(1))
    }

    fn where_within<const SIGNED: bool>(&self, x: Vector, reach: Vector, y: Vector) -> Vector {
        self.gather(|i| {
            let [x, reach, y] = [x, reach, y].map(|a| self.lane(&a, i));
            i64::from(x.abs() <= reach) * if SIGNED && x < 0 { -y } else { y }
        })
    }

    #[inline(always)]
    fn mul(&self, a: Vector, b: Vector) -> Vector {
        self.remainders(|i| a[i] * b[i])
    }

    #[inline(always)]
    fn reduce(&self, a: Vector) -> Vector {
        self.remainders(|i| a[i])
    }

    fn inverse(&self, a: Vector) -> Vector {
        from_fn(|i| inverse(a[i] as i64, self.p[i] as i64) as f64)
    }
}

#[cfg(test)]
#[test]
fn the_most_pairs_are_coprime_and_multiply_at_the_edge() {
    let moduli = Paired
        .moduli(MOST as usize, 0, &mut Meter::default())
        .unwrap();
    assert!(
        moduli.is_sorted_by(|a, b| a > b)
            && moduli[0] >> MODULUS_BITS == 0
            && moduli[moduli.len() - 1] > MODULUS_FLOOR
    );
    let mut primes: Vec<u64> = moduli.iter().flat_map(|&n| factors(n)).collect();
    primes.sort_unstable();
    assert!(
        primes.is_sorted_by(|a, b| a < b)
            && primes[0] > ROOT / 100 * 97
            && primes[primes.len() - 1] < ROOT / 100 * 103
    );
    for own in moduli.chunks_exact(WIDTH).step_by(97) {
        let lanes = Paired.wide(own);
        let (a, b) = (
            each(|i| 7.0 * lanes.p[i] - 1.0 - i as f64),
            each(|i| 3.0 - 2.0 * lanes.p[i] + (i * i) as f64),
        );
        for (i, n) in own.iter().map(|&n| i128::from(n)).enumerate() {
            let [a, b, product, inverse] =
                [a, b, lanes.mul(a, b), lanes.inverse(a)].map(|x| i128::from(lanes.lane(&x, i)));
            assert_eq!(((a * b - product) % n, (a * inverse - 1) % n), (0, 0));
        }
    }
}
