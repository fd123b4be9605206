//! Polynomials with whole coefficients, written out.

use alloc::{vec, vec::Vec};

use num_bigint::BigInt;
use num_traits::Zero;

/// A polynomial as the list of its coefficients, from the constant up. The last is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct DensePolynomial(pub Vec<BigInt>);

impl DensePolynomial {
    pub fn new(mut coefficients: Vec<BigInt>) -> Self {
        while coefficients.last().is_some_and(Zero::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    /// `slope·x + offset`.
    pub fn linear(slope: &BigInt, offset: &BigInt) -> Self {
        Self::new(vec![offset.clone(), slope.clone()])
    }

    pub fn coefficients(&self) -> &[BigInt] {
        &self.0
    }

    /// The coefficients that are not zero, each after its power of x.
    pub fn terms(&self) -> impl Iterator<Item = (usize, &BigInt)> {
        self.0.iter().enumerate().filter(|(_, c)| !c.is_zero())
    }
}
