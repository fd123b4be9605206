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

/// Polynomials modulo Q as lists of coefficients, up to a degree whose factorial is a unit.
pub struct ResiduePolynomials<'a> {
    pub ring: Big<'a>,
    pub factorials: Vec<BigUint>,
    pub inverse_factorials: Vec<BigUint>,
}

impl<'a> ResiduePolynomials<'a> {
    pub fn new(q: &BigUint, degree: usize, cx: &mut Context<'a>) -> Result<Self> {
        let ring = Big::new(q, cx)?;
        let mut factorials = vec![ring.small(1)];
        for i in 1..=degree {
            cx.meter.spend(entry_price(q.bits()))?;
            factorials.push(ring.mul(&factorials[i - 1], &ring.small(i as u64)));
        }
        let mut inverse_factorials = vec![ring.inverse(&factorials[degree], cx)?; degree + 1];
        for i in (1..=degree).rev() {
            cx.meter.spend(entry_price(q.bits()))?;
            inverse_factorials[i - 1] = ring.mul(&inverse_factorials[i], &ring.small(i as u64));
        }
        Ok(Self {
            ring,
            factorials,
            inverse_factorials,
        })
    }

    pub fn entry_price(&self) -> f64 {
        entry_price(self.ring.modulus().bits())
    }

    /// It has one coefficient for each of the tree's nodes.
    pub fn written_out(&self, f: &PolynomialTree, cx: &mut Context) -> Result<Vec<BigUint>> {
        let ring = &self.ring;
        CoefficientLists { ring, cx }.polynomial(f)
    }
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
