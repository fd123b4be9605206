//! The routes for the sum of one summand modulo one part of Q.
//!
//! Any summand can be added [term by term](ModularTerms). A polynomial times a ratio also has the
//! routes of a [`ModularGeometricSum`]. Its constant c may have a denominator D that shares primes
//! with the part. Then `c·S` is `(c·D)·S/D`, and both factors above are found modulo the part
//! times D.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};

use super::valuation::PartPrimes;
use crate::arith::ring_prices::RingPrices;
use crate::error::{Error, Result};
use crate::fraction::Fraction;
use crate::job::choice::{Offer, choose};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::term::arith::guard::Guard;
use crate::term::modular::geometric::{self, ModularGeometricSum};
use crate::term::modular::termwise::{ModularTerms, whole_residue};
use crate::term::normal::{NumberPowers, Product, ScaledPolynomial};
use crate::term::plan::Routes;
use crate::term::rewrite::Summand;
use crate::term::value::range::Interval;
use crate::tuned::engine::modular::{CoprimePart, PrimePower};
use crate::tuned::engine::sequence::polynomial_tree::Linear;

/// The name of adding one summand's terms modulo one part.
const TERMS_OF_A_PART: &str = "terms of a part";

pub struct ModularStep {
    route: ModularRoute,
    pub cost: Cost,
    /// The bits that it holds before it runs.
    held: f64,
}

enum ModularRoute {
    /// Terms that are computed only to see that they have residues.
    Test(ModularTerms),
    Terms(ModularTerms),
    Geometric {
        /// `c·D`, as a sum of one term.
        constant: ModularTerms,
        denominator: BigUint,
        /// S, modulo coprime factors of the part times D.
        sums: Vec<ModularGeometricSum>,
    },
}

impl ModularStep {
    pub fn terms(terms: ModularTerms, q: &BigUint, guard: &mut Guard) -> Result<Self> {
        let products_bits: f64 = terms.products.iter().map(Product::memory).sum();
        Ok(Self {
            cost: terms.cost(q, guard)?,
            held: 16.0 * size_of::<Self>() as f64 + products_bits,
            route: ModularRoute::Terms(terms),
        })
    }

    pub fn test(terms: ModularTerms, q: &BigUint, guard: &mut Guard) -> Result<Self> {
        let mut step = Self::terms(terms, q, guard)?;
        if let ModularRoute::Terms(terms) = step.route {
            step.route = ModularRoute::Test(terms);
        }
        Ok(step)
    }

    /// What it adds to the sum modulo q.
    pub fn sum(&self, q: &BigUint, guard: &mut Guard) -> Result<Fraction> {
        match &self.route {
            ModularRoute::Terms(terms) => terms.sum(q, guard),
            ModularRoute::Test(terms) => terms.sum(q, guard).map(|_| Fraction::default()),
            ModularRoute::Geometric {
                constant,
                denominator,
                sums,
            } => {
                let sum = geometric::joined(sums, guard.cx)?;
                let modulus = guard.cx.mul(q, denominator)?;
                let constant = whole_residue(&constant.sum(&modulus, guard)?, guard.cx)?;
                let multiple = guard.cx.mul_modulo(&constant, &sum, &modulus)?;
                Ok(Fraction::new_raw(
                    multiple.into(),
                    denominator.clone().into(),
                ))
            }
        }
    }
}

/// The cost of these steps, one after another.
pub fn total_cost<'s>(steps: impl IntoIterator<Item = &'s ModularStep>) -> Cost {
    let mut cost = Cost::default();
    let mut held = 0.0;
    for step in steps {
        cost = cost + step.cost;
        held += step.held;
    }
    cost.holding(held)
}

pub struct PartRoutes<'r, 'a> {
    pub primes: PartPrimes<'r>,
    pub index: &'r Linear,
    pub options: &'r Options<'a>,
}

impl Routes for PartRoutes<'_, '_> {
    type Step = ModularStep;

    fn best_offer(&self, summand: &Summand, guard: &mut Guard) -> Result<Offer<Vec<ModularStep>>> {
        let mut summand = summand.clone();
        summand.interval = self
            .primes
            .trimmed(&summand.product, &summand.interval, guard)?;
        if summand.interval.is_empty() {
            return Ok(Offer::new(
                "multiples of a part",
                Vec::new(),
                Cost::default(),
            ));
        }
        let mut geometric = None;
        if summand.can_be_rewritten() {
            geometric = self.as_polynomial(&summand, guard)?;
        }
        let terms = ModularTerms::of(summand, self.index);
        let step = ModularStep::terms(terms, &self.primes.part.modulus, guard)?;
        let cost = step.cost;
        let offers = [Offer::new(TERMS_OF_A_PART, vec![step], cost)];
        choose(offers.into_iter().chain(geometric), self.options)
    }

    fn total_cost(&self, steps: &[ModularStep]) -> Cost {
        total_cost(steps)
    }
}

impl PartRoutes<'_, '_> {
    /// The best offer for a polynomial times a ratio that is a unit.
    fn as_polynomial(
        &self,
        summand: &Summand,
        guard: &mut Guard,
    ) -> Result<Option<Offer<Vec<ModularStep>>>> {
        let interval = &summand.interval;
        let product = self.with_positive_powers(&summand.product, interval, guard)?;
        let Some(ScaledPolynomial { scale, f }) = product.as_scaled_polynomial(guard)? else {
            return Ok(None);
        };
        let ratio = scale.numbers.ratio();
        if self.primes.divide_a_base(&ratio, guard)? {
            return Ok(None);
        }
        let Some(denominator) = self.primes.denominator_of(&scale, &interval.first, guard)? else {
            return Ok(None);
        };
        let part = self.enlarged_part(&denominator, guard)?;
        let needed_bound = geometric::prime_bound(f.rough_degree(), part.modulus.bits());
        if part.prime.is_none() && needed_bound > self.primes.bound {
            return Ok(None);
        }

        let multiple = scale.times(&NumberPowers::of(&denominator.clone().into()).into(), guard)?;
        let constant = ModularTerms::of(
            Summand::new(multiple, Interval::point(&interval.first)),
            self.index,
        );
        let prices = RingPrices::new(part.modulus.bits());
        let held = 16.0 * size_of::<ModularStep>() as f64
            + 2.0 * summand.product.memory()
            + prices.scratch_bits;

        guard.admit(0.0, 0.0, ratio.modular_price(prices))?;
        let ratio = ratio
            .modulo(&part.modulus, guard.cx)?
            .ok_or(Error::NO_INVERSE)?;
        let f = f.of(&interval.upwards(), guard.cx)?;
        let count = interval.count();
        let sums =
            ModularGeometricSum::covering(&f, &ratio, &count, &part, self.options, guard.cx)?;
        let name = sums.last().map_or(TERMS_OF_A_PART, |sum| sum.best.name);
        let cost = constant.cost(&part.modulus, guard)? + geometric::joined_cost(&sums);
        let route = ModularRoute::Geometric {
            constant,
            denominator,
            sums,
        };
        Ok(Some(Offer::new(
            name,
            vec![ModularStep { route, cost, held }],
            cost,
        )))
    }

    /// The part times a number that has only its primes.
    fn enlarged_part(&self, factor: &BigUint, guard: &mut Guard) -> Result<CoprimePart> {
        let mut part = self.primes.part.clone();
        part.modulus = guard.cx.mul(&part.modulus, factor)?;
        if let Some(PrimePower { p, e }) = &mut part.prime {
            *e += guard.cx.remove_powers(&mut factor.clone(), p)?;
        }
        Ok(part)
    }

    /// The product with each linear denominator that is a unit moved up, as far as the prime is
    /// known. By Euler's theorem, a unit's exponent counts only modulo `φ = p^(e−1)·(p − 1)`. The
    /// modulus here is the part times the constant's denominator, so that the product changes only
    /// by multiples of the part.
    fn with_positive_powers(
        &self,
        product: &Product,
        interval: &Interval,
        guard: &mut Guard,
    ) -> Result<Product> {
        let mut product = product.clone();
        let Some(PrimePower { p, .. }) = &self.primes.part.prime else {
            return Ok(product);
        };
        if !product.linears.has_denominator() || !product.is_rational_times_ratio() {
            return Ok(product);
        }
        let Some(denominator) = self
            .primes
            .denominator_of(&product, &interval.first, guard)?
        else {
            return Ok(product);
        };
        let modulus = guard.cx.mul(&self.primes.part.modulus, &denominator)?;
        let period = &modulus - guard.cx.div_rem(&modulus, p)?.0;
        for power in product.linears.denominator().iter() {
            if self.primes.is_unit(&power.base, interval, guard.cx)? {
                let positive = guard.cx.residue(&-&power.exponent, &period)?;
                product
                    .linears
                    .multiply(&power.base, &(&power.exponent + BigInt::from(positive)));
            }
        }
        Ok(product)
    }
}
