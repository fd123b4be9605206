//! The parts of an infinite sum, and whether it converges.

use alloc::{vec, vec::Vec};
use core::cmp::Ordering;

use num_bigint::BigInt;

use super::behaviour::{Behaviour, NOT_SHRINKING, TOO_SLOW};
use crate::error::{Error, Result};
use crate::term::arith::guard::Guard;
use crate::term::digits::OpenSummand;
use crate::term::limit::growth::{Growth, LimitingRatio};
use crate::term::normal::{Domain, Piece, Product, normalise};
use crate::term::parse::Tree;
use crate::term::plan::within_budget;
use crate::term::rewrite::Summand;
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
            first,
            last: None,
        };
        let mut sum = Self {
            finite: Vec::new(),
            endless: Vec::new(),
        };
        for Piece { domain, products } in normalise(tree, domain, guard)? {
            if let Some(last) = &domain.last {
                let summand = |product| Summand::new(product, domain.interval(last));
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
    // The reason for each product with trees that diverges.
    let mut reasons = Vec::new();
    for product in products {
        let summand = OpenSummand {
            product,
            first: domain.first.clone(),
            count: None,
        };
        match LimitingRatio::of(&summand.product, guard)? {
            // The ratio test needs no degree, which can be dear to find.
            Some(ratio) if ratio.compared_with_one(guard)?.is_ge() => {
                let growth =
                    |guard: &mut Guard| Growth::of(&summand.product, ratio, guard).map(Some);
                let growth = within_budget(f64::INFINITY, guard, growth)?.ok_or(MAY_CANCEL)?;
                if !growth.has_convergent_sum(guard)? {
                    divergent.push(growth);
                }
            }
            Some(_) => {}
            None => match Behaviour::of(&summand, &domain.index, guard)? {
                Behaviour::Converges => {}
                Behaviour::Diverges(reason) => reasons.push(reason),
                Behaviour::Unknown => return Err(NO_BOUND),
            },
        }
        summands.push(summand);
    }
    match reasons[..] {
        [] => refuse_divergent(divergent, guard).map(|()| summands),
        [reason] if divergent.is_empty() => Err(Error::Diverges { reason }),
        _ => Err(MAY_CANCEL),
    }
}

const NO_BOUND: Error = Error::Undecided {
    reason: "no expansion of the term in powers of 1/k was found, and no geometric bound on it",
};

const MAY_CANCEL: Error = Error::Undecided {
    reason: "parts of the term that diverge may cancel each other",
};

/// Divergent products could cancel, so only the fastest of them decide. If that is one product,
/// the term comes to be as large as it is. So it is with two of which one alternates, since
/// `A + B·(−1)^t` cannot be zero at both even and odd t.
///
/// The terms then fail to tend to zero, unless the fastest do. In that case no divergent product
/// alternates, and the sum of them all has one sign and the size of the fastest.
fn refuse_divergent(divergent: Vec<Growth>, guard: &mut Guard) -> Result<()> {
    let mut fastest: Vec<Growth> = Vec::new();
    for growth in divergent {
        let order = match fastest.first() {
            Some(leader) => growth.compared_with(leader, guard)?,
            None => Ordering::Greater,
        };
        if order.is_gt() {
            fastest.clear();
        }
        if order.is_ge() {
            fastest.push(growth);
        }
    }
    let leader = match &fastest[..] {
        [] => return Ok(()),
        [only] => only,
        [one, other] if one.alternates() != other.alternates() => one,
        _ => return Err(MAY_CANCEL),
    };
    Err(Error::Diverges {
        reason: if leader.tends_to_zero(guard)? {
            TOO_SLOW
        } else {
            NOT_SHRINKING
        },
    })
}
