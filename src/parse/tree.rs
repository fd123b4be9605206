//! An expression as it was written.

use alloc::{boxed::Box, vec, vec::Vec};

use num_bigint::{BigInt, BigUint, Sign};

/// The bits of one operand in the list of a sum or a product.
pub const OPERAND_BITS: f64 = 8.0 * size_of::<(Join, Tree)>() as f64;

/// The syntax tree of a number or a term.
///
/// A sum or a product keeps all its operands in one list, so only nesting makes a tree deep.
/// Brackets leave no node of their own.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Tree {
    Number(BigUint),
    /// The index of a term, whichever letter stood for it.
    Index,
    /// A negation, `-x`, is a sum whose only summand is subtracted.
    Sum(Vec<(Join, Tree)>),
    /// The first factor is never a divisor.
    Product(Vec<(Join, Tree)>),
    /// The base, and then the exponent.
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

impl Join {
    /// How an operand joins the outer chain once the brackets around it are removed, as `c` is
    /// added in `a - (b - c)`.
    fn through(self, outer: Self) -> Self {
        if self == outer {
            Self::Direct
        } else {
            Self::Inverse
        }
    }
}

impl Tree {
    pub fn integer(x: BigInt) -> Self {
        let (sign, magnitude) = x.into_parts();
        if sign == Sign::Minus {
            Self::Number(magnitude).negated()
        } else {
            Self::Number(magnitude)
        }
    }

    fn children(&self) -> impl Iterator<Item = &Self> {
        // A node has children in a chain of operands or outside one, but never both.
        let (chain, others): (&[(Join, Self)], &[Self]) = match self {
            Self::Number(_) | Self::Index => (&[], &[]),
            Self::Sum(chain) | Self::Product(chain) => (chain, &[]),
            Self::Power(operands) => (&[], &operands[..]),
            Self::Factorial(n) => (&[], core::slice::from_ref(n)),
        };
        chain.iter().map(|(_, tree)| tree).chain(others)
    }

    pub fn has_index(&self) -> bool {
        *self == Self::Index || self.children().any(Self::has_index)
    }

    pub fn depth(&self) -> u32 {
        self.children()
            .map(|child| child.depth() + 1)
            .max()
            .unwrap_or(0)
    }

    /// The bits of memory that it holds.
    pub fn memory(&self) -> f64 {
        let digits = match self {
            Self::Number(x) => x.bits() as f64,
            _ => 0.0,
        };
        digits + OPERAND_BITS + self.children().map(Self::memory).sum::<f64>()
    }

    /// Its summands, with the brackets around inner sums removed.
    pub fn summands(&self) -> Vec<(Join, &Self)> {
        let Self::Sum(chain) = self else {
            return vec![(Join::Direct, self)];
        };
        let mut summands = Vec::new();
        for (outer, tree) in chain {
            for (inner, summand) in tree.summands() {
                summands.push((inner.through(*outer), summand));
            }
        }
        summands
    }

    /// Its factors, with the brackets around inner products removed.
    pub fn factors(&self) -> Vec<(Join, &Self)> {
        let Self::Product(chain) = self else {
            return vec![(Join::Direct, self)];
        };
        let mut factors = Vec::new();
        for (outer, tree) in chain {
            let inner_factors = tree.factors();
            let has_divisor = inner_factors.iter().any(|(join, _)| *join == Join::Inverse);
            if *outer == Join::Inverse && has_divisor {
                // `a/(b/c)` has no value where c is 0, but `a/b*c` has one. So `b/c` stays whole.
                factors.push((Join::Inverse, tree));
                continue;
            }
            for (inner, factor) in inner_factors {
                factors.push((inner.through(*outer), factor));
            }
        }
        factors
    }

    pub fn negated(self) -> Self {
        Self::Sum(vec![(Join::Inverse, self)])
    }

    pub fn power(self, exponent: Self) -> Self {
        Self::Power(Box::new([self, exponent]))
    }

    /// `self·base^exponent`.
    pub fn scaled(self, base: u8, exponent: Self) -> Self {
        Self::Product(vec![
            (Join::Direct, self),
            (Join::Direct, Self::Number(base.into()).power(exponent)),
        ])
    }
}
