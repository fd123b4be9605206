//! The sum that gives a Stirling or an Eulerian number, for n ≥ 1:
//!
//! ```text
//! Σ_(j=1..K) (−1)^(K−j)·C(top, K−j)·j^n
//! ```
//!
//! With `top = K` it is `K!·s(n,K)`, and with `top = n + 1` it is `a(n, K−1)`. This file takes it
//! term by term, with exact binomial coefficients, which suits a few terms and any modulus.

use num_bigint::{BigInt, BigUint};

use crate::arith::classical;
use crate::arith::logarithm::{float, log2, log2_big};
use crate::arith::ring_prices::RingPrices;
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::job::prices::{CLASSICAL_COPIES, NUMBER_BITS};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::long::factorial::{self, factorial};
use crate::tuned::arith::ring::{Ring, RingTask, in_scalar_ring};
use crate::tuned::arith::word::sieve::factorial_valuation;
use crate::tuned::arith::word::step_count;

/// One such sum.
pub struct AlternatingSum<'a> {
    pub n: &'a BigUint,
    /// K, which is at least 2.
    pub terms: BigUint,
    /// Whether it is for a Stirling number, and so is divided by K!.
    pub is_stirling: bool,
}

impl AlternatingSum<'_> {
    /// The upper index of the binomial coefficients.
    pub fn top(&self) -> BigUint {
        if self.is_stirling {
            self.terms.clone()
        } else {
            self.n + 1u8
        }
    }

    /// The number whose factorial divides the sum.
    fn factorial_index(&self) -> Result<u64> {
        if self.is_stirling {
            step_count(&self.terms)
        } else {
            Ok(0)
        }
    }

    /// Hands `visit` each j with its signed binomial coefficient, from j = K down.
    fn each_term(
        &self,
        cx: &mut Context,
        visit: &mut dyn FnMut(u64, &BigInt, &mut Context) -> Result<()>,
    ) -> Result<()> {
        let terms = step_count(&self.terms)?;
        let top = BigInt::from(self.top());
        let mut weight = BigInt::ONE;
        for i in 0..terms {
            if i > 0 {
                let multiple = cx.mul_signed(&weight, &(i - 1 - &top))?;
                weight = cx.divide_exactly(&multiple, &i.into())?;
            }
            visit(terms - i, &weight, cx)?;
        }
        Ok(())
    }

    /// The number itself.
    pub fn exactly(&self, cx: &mut Context) -> Result<BigInt> {
        let mut total = BigInt::ZERO;
        self.each_term(cx, &mut |j, weight, cx| {
            let power = cx.pow_signed(&j.into(), self.n)?;
            total += cx.mul_signed(&power, weight)?;
            Ok(())
        })?;
        let divisor = factorial(self.factorial_index()?, cx)?;
        cx.divide_exactly(&total, &divisor.into())
    }

    /// The number in `0..q`, given the `primes` of q up to K.
    ///
    /// Let F be the part of the divisor that is made of those primes. The sum is taken modulo q·F,
    /// where F divides it exactly, and the rest of the divisor has an inverse.
    pub fn modulo(&self, q: &BigUint, primes: &[u64], cx: &mut Context) -> Result<BigUint> {
        let index = self.factorial_index()?;
        let mut shared = BigUint::ONE;
        for &p in primes {
            let power = cx.pow(&p.into(), factorial_valuation(index, p))?;
            shared = cx.mul(&shared, &power)?;
        }
        let total = in_scalar_ring(&cx.mul(q, &shared)?, self, cx)?;

        let shared = BigInt::from(shared);
        let quotient = cx.divide_exactly(&total.into(), &shared)?;
        let divisor = factorial(index, cx)?;
        let unit = cx.divide_exactly(&divisor.into(), &shared)?;
        let unit = cx.residue(&unit, q)?;
        let inverse = cx.inverse(&unit, q)?.ok_or(Error::NO_INVERSE)?;
        cx.mul_modulo(quotient.magnitude(), &inverse, q)
    }

    /// About the length of the longest binomial coefficient.
    fn weight_bits(&self) -> f64 {
        let top = self.top();
        float(&top).min((float(&self.terms) - 1.0) * log2_big(&top))
    }

    /// The price of the binomial coefficients.
    fn weights_price(&self) -> f64 {
        let bits = self.weight_bits();
        let step =
            Context::product_price(bits, log2_big(&self.top())) + classical::division(bits, 0.0);
        float(&self.terms) * step
    }

    /// The cost of the divisor, and of a division between it and a number of so many bits.
    fn dividing_cost(&self, bits: f64) -> Cost {
        let index = if self.is_stirling {
            float(&self.terms)
        } else {
            0.0
        };
        let divisor_bits = factorial::bits(index);
        let longer = bits.max(divisor_bits);
        Cost {
            work: factorial::price(index, divisor_bits)
                + Context::division_price(longer, bits.min(divisor_bits)),
            memory: HELD_NUMBERS * (longer + 2.0 * NUMBER_BITS)
                + Context::product_memory(bits + divisor_bits),
        }
    }

    /// The cost of [`exactly`](Self::exactly).
    pub fn exact_cost(&self) -> Cost {
        let product = Context::product_price;
        let base_bits = log2_big(&self.terms);
        let power_bits = float(self.n) * base_bits;
        let bits = power_bits + self.weight_bits();
        if bits >= LONGEST_PRICED {
            return Cost {
                work: bits,
                memory: bits,
            };
        }
        // The powers of 1 and 2 are shifts.
        let terms = float(&self.terms);
        let powers = (terms - 2.0) * classical::power(base_bits, float(self.n), product);
        let weighing = terms * (product(power_bits, self.weight_bits()) + classical::pass(bits));
        let dividing = self.dividing_cost(bits);
        Cost::work(powers + weighing + self.weights_price()) + dividing
    }

    /// The cost of [`modulo`](Self::modulo).
    pub fn modular_cost(&self, q: &BigUint, primes: &[u64]) -> Cost {
        let index = self.factorial_index().unwrap_or(u64::MAX);
        let prime_bits = |&p: &u64| factorial_valuation(index, p) as f64 * log2(p as f64);
        let shared_bits: f64 = primes.iter().map(prime_bits).sum();
        let prices = RingPrices::new(q.bits().saturating_add(shared_bits as u64));
        let weight_bits = self.weight_bits();
        let term = prices.power(self.n.bits()) + prices.element(weight_bits as u64).work;
        let adding = Cost {
            work: float(&self.terms) * term + self.weights_price() + prices.inverse,
            memory: (HELD_NUMBERS + CLASSICAL_COPIES) * (weight_bits + NUMBER_BITS),
        };
        (adding + self.dividing_cost(shared_bits)).holding(prices.scratch_bits)
    }
}

/// The long numbers that are held beside a product: the total, a power and a copy of one of them.
const HELD_NUMBERS: f64 = 3.0;

/// Numbers of so many bits are out of reach, and the work on them is not priced in detail.
pub const LONGEST_PRICED: f64 = 1e15;

/// The sum in a ring, before any division.
impl RingTask<Context<'_>> for &AlternatingSum<'_> {
    type Output = BigUint;

    fn run<R: Ring>(self, ring: &R, prices: RingPrices, cx: &mut Context) -> Result<BigUint> {
        let mut total = ring.small(0);
        self.each_term(cx, &mut |j, weight, cx| {
            let power = ring.pow(&ring.small(j), self.n, &mut cx.meter)?;
            let term = ring.mul_cold(&power, &ring.element(weight, cx)?);
            total = ring.add_cold(&total, &term);
            ring.finish()?;
            cx.meter.spend(prices.power(self.n.bits()))
        })?;
        Ok(ring.value(&total))
    }
}
