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

use super::constants::{MODULUS_BITS, MODULUS_FLOOR, ROUNDER};
use super::contract::{Cpu, Lanes};
use super::integer::AnyCpu;
use crate::error::Result;
use crate::job::meter::Meter;
use crate::tuned::arith::word::sieve::Sieve;
use crate::tuned::prices::{INTEGER_PRODUCT, SIEVE_ENTRY};

const WIDTH: usize = 4;

/// Each modulus has one prime up to this, and one above it.
const ROOT: u64 = (1u64 << MODULUS_BITS).isqrt();

/// So many pairs lie within 3% of the root, where they are quick to tell apart. A longer job takes
/// other lanes.
const MOST_PAIRS: f64 = 16_384.0;

/// Near the root, one number in 17 is prime, and not every prime finds a partner. So the first
/// search goes this far on each side for each modulus, and a fixed distance more.
const REACH_PER_PAIR: u64 = 24;
const SPARE_REACH: u64 = 1024;

/// Whether there are `count` such moduli with no prime factor up to `rough`.
pub fn suffice(count: f64, rough: u64) -> bool {
    count <= MOST_PAIRS && rough < ROOT / 2
}

/// WebAssembly with simd128. The transform's moduli are primes, so it keeps to integer lanes.
#[derive(Clone, Copy)]
pub struct PairedCpu;

impl Cpu for PairedCpu {
    type Wide = PairedLanes;

    type Four = <AnyCpu<true> as Cpu>::Four;

    fn four(self, moduli: &[u64; 4]) -> Self::Four {
        AnyCpu::<true>.four(moduli)
    }

    fn wide(self, moduli: &[u64]) -> PairedLanes {
        let pairs: [[u64; 2]; WIDTH] = from_fn(|i| factors(moduli[i]));
        let p = from_fn(|i| pairs[i / 2][i % 2] as f64);
        PairedLanes {
            p,
            q: p.map(|p| 1.0 / p),
            first_inverses: pairs.map(|[p, other]| inverse(p as i64, other as i64)),
        }
    }

    fn moduli(self, count: usize, _: u64, meter: &mut Meter) -> Result<Vec<u64>> {
        let mut reach = REACH_PER_PAIR * count as u64 + SPARE_REACH;
        let mut moduli = Vec::with_capacity(count);
        while moduli.len() < count {
            moduli.clear();
            pair_primes(reach, count, &mut moduli, meter)?;
            reach += reach / 4;
        }
        moduli.sort_unstable_by(|a, b| b.cmp(a));
        Ok(moduli)
    }
}

/// Fills `moduli` with up to `count` products of two primes within `reach` of the root.
///
/// Each prime below the root takes the largest unused one above it that keeps their product below
/// 2^49. As the lower prime falls, more of the upper ones become small enough for it.
fn pair_primes(reach: u64, count: usize, moduli: &mut Vec<u64>, meter: &mut Meter) -> Result<()> {
    let first = ROOT - reach;
    let table = sieve_interval(first, reach, meter)?;
    let is_prime = |x: &u64| table[(x - first) as usize];
    let mut upper_primes = (ROOT + 1..ROOT + reach).filter(is_prime).peekable();
    let mut unused = Vec::new();
    for lower in (first..=ROOT).rev().filter(is_prime) {
        if moduli.len() == count {
            break;
        }
        while let Some(upper) = upper_primes.next_if(|upper| (upper * lower) >> MODULUS_BITS == 0) {
            unused.push(upper);
        }
        if let Some(upper) = unused.pop()
            && upper * lower > MODULUS_FLOOR
        {
            moduli.push(upper * lower);
        }
    }
    Ok(())
}

/// Whether each of the `2·reach` numbers from `first` is prime.
fn sieve_interval(first: u64, reach: u64, meter: &mut Meter) -> Result<Vec<bool>> {
    let mut is_prime = vec![true; 2 * reach as usize];
    let sieve = Sieve::new((first + 2 * reach).isqrt() as u32);
    for p in sieve.primes().map(u64::from) {
        meter.spend(SIEVE_ENTRY * (reach / p + 2) as f64)?;
        let offset = (first.next_multiple_of(p) - first) as usize;
        let multiples = is_prime.iter_mut().skip(offset).step_by(p as usize);
        multiples.for_each(|entry| *entry = false);
    }
    Ok(is_prime)
}

/// Bit r is set if r is a square modulo 16.
const SQUARES_MODULO_16: u32 = 1 << 0 | 1 << 1 | 1 << 4 | 1 << 9;

/// The two primes of a modulus, by Fermat's method: `n = x² − y² = (x − y)·(x + y)`. They are close
/// to each other, so few x are tried.
fn factors(n: u64) -> [u64; 2] {
    let mut x = n.isqrt();
    loop {
        x += 1;
        let excess = x * x - n;
        if SQUARES_MODULO_16 >> (excess % 16) & 1 == 1 {
            let y = excess.isqrt();
            if y * y == excess {
                return [x - y, x + y];
            }
        }
    }
}

/// 1/a modulo p, within p of zero, by Euclid's algorithm. It keeps `r ≡ t·a` and
/// `next_r ≡ next_t·a`.
fn inverse(a: i64, p: i64) -> i64 {
    let mut r = p as u32;
    let mut next_r = a.rem_euclid(p) as u32;
    let mut t = 0;
    let mut next_t = 1;
    while next_r != 0 {
        let quotient = i64::from(r / next_r);
        (r, next_r) = (next_r, r % next_r);
        (t, next_t) = (next_t, t - quotient * next_t);
    }
    t
}

/// Lane i has its two residues at 2i and 2i + 1.
type PairedVector = [f64; 2 * WIDTH];

/// The primes p, q = 1/p rounded, and the inverse of each lane's first prime modulo its second.
#[derive(Clone, Copy)]
pub struct PairedLanes {
    p: PairedVector,
    q: PairedVector,
    first_inverses: [i64; WIDTH],
}

impl PairedLanes {
    /// x − k·p for each whole number x below 2^53 − p. x·q is within 2^-22 of x/p, so that is at
    /// most 0.51p.
    #[inline(always)]
    fn remainders(&self, x: impl Fn(usize) -> f64) -> PairedVector {
        each(|i| {
            debug_assert!(
                x(i).abs() <= 14.0 * self.p[i] * self.p[i],
                "a product is over 14p²"
            );
            x(i) - nearest(x(i) * self.q[i]) * self.p[i]
        })
    }
}

/// The whole number nearest to x. wasm has an instruction for it, but only the standard library
/// gives that a name.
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
fn each(x: impl Fn(usize) -> f64) -> PairedVector {
    [x(0), x(1), x(2), x(3), x(4), x(5), x(6), x(7)]
}

impl Lanes for PairedLanes {
    type Vector = PairedVector;

    type Scalar = f64;

    const WIDTH: usize = WIDTH;

    const PRODUCT_PRICE: f64 = INTEGER_PRODUCT;

    #[inline(always)]
    fn enter<R>(&self, body: impl FnOnce() -> R) -> R {
        body()
    }

    fn gather(&self, value: impl Fn(usize) -> i64) -> PairedVector {
        self.load(|lane| value(lane) as f64)
    }

    #[inline(always)]
    fn scalar(value: i64) -> f64 {
        value as f64
    }

    #[inline(always)]
    fn broadcast(&self, value: f64) -> PairedVector {
        self.remainders(|_| value)
    }

    fn load(&self, value: impl Fn(usize) -> f64) -> PairedVector {
        self.remainders(|i| value(i / 2))
    }

    fn unload(&self, a: &PairedVector, lane: usize) -> f64 {
        self.lane(a, lane) as f64
    }

    /// The number nearest to zero that has the two residues, by Garner's formula.
    fn lane(&self, a: &PairedVector, lane: usize) -> i64 {
        let x = a[2 * lane] as i64;
        let y = a[2 * lane + 1] as i64;
        let first = self.p[2 * lane] as i64;
        let second = self.p[2 * lane + 1] as i64;
        let joined = x + (y - x) * self.first_inverses[lane] % second * first;
        let modulus = first * second;
        (joined + modulus / 2).rem_euclid(modulus) - modulus / 2
    }

    #[inline(always)]
    fn lift(&self, a: PairedVector) -> PairedVector {
        a
    }

    #[inline(always)]
    fn add(&self, a: PairedVector, b: PairedVector) -> PairedVector {
        each(|i| a[i] + b[i])
    }

    #[inline(always)]
    fn sub(&self, a: PairedVector, b: PairedVector) -> PairedVector {
        each(|i| a[i] - b[i])
    }

    #[inline(always)]
    fn plain_mul_add(&self, a: PairedVector, b: PairedVector, c: PairedVector) -> PairedVector {
        self.remainders(|i| a[i] * b[i] + c[i])
    }

    fn or_one(&self, a: PairedVector) -> PairedVector {
        self.gather(|lane| match self.lane(&a, lane) {
            0 => 1,
            x => x,
        })
    }

    fn where_within<const SIGNED: bool>(
        &self,
        x: PairedVector,
        reach: PairedVector,
        y: PairedVector,
    ) -> PairedVector {
        self.gather(|i| {
            let [x, reach, y] = [x, reach, y].map(|a| self.lane(&a, i));
            i64::from(x.abs() <= reach) * if SIGNED && x < 0 { -y } else { y }
        })
    }

    #[inline(always)]
    fn mul(&self, a: PairedVector, b: PairedVector) -> PairedVector {
        self.remainders(|i| a[i] * b[i])
    }

    #[inline(always)]
    fn reduce(&self, a: PairedVector) -> PairedVector {
        self.remainders(|i| a[i])
    }

    fn inverse(&self, a: PairedVector) -> PairedVector {
        from_fn(|i| inverse(a[i] as i64, self.p[i] as i64) as f64)
    }
}

#[cfg(test)]
#[test]
fn the_most_pairs_are_coprime_and_multiply_at_the_edge() {
    let moduli = PairedCpu
        .moduli(MOST_PAIRS as usize, 0, &mut Meter::default())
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
        let lanes = PairedCpu.wide(own);
        let a = each(|i| 7.0 * lanes.p[i] - 1.0 - i as f64);
        let b = each(|i| 3.0 - 2.0 * lanes.p[i] + (i * i) as f64);
        for (i, n) in own.iter().map(|&n| i128::from(n)).enumerate() {
            let [a, b, product, inverse] =
                [a, b, lanes.mul(a, b), lanes.inverse(a)].map(|x| i128::from(lanes.lane(&x, i)));
            assert_eq!(((a * b - product) % n, (a * inverse - 1) % n), (0, 0));
        }
    }
}
