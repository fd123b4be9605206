//! Ways to turn the sum of a product into other sums, which may be far cheaper.
//!
//! Each is an identity between fractions, so it serves exact sums and sums modulo Q alike.

mod distribution;
pub mod key_equation;
pub mod newton;
pub mod partial_fractions;
pub mod shifts;
pub mod telescoping;

use alloc::vec::Vec;

use super::normal::Product;
use super::value::range::Interval;
use crate::error::Result;
use crate::term::arith::guard::Guard;
use crate::tuned::engine::sequence::polynomial_tree::PolynomialTree;

/// The sum of a product over an interval that is not empty.
#[derive(Clone)]
pub struct Summand {
    pub product: Product,
    pub interval: Interval,
    /// With a polynomial g here, the term t has one more factor, the difference `Δ^t g(0)`.
    pub differences: Option<PolynomialTree>,
}

impl Summand {
    pub fn new(product: Product, interval: Interval) -> Self {
        Self {
            product,
            interval,
            differences: None,
        }
    }

    /// Whether any rewriting could apply to it.
    pub fn can_be_rewritten(&self) -> bool {
        !self.interval.is_point() && self.differences.is_none() && self.product.trees.is_empty()
    }
}

/// Summands whose sums add up to that of the one given. `None` if the rewriting does not apply.
pub type Rewritten = Result<Option<Vec<Summand>>>;

/// One way of rewriting.
pub struct Rewriting {
    /// What the manual and the tests call it.
    pub name: &'static str,
    pub apply: fn(&Summand, &mut Guard) -> Rewritten,
}

/// Only the results of the last may gain by the rewritings that come before it.
pub const REWRITINGS: [Rewriting; 5] = [
    Rewriting {
        name: "telescoping",
        apply: telescoping::two_ends,
    },
    Rewriting {
        name: "binomial moments",
        apply: newton::binomial_moments,
    },
    Rewriting {
        name: "repeated sums",
        apply: newton::repeated_sums,
    },
    Rewriting {
        name: "partial fractions",
        apply: partial_fractions::summands,
    },
    Rewriting {
        name: "open brackets",
        apply: distribution::summands,
    },
];
