//! `S_m(n)` from its residues modulo divisors of the numbers near n.
//!
//! Let d have no prime p for which p − 1 divides m. A whole period of `k^m` then sums to 0 modulo
//! d, so `S_m(n)` depends only on n modulo d. With `S_m(−1−r) = (−1)^(m+1)·S_m(r)`, that gives:
//!
//! | If d divides | Then, modulo d | The reach |
//! |---|---|---|
//! | `n − r` | `S_m(n) ≡ S_m(r)` | r |
//! | `n + 1 + r` | `S_m(n) ≡ (−1)^(m+1)·S_m(r)` | r |
//! | `2n + 1 ∓ 2j`, for even m | `2^m·S_m(n) ≡ ±(1^m + 3^m + … + (2j−1)^m)` | 2j − 1 |
//!
//! The last row holds because half a period sums to 0 too, and the terms after it are the powers of
//! 1/2, 3/2, and so on. For example, 97 divides 100 − 3, so `S_2(100) = 338350 ≡ 1 + 4 + 9`.
//!
//! A [short sum](short_sums) costs one power for each prime up to its reach, however long d is. So
//! the route takes every [node](nodes) up to the least reach that gives enough bits, and
//! [packs](packing) those of about the same reach into one lane.

pub mod nodes;
mod packing;
pub mod short_sums;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::remainders::prime_powers::LARGEST_DIGIT;
use crate::arith::logarithm::log2;
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::tuned::arith::crt::given_moduli::{self, needed_bits};
use crate::tuned::arith::lanes::MODULUS_BITS;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::word::bound::Log2Bound;

/// The name of this route's offers.
pub const NAME: &str = "near nodes";

/// The reach is at most a few times m, so up to this power the sieve's limit fits 32 bits.
const LARGEST_POWER: u32 = 1 << 24;

/// The numbers near 2n must fit a word.
const MOST_BITS: u64 = 62;

/// Whether the route takes this sum.
pub fn serves(m: u32, n: &BigUint) -> bool {
    (LARGEST_DIGIT + 1..=LARGEST_POWER).contains(&m) && (2..=MOST_BITS).contains(&n.bits())
}

/// `S_m(n)`, where it [`serves`].
pub fn sum(m: u32, n: &BigUint, cx: &mut Context) -> Result<BigUint> {
    let bound = sum_bound(m, n);
    let n = n.to_u64().ok_or(Error::Overflow)?;
    let bits = needed_bits(bound);
    let reach = SPARE_REACH * likely_reach(m, n as f64, bits as f64);
    let nodes = nodes::near(m, n, bits, reach as u64, &mut cx.meter)?;
    let residues = short_sums::residues(m, nodes, cx)?;
    let sum = given_moduli::nearest(&residues, BigInt::ZERO, bound, cx)?;
    Ok(sum.into_parts().1)
}

/// Bounds `S_m(n)`. It has n terms, none above `n^m`, so it is at most `n^(m+1)`.
fn sum_bound(m: u32, n: &BigUint) -> Log2Bound {
    Log2Bound::of(n).pow(u64::from(m) + 1)
}

/// The first sieve goes this much further than is likely to be needed.
const SPARE_REACH: f64 = 1.04;

/// The numbers that each unit of reach adds.
fn numbers_per_reach(m: u32) -> f64 {
    if m.is_multiple_of(2) { 3.0 } else { 2.0 }
}

/// About the reach that gives so many bits.
///
/// The numbers give their own bits, less those of the primes that two of them share. By Mertens's
/// theorem that is about the logarithm of their count, for each.
fn likely_reach(m: u32, n: f64, bits: f64) -> f64 {
    /// The bits that a number gives beyond that, by measurement: for odd m, and for even m.
    const EXCESS_BITS: [f64; 2] = [2.27, 2.94];
    /// The sieve takes so many bits out of a number evenly up to those of its own limit, with this
    /// chance in all. It is e^−γ.
    const EVEN_SHARE: f64 = 0.56;

    let per_reach = numbers_per_reach(m);
    let log_n = log2(n);
    let mut reach = f64::from(m).min(n);
    for _ in 0..3 {
        // What is left of a number may be too long for a lane.
        let too_long = (log_n + 1.5 - f64::from(MODULUS_BITS)).max(0.0);
        let dropped_share = (EVEN_SHARE * too_long / log2(4.0 * reach)).min(0.9);
        let excess = EXCESS_BITS[usize::from(m.is_multiple_of(2))];
        let whole = log_n - log2(per_reach * reach) + excess;
        let each = whole - dropped_share * (log_n - too_long / 2.0);
        reach = (bits / (per_reach * each.max(excess))).min(n);
    }
    reach
}

/// The cost of [`sum`].
pub fn cost(m: u32, n: &BigUint) -> Cost {
    /// The bits that a lane holds, by measurement. It varies from 40 to 48.
    const LANE_BITS: f64 = 44.5;
    /// Where the reach gets to n, the nodes give so many bits for each unit of it.
    const BITS_PER_REACH: f64 = 4.0;

    let bits = needed_bits(sum_bound(m, n)) as f64;
    let n = n.to_f64().unwrap_or(f64::INFINITY);
    let reach = likely_reach(m, n, bits);
    let lanes = bits / LANE_BITS;

    // Any lanes that the nodes leave unfilled all have the reach n.
    let unfilled = if reach < n {
        0.0
    } else {
        (1.0 - BITS_PER_REACH * n / bits).max(0.0)
    };
    let mean_reach = reach * (1.0 + unfilled) / 2.0;

    let numbers = SPARE_REACH * numbers_per_reach(m) * reach;
    let finding = nodes::cost(m, SPARE_REACH * reach, numbers, unfilled * lanes);
    let size = short_sums::ShortSumsSize {
        nodes: numbers / 2.0 + unfilled * lanes,
        lanes,
        reach,
        mean_reach,
    };
    finding + size.cost(m) + given_moduli::cost(lanes, 0.0)
}
