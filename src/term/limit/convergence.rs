//! The parts of an infinite sum, and whether it converges.

use alloc::{vec, vec::Vec};
use core::cmp::Ordering;

use num_bigint::BigInt;

use super::behaviour::{MAY_CANCEL, Verdict};
use crate::error::{Error, Result};
use crate::term::arith::guard::Guard;
use crate::term::digits::OpenSummand;
use crate::term::limit::growth::Growth;
use crate::term::normal::{Domain, Piece, Product, normalise};
use crate::term::parse::Tree;
use crate::term::rewrite::Summand;
use crate::term::value::range::OpenInterval;
use crate::tuned::engine::sequence::polynomial_tree::Linear;

/// An infinite sum in which each product converges by itself.
pub struct ConvergentSum {
    /// The products of any first terms that have a normal form of their own.
    pub finite: Vec<Summand>,
    pub endless: Vec<OpenSummand>,
}

impl ConvergentSum {
    /// The sum of a tree at `k = index(t)`, for every t from `first` on.
    pub fn new(tree: &Tree, index: &Linear, first: BigInt, guard: &mut Guard) -> Result<Self> {
        let domain = Domain {
            index: index.clone(),
            span: OpenInterval::new(first, None),
        };
        let mut sum = Self {
            finite: Vec::new(),
            endless: Vec::new(),
        };
        for Piece { domain, products } in normalise(tree, domain, guard)? {
            if let Some(interval) = domain.span.closed() {
                let summand = |product| Summand::new(product, interval.clone());
                sum.finite.extend(products.into_iter().map(summand));
                continue;
            }
            // Parts that diverge may cancel, as in 1/k − log(1 + 1/k). The term as a whole shows
            // that.
            let may_cancel =
                products.len() > 1 && products.iter().any(|product| !product.trees.is_empty());
            sum.endless = match convergent(products, &domain, guard) {
                Err(Error::Undecided { .. }) if may_cancel => {
                    convergent(vec![Product::of_tree(tree.clone())], &domain, guard)
                }
                endless => endless,
            }?;
        }
        Ok(sum)
    }
}

/// The sums of these products over a domain with no end, if each converges.
fn convergent(
    products: Vec<Product>,
    domain: &Domain,
    guard: &mut Guard,
) -> Result<Vec<OpenSummand>> {
    let mut summands = Vec::new();
    let mut divergent = Vec::new();
    for product in products {
        let summand = OpenSummand {
            product,
            span: domain.span.clone(),
        };
        if let Verdict::Diverges(reason, growth) = Verdict::of(&summand, &domain.index, guard)? {
            divergent.push((reason, growth));
        }
        summands.push(summand);
    }
    let reason = match divergent[..] {
        [] => return Ok(summands),
        [(reason, _)] => reason,
        _ => leading_reason(divergent, guard)?,
    };
    Err(Error::Diverges { reason })
}

/// Divergent products could cancel, so only the fastest of them decide. If that is one product,
/// the term comes to be as large as it is. So it is with two of which one alternates, since
/// `A + B·(−1)^t` cannot be zero at both even and odd t.
///
/// The terms then fail to tend to zero, unless the fastest do. In that case no divergent product
/// alternates, and the sum of them all has one sign and the size of the fastest.
fn leading_reason(
    divergent: Vec<(&'static str, Option<Growth>)>,
    guard: &mut Guard,
) -> Result<&'static str> {
    let mut fastest: Vec<(_, Growth)> = Vec::new();
    for (reason, growth) in divergent {
        let growth = growth.ok_or(MAY_CANCEL)?;
        let order = match fastest.first() {
            Some((_, leader)) => growth.compared_with(leader, guard)?,
            None => Ordering::Greater,
        };
        if order.is_gt() {
            fastest.clear();
        }
        if order.is_ge() {
            fastest.push((reason, growth));
        }
    }
    match &fastest[..] {
        [(reason, _)] => Ok(reason),
        [(reason, one), (_, other)] if one.alternates() != other.alternates() => Ok(reason),
        _ => Err(MAY_CANCEL),
    }
}
