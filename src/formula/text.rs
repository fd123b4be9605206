//! A formula as plain text.

use alloc::{format, string::String, vec::Vec};

use num_traits::{One, Signed};

use super::expression::{Base, FormulaTerm, join};
use crate::arith::long::context::Context;
use crate::arith::long::decimal::digits;
use crate::error::Result;

pub fn render(terms: &[FormulaTerm], cx: &mut Context) -> Result<String> {
    join(terms, magnitude, cx)
}

fn magnitude(
    FormulaTerm {
        coefficient,
        powers,
    }: &FormulaTerm,
    cx: &mut Context,
) -> Result<String> {
    let numerator = coefficient.numer().abs();
    let shown = (!numerator.is_one() || powers.is_empty()).then(|| digits(&numerator, cx));
    let factors = shown
        .into_iter()
        .chain(powers.iter().map(|each| power(each, cx)));
    let product = factors.collect::<Result<Vec<_>>>()?.join("*");
    Ok(if coefficient.is_integer() {
        product
    } else {
        product + "/" + &digits(coefficient.denom(), cx)?
    })
}

fn power((base, exponent): &(Base, u64), cx: &mut Context) -> Result<String> {
    let base = match base {
        Base::N { shift: 0 } => "n".into(),
        Base::N { shift } => format!("(n + {shift})"),
        Base::Binomial { shift, below } => format!("binomial(n + {shift}, {below})"),
        Base::Exponential(r) if r.is_integer() && r.is_positive() => digits(r.numer(), cx)? + "^n",
        Base::Exponential(r) => format!("({})^n", render(&[FormulaTerm::new(*r.clone())], cx)?),
        Base::Group(terms) => format!("({})", render(terms, cx)?),
    };
    Ok(if *exponent == 1 {
        base
    } else {
        format!("{base}^{exponent}")
    })
}
