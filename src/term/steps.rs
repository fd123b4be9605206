//! The range of a sum, as `k = from + step·t` for t from 0 to T − 1, and the weights that a fold
//! gives its terms.

use num_bigint::{BigInt, BigUint};

use crate::arith::lanes::Backend;
use crate::arith::long::context::Context;
use crate::arith::long::guard::Guard;
use crate::arith::word::classical;
use crate::arith::word::logarithm::{float, log2_big};
use crate::engine::sequence::polynomial_tree::{Linear, PolynomialTree};
use crate::error::Result;

use crate::job::prices::JOB_BITS;

/// A range that is not empty.
#[derive(Clone)]
pub struct Steps {
    pub index: Linear,
    /// T.
    pub count: BigInt,
    /// R. Taking running totals R times weights the term t by `C(T − t + R − 2, R − 1)`.
    pub fold: u64,
}

impl Steps {
    pub fn last(&self) -> BigInt {
        &self.count - 1u8
    }

    /// The bits that a job holds for its range.
    pub fn memory(&self) -> f64 {
        JOB_BITS + 4.0 * (self.index.bits() + self.count.bits()) as f64
    }

    /// `f` times the weights, and times `(R − 1)!`, which keeps its coefficients whole.
    pub fn weighted(&self, f: &PolynomialTree) -> PolynomialTree {
        match (self.fold - 1, Linear::new(-1, self.count.clone())) {
            (0, _) => f.clone(),
            (1, left) => f.clone().times(PolynomialTree::Linear(left)),
            (factors, left) => f.clone().times(PolynomialTree::Rising(left, factors)),
        }
    }

    /// The factors above and below in the first weight, which is the largest.
    fn factors(&self) -> BigUint {
        self.last().into_parts().1.min((self.fold - 1).into())
    }

    /// At least the length of a weight, or of the products that make it.
    pub fn weight_bits(&self) -> f64 {
        float(&self.factors()) * log2_big((&self.count + self.fold).magnitude())
    }

    /// The price of going from one weight to the next, and of using it on a number of so many bits.
    pub fn weight_price(&self, bits: f64, backend: Backend) -> f64 {
        let (own, product) = (
            self.weight_bits(),
            Context::product_price(backend, self.weight_bits(), bits),
        );
        if self.fold == 1 {
            0.0
        } else {
            2.0 * classical::division(own, 0.0) + 4.0 * classical::pass(own) + product
        }
    }

    pub(crate) fn first_weight(&self, guard: &mut Guard) -> Result<BigInt> {
        let factors = self.factors();
        let lowest = (self.last() + self.fold).into_parts().1 - &factors;
        let (numerator, denominator) =
            (guard.rising(&lowest, &factors)?, guard.factorial(&factors)?);
        guard.cx.divide_exactly(&numerator, &denominator)
    }

    /// The weight after that of the term t, which is not the last.
    pub(crate) fn next_weight(&self, weight: &BigInt, t: u64, cx: &mut Context) -> Result<BigInt> {
        if self.fold == 1 {
            return Ok(BigInt::ONE);
        }
        let left = self.last() - t;
        let multiple = cx.mul_signed(weight, &left)?;
        cx.divide_exactly(&multiple, &(left + (self.fold - 1)))
    }
}
