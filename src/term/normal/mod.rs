//! The normal form of a term. Every route is chosen from this alone, so two ways of writing one
//! term take the same time.
//!
//! With `k = from + step·t` put in, a term is a sum of [products](Product), each
//!
//! ```text
//! ±Π b^(a·t + c) · Π (a·t + c)^e · Π (a·t + c)!^e · Π f(t)^e
//! ```
//!
//! Two products are *similar* if their quotient is a rational function of t. Similar products are
//! [added](addition) into one, so `1/k − 1/(k+1)` and `1/(k*(k+1))` have the same form. A factor
//! with no such form, as `k^k`, stays a tree.
//!
//! A binomial is a quotient of factorials only where it is not zero, so the range may be cut into
//! [pieces](Piece), each with a normal form of its own.
//!
//! Normalising builds no long constant. It finds each k at which a factor that it knows has no
//! value, before anything can cancel.
//!
//! It has a budget, which is about the least that adding the terms one by one could take. Once that
//! is spent, sums are no longer added up or multiplied out, and what needs that stays a tree.

pub mod addition;
mod affine;
mod binomial;
mod constant;
mod division;
mod domain;
mod expansion;
mod normaliser;
mod numbers;
mod polynomial;
mod powers;
mod product;
mod zero;

use alloc::{vec, vec::Vec};

pub use self::affine::Affine;
pub use self::constant::Constant;
pub use self::domain::Domain;
use self::normaliser::{Interruption, Normaliser, memory};
pub use self::numbers::NumberPowers;
pub use self::polynomial::ScaledPolynomial;
pub use self::powers::Power;
pub use self::product::{Polynomial, Product};
pub use self::zero::HIDDEN_ZERO;
#[cfg(feature = "__internals")]
pub use self::{division::MOST_FACTORED, polynomial::MOST_WRITTEN_OUT, product::NEAR_FACTORIALS};
use crate::error::Result;
use crate::job::prices::CALL;
use crate::term::arith::guard::Guard;
use crate::term::parse::Tree;

/// A constant is built in the course of normalising only if it has no more bits than this.
pub const SHORT_BITS: f64 = 1_048_576.0;

/// The budget is never below so many operations, so that a short range has the same form as a long
/// one, for any term of an ordinary size.
const LEAST_BUDGET: f64 = 2e7;

/// A part of the range, and the term's normal form there.
pub struct Piece {
    pub domain: Domain,
    /// The term is zero if there are none. Two are similar only if adding them was too dear.
    pub products: Vec<Product>,
}

/// The pieces that cover a domain, in order.
pub fn normalise(tree: &Tree, domain: Domain, guard: &mut Guard) -> Result<Vec<Piece>> {
    pieces(tree, domain, false, guard)
}

/// The same for a sum that may stop early. That needs a bound on its tail, and a tree has none.
pub fn normalise_for_digits(tree: &Tree, domain: Domain, guard: &mut Guard) -> Result<Vec<Piece>> {
    /// Fewer terms than this are quick to add exactly.
    const LEAST_TERMS: f64 = 100.0;

    let factors_divisors = domain.rough_count() >= LEAST_TERMS;
    pieces(tree, domain, factors_divisors, guard)
}

fn pieces(
    tree: &Tree,
    domain: Domain,
    factors_divisors: bool,
    guard: &mut Guard,
) -> Result<Vec<Piece>> {
    // Each term takes a call for each node of the tree.
    let by_terms = domain.rough_count() * tree.size() as f64 * CALL;
    let deadline = guard.work() + LEAST_BUDGET + by_terms;

    let mut pieces = Vec::new();
    let mut waiting = vec![domain];
    while let Some(domain) = waiting.pop() {
        let held = guard.held;
        let mut normaliser = Normaliser {
            domain: &domain,
            deadline,
            factors_divisors,
            guard,
        };
        let form = normaliser.normal_form(tree);
        guard.held = held;
        let products = match form {
            Ok(products) => products,
            // Each piece would be normalised from the start.
            Err(Interruption::CutAfter(_)) if guard.work() > deadline => {
                vec![Product::of_tree(tree.clone())]
            }
            Err(Interruption::CutAfter(t)) => {
                let [earlier, later] = domain.cut_after(t);
                waiting.extend([later, earlier]);
                continue;
            }
            Err(Interruption::Failure(error)) => return Err(error),
        };
        guard.held += memory(&products);
        pieces.push(Piece { domain, products });
    }
    Ok(pieces)
}
