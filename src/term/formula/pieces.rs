//! A term as products that each keep one form over the whole range.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};

use super::route::{self, FormulaRoute, PlannedSum};
use super::{OpenRange, with_bound};
use crate::error::{Error, Result};
use crate::job::options::Options;
use crate::term::arith::guard::Guard;
use crate::term::constants;
use crate::term::normal::{Affine, Domain, Product, normalise};
use crate::term::parse::Tree;
use crate::term::value::range::Interval;
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::sequence::polynomial_tree::Linear;

/// A term's normal form, where it has one for all k but perhaps the first.
pub struct FormulaTerms {
    /// The first term, if it differs in form from the others, as that of `0^k` does. It has the
    /// weight of the fold.
    pub first: Vec<Product>,
    pub others: Vec<Product>,
    /// The range of those others.
    range: OpenRange,
}

impl FormulaTerms {
    pub fn new(tree: &Tree, range: &OpenRange, guard: &mut Guard) -> Result<Self> {
        let OpenRange { from, fold } = range;
        let mut pieces = normalise(tree, Domain::starting_at(from.clone()), guard)?;
        let last_piece = pieces.pop().ok_or(Error::NoClosedForm)?;
        let mut terms = Self {
            first: Vec::new(),
            others: last_piece.products,
            range: OpenRange {
                from: last_piece.domain.span.first,
                fold: *fold,
            },
        };
        if pieces.is_empty() {
            return Ok(terms);
        }

        // The sum of polynomials times ratios from the second k is a formula that is zero at the
        // first. So it still holds there, once the first term is added.
        let are_plain = terms.others.iter().all(Product::is_polynomial_times_ratio);
        if terms.range.from != from + 1u8 || !are_plain {
            let start = terms.range.from;
            return Err(Error::NoSingleFormula { start });
        }
        let first_k = Domain {
            index: Linear::new(0, from.clone()),
            span: Interval::point(from).into(),
        };
        let weight = with_bound::fold_weight(&Affine::new(0, 1, -from), *fold, guard)?;
        let pieces = normalise(tree, first_k, guard)?;
        for product in pieces.into_iter().flat_map(|piece| piece.products) {
            terms.first.push(product.times(&weight, guard)?);
        }
        Ok(terms)
    }

    pub fn plan(&self, options: &Options, guard: &mut Guard) -> Result<Vec<PlannedSum>> {
        let mut plan = Vec::new();
        for product in &self.first {
            let size = with_bound::first_term_size(product, guard)?;
            let route = FormulaRoute::FirstTerm(product.clone());
            plan.push(PlannedSum::new(route, &self.range, size));
        }
        for product in &self.others {
            plan.extend(route::plan(product, &self.range, options, guard)?);
        }
        Ok(plan)
    }
}

/// The m of a term that is `k^m` for every k from 1 on.
pub fn as_power(tree: &Tree) -> Result<Option<BigUint>> {
    /// No way of writing a plain power takes longer to recognise.
    const WORK: u64 = 100_000_000;

    let options = &Options::new().max_work(WORK);
    let cx = &mut Context::planning(options);
    let tree = &constants::built(tree, options)?;
    let guard = &mut Guard::new(options, cx);
    let pieces = normalise(tree, Domain::starting_at(BigInt::ONE), guard)?;
    let [piece] = &pieces[..] else {
        return Ok(None);
    };
    let [product] = &piece.products[..] else {
        return Ok(None);
    };
    let k = Affine::new(1, 0, 0);
    let m = product.linears.exponent_of(&k);
    let mut rest = product.clone();
    rest.linears.multiply(&k, &-m);
    Ok(m.to_biguint().filter(|_| rest == Product::default()))
}
