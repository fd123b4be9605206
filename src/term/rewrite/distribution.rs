//! Opening the brackets of a product, so that each summand in them can take a route of its own.
//!
//! The normal form has `k^(10^18) + 1` as one polynomial, which only interpolation could sum.
//! Apart, each of its summands is a plain power.

use alloc::{vec, vec::Vec};

use num_bigint::BigInt;

use super::{Rewritten, Summand, shifts};
use crate::error::Result;
use crate::term::arith::guard::Guard;
use crate::term::normal::addition::{Adding, add_similar};
use crate::term::normal::{Polynomial, Product};

/// Brackets are opened only if that leaves at most so many products.
const MOST_PRODUCTS: usize = 4096;

/// Up to so many products are searched for pairs that belong together.
const MOST_REGROUPED: usize = 32;

pub fn summands(summand: &Summand, guard: &mut Guard) -> Rewritten {
    let opened = opened(summand.product.clone(), |_, _| true, MOST_PRODUCTS, guard)?;
    let Some(mut products) = opened.filter(|products| products.len() > 1) else {
        return Ok(None);
    };
    // Two short summands may have been kept apart only by a long one written between them.
    if products.len() <= MOST_REGROUPED {
        products = add_similar(products, Adding::WithoutBrackets, f64::INFINITY, guard)?;
    }
    shifts::cancel(products, &summand.interval, guard).map(Some)
}

/// The product as a sum of products. A bracket is opened if its exponent is 1, and if `pays` says
/// so of its product and its summands. `None` if that leaves over `most` products.
pub fn opened(
    product: Product,
    pays: fn(&Product, &[Product; 2]) -> bool,
    most: usize,
    guard: &mut Guard,
) -> Result<Option<Vec<Product>>> {
    let mut opened = Vec::new();
    let mut waiting = vec![product];
    while let Some(product) = waiting.pop() {
        let bracket = product
            .polynomials
            .iter()
            .find_map(|power| match &power.base {
                Polynomial::Bracket(summands)
                    if power.exponent == BigInt::ONE && pays(&product, summands) =>
                {
                    Some((&power.base, summands))
                }
                _ => None,
            });
        let Some((base, summands)) = bracket else {
            opened.push(product);
            continue;
        };
        if opened.len() + waiting.len() >= most {
            return Ok(None);
        }
        guard.admit_memory(product.memory())?;
        let mut outside = product.clone();
        outside.polynomials.multiply(base, &-BigInt::ONE);
        for summand in summands.iter() {
            waiting.push(outside.clone().times(summand, guard)?);
        }
    }
    Ok(Some(opened))
}
