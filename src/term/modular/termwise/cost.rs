//! What adding terms modulo Q costs. No digit depends on this.

use num_bigint::BigUint;

use super::running::step_price;
use super::shared_factors::SharedFactors;
use super::{BATCH, ModularTerms};
use crate::arith::logarithm::{float, log2, log2_big};
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::prices::{CALL, WORD_DIVISION};
use crate::term::arith::guard::Guard;
use crate::term::normal::Product;
use crate::term::prices::MODULAR_NODE;
use crate::term::value::sample::{self, CHECKPOINTS};
use crate::tuned::engine::sequence::polynomial_tree::PolynomialTree;
use crate::tuned::prices::SEQUENCE_CALL;

/// The products that add one product's value to the sum, as a fraction.
const ADDING_PRODUCTS: f64 = 4.0;

/// The residues of a product's trees and polynomials take one element for so many of their bits.
const BITS_PER_ELEMENT: f64 = 256.0;

/// The prices that an attempt gives its meter and its guard.
#[derive(Clone, Copy, Default)]
pub struct TermPrices {
    /// Taking in one factor of a factorial, or one divisor.
    pub factor: f64,
    /// One term, apart from those factors.
    pub rest: f64,
    /// One term, with them.
    pub whole_term: f64,
    /// One value for the table of differences, and one subtraction in it.
    pub table_value: f64,
    pub subtraction: f64,
    /// All that comes before the first term.
    pub start: f64,
    memory: f64,
}

/// The products of residues in one value of a polynomial.
fn polynomial_price(f: &PolynomialTree, prices: RingPrices) -> f64 {
    f.tally(&|node| {
        let own = match node {
            PolynomialTree::Power(_, m) => prices.power(m.bits()),
            PolynomialTree::Rising(_, count) => *count as f64 * (prices.product + prices.pass),
            _ => prices.product,
        };
        own + MODULAR_NODE / 2.0
    })
}

impl ModularTerms {
    pub fn cost(&self, q: &BigUint, guard: &mut Guard) -> Result<Cost> {
        // Only the denominators that are powers of numbers can be foreseen.
        let shared = SharedFactors::new(q, self.divides(), guard)?;
        let mut denominator_bits: f64 = 0.0;
        for product in &self.products {
            for power in product
                .numbers
                .lowest(&self.interval, guard.cx)?
                .denominator()
                .powers
            {
                let (common, _) = guard.cx.split_by(&power.base, q)?;
                if common != BigUint::ONE {
                    denominator_bits =
                        denominator_bits.max(log2_big(&common) * float(&power.exponent.offset));
                }
            }
        }
        let prices = if denominator_bits == 0.0 {
            RingPrices::scalar(q)
        } else {
            RingPrices::new(q.bits() + denominator_bits.min(1e18) as u64)
        };
        let each = self.prices_in(prices, q, &shared, guard)?;
        Ok(Cost {
            work: each.start + self.interval.rough_count() * each.whole_term,
            memory: each.memory,
        })
    }

    /// The prices for an attempt with this modulus, which must fit the memory limit.
    pub(super) fn prices(
        &self,
        modulus: &BigUint,
        shared: &SharedFactors,
        guard: &mut Guard,
    ) -> Result<TermPrices> {
        let prices = self.prices_in(RingPrices::scalar(modulus), modulus, shared, guard)?;
        guard.admit_in_advance(Cost::default().holding(prices.memory))?;
        Ok(prices)
    }

    fn prices_in(
        &self,
        ring: RingPrices,
        modulus: &BigUint,
        shared: &SharedFactors,
        guard: &mut Guard,
    ) -> Result<TermPrices> {
        let shared_count = shared.0.len() as f64;
        let mut prices = TermPrices {
            factor: MODULAR_NODE / 2.0
                + ring.scaling
                + ring.product
                + shared_count * 2.0 * WORD_DIVISION,
            rest: 2.0 * ring.inverse / BATCH as f64,
            subtraction: ring.pass,
            start: SEQUENCE_CALL + 2.0 * ring.inverse,
            memory: ring.scratch_bits,
            ..TermPrices::default()
        };
        for product in &self.products {
            self.add_prices(product, ring, modulus, shared_count, &mut prices, guard)?;
        }
        if let Some(g) = &self.differences {
            let entries = float(&self.interval.last) + 1.0;
            prices.table_value = polynomial_price(g, ring);
            prices.start += entries * (prices.table_value + entries / 2.0 * prices.subtraction);
            prices.memory += 2.0 * entries * ring.element_bits + g.memory();
        }
        prices.whole_term += prices.rest;
        Ok(prices)
    }

    fn add_prices(
        &self,
        product: &Product,
        ring: RingPrices,
        modulus: &BigUint,
        shared_count: f64,
        prices: &mut TermPrices,
        guard: &mut Guard,
    ) -> Result<()> {
        let interval = &self.interval;
        let raising = |exponent_bits: u64| {
            if exponent_bits > 1 {
                ring.power(exponent_bits)
            } else {
                0.0
            }
        };

        // The first term builds the constant, and each later one takes a step.
        let constant = product.constant_at(&interval.first, guard.cx)?;
        prices.start +=
            constant.numbers.modular_price(ring) + product.numbers.ratio().modular_price(ring);
        if !self.factorials_vanish(product, modulus, guard)? {
            for run in &constant.factorials.runs {
                let reducing = if run.lowest.bits() > 64 {
                    ring.element(run.lowest.bits()).work + CALL
                } else {
                    0.0
                };
                prices.start += float(&run.count) * (prices.factor + reducing);
            }
            for power in product
                .varying_factorials()
                .filter(|_| !interval.is_point())
            {
                prices.whole_term += float(power.base.slope.magnitude()) * prices.factor;
                prices.rest += raising(power.exponent.bits());
            }
        }
        for (f, exponent) in product.divisor_trees(guard)? {
            prices.whole_term += prices.factor;
            prices.rest += raising(exponent.bits()) + f.rough_degree() * WORD_DIVISION;
        }

        // A shared factor's exponent may grow with the number of terms.
        let shared_power = MODULAR_NODE * 3.0 + ring.power(log2(interval.rough_count()) as u64 / 2);
        let numerator = product.numerator_tree(guard)?;
        let step_price = Some(step_price(ring));
        let trees = sample::over(&product.trees, interval, &self.index, step_price, guard)?;
        prices.start += trees.first.start_price;
        prices.rest += MODULAR_NODE / 2.0
            + ADDING_PRODUCTS * ring.product
            + shared_count * shared_power
            + trees.mean.products * (ring.product + MODULAR_NODE / 4.0)
            + trees.mean.inner_price;
        if numerator.as_constant().is_none() {
            prices.rest += polynomial_price(&numerator, ring);
        }

        let largest_factorial = trees.most.factorial.min(float(modulus));
        prices.start += largest_factorial * (ring.product + ring.scaling);
        let checkpoints = 3.0 * largest_factorial.min(CHECKPOINTS as f64);
        let elements = product.memory() / BITS_PER_ELEMENT + checkpoints + 2.0 * shared_count;
        prices.memory +=
            elements * ring.element_bits + 3.0 * product.memory() + 6.0 * trees.most.inner_bits;
        Ok(())
    }
}
