//! Term by term, for few terms.

use alloc::vec::Vec;

use num_bigint::BigUint;

use crate::arith::lanes::Backend;
use crate::arith::long::context::Context;
use crate::arith::word::classical;
use crate::arith::word::logarithm::{exp2, float, log2};
use crate::arith::word::sieve::{Sieve, prime_count};
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::job::prices::NUMBER_BITS;
use crate::target::SMALL;

/// The sum of `k^m` for `low < k ≤ high`.
pub fn sum(m: u32, low: &BigUint, high: &BigUint, cx: &mut Context) -> Result<BigUint> {
    let (mut k, mut total) = (low.clone(), BigUint::ZERO);
    while &k < high {
        k += 1u8;
        total += cx.pow(&k, m.into())?;
        cx.meter.advance(classical::pass(total.bits() as f64))?;
    }
    Ok(total)
}

/// The powers of the primes are kept only where the terms have at least this many bits, and they
/// fill at most this many.
const SHORTEST_KEPT: f64 = 2048.0;
const MOST_KEPT: f64 = (1u64 << 31) as f64;

/// `S_m(n)`. Only primes are raised: by Horner's rule in each `p^m`, all the multiples of p take
/// one product. Where that does not pay, every odd base is raised. The factors of two are shifted
/// in.
pub fn first(m: u32, n: &BigUint, cx: &mut Context) -> Result<BigUint> {
    let n = u64::try_from(n).map_err(|_| Error::OutOfReach { bits: float(n) })?;
    let sieve = Sieve::metered(
        if kept_bits(m, n as f64).is_some() {
            n as u32
        } else {
            0
        },
        &mut cx.meter,
    )?;
    let mut terms = Terms {
        m,
        primes: Vec::new(),
        totals: Vec::new(),
        sieve,
    };
    // A prime above n/3 is in only one odd term.
    for p in terms
        .sieve
        .primes()
        .skip(1)
        .map(u64::from)
        .take_while(|&p| !SMALL && p <= n / 3)
    {
        let total = cx.pow(&p.into(), m.into())? + terms.total(terms.primes.len());
        terms.primes.push(p);
        terms.totals.push(total);
    }
    terms.sum(n, 0, cx)
}

struct Terms {
    m: u32,
    /// The first odd primes, and the running totals of their powers.
    primes: Vec<u64>,
    totals: Vec<BigUint>,
    /// Past those, an odd number is raised unless this has a factor for it.
    sieve: Sieve,
}

impl Terms {
    /// The sum of the powers of the first so many odd primes.
    fn total(&self, count: usize) -> &BigUint {
        static NOTHING: BigUint = BigUint::ZERO;
        count
            .checked_sub(1)
            .map_or(&NOTHING, |last| &self.totals[last])
    }

    /// The terms up to n that have none of the odd primes before the `first`.
    fn sum(&self, n: u64, first: usize, cx: &mut Context) -> Result<BigUint> {
        let composite = self.primes[first..]
            .iter()
            .take_while(|&&p| p * p <= n)
            .count();
        let mut total = self.primes_and_twos(n, first + composite, cx)?;
        for i in first..first + composite {
            let multiples = self.sum(n / self.primes[i], i, cx)?;
            total += cx.mul(&multiples, &(self.total(i + 1) - self.total(i)))?;
        }
        Ok(total)
    }

    /// The terms up to n that are a power of two, times 1 or a prime from the `first` on. By
    /// Horner's rule in `2^m`.
    fn primes_and_twos(&self, n: u64, first: usize, cx: &mut Context) -> Result<BigUint> {
        let (mut k, mut raised, mut total) = (
            self.primes.last().map_or(3, |p| p + 2),
            BigUint::ONE,
            BigUint::ZERO,
        );
        for bound in (0..u64::BITS - n.leading_zeros())
            .rev()
            .map(|halvings| n >> halvings)
        {
            while k <= bound {
                if self.sieve.factor(k as u32).is_none() {
                    raised += cx.pow(&k.into(), self.m.into())?;
                    cx.meter.advance(classical::pass(raised.bits() as f64))?;
                }
                k += 2;
            }
            total = (total << self.m) + &raised;
            let last = self.primes.partition_point(|&p| p <= bound);
            if last > first {
                total += self.total(last);
                total -= self.total(first);
            }
            cx.meter.spend(4.0 * classical::pass(total.bits() as f64))?;
        }
        Ok(total)
    }
}

/// The bits that the powers of the primes fill, if they are kept.
fn kept_bits(m: u32, n: f64) -> Option<f64> {
    let term = (!SMALL && (9.0..1e9).contains(&n))
        .then(|| f64::from(m) * log2(n / 3.0))
        .filter(|&bits| bits >= SHORTEST_KEPT)?;
    Some(prime_count(n / 3.0) * (term + 2.0 * NUMBER_BITS) + Sieve::cost(n).memory)
        .filter(|&bits| bits <= MOST_KEPT)
}

/// The cost of [`first`].
pub fn first_cost(m: u32, n: f64, log_n: f64, backend: Backend) -> Cost {
    let (kept, bits) = (kept_bits(m, n), f64::from(m) * log_n);
    // There are about n/(ln n − 1) primes, and n^0.7/4 products. The bases average about n/2.
    let (primes, products) = (
        n / (core::f64::consts::LN_2 * log_n - 0.7),
        exp2(0.7 * log_n) / 4.0,
    );
    let (raised, products) = if kept.is_some() {
        (primes - 1.0, products)
    } else {
        (((n - 1.0) / 2.0).max(0.0), 0.0)
    };
    let powers = cost(m, raised, (log_n - 1.0).max(log_n.min(log2(3.0))), backend).work;
    let shifts = (log_n + 1.0) * 2.0 * classical::pass(bits / 2.0);
    let product = if products > 0.0 {
        Context::product_price(backend, bits / 2.0, bits / 4.0)
    } else {
        0.0
    };
    let memory = if n < 3.0 {
        3.0 * bits
    } else {
        cost(m, 1.0, log_n, backend).memory
    };
    Cost {
        work: powers + shifts + products * (product + shifts),
        memory: memory + kept.map_or(0.0, |kept| kept + 3.0 * bits),
    }
}

/// The cost of `count` terms whose bases have about `log_k` bits.
pub fn cost(m: u32, count: f64, log_k: f64, backend: Backend) -> Cost {
    let (m, bits) = (f64::from(m), f64::from(m) * log_k);
    let term = classical::power(log_k, m, |a, b| Context::product_price(backend, a, b))
        + 2.0 * classical::pass(bits);
    Cost {
        work: count * term,
        memory: 6.0 * (bits + log_k) + Context::product_memory(backend, bits),
    }
}
