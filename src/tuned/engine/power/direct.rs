//! Term by term, for few terms.
//!
//! A sum from 1 need not raise every base, since `k^m` is multiplicative. Write `T(n, i)` for the
//! sum of `k^m` over the k ≤ n that have none of the first i odd primes `p_0, p_1, …` as a factor.
//! Grouping the terms by their smallest odd prime gives
//!
//! ```text
//! T(n, i) = Σ_(2^e ≤ n) 2^(e·m) + Σ_(j ≥ i) p_j^m·T(n/p_j, j)
//! ```
//!
//! and `S_m(n) = T(n, 0)`. So only primes are raised, and all the multiples of one take a single
//! product. A prime above √n has only powers of two beside it, which are shifts and take none.
//!
//! Where keeping the primes' powers does not pay, every odd base is raised as if it were prime.

use alloc::vec::Vec;
use core::f64::consts::LN_2;
use core::ops::Range;

use num_bigint::BigUint;

use crate::arith::classical;
use crate::arith::logarithm::{exp2, float, log2};
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::job::prices::NUMBER_BITS;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::word::sieve::{Sieve, prime_count};

/// The sum of `k^m` for `low < k ≤ high`.
pub fn sum(m: u32, low: &BigUint, high: &BigUint, cx: &mut Context) -> Result<BigUint> {
    let mut k = low.clone();
    let mut total = BigUint::ZERO;
    while &k < high {
        k += 1u8;
        total += cx.pow(&k, m.into())?;
        cx.meter.advance(classical::pass(total.bits() as f64))?;
    }
    Ok(total)
}

/// The powers of the primes are kept only where they have at least this many bits.
const SHORTEST_KEPT: f64 = 2048.0;

/// They are not kept if they would fill more bits than this.
const MOST_KEPT: f64 = (1u64 << 31) as f64;

/// Nor are they kept for an n outside this range, which is from the first odd composite number to
/// well within what a sieve can hold.
const KEPT_FOR: Range<f64> = 9.0..1e9;

/// The passes over the total for each power of two: a shift and three sums.
const HALVING_PASSES: f64 = 4.0;

/// `S_m(n)`, the sum of the first n powers.
pub fn first(m: u32, n: &BigUint, cx: &mut Context) -> Result<BigUint> {
    let n = u64::try_from(n).map_err(|_| Error::OutOfReach { bits: float(n) })?;
    // An empty sieve has no primes to keep, and knows no factors.
    let keeps_primes = kept_bits(m, n as f64).is_some();
    let sieve_limit = if keeps_primes { n as u32 } else { 0 };
    let mut powers = OddPrimePowers {
        m,
        primes: Vec::new(),
        totals: Vec::new(),
        sieve: Sieve::metered(sieve_limit, &mut cx.meter)?,
    };

    // A prime above n/3 is in only one odd term, so its power is not kept.
    let odd_primes = powers.sieve.primes().skip(1).map(u64::from);
    for p in odd_primes.take_while(|&p| p <= n / 3) {
        let total = cx.pow(&p.into(), m.into())? + powers.total(powers.primes.len());
        powers.primes.push(p);
        powers.totals.push(total);
    }
    powers.sum(n, 0, cx)
}

/// The powers of the first odd primes.
struct OddPrimePowers {
    m: u32,
    primes: Vec<u64>,
    /// The running totals of their powers, so that any run of them is one difference.
    totals: Vec<BigUint>,
    /// Past those primes, an odd number is raised unless this has a factor for it.
    sieve: Sieve,
}

impl OddPrimePowers {
    /// The sum of the powers of the first so many odd primes.
    fn total(&self, count: usize) -> &BigUint {
        static NOTHING: BigUint = BigUint::ZERO;
        count
            .checked_sub(1)
            .map_or(&NOTHING, |last| &self.totals[last])
    }

    /// `T(n, first)`.
    fn sum(&self, n: u64, first: usize, cx: &mut Context) -> Result<BigUint> {
        let up_to_root = self.primes[first..].iter().take_while(|&&p| p * p <= n);
        let first_above_root = first + up_to_root.count();
        let mut total = self.primes_and_twos(n, first_above_root, cx)?;
        for j in first..first_above_root {
            let cofactors = self.sum(n / self.primes[j], j, cx)?;
            let prime_power = self.total(j + 1) - self.total(j);
            total += cx.mul(&cofactors, &prime_power)?;
        }
        Ok(total)
    }

    /// The terms up to n whose base is a power of two times either 1 or a prime from the `first`
    /// on.
    ///
    /// This is Horner's rule in `2^m`. The coefficient of `2^(e·m)` is the sum over those odd bases
    /// that are at most `n/2^e`.
    fn primes_and_twos(&self, n: u64, first: usize, cx: &mut Context) -> Result<BigUint> {
        let mut next_odd = self.primes.last().map_or(3, |p| p + 2);
        // This is the sum of 1 and of the powers so far that are not kept.
        let mut raised = BigUint::ONE;
        let mut total = BigUint::ZERO;
        for e in (0..u64::BITS - n.leading_zeros()).rev() {
            let limit = n >> e;
            while next_odd <= limit {
                if self.sieve.factor(next_odd as u32).is_none() {
                    raised += cx.pow(&next_odd.into(), self.m.into())?;
                    cx.meter.advance(classical::pass(raised.bits() as f64))?;
                }
                next_odd += 2;
            }
            total = (total << self.m) + &raised;
            let end = self.primes.partition_point(|&p| p <= limit);
            if end > first {
                total += self.total(end);
                total -= self.total(first);
            }
            let pass = classical::pass(total.bits() as f64);
            cx.meter.spend(HALVING_PASSES * pass)?;
        }
        Ok(total)
    }
}

/// The bits that the powers of the primes fill, if they are worth keeping.
fn kept_bits(m: u32, n: f64) -> Option<f64> {
    if !KEPT_FOR.contains(&n) {
        return None;
    }
    let largest_prime = n / 3.0;
    let power_bits = f64::from(m) * log2(largest_prime);
    if power_bits < SHORTEST_KEPT {
        return None;
    }
    // The list of totals may have twice the room that it needs.
    let totals = prime_count(largest_prime) * (power_bits + 2.0 * NUMBER_BITS);
    let bits = totals + Sieve::cost(n).memory;
    (bits <= MOST_KEPT).then_some(bits)
}

/// The cost of [`first`].
pub fn first_cost(m: u32, n: f64, log_n: f64) -> Cost {
    /// For a small n there are about `n/(ln n − PRIME_COUNT_SHIFT)` primes up to it.
    const PRIME_COUNT_SHIFT: f64 = 0.7;
    /// The recursion takes about `PRODUCTS_SCALE·n^PRODUCTS_EXPONENT` products.
    const PRODUCTS_SCALE: f64 = 0.25;
    const PRODUCTS_EXPONENT: f64 = 0.7;
    /// The totals that are held besides the power being raised, in lengths of a term.
    const TOTAL_COPIES: f64 = 3.0;

    let bits = f64::from(m) * log_n;
    // The bases average about n/2, but none that is raised is below 3.
    let log_base = (log_n - 1.0).max(log_n.min(log2(3.0)));
    let raising = |count| cost(m, count, log_base).work;
    // The total grows from nothing, so it averages half its length.
    let horner = (log_n + 1.0) * 2.0 * classical::pass(bits / 2.0);
    // Below 3, nothing is raised.
    let memory = if n < 3.0 {
        TOTAL_COPIES * bits
    } else {
        cost(m, 1.0, log_n).memory
    };

    let Some(kept) = kept_bits(m, n) else {
        let odd_bases = ((n - 1.0) / 2.0).max(0.0);
        return Cost {
            work: raising(odd_bases) + horner,
            memory,
        };
    };
    let odd_primes = n / (LN_2 * log_n - PRIME_COUNT_SHIFT) - 1.0;
    let products = PRODUCTS_SCALE * exp2(PRODUCTS_EXPONENT * log_n);
    // A typical product has a half and a quarter of a term, and its own run of Horner's rule.
    let product = Context::product_price(bits / 2.0, bits / 4.0);
    Cost {
        work: raising(odd_primes) + horner + products * (product + horner),
        memory: memory + (kept + TOTAL_COPIES * bits),
    }
}

/// The cost of `count` terms whose bases have about `log_k` bits.
pub fn cost(m: u32, count: f64, log_k: f64) -> Cost {
    /// The passes to add a power to the total, and to free it.
    const TERM_PASSES: f64 = 2.0;
    /// The total, the power and its last squaring's operands, in lengths of the total.
    const COPIES: f64 = 6.0;

    let m = f64::from(m);
    let bits = m * log_k;
    let power = classical::power(log_k, m, Context::product_price);
    Cost {
        work: count * (power + TERM_PASSES * classical::pass(bits)),
        memory: COPIES * (bits + log_k) + Context::product_memory(bits),
    }
}
