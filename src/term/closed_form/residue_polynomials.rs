//! Writing polynomials out modulo Q.

use alloc::{vec, vec::Vec};

use num_bigint::BigUint;

use crate::arith::long::context::Context;
use crate::arith::ring::{Arithmetic, Big, Ring, RingPrices};
use crate::arith::series;
use crate::engine::sequence::polynomial_tree::{Linear, PolynomialTree};
use crate::error::{Error, Result};
use crate::job::prices::CALL;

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

    fn times(&self, a: &[BigUint], b: &[BigUint], cx: &mut Context) -> Result<Vec<BigUint>> {
        series::mul(a, b, a.len() + b.len() - 1, &self.ring.modulus(), cx)
    }

    /// It has one coefficient for each of the tree's nodes.
    pub fn written_out(&self, f: &PolynomialTree, cx: &mut Context) -> Result<Vec<BigUint>> {
        let ring = &self.ring;
        let mut result = vec![ring.small(1)];
        match f {
            PolynomialTree::Linear(x) => {
                result[0] = ring.element(&x.offset, cx)?;
                if !x.is_constant() {
                    result.push(ring.element(&x.slope, cx)?);
                }
            }
            PolynomialTree::Sum(summands) => {
                result = vec![ring.small(0); f.nodes() as usize];
                for summand in summands {
                    for (total, c) in result.iter_mut().zip(self.written_out(summand, cx)?) {
                        *total = ring.add(total, &c);
                    }
                }
            }
            PolynomialTree::Product(factors) => {
                for factor in factors {
                    let factor = self.written_out(factor, cx)?;
                    result = self.times(&result, &factor, cx)?;
                }
            }
            PolynomialTree::Power(base, m) => {
                let base = self.written_out(base, cx)?;
                let m = u64::try_from(m).map_err(|_| Error::PowerTooHigh)?;
                result = series::power(&base, m, usize::MAX, &ring.modulus(), cx)?;
            }
            PolynomialTree::Rising(x, count) => {
                for i in 0..*count {
                    let factor = PolynomialTree::Linear(x.plus(&Linear::new(0, i)));
                    let factor = self.written_out(&factor, cx)?;
                    result = self.times(&result, &factor, cx)?;
                }
            }
        }
        Ok(result)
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
