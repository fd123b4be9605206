//! A formula as plain text.

use alloc::{format, string::String, vec::Vec};

use num_traits::{One, Signed};

use super::expression::{Base, Term, join};
use crate::arith::decimal::to_decimal;

pub fn render(terms: &[Term]) -> String {
    join(terms, magnitude)
}

fn magnitude(Term { coefficient, powers }: &Term) -> String {
    let numerator = coefficient.numer().abs();
    let shown = (!numerator.is_one() || powers.is_empty()).then(|| to_decimal(&numerator));
    let product = shown.into_iter().chain(powers.iter().map(power)).collect::<Vec<_>>().join("*");
    if coefficient.is_integer() { product } else { format!("{product}/{}", coefficient.denom()) }
}

fn power((base, exponent): &(Base, u64)) -> String {
    let base = match base {
        Base::N { shift: 0 } => "n".into(),
        Base::N { shift } => format!("(n + {shift})"),
        Base::Binomial { shift, below } => format!("binomial(n + {shift}, {below})"),
        Base::Group(terms) => format!("({})", render(terms)),
    };
    if *exponent == 1 { base } else { format!("{base}^{exponent}") }
}
