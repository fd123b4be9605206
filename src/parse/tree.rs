//! An expression as it was written.

use alloc::{boxed::Box, vec, vec::Vec};

use num_bigint::{BigInt, BigUint, Sign};

/// Chains are flat, so only nesting makes a tree deep. Brackets leave no node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Tree {
    Number(BigUint),
    /// The letter of a term, whichever it was.
    Index,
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
    pub fn integer(x: BigInt) -> Self {
        let (sign, magnitude) = x.into_parts();
        if sign == Sign::Minus {
            Self::Number(magnitude).negated()
        } else {
            Self::Number(magnitude)
        }
    }

    fn children(&self) -> impl Iterator<Item = &Self> {
        let (chain, others): (&[(Join, Self)], &[Self]) = match self {
            Self::Number(_) | Self::Index => (&[], &[]),
            Self::Sum(chain) | Self::Product(chain) => (chain, &[]),
            Self::Power(pair) => (&[], &pair[..]),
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

    /// The bits that it holds.
    pub fn memory(&self) -> f64 {
        let own = if let Self::Number(x) = self {
            x.bits() as f64
        } else {
            0.0
        };
        own + 8.0 * size_of::<(Join, Self)>() as f64
            + self.children().map(Self::memory).sum::<f64>()
    }

    /// Its terms, or else its factors, through any brackets. A divisor that divides stays whole,
    /// since what it divides by must not be zero.
    pub fn operands(&self, of_sum: bool) -> Vec<(Join, &Self)> {
        match (self, of_sum) {
            (Self::Sum(chain), true) | (Self::Product(chain), false) => {
                let each = chain.iter().flat_map(|(outer, tree)| {
                    let join = move |inner| {
                        if *outer == inner {
                            Join::Direct
                        } else {
                            Join::Inverse
                        }
                    };
                    let mut inner = tree.operands(of_sum);
                    if !of_sum
                        && *outer == Join::Inverse
                        && inner.iter().any(|(join, _)| *join == Join::Inverse)
                    {
                        inner = vec![(Join::Direct, tree)];
                    }
                    inner
                        .into_iter()
                        .map(move |(inner, tree)| (join(inner), tree))
                });
                each.collect()
            }
            _ => vec![(Join::Direct, self)],
        }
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
