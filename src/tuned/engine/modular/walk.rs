//! `S_m(s)` modulo an odd prime p, for any m and `s ≤ (p−1)/2`, with no table and no
//! exponentiation.
//!
//! Let g generate the units. For i from 0 to (p−3)/2, keep `x = g^i` as a signed residue, and
//! `y = (g^m)^i`, which is `x^m`. Then |x| takes each value from 1 to (p−1)/2 once, so
//!
//! ```text
//! S_m(s) ≡ Σ_(|x| ≤ s) sign(x)^m · y
//! ```
//!
//! For example, take p = 7, g = 3 and m = 2. Then x is 1, 3, 2 and y is 1, 2, 4. For s = 2 the
//! first and the last count, and `S_2(2) = 1 + 4`.
//!
//! That is two products a step. Any stretch of i stands alone, so the stretches fill the lanes and
//! the threads.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use num_bigint::BigUint;

use super::part::CoprimePart;
use super::sequence_sums::{self, powers_after};
use super::split::ModulusSplit;
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::job::meter::{Cost, Meter};
use crate::tuned::arith::lanes::{Backend, Cpu, Lanes, LanesTask};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::long::parallel;
use crate::tuned::arith::ring::{Arithmetic, Word};
use crate::tuned::engine::sequence::{self, Stretches};
use crate::tuned::prices::WALK_PRODUCTS;

/// The most bits that p may have. A longer walk would never end.
const PRIME_BITS: u64 = 46;

/// The primes that it serves.
pub const PRIMES: Range<u64> = 5..1 << PRIME_BITS;

/// The sum is reduced once in this many steps, and so stays below 0.81p + 8·0.54p, whose product
/// with 0.51p is allowed.
const LAZY_STEPS: usize = 8;

/// `S_m(s)` in `0..p`.
pub fn sum(p: u64, m: &BigUint, s: u64, cx: &mut Context) -> Result<BigUint> {
    let reach = s.min(p / 2 - margin(p));
    let g = generator(p, cx)?;
    let walk = GeneratorWalk {
        p,
        g,
        g_to_m: Word(p).pow(&g, m, &mut cx.meter)?,
        reach,
        is_odd_power: m.bit(0),
    };
    let walked = cx.backend.run(walk, cx)?;

    // The few terms past the reach are added one by one.
    let terms = powers_after(m, &reach.into());
    let rest = sequence_sums::total(&terms, &BigUint::ONE, s - reach, &p.into(), cx)?;
    Ok((rest + walked) % p)
}

/// How many of the bases below p/2 the walk must leave out.
///
/// A product in lanes is within `p/2 + |a·b|/2^51` of zero, so it may miss the residue nearest to
/// zero. Its factors are under 0.54p, so it overshoots p/2 by less than `p²/2^52`. The nearest
/// residue is then as close to p/2 from the other side. So both are beyond a reach that stays this
/// far below p/2, and no x within the reach is mistaken.
fn margin(p: u64) -> u64 {
    1 + ((u128::from(p) * u128::from(p)) >> 52) as u64
}

/// The least g whose power `(p−1)/q` is not 1 for any prime q of p − 1.
fn generator(p: u64, cx: &mut Context) -> Result<u64> {
    let mut split = ModulusSplit::new(p, &(p - 1).into());
    split.complete(cx)?;
    let primes = Vec::from_iter(split.parts().iter().filter_map(CoprimePart::word_prime));
    let order_divides = |g: u64, n: u64| Word(p).pow(&g, &n.into(), &mut Meter::default()) == Ok(1);
    let generates = |g: &u64| !primes.iter().any(|q| order_divides(*g, (p - 1) / q.p));
    Ok((2..p).find(generates).unwrap_or(1))
}

/// The walk that gives `S_m(reach)` modulo p.
#[derive(Clone, Copy)]
struct GeneratorWalk {
    p: u64,
    g: u64,
    g_to_m: u64,
    reach: u64,
    is_odd_power: bool,
}

impl LanesTask<Context<'_>> for GeneratorWalk {
    type Output = Result<u64>;

    fn run<C: Cpu>(self, cpu: C, cx: &mut Context) -> Self::Output {
        let p = self.p;
        let width = C::Wide::WIDTH;
        let lanes = cpu.wide(&vec![p; width]);
        let bundles = Stretches::covering(0..p / 2, width);
        let each = walking_cost(p).times(1.0 / bundles.len() as f64);
        let sums = parallel::map(cx, bundles.len(), each, |i, (): &mut (), cx| {
            self.bundle_sum(&lanes, bundles[i], &mut cx.meter)
        })?;
        Ok(sums.into_iter().sum::<u64>() % p)
    }
}

impl GeneratorWalk {
    /// The sum over one bundle of the walk, which has a stretch of i for each lane.
    fn bundle_sum<L: Lanes>(self, lanes: &L, bundle: Stretches, meter: &mut Meter) -> Result<u64> {
        let first_x = self.first_powers(self.g, bundle, L::WIDTH, meter)?;
        let first_y = self.first_powers(self.g_to_m, bundle, L::WIDTH, meter)?;
        let sums = if self.is_odd_power {
            self.steps::<L, true>(lanes, &first_x, &first_y, bundle.length, meter)?
        } else {
            self.steps::<L, false>(lanes, &first_x, &first_y, bundle.length, meter)?
        };
        let mut total = 0;
        for place in bundle.places(L::WIDTH) {
            total += lanes.lane(&sums, place).rem_euclid(self.p as i64) as u64;
        }
        Ok(total % self.p)
    }

    /// `base^i` at the first i of each lane's stretch.
    fn first_powers(
        self,
        base: u64,
        bundle: Stretches,
        width: usize,
        meter: &mut Meter,
    ) -> Result<Vec<i64>> {
        let mut powers = Vec::with_capacity(width);
        for place in 0..width {
            let power = Word(self.p).pow(&base, &bundle.start(place).into(), meter)?;
            powers.push(self.signed(power));
        }
        Ok(powers)
    }

    /// The residue nearest to zero, for x in `0..p`.
    fn signed(self, x: u64) -> i64 {
        if x > self.p / 2 {
            x as i64 - self.p as i64
        } else {
            x as i64
        }
    }

    /// Takes `length` steps in every lane. The factors are lifted, so x and y stay plain residues,
    /// and x can be compared with the reach.
    fn steps<L: Lanes, const ODD: bool>(
        self,
        lanes: &L,
        first_x: &[i64],
        first_y: &[i64],
        length: u64,
        meter: &mut Meter,
    ) -> Result<L::Vector> {
        lanes.enter(
            #[inline(always)]
            || {
                let g = lanes.lifted(self.signed(self.g));
                let g_to_m = lanes.lifted(self.signed(self.g_to_m));
                let one = lanes.lifted(1);
                let reach = lanes.splat(self.reach as i64);
                let mut x = lanes.gather(|place| first_x[place]);
                let mut y = lanes.gather(|place| first_y[place]);
                let mut sum = lanes.splat(0);
                let mut left = length;
                while left > 0 {
                    let count = left.min(LAZY_STEPS as u64);
                    for _ in 0..count {
                        sum = lanes.add(sum, lanes.where_within::<ODD>(x, reach, y));
                        x = lanes.mul(x, g);
                        y = lanes.mul(y, g_to_m);
                    }
                    // A product with 1 reduces the sum.
                    sum = lanes.mul(sum, one);
                    left -= count;
                    meter.spend(L::price(WALK_PRODUCTS * LAZY_STEPS as f64))?;
                }
                Ok(sum)
            },
        )
    }
}

/// A walk is priced as having a bundle for each so many units of p in a lane.
const UNITS_PER_BUNDLE: f64 = 4096.0;

/// It is priced as having no more full bundles than this.
const MOST_BUNDLES: f64 = 256.0;

/// The bundles that are allowed for the steps that do not fill the lanes evenly.
const LEFTOVER_BUNDLES: f64 = 2.0;

/// The bits that are allowed for a bundle's record and its sum.
const BUNDLE_BITS: f64 = 512.0;

/// The bits that are allowed for a lane's modulus and its first x and y.
const LANE_BITS: f64 = 256.0;

/// The cost of [`sum`].
pub fn cost(p: u64, m: &BigUint) -> Cost {
    let prices = RingPrices::side_by_side(&p.into());
    let last_terms = powers_after(m, &(p / 2).into());
    walking_cost(p) + sequence::cost(&last_terms, false, margin(p) as f64, prices)
}

/// The cost of the steps, and of finding where each lane of each bundle begins.
fn walking_cost(p: u64) -> Cost {
    let p = p as f64;
    let width = Backend::priced_width();
    let bundles = (p / width / UNITS_PER_BUNDLE).min(MOST_BUNDLES) + LEFTOVER_BUNDLES;
    let stepping = p / 2.0 * WALK_PRODUCTS * Backend::product_price();
    let starting = bundles * width * RingPrices::new(64).power(PRIME_BITS);
    Cost {
        work: stepping + starting,
        memory: bundles * BUNDLE_BITS + width * LANE_BITS,
    }
}
