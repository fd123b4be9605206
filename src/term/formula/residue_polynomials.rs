//! Writing polynomials out modulo Q.

use alloc::{vec, vec::Vec};

use num_bigint::BigUint;

use crate::arith::ring_prices::RingPrices;
use crate::error::{Error, Result};
use crate::job::prices::CALL;
use crate::term::value::evaluation::PolynomialDomain;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::{Arithmetic, Big, Ring};
use crate::tuned::arith::series;
use crate::tuned::engine::sequence::polynomial_tree::{Linear, PolynomialTree};

/// It has one coefficient for each of the tree's nodes.
pub fn written_out(f: &PolynomialTree, ring: &Big, cx: &mut Context) -> Result<Vec<BigUint>> {
    CoefficientLists { ring, cx }.polynomial(f)
}

/// Lists of coefficients modulo Q, with the constant first.
struct CoefficientLists<'l, 'r, 'a> {
    ring: &'l Big<'r>,
    cx: &'l mut Context<'a>,
}

impl PolynomialDomain for CoefficientLists<'_, '_, '_> {
    type Value = Vec<BigUint>;

    fn linear(&mut self, x: &Linear) -> Result<Vec<BigUint>> {
        let mut list = vec![self.ring.element(&x.offset, self.cx)?];
        if !x.is_constant() {
            list.push(self.ring.element(&x.slope, self.cx)?);
        }
        Ok(list)
    }

    fn add(&mut self, mut a: Vec<BigUint>, b: Vec<BigUint>) -> Result<Vec<BigUint>> {
        a.resize(a.len().max(b.len()), BigUint::ZERO);
        for (total, c) in a.iter_mut().zip(b) {
            *total = self.ring.add(total, &c);
        }
        Ok(a)
    }

    fn mul(&mut self, a: Vec<BigUint>, b: Vec<BigUint>) -> Result<Vec<BigUint>> {
        series::mul(&a, &b, a.len() + b.len() - 1, &self.ring.modulus(), self.cx)
    }

    fn power(&mut self, base: &PolynomialTree, m: &BigUint) -> Result<Vec<BigUint>> {
        let base = self.polynomial(base)?;
        let m = u64::try_from(m).map_err(|_| Error::PowerTooHigh)?;
        series::power(&base, m, usize::MAX, &self.ring.modulus(), self.cx)
    }
}

/// The price of a product and a sum of residues that are big integers.
pub fn entry_price(modulus_bits: u64) -> f64 {
    let prices = RingPrices::new(modulus_bits);
    prices.product + prices.pass + CALL
}

/// The products of series that write one node out, in those of its own degree.
pub fn node_products(node: &PolynomialTree) -> f64 {
    match node {
        PolynomialTree::Product(factors) => factors.len() as f64,
        PolynomialTree::Power(..) => 2.0,
        PolynomialTree::Rising(_, count) => *count as f64,
        PolynomialTree::Linear(_) | PolynomialTree::Sum(_) => 0.0,
    }
}
