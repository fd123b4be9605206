//! Sums of products in one variable n, kept as a person would write them.

use alloc::{boxed::Box, string::String, vec::Vec};

use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::{Signed, Zero};

use crate::arith::polynomial::DensePolynomial;
use crate::error::Result;
use crate::seam::Context;

#[derive(Clone, Debug, PartialEq)]
pub enum Base {
    /// `n + shift`.
    N {
        shift: u64,
    },
    /// `C(n + shift, choose)`.
    Binomial {
        shift: u64,
        choose: u64,
    },
    /// `r^(n + shift)`. The shift is 0, except in the last touches before printing.
    Exponential {
        r: Box<Ratio<BigInt>>,
        shift: i64,
    },
    /// A sum in brackets.
    Group(Vec<FormulaTerm>),
    /// A sum that is a whole numerator, so that LaTeX needs no brackets for it. A second `Vec`
    /// would make every base a word longer.
    Numerator(Box<[FormulaTerm]>),
    Special(Box<Special>),
}

/// A function that is no polynomial and no power. Its arguments are linear in n, or constant.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Special {
    Factorial(DensePolynomial),
    /// `C(top, bottom)`.
    Binomial {
        top: DensePolynomial,
        bottom: DensePolynomial,
    },
    /// `1/1^order + … + 1/x^order`, where x is the argument or else the floor of half of it.
    Harmonic {
        order: u64,
        is_halved: bool,
        argument: DensePolynomial,
    },
}

impl From<Special> for Base {
    fn from(special: Special) -> Self {
        Self::Special(special.into())
    }
}

/// The terms of a polynomial in n, from the highest down.
pub fn written_out(f: &DensePolynomial) -> Vec<FormulaTerm> {
    let term = |(i, c): (usize, &BigInt)| {
        FormulaTerm::new(c.clone().into()).times(Base::N { shift: 0 }, i as u64)
    };
    let mut terms: Vec<_> = f.terms().map(term).collect();
    terms.reverse();
    terms
}

impl Base {
    /// `r^n`.
    pub fn exponential(r: Ratio<BigInt>) -> Self {
        Self::Exponential {
            r: r.into(),
            shift: 0,
        }
    }

    /// A polynomial in n that is not constant, in brackets unless it is n itself.
    pub fn polynomial(f: &DensePolynomial) -> Self {
        if f.coefficients() == [BigInt::ZERO, BigInt::ONE] {
            return Self::N { shift: 0 };
        }
        Self::Group(written_out(f))
    }
}

/// `base^exponent`, for an exponent of at least 1.
#[derive(Clone, Debug, PartialEq)]
pub struct BasePower {
    pub base: Base,
    pub exponent: u64,
}

/// One term of a sum: a fraction times powers, perhaps over other powers.
#[derive(Clone, Debug, PartialEq)]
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

    /// Multiplies or divides by a power, as the sign of the exponent says.
    pub fn times_signed(self, base: Base, exponent: i64) -> Self {
        match exponent {
            ..0 => self.over(base, exponent.unsigned_abs()),
            _ => self.times(base, exponent.unsigned_abs()),
        }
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
