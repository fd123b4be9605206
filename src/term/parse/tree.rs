//! An expression as it was written.

use alloc::{boxed::Box, vec, vec::Vec};

use num_bigint::{BigInt, BigUint, Sign};

use super::function::Function;

/// The bits of one operand in the list of a sum or a product.
pub const OPERAND_BITS: f64 = 8.0 * size_of::<(Join, Tree)>() as f64;

/// The syntax tree of a number or a term.
///
/// A sum or a product keeps all its operands in one list, so only nesting makes a tree deep.
/// Brackets leave no node of their own.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Tree {
    Number(BigUint),
    /// The index of a term, whichever letter stood for it.
    Index,
    /// The upper bound of the sum, n.
    Bound,
    /// A negation, `-x`, is a sum whose only summand is subtracted.
    Sum(Vec<(Join, Tree)>),
    /// The first factor is never a divisor.
    Product(Vec<(Join, Tree)>),
    /// The base, and then the exponent.
    Power(Box<[Tree; 2]>),
    /// It has as many arguments as its function takes.
    Call(Function, Box<[Tree]>),
}

/// How an operand joins a sum or a product.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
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

    pub fn children(&self) -> impl Iterator<Item = &Self> {
        // A node has children in a chain of operands or outside one, but never both.
        let (chain, others): (&[(Join, Self)], &[Self]) = match self {
            Self::Number(_) | Self::Index | Self::Bound => (&[], &[]),
            Self::Sum(chain) | Self::Product(chain) => (chain, &[]),
            Self::Power(operands) => (&[], &operands[..]),
            Self::Call(_, arguments) => (&[], arguments),
        };
        chain.iter().map(|(_, tree)| tree).chain(others)
    }

    pub fn has_index(&self) -> bool {
        *self == Self::Index || self.children().any(Self::has_index)
    }

    pub fn has_bound(&self) -> bool {
        *self == Self::Bound || self.children().any(Self::has_bound)
    }

    /// A bound on its degree in the index, if it is written as a polynomial.
    pub fn degree(&self) -> Option<u32> {
        let repeated = |operands: &[Self]| match operands {
            [base, Self::Number(count)] => base.degree()?.checked_mul(count.try_into().ok()?),
            _ => None,
        };
        match self {
            Self::Index => Some(1),
            _ if !self.has_index() => Some(0),
            Self::Sum(_) => self
                .children()
                .try_fold(0, |most, x| Some(x.degree()?.max(most))),
            Self::Product(factors) => factors.iter().try_fold(0u32, |total, (join, factor)| {
                let degree = factor
                    .degree()
                    .filter(|&d| d == 0 || *join == Join::Direct)?;
                total.checked_add(degree)
            }),
            Self::Power(operands) => repeated(&operands[..]),
            Self::Call(Function::Binomial, arguments) => repeated(arguments),
            _ => None,
        }
    }

    /// Whether it has `floor`, `ceil` or `mod` in it.
    pub fn has_rounding(&self) -> bool {
        matches!(self, Self::Call(function, _) if function.is_rounding())
            || self.children().any(Self::has_rounding)
    }

    /// The same tree, with `value` in place of each `part`, such as the index or the upper bound.
    pub fn replacing(&self, part: &Self, value: &Self) -> Self {
        if self == part {
            return value.clone();
        }
        self.with_children(&mut |child| child.replacing(part, value))
    }

    /// The same node, over what `change` makes of each child.
    pub fn with_children(&self, change: &mut dyn FnMut(&Self) -> Self) -> Self {
        let mut chain = |operands: &[(Join, Self)]| {
            let each = operands.iter();
            each.map(|(join, tree)| (*join, change(tree))).collect()
        };
        match self {
            Self::Number(_) | Self::Index | Self::Bound => self.clone(),
            Self::Sum(summands) => Self::Sum(chain(summands)),
            Self::Product(factors) => Self::Product(chain(factors)),
            Self::Power(operands) => change(&operands[0]).power(change(&operands[1])),
            Self::Call(function, arguments) => {
                Self::Call(*function, arguments.iter().map(change).collect())
            }
        }
    }

    pub fn depth(&self) -> u32 {
        self.children()
            .map(|child| child.depth() + 1)
            .max()
            .unwrap_or(0)
    }

    /// The number of its nodes.
    pub fn size(&self) -> usize {
        1 + self.children().map(Self::size).sum::<usize>()
    }

    /// The bits of memory that it holds.
    pub fn memory(&self) -> f64 {
        let digits = match self {
            Self::Number(x) => x.bits() as f64,
            _ => 0.0,
        };
        digits + OPERAND_BITS + self.children().map(Self::memory).sum::<f64>()
    }

    pub fn constant(constant: Function) -> Self {
        Self::Call(constant, Box::new([]))
    }

    /// The product of these, which is 1 if there are none.
    pub fn product(factors: impl IntoIterator<Item = Self>) -> Self {
        let mut factors: Vec<_> = factors
            .into_iter()
            .map(|factor| (Join::Direct, factor))
            .collect();
        match factors.len() {
            0 => Self::Number(BigUint::ONE),
            1 => factors.remove(0).1,
            _ => Self::Product(factors),
        }
    }

    pub fn plus(self, summand: Self) -> Self {
        let mut summands = match self {
            Self::Sum(summands) if summands.len() > 1 => summands,
            first => vec![(Join::Direct, first)],
        };
        summands.push((Join::Direct, summand));
        Self::Sum(summands)
    }

    pub fn negated(self) -> Self {
        Self::Sum(vec![(Join::Inverse, self)])
    }

    pub fn power(self, exponent: Self) -> Self {
        Self::Power(Box::new([self, exponent]))
    }

    pub fn binomial(self, below: Self) -> Self {
        Self::Call(Function::Binomial, Box::new([self, below]))
    }

    pub fn factorial(self) -> Self {
        Self::Call(Function::Factorial, Box::new([self]))
    }

    pub fn over(self, divisor: Self) -> Self {
        Self::Product(vec![(Join::Direct, self), (Join::Inverse, divisor)])
    }

    pub fn floor(self) -> Self {
        Self::Call(Function::Floor, Box::new([self]))
    }

    pub fn mod_floor(self, divisor: Self) -> Self {
        Self::Call(Function::Mod, Box::new([self, divisor]))
    }

    /// `self·base^exponent`.
    pub fn scaled(self, base: u8, exponent: Self) -> Self {
        Self::Product(vec![
            (Join::Direct, self),
            (Join::Direct, Self::Number(base.into()).power(exponent)),
        ])
    }
}
