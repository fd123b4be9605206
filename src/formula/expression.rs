//! Sums of products in one variable n, kept as a person would write them.

use alloc::{string::String, vec::Vec};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::Ratio;
use num_traits::{Signed, Zero};

#[derive(Clone)]
pub enum Base {
    /// `n + shift`.
    N { shift: u64 },
    /// `C(n + shift, below)`.
    Binomial { shift: u64, below: u64 },
    /// A sum in brackets.
    Group(Vec<Term>),
}

/// A fraction times powers, none of them to the exponent 0.
#[derive(Clone)]
pub struct Term {
    pub coefficient: Ratio<BigInt>,
    pub powers: Vec<(Base, u64)>,
}

impl Term {
    pub fn new(coefficient: Ratio<BigInt>) -> Self {
        Self { coefficient, powers: Vec::new() }
    }

    /// Multiplies by a power. Brackets that would hold a single product are left out.
    pub fn times(mut self, base: Base, exponent: u64) -> Self {
        match base {
            _ if exponent == 0 => {}
            Base::Group(mut terms) if terms.len() == 1 && exponent == 1 => {
                let Self { coefficient, powers } = terms.remove(0);
                let (numerator, denominator) = coefficient.into_raw();
                self.coefficient =
                    fraction(numerator * self.coefficient.numer(), &(denominator * self.coefficient.denom()));
                self.powers.extend(powers);
            }
            _ => self.powers.push((base, exponent)),
        }
        self
    }
}

/// The terms that are not zero.
pub fn sum(terms: impl IntoIterator<Item = Term>) -> Vec<Term> {
    terms.into_iter().filter(|term| !term.coefficient.is_zero()).collect()
}

/// The terms with their signs between them. `magnitude` renders a term without its sign.
pub fn join(terms: &[Term], magnitude: fn(&Term) -> String) -> String {
    let mut text = String::new();
    for term in terms {
        text += match (text.is_empty(), term.coefficient.is_negative()) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        text += &magnitude(term);
    }
    text
}

/// In lowest terms. `Ratio::new` would run its slow gcd on the whole numerator, however short the denominator.
pub fn fraction(numerator: BigInt, denominator: &BigInt) -> Ratio<BigInt> {
    let common = (&numerator % denominator).gcd(denominator);
    Ratio::new_raw(numerator / &common, denominator / common)
}
