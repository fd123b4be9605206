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
//! Normalising is cheap. It writes out no polynomial of high degree, and builds no long constant.
//! It also finds each k at which a factor that it knows has no value, before anything can cancel.

pub mod addition;
mod affine;
mod binomial;
mod constant;
mod domain;
mod normaliser;
mod numbers;
mod polynomial;
mod powers;
mod product;

use alloc::{vec, vec::Vec};

pub use self::affine::Affine;
pub use self::constant::Constant;
pub use self::domain::Domain;
use self::normaliser::{Interruption, Normaliser};
pub use self::numbers::NumberPowers;
pub use self::polynomial::ScaledPolynomial;
pub use self::powers::Power;
pub use self::product::{Polynomial, Product};
use crate::arith::long::guard::Guard;
use crate::error::Result;
use crate::parse::Tree;

/// A constant is built in the course of normalising only if it has no more bits than this.
pub const SHORT_BITS: f64 = 1_048_576.0;

/// A part of the range, and the term's normal form there.
pub struct Piece {
    pub domain: Domain,
    /// No two are similar. The term is zero if there are none.
    pub products: Vec<Product>,
}

/// The pieces that cover a domain, in order.
pub fn normalise(tree: &Tree, domain: Domain, guard: &mut Guard) -> Result<Vec<Piece>> {
    let mut pieces = Vec::new();
    let mut waiting = vec![domain];
    while let Some(domain) = waiting.pop() {
        let mut normaliser = Normaliser {
            domain: &domain,
            guard,
        };
        match normaliser.normal_form(tree) {
            Ok(products) => {
                guard.held += products.iter().map(Product::memory).sum::<f64>();
                pieces.push(Piece { domain, products });
            }
            Err(Interruption::CutAfter(t)) => {
                let [earlier, later] = domain.cut_after(t);
                waiting.extend([later, earlier]);
            }
            Err(Interruption::Failure(error)) => return Err(error),
        }
    }
    Ok(pieces)
}
