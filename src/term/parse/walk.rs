//! The one walk that evaluates a tree, in any domain.

use num_bigint::BigUint;

use super::function::Function;
use super::tree::{Join, Tree};
use crate::error::{Error, Result};

/// A sum puts in the value of its upper bound before it does anything else.
pub(crate) const STRAY_BOUND: Error = Error::Internal {
    check: "the upper bound has no value",
};

/// What the operations of a tree mean in one domain, such as fractions, residues or sizes.
///
/// A power and a call are given their operands as trees, since those may belong to another domain:
/// the exponent of a residue is a whole number.
pub(crate) trait Evaluator<'t> {
    type Value;

    fn number(&mut self, x: &'t BigUint) -> Result<Self::Value>;

    fn index(&mut self) -> Result<Self::Value>;

    fn negate(&mut self, x: Self::Value) -> Result<Self::Value>;

    fn add(&mut self, a: Self::Value, b: Self::Value) -> Result<Self::Value>;

    fn multiply(&mut self, a: Self::Value, b: Self::Value) -> Result<Self::Value>;

    fn divide(&mut self, a: Self::Value, b: Self::Value) -> Result<Self::Value>;

    fn power(&mut self, base: &'t Tree, exponent: &'t Tree) -> Result<Self::Value>;

    fn call(&mut self, function: Function, arguments: &'t [Tree]) -> Result<Self::Value>;

    /// Evaluates one operand while another is kept. A domain whose values may be long counts the
    /// kept one against the limit on memory.
    fn evaluate_beside(&mut self, _kept: &Self::Value, tree: &'t Tree) -> Result<Self::Value> {
        self.evaluate(tree)
    }

    /// The walk. It takes the operands of a sum or a product from left to right.
    fn evaluate(&mut self, tree: &'t Tree) -> Result<Self::Value> {
        match tree {
            Tree::Number(x) => self.number(x),
            Tree::Index => self.index(),
            Tree::Bound => Err(STRAY_BOUND),
            Tree::Sum(summands) => {
                let (join, first) = &summands[0];
                let mut sum = self.evaluate(first)?;
                if *join == Join::Inverse {
                    sum = self.negate(sum)?;
                }
                for (join, summand) in &summands[1..] {
                    let mut summand = self.evaluate_beside(&sum, summand)?;
                    if *join == Join::Inverse {
                        summand = self.negate(summand)?;
                    }
                    sum = self.add(sum, summand)?;
                }
                Ok(sum)
            }
            Tree::Product(factors) => {
                let (_, first) = &factors[0];
                let mut product = self.evaluate(first)?;
                for (join, factor) in &factors[1..] {
                    let factor = self.evaluate_beside(&product, factor)?;
                    product = match join {
                        Join::Direct => self.multiply(product, factor)?,
                        Join::Inverse => self.divide(product, factor)?,
                    };
                }
                Ok(product)
            }
            Tree::Power(operands) => self.power(&operands[0], &operands[1]),
            Tree::Call(function, arguments) => self.call(*function, arguments),
        }
    }
}
