//! The parts of an infinite sum, and whether it converges.

use alloc::vec::Vec;
use core::cmp::Ordering;

use num_bigint::BigInt;

use crate::arith::long::guard::Guard;
use crate::engine::sequence::polynomial_tree::Linear;
use crate::error::{Error, Result};
use crate::parse::Tree;
use crate::term::digits::OpenSummand;
use crate::term::growth::{Growth, LimitingRatio};
use crate::term::normal::{Domain, normalise};
use crate::term::plan::within_budget;
use crate::term::rewrite::Summand;

/// An infinite sum in which each product converges by itself.
pub struct ConvergentSum {
    /// The products of any first terms that have a normal form of their own.
    pub finite: Vec<Summand>,
    pub endless: Vec<OpenSummand>,
}

impl ConvergentSum {
    /// The sum of a tree at `k = index(t)`, for every t ≥ 0.
    pub fn new(tree: &Tree, index: &Linear, guard: &mut Guard) -> Result<Self> {
        let domain = Domain {
            index: index.clone(),
            first: BigInt::ZERO,
            last: None,
        };
        let mut sum = Self {
            finite: Vec::new(),
            endless: Vec::new(),
        };
        let mut divergent = Vec::new();
        for piece in normalise(tree, domain, guard)? {
            for product in piece.products {
                if let Some(last) = &piece.domain.last {
                    sum.finite
                        .push(Summand::new(product, piece.domain.interval(last)));
                    continue;
                }
                let ratio = LimitingRatio::of(&product, guard)?.ok_or(NO_NORMAL_FORM)?;
                // The ratio test needs no degree, which can be dear to find.
                if ratio.compared_with_one(guard)?.is_ge() {
                    let growth = |guard: &mut Guard| Growth::of(&product, ratio, guard).map(Some);
                    let growth = within_budget(f64::INFINITY, guard, growth)?;
                    let growth = growth.ok_or(MAY_CANCEL)?;
                    if !growth.has_convergent_sum(guard)? {
                        divergent.push(growth);
                        continue;
                    }
                }
                sum.endless.push(OpenSummand {
                    product,
                    first: piece.domain.first.clone(),
                    count: None,
                });
            }
        }
        refuse_divergent(divergent, guard)?;
        Ok(sum)
    }
}

const NO_NORMAL_FORM: Error = Error::Undecided {
    reason: "that needs a term made of polynomials, powers r^k, factorials and binomials",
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
            "its terms shrink no faster than 1/k"
        } else {
            "its terms do not tend to 0"
        },
    })
}
