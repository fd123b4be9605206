//! Sums of products in one variable n, kept as a person would write them.

use alloc::{boxed::Box, string::String, vec::Vec};

use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::{Signed, Zero};

use crate::arith::long::context::Context;
use crate::arith::polynomial::DensePolynomial;
use crate::error::Result;

#[derive(Clone, Debug)]
pub enum Base {
    /// `n + shift`.
    N { shift: u64 },
    /// `C(n + shift, choose)`.
    Binomial { shift: u64, choose: u64 },
    /// `r^n`.
    Exponential(Box<Ratio<BigInt>>),
    /// A sum in brackets.
    Group(Vec<FormulaTerm>),
    /// The factorial of n, or of a sum in brackets.
    Factorial(Box<Base>),
}

impl Base {
    /// A polynomial in n that is not constant, in brackets unless it is n itself.
    pub fn polynomial(f: &DensePolynomial) -> Self {
        let n = Self::N { shift: 0 };
        if f.coefficients() == [BigInt::ZERO, BigInt::ONE] {
            return n;
        }
        let term = |(i, c): (usize, &BigInt)| {
            FormulaTerm::new(c.clone().into()).times(n.clone(), i as u64)
        };
        let mut terms: Vec<_> = f.terms().map(term).collect();
        terms.reverse();
        Self::Group(terms)
    }
}

/// `base^exponent`, for an exponent of at least 1.
#[derive(Clone, Debug)]
pub struct BasePower {
    pub base: Base,
    pub exponent: u64,
}

/// One term of a sum: a fraction times powers, perhaps over other powers.
#[derive(Clone, Debug)]
pub struct FormulaTerm {
    pub coefficient: Ratio<BigInt>,
    pub powers: Vec<BasePower>,
    pub divisors: Vec<BasePower>,
}

impl FormulaTerm {
    pub fn new(coefficient: Ratio<BigInt>) -> Self {
        Self {
            coefficient,
            powers: Vec::new(),
            divisors: Vec::new(),
        }
    }

    /// Divides by a power whose exponent is at least 1.
    pub fn over(mut self, base: Base, exponent: u64) -> Self {
        self.divisors.push(BasePower { base, exponent });
        self
    }

    /// Multiplies by a power. Brackets that would hold a single product are left out.
    pub fn times(mut self, base: Base, exponent: u64) -> Self {
        match base {
            _ if exponent == 0 => {}
            Base::Group(mut terms) if terms.len() == 1 && exponent == 1 => {
                let inner = terms.remove(0);
                // Only the lowest powers have a sum of one product, so these numbers are short.
                self.coefficient *= inner.coefficient;
                self.powers.extend(inner.powers);
            }
            _ => self.powers.push(BasePower { base, exponent }),
        }
        self
    }
}

/// The terms that are not zero.
pub fn sum(terms: impl IntoIterator<Item = FormulaTerm>) -> Vec<FormulaTerm> {
    terms
        .into_iter()
        .filter(|term| !term.coefficient.is_zero())
        .collect()
}

/// The terms with their signs between them. `magnitude` renders a term without its sign.
pub fn join(
    terms: &[FormulaTerm],
    magnitude: fn(&FormulaTerm, &mut Context) -> Result<String>,
    cx: &mut Context,
) -> Result<String> {
    let mut text = String::new();
    for term in terms {
        text += match (text.is_empty(), term.coefficient.is_negative()) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        text += &magnitude(term, cx)?;
    }
    Ok(if text.is_empty() { "0".into() } else { text })
}
