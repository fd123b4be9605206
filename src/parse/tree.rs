//! An expression as it was written.

use alloc::{boxed::Box, vec, vec::Vec};

use num_bigint::BigUint;

/// Chains are flat, so only nesting makes a tree deep. Brackets leave no node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Tree {
    Number(BigUint),
    /// A lone minus is a sum of one.
    Sum(Vec<(Join, Tree)>),
    /// The first factor is never a divisor.
    Product(Vec<(Join, Tree)>),
    Power(Box<[Tree; 2]>),
    Factorial(Box<Tree>),
}

/// How an operand joins a sum or a product.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Join {
    /// `+` or `*`.
    Direct,
    /// `-` or `/`.
    Inverse,
}

impl Tree {
    pub fn negated(self) -> Self {
        Self::Sum(vec![(Join::Inverse, self)])
    }

    pub fn power(self, exponent: Self) -> Self {
        Self::Power(Box::new([self, exponent]))
    }

    /// `self·base^exponent`.
    pub fn scaled(self, base: u8, exponent: Self) -> Self {
        Self::Product(vec![(Join::Direct, self), (Join::Direct, Self::Number(base.into()).power(exponent))])
    }
}
