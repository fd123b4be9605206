//! One pass over the terms, with the shared factors and the common denominator D as they are known.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive, Zero};

use super::cost::TermPrices;
use super::counters::Counter;
use super::counters::Counters;
use super::evaluator::{Residues, RingFraction};
use super::expression::{Reducer, RingNode};
use super::shared_factors::{Discovery, SharedFactor, SharedFactors};
use super::split::{Attempted, SplitNumber, Splitter, Stop, Testing, twice_if_need_be};
use super::{BATCH, ModularTerms};
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::term::arith::differences::to_differences;
use crate::term::arith::guard::Guard;
use crate::term::normal::Product;
use crate::term::parse::Evaluator;
use crate::term::value;
use crate::term::value::evaluation::PolynomialDomain;
use crate::term::value::undefined::{NO_INVERSE, undefined};
use crate::tuned::arith::ring::{Ring, RingTask};
use crate::tuned::arith::word::step_count;

pub struct Attempt<'t> {
    pub terms: &'t ModularTerms,
    pub q: &'t BigUint,
    pub shared: &'t SharedFactors,
    pub term_prices: TermPrices,
}

impl RingTask<Guard<'_, '_>> for Attempt<'_> {
    /// D times the sum, modulo Q·D.
    type Output = core::result::Result<BigUint, Discovery>;

    fn run<R: Ring>(self, ring: &R, prices: RingPrices, guard: &mut Guard) -> Result<Self::Output> {
        let terms = self.terms;
        let first_k = terms.index.at(&terms.interval.first, guard.cx)?;
        let in_ring = |factor: &SharedFactor| ring.element(&factor.base.clone().into(), guard.cx);
        let mut pass = Pass {
            shared_bases: self.shared.0.iter().map(in_ring).collect::<Result<_>>()?,
            terms,
            splitter: Splitter {
                ring,
                q: self.q,
                shared: self.shared,
                factor_price: self.term_prices.factor,
            },
            evaluator: Residues::new(ring, prices, first_k),
            prices: self.term_prices,
            fixed: Vec::new(),
            differences: Vec::new(),
        };
        match pass.sum(guard) {
            Ok(sum) => Ok(Ok(ring.value(&sum))),
            Err(Stop::Restart(discovery)) => Ok(Err(discovery)),
            Err(Stop::Failure(error)) => Err(error),
        }
    }
}

/// What stays the same for a product from term to term.
struct FixedParts<'t, E> {
    product: &'t Product,
    /// The step of its powers of numbers, unless that is 1.
    ratio: Option<SplitNumber<E>>,
    numerator: Option<RingNode<'t, E>>,
    trees: Vec<RingNode<'t, E>>,
    /// The term in hand.
    term: SplitNumber<E>,
}

/// Where a product has got to.
#[derive(Clone)]
struct RunningParts<E> {
    /// Its powers of numbers and its factorials.
    h: SplitNumber<E>,
    counters: Counters,
}

struct Pass<'t, R: Ring> {
    terms: &'t ModularTerms,
    splitter: Splitter<'t, R>,
    evaluator: Residues<'t, R>,
    prices: TermPrices,
    fixed: Vec<FixedParts<'t, R::Element>>,
    /// The shared factors, in the ring.
    shared_bases: Vec<R::Element>,
    /// The factor that each term has from a table, if there is one.
    differences: Vec<R::Element>,
}

impl<'t, R: Ring> Pass<'t, R> {
    fn sum(&mut self, guard: &mut Guard) -> Attempted<R::Element> {
        let ring = self.splitter.ring;
        let count = step_count(self.terms.interval.count().magnitude())?;
        guard.admit(0.0, 0.0, self.prices.start)?;
        let mut running = Vec::new();
        for product in &self.terms.products {
            running.push(self.start(product, guard)?);
        }
        self.tabulate_differences(guard)?;

        let mut total = ring.small(0);
        let mut done = 0;
        while done < count {
            let length = BATCH.min(count - done);
            guard.admit(0.0, 0.0, length as f64 * self.prices.whole_term)?;
            let batch = twice_if_need_be(&mut running, |running, testing| {
                self.batch(running, done, length, testing, guard)
            })?;
            total = ring.add_cold(&total, &batch);
            done += length;
        }
        Ok(total)
    }

    fn reducer<'r, 'c, 'a>(&'r self, guard: &'r mut Guard<'c, 'a>) -> Reducer<'t, 'r, 'c, 'a, R> {
        Reducer {
            ring: self.splitter.ring,
            index: &self.terms.index,
            first_k: &self.evaluator.k,
            guard,
        }
    }

    /// Sets a product up at the first t.
    fn start(
        &mut self,
        product: &'t Product,
        guard: &mut Guard,
    ) -> Attempted<RunningParts<R::Element>> {
        let terms = self.terms;
        let ring = self.splitter.ring;
        let constant = product.constant_at(&terms.interval.first, guard.cx)?;
        let mut h = self.splitter.of_numbers(&constant.numbers, guard)?;
        let has_factorials = !terms.factorials_vanish(product, &ring.modulus(), guard)?;
        if has_factorials {
            for run in &constant.factorials.runs {
                self.splitter.multiply_by_long_run(&mut h, run, guard)?;
            }
        } else {
            h.units.numerator = ring.small(0);
        }

        let mut fixed = FixedParts {
            product,
            ratio: None,
            numerator: None,
            trees: Vec::new(),
            term: h.clone(),
        };
        if !product.numbers.is_constant() && !terms.interval.is_point() {
            fixed.ratio = Some(self.splitter.of_numbers(&product.numbers.ratio(), guard)?);
        }
        let numerator = product.numerator_tree(guard)?;
        let mut reducer = self.reducer(guard);
        if numerator.as_constant() != Some(&BigInt::ONE) {
            fixed.numerator = Some(reducer.polynomial(&numerator)?);
        }
        for tree in &product.trees {
            fixed.trees.push(reducer.evaluate(tree)?);
        }
        self.fixed.push(fixed);
        let counters = Counters::new(product, terms, has_factorials, guard)?;
        Ok(RunningParts { h, counters })
    }

    /// `Δ^t g(0)` for each t up to the last.
    fn tabulate_differences(&mut self, guard: &mut Guard) -> Result<()> {
        let Some(g) = &self.terms.differences else {
            return Ok(());
        };
        let ring = self.splitter.ring;
        let mut g = self.reducer(guard).polynomial(g)?;
        let last = step_count(self.terms.interval.last.magnitude())?;
        // A table that grew by doubling would hold more than was admitted.
        self.differences.reserve_exact(last as usize + 1);
        for t in 0..=last {
            guard.cx.meter.spend(self.prices.table_value)?;
            self.evaluator.t = ring.small(t);
            self.differences
                .push(self.evaluator.value(&mut g, guard)?.numerator);
        }
        to_differences(&mut self.differences, |value, before| {
            *value = ring.sub(value, before);
            guard.cx.meter.spend(self.prices.subtraction)
        })
    }

    /// The sum of `length` terms, after the `done` first. `None` if a divisor was not a unit.
    fn batch(
        &mut self,
        running: &mut [RunningParts<R::Element>],
        done: u64,
        length: u64,
        testing: Testing,
        guard: &mut Guard,
    ) -> Attempted<Option<R::Element>> {
        let terms = self.terms;
        let ring = self.splitter.ring;
        let one = ring.small(1);
        let first_t = &terms.interval.first + done;
        self.evaluator.t = ring.element(&first_t, guard.cx)?;
        self.evaluator.k = terms.index.at(&first_t, guard.cx)?;
        self.evaluator.divisors = one.clone();

        // D times a term is a multiple of D exactly if Q times that is zero.
        let may_have_denominator = self
            .splitter
            .shared
            .0
            .iter()
            .any(|factor| !factor.allowance.is_zero());
        let q = ring.element(&self.splitter.q.clone().into(), guard.cx)?;

        let mut sum = RingFraction::whole(ring.small(0));
        for i in 0..length {
            guard.cx.meter.spend(self.prices.rest)?;
            let mut term: Option<RingFraction<R::Element>> = None;
            for (place, parts) in running.iter_mut().enumerate() {
                if done + i > 0 {
                    self.step(place, parts, testing, guard)?;
                }
                let value = self.value(place, parts, testing, guard)?;
                match &mut term {
                    Some(term) => term.add(&value, ring),
                    None => term = Some(value),
                }
            }
            let Some(mut term) = term else { break };
            if terms.checks_residues
                && may_have_denominator
                && !ring.value(&ring.mul_cold(&term.numerator, &q)).is_zero()
            {
                ring.finish()?;
                return Err(undefined(&self.evaluator.k, NO_INVERSE).into());
            }
            if terms.differences.is_some() {
                let t = (&first_t + i).to_usize().unwrap_or_default();
                term.numerator = ring.mul_cold(&term.numerator, &self.differences[t]);
            }
            sum.add(&term, ring);
            self.evaluator.t = ring.add(&self.evaluator.t, &one);
            self.evaluator.k += &terms.index.slope;
        }

        let denominator = sum.denominator.unwrap_or(one);
        let all_divisors = ring.mul_cold(&denominator, &self.evaluator.divisors);
        if !self.splitter.is_unit(&all_divisors, guard)? {
            return Ok(None);
        }
        let inverse = ring.inverse(&denominator, guard.cx)?;
        Ok(Some(ring.mul_cold(&sum.numerator, &inverse)))
    }

    /// Moves a product on to the next t.
    fn step(
        &self,
        place: usize,
        parts: &mut RunningParts<R::Element>,
        testing: Testing,
        guard: &mut Guard,
    ) -> Attempted<()> {
        let RunningParts { h, counters } = parts;
        if let Some(ratio) = &self.fixed[place].ratio {
            h.units.multiply(&ratio.units, self.splitter.ring);
            for (valuation, change) in h.valuations.iter_mut().zip(&ratio.valuations) {
                *valuation += change;
            }
        }
        for factorial in &counters.factorials {
            self.splitter.multiply(h, factorial, testing, guard)?;
        }
        counters.advance();
        Ok(())
    }

    /// D times a product, at the present t.
    fn value(
        &mut self,
        place: usize,
        parts: &RunningParts<R::Element>,
        testing: Testing,
        guard: &mut Guard,
    ) -> Attempted<RingFraction<R::Element>> {
        let Self {
            splitter,
            evaluator,
            ..
        } = self;
        let ring = splitter.ring;
        let fixed = &mut self.fixed[place];
        let term = &mut fixed.term;
        term.units = parts.h.units.clone();
        term.valuations.clone_from_slice(&parts.h.valuations);

        for divisor in &parts.counters.divisors {
            splitter.multiply(term, divisor, testing, guard)?;
            if divisor.differences[0].is_negative() && divisor.exponent.bit(0) {
                splitter.negate(term);
            }
        }
        if let Some(numerator) = &mut fixed.numerator {
            term.units
                .multiply(&evaluator.value(numerator, guard)?, ring);
        }
        for (node, tree) in fixed.trees.iter_mut().zip(&fixed.product.trees) {
            let (mut value, mut divisor) = evaluator.factor(node, guard)?;
            if testing == Testing::EachDivisor && !splitter.is_unit(&evaluator.divisors, guard)? {
                // Only the exact value can show whether that divisor cancels, or is zero.
                evaluator.divisors = ring.small(1);
                let exact = value::at(tree, &evaluator.k, guard)?;
                let exact = guard.fraction(&exact.numerator, &exact.denominator)?;
                value = RingFraction::whole(ring.element(exact.numer(), guard.cx)?);
                divisor = exact.into_raw().1;
            }
            term.units.multiply(&value, ring);
            if divisor != BigInt::ONE {
                splitter.multiply(
                    term,
                    &Counter::fixed(divisor, 1, -BigInt::ONE),
                    testing,
                    guard,
                )?;
            }
        }

        // The shared factors are put back, with those of D.
        for (place, factor) in splitter.shared.0.iter().enumerate() {
            let valuation = &term.valuations[place];
            let exponent = valuation + BigInt::from(factor.allowance.clone());
            if exponent.is_negative() {
                let exponent = valuation.magnitude().clone();
                return Err(Stop::Restart(Discovery::Denominator { place, exponent }));
            }
            let power = ring.pow(
                &self.shared_bases[place],
                exponent.magnitude(),
                &mut guard.cx.meter,
            )?;
            term.units.numerator = ring.mul(&term.units.numerator, &power);
        }
        Ok(term.units.clone())
    }
}
