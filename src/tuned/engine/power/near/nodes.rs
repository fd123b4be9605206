//! The moduli for which a short sum gives `S_m(n)`.
//!
//! Double the first two rows of [the table](super). Each number is then `2n + 1 + δ` for an
//! *offset* δ: an odd one has the reach `(|δ| − 1)/2`, and an even one the reach `|δ| − 1`.
//!
//! # The moduli are pairwise coprime
//!
//! Up to the reach X, every `|δ| ≤ 2X + 1`. The primes up to a limit of at least 4X + 4 are sieved
//! out of the numbers. A prime that divided what is left of two of them would be above the limit,
//! and would divide their difference, which is not 0 and is at most 4X + 2. Each sieved prime is
//! a modulus once, and divides nothing that is left.
//!
//! The limit is also above m + 1, so no prime p that is left has p − 1 dividing m.
//!
//! X stays below n, so that the numbers are positive. If even X = n − 1 gives too few bits, then
//! the limit is at least 4n and nothing is left of any number. Moduli with no prime up to the limit
//! then make up the rest, each with the whole sum as its short sum.

use alloc::{vec, vec::Vec};

use crate::arith::wide;
use crate::error::{Error, Result};
use crate::job::meter::{Cost, Meter};
use crate::job::prices::WORD_DIVISION;
use crate::tuned::arith::lanes::{MODULUS_BITS, coprime};
use crate::tuned::arith::word::inverse::inverse_modulo_word_size;
use crate::tuned::arith::word::sieve::{Sieve, prime_count};

/// The operations to sieve one number, and to sort its node.
const NUMBER_PRICE: f64 = 30.0;

/// Modulo `modulus`, a number is `factor` times the sum of `k^m` up to `reach`.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    /// It is odd, and from 3 to below 2^49.
    pub modulus: u64,
    pub reach: u32,
    /// Its product with the modulus is below 2^63.
    pub factor: i32,
    /// Whether the sum is that of `(k/2)^m` over the odd k instead.
    pub is_halved: bool,
}

impl Node {
    /// For a divisor of `2n + 1 + offset`. The offset may be even only if m is.
    fn at_offset(m: u32, modulus: u64, offset: i64) -> Self {
        let is_halved = offset % 2 == 0;
        let below = offset.unsigned_abs().saturating_sub(1);
        let reach = if is_halved { below } else { below / 2 };
        Self {
            modulus,
            reach: reach.try_into().unwrap_or(u32::MAX),
            factor: if offset > 0 && m.is_multiple_of(2) {
                -1
            } else {
                1
            },
            is_halved,
        }
    }
}

/// Nodes whose moduli have a product of at least `2^bits`, in order of their reach, for n ≥ 2.
pub fn near(m: u32, n: u64, bits: u64, first_reach: u64, meter: &mut Meter) -> Result<Vec<Node>> {
    let mut reach = first_reach.clamp(1, n - 1);
    loop {
        let limit =
            u32::try_from((4 * reach + 4).max(u64::from(m) + 1)).or(Err(Error::PowerTooHigh))?;
        let mut nodes = sorted(&within(m, n, reach, limit, meter)?, reach, meter)?;
        let missing = keep_enough(&mut nodes, bits);
        if missing == 0 {
            return Ok(nodes);
        }
        if reach == n - 1 {
            // Each of these is above 2^48.
            let count = missing.div_ceil(u64::from(MODULUS_BITS) - 1) as usize;
            let whole_sum = |modulus| Node {
                modulus,
                reach: n as u32,
                factor: 1,
                is_halved: false,
            };
            let others = coprime::moduli(count, limit.into(), meter)?;
            nodes.reserve_exact(count);
            nodes.extend(others.into_iter().map(whole_sum));
            return Ok(nodes);
        }
        reach = (reach + reach / 8 + 1).min(n - 1);
    }
}

/// A counting sort, since there is about one node for each reach.
fn sorted(nodes: &[Node], reach: u64, meter: &mut Meter) -> Result<Vec<Node>> {
    let mut places = vec![0u32; reach as usize + 1];
    for node in nodes {
        places[node.reach as usize] += 1;
    }
    let mut total = 0;
    for place in &mut places {
        total += core::mem::replace(place, total);
    }
    let mut sorted = nodes.to_vec();
    meter.strips(nodes.len(), WORD_DIVISION, |strip| {
        for node in &nodes[strip] {
            let place = &mut places[node.reach as usize];
            sorted[*place as usize] = *node;
            *place += 1;
        }
    })?;
    Ok(sorted)
}

/// Drops the nodes after the first whose product reaches `2^bits`. If none does, it gives the bits
/// that are missing.
pub fn keep_enough(nodes: &mut Vec<Node>, bits: u64) -> u64 {
    // The product is at least mantissa·2^(exponent − 63), since it is only ever rounded down.
    let mut mantissa = 1 << 63;
    let mut exponent = 0;
    let enough = nodes.iter().position(|node| {
        let product = wide::mul(mantissa, node.modulus);
        let dropped = 64 - product.leading_zeros();
        mantissa = (product >> dropped) as u64;
        exponent += u64::from(dropped);
        exponent >= bits
    });
    nodes.truncate(enough.map_or(usize::MAX, |last| last + 1));
    bits.saturating_sub(exponent)
}

/// Every node up to a reach below n.
fn within(m: u32, n: u64, reach: u64, limit: u32, meter: &mut Meter) -> Result<Vec<Node>> {
    let centre = 2 * n + 1;
    let has_halves = m.is_multiple_of(2);
    let mut wholes = Neighbours::new(centre, 2 * reach + 1);
    let mut halves = has_halves.then(|| Neighbours::new(centre, (reach + 1) & !1));
    let numbers = wholes.rests.len() + halves.as_ref().map_or(0, |halves| halves.rests.len());
    let mut nodes = Vec::with_capacity(numbers + prime_count(limit.into()) as usize);

    for p in Sieve::metered(limit, meter)?
        .primes()
        .skip(1)
        .map(u64::from)
    {
        meter.spend(4.0 * WORD_DIVISION + 2.0 * (numbers as u64 / p) as f64)?;
        let remainder = centre % p;
        for numbers in core::iter::once(&mut wholes).chain(&mut halves) {
            numbers.divide_out(p, remainder);
        }
        if u64::from(m).is_multiple_of(p - 1) {
            continue;
        }
        // Of the two offsets that are nearest to 0, one is odd and one is even.
        let offsets = [-(remainder as i64), (p - remainder) as i64];
        let usable = offsets
            .into_iter()
            .filter(|offset| has_halves || offset % 2 != 0);
        let candidates = usable.map(|offset| Node::at_offset(m, p, offset));
        let nearest = candidates.min_by_key(|node| node.reach);
        nodes.extend(nearest.filter(|node| u64::from(node.reach) <= reach));
    }

    for numbers in core::iter::once(wholes).chain(halves) {
        meter.strips(numbers.rests.len(), NUMBER_PRICE, |strip| {
            for i in strip {
                let rest = numbers.rests[i];
                if rest > 1 && rest < 1 << MODULUS_BITS {
                    nodes.push(Node::at_offset(
                        m,
                        rest,
                        2 * i as i64 - numbers.radius as i64,
                    ));
                }
            }
        })?;
    }
    Ok(nodes)
}

/// What is left of the numbers `centre − radius`, `centre − radius + 2`, …, `centre + radius`.
struct Neighbours {
    radius: u64,
    rests: Vec<u64>,
}

impl Neighbours {
    fn new(centre: u64, radius: u64) -> Self {
        let numbers = (0..=radius).map(|i| centre - radius + 2 * i);
        let rests = numbers.map(|x| x >> x.trailing_zeros()).collect();
        Self { radius, rests }
    }

    /// Divides by every power of an odd prime, given the centre's remainder.
    ///
    /// Modulo 2^64, the product with 1/p maps the multiples of p to their quotients, and so maps
    /// every other number above those.
    fn divide_out(&mut self, p: u64, remainder: u64) {
        // p divides the number i where 2i ≡ radius − centre.
        let twice = (self.radius + p - remainder) % p;
        let first = (twice + twice % 2 * p) / 2;
        let inverse = inverse_modulo_word_size(p);
        let largest_quotient = u64::MAX / p;
        for rest in self
            .rests
            .iter_mut()
            .skip(first as usize)
            .step_by(p as usize)
        {
            debug_assert!(rest.is_multiple_of(p));
            *rest = rest.wrapping_mul(inverse);
            while rest.wrapping_mul(inverse) <= largest_quotient {
                *rest = rest.wrapping_mul(inverse);
            }
        }
    }
}

/// The cost of [`near`], where it sieves so many numbers and adds so many other moduli.
pub fn cost(m: u32, reach: f64, numbers: f64, others: f64) -> Cost {
    let limit = (4.0 * reach + 4.0).max(m.into());
    let nodes = numbers + prime_count(limit) + others;
    let sieving = Cost {
        work: NUMBER_PRICE * nodes,
        memory: 64.0 * numbers + coprime::memory(others, limit),
    };
    let sieve = Sieve::cost(limit);
    (Cost::work(sieve.work) + sieving).holding(2.0 * 8.0 * size_of::<Node>() as f64 * nodes)
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;
    use num_integer::Integer;

    use super::*;

    #[test]
    fn the_moduli_are_coprime_and_give_enough_bits_from_any_first_reach() {
        for (m, n) in [
            (8, 2),
            (12, 13),
            (60, 1 << 20),
            (61, 1000),
            (120, (1 << 62) - 1),
        ] {
            for first_reach in [0, 7, 500] {
                let nodes = near(m, n, 900, first_reach, &mut Meter::default()).unwrap();
                let mut product = BigUint::ONE;
                for node in nodes {
                    assert_eq!(product.gcd(&node.modulus.into()), BigUint::ONE, "{m} {n}");
                    product *= node.modulus;
                }
                assert!((901..=970).contains(&product.bits()), "{m} {n}");
            }
        }
    }
}
