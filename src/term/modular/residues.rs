//! Making sure that every term has a residue modulo one part of Q.
//!
//! A term has one if its denominator, in lowest terms, is coprime to Q. A route that skips terms
//! must still fail if one of them has none. For most products that can be
//! [proved](PartPrimes::has_residues). The others are tested together, since their denominators may
//! cancel, and on as few terms as will do.
//!
//! Adding similar products can hide that a term is whole. `C(n,k) + 2·C(n,k−1)` becomes
//! `n!·(n + 1 + k)/(k!·(n + 1 − k)!)`. So the proof is also tried on the parts of the term as
//! written.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use super::valuation::{PartPrimes, first_multiple, valuation_at};
use crate::error::Result;
use crate::term::arith::guard::Guard;
use crate::term::modular::termwise::ModularTerms;
use crate::term::normal::{Domain, Product, normalise};
use crate::term::parse::{Join, Tree};
use crate::term::plan::is_too_big;
use crate::term::value::range::{Interval, TermRange};
use crate::term::value::undefined::{NO_INVERSE, undefined};
use crate::tuned::engine::sequence::polynomial_tree::Linear;

/// A term that is likely to have no residue is computed at once, if that takes no more operations.
const SUSPECT_WORK: u64 = 1_000_000;

/// So many such terms are looked at.
const MOST_SUSPECTS: usize = 8;

pub struct ResidueCheck<'r> {
    pub primes: PartPrimes<'r>,
    pub index: &'r Linear,
}

impl ResidueCheck<'_> {
    /// Whether a term that has a value is proved to have a residue throughout the range, because
    /// each operand of its sums and products has one.
    pub fn holds_as_written(
        &self,
        tree: &Tree,
        range: &TermRange,
        guard: &mut Guard,
    ) -> Result<bool> {
        let (operands, is_product) = match tree {
            Tree::Sum(summands) => (summands, false),
            Tree::Product(factors) => (factors, true),
            _ => return self.holds_in_normal_form(tree, range, guard),
        };
        for (join, operand) in operands {
            let holds = if is_product && *join == Join::Inverse {
                let inverse = operand.clone().power(Tree::integer((-1).into()));
                self.holds_in_normal_form(&inverse, range, guard)?
            } else {
                self.holds_as_written(operand, range, guard)?
            };
            if !holds {
                // The factors may make up for each other, as those of (2k)!/k! do.
                return Ok(is_product && self.holds_in_normal_form(tree, range, guard)?);
            }
        }
        Ok(true)
    }

    fn holds_in_normal_form(
        &self,
        tree: &Tree,
        range: &TermRange,
        guard: &mut Guard,
    ) -> Result<bool> {
        let held = guard.held;
        let pieces = normalise(tree, Domain::of(range), guard)?;
        guard.held = held;
        for piece in pieces {
            let interval = piece.domain.interval(&range.last());
            for product in &piece.products {
                if !self.primes.has_residues(product, &interval, guard)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// The terms that must be computed to show that the sum of these products has a residue
    /// throughout the interval. It fails at once if it sees a term with none.
    pub fn tests(
        &self,
        products: &[Product],
        interval: &Interval,
        guard: &mut Guard,
    ) -> Result<Vec<ModularTerms>> {
        let mut unproved = Vec::new();
        for product in products {
            if !self.primes.has_residues(product, interval, guard)? {
                unproved.push(product.clone());
            }
        }
        if unproved.is_empty() {
            return Ok(Vec::new());
        }
        self.try_suspects(&unproved, interval, guard)?;
        let stretches = self.stretches(&unproved, interval, guard)?;
        let test = |stretch| ModularTerms::checked(unproved.clone(), stretch, self.index);
        Ok(stretches.into_iter().map(test).collect())
    }

    /// The stretches at the two ends that need a test.
    ///
    /// Many products are multiples of the part except near one end. Suppose that each of the others
    /// is a polynomial times a ratio that is a unit. Away from the ends, the denominators of their
    /// sum then follow a linear recurrence that runs both ways. So if the sum has a residue for as
    /// many terms in a row as the order of the recurrence, it has one throughout.
    fn stretches(
        &self,
        products: &[Product],
        interval: &Interval,
        guard: &mut Guard,
    ) -> Result<Vec<Interval>> {
        let mut head_end = interval.first.clone();
        let mut tail_start = &interval.last + 1u8;
        let mut order = BigInt::ZERO;
        for product in products {
            if let Some(own_order) = self.recurrence_order(product, guard)? {
                order += own_order;
                continue;
            }
            let live = self.primes.trimmed(product, interval, guard)?;
            if live.is_empty() {
                continue;
            }
            if live.first == interval.first {
                head_end = head_end.max(live.last + 1u8);
            } else {
                tail_start = tail_start.min(live.first);
            }
        }
        head_end += order;
        if head_end >= tail_start {
            return Ok(vec![interval.clone()]);
        }
        let head = Interval::new(interval.first.clone(), head_end - 1u8);
        let tail = Interval::new(tail_start, interval.last.clone());
        Ok([head, tail]
            .into_iter()
            .filter(|stretch| !stretch.is_empty())
            .collect())
    }

    /// The order of a recurrence for a polynomial times a unit ratio, modulo whole numbers. One
    /// more than the degree will do. So will the constant denominator D, which is a period of the
    /// polynomial modulo D.
    fn recurrence_order(&self, product: &Product, guard: &mut Guard) -> Result<Option<BigInt>> {
        let Some(polynomial) = product.as_scaled_polynomial(guard)? else {
            return Ok(None);
        };
        if self.primes.divide_a_base(&product.numbers.ratio(), guard)? {
            return Ok(None);
        }
        let nodes = Some(polynomial.f.nodes()).filter(|&nodes| nodes < u64::MAX);
        let period = self
            .primes
            .denominator_of(&polynomial.scale, &BigInt::ZERO, guard)?;
        Ok(nodes
            .map(BigUint::from)
            .into_iter()
            .chain(period)
            .min()
            .map(BigInt::from))
    }

    /// Looks at the first term, and at the first t where p comes into each denominator. That names
    /// the fault in a long range without going through it.
    fn try_suspects(
        &self,
        products: &[Product],
        interval: &Interval,
        guard: &mut Guard,
    ) -> Result<()> {
        let Some(prime) = &self.primes.part.prime else {
            return Ok(());
        };
        let p = &prime.p;
        let mut suspects = vec![interval.first.clone()];
        for product in products {
            for power in product.linears.denominator().iter() {
                suspects.extend(first_multiple(&power.base, interval, p, guard.cx)?);
            }
            for power in product.factorials.denominator().iter() {
                let [least, greatest] = power.base.extremes(interval, guard.cx)?;
                let shortfall = BigInt::from(p.clone()) - least;
                if power.base.slope.is_positive()
                    && shortfall.is_positive()
                    && greatest.magnitude() >= p
                {
                    let (steps, _) =
                        guard.div_floor(&(shortfall - 1u8), power.base.slope.magnitude())?;
                    suspects.push(&interval.first + steps + 1u8);
                }
            }
        }
        suspects.sort_unstable();
        suspects.dedup();
        suspects.truncate(MOST_SUSPECTS);
        suspects.push(interval.last.clone());

        for t in &suspects {
            if let [product] = products
                && let Some(valuation) = valuation_at(product, t, p, guard)?
            {
                if valuation.is_negative() {
                    return Err(undefined(&self.index.at(t, guard.cx)?, NO_INVERSE));
                }
                continue;
            }
            let term = ModularTerms::checked(products.to_vec(), Interval::point(t), self.index);
            let trial = &mut guard.trial(SUSPECT_WORK);
            match term.sum(&self.primes.part.modulus, trial) {
                Err(error) if !is_too_big(&error) => return Err(error),
                _ => {}
            }
        }
        Ok(())
    }
}
