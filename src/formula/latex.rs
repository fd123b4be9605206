//! A formula as LaTeX.

use alloc::{format, string::String, vec, vec::Vec};

use num_traits::{One, Signed};

use super::expression::{Base, FormulaTerm, join};
use crate::arith::long::context::Context;
use crate::arith::long::decimal;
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
    let (numerator, denominator) = (
        coefficient.numer().abs(),
        decimal::digits(coefficient.denom(), cx)?,
    );
    let digits = decimal::digits(&numerator, cx)?;
    let product = powers
        .iter()
        .map(|each| power(each, cx))
        .collect::<Result<Vec<_>>>()?
        .join(" ");
    if !coefficient.is_integer() && powers.iter().any(|(base, _)| is_tall(base)) {
        return Ok(format!(r"\frac{{{digits}}}{{{denominator}}} {product}"));
    }
    let above = match () {
        () if powers.is_empty() => digits,
        () if numerator.is_one() => product.trim_start_matches(r"\cdot ").into(),
        () => format!("{digits} {product}"),
    };
    Ok(if coefficient.is_integer() {
        above
    } else {
        format!(r"\frac{{{above}}}{{{denominator}}}")
    })
}

/// Whether it has two storeys, and so belongs beside a fraction rather than in it.
fn is_tall(base: &Base) -> bool {
    match base {
        Base::N { .. } => false,
        Base::Binomial { .. } => true,
        Base::Exponential(r) => !r.is_integer(),
        Base::Group(terms) => terms.iter().any(|term| {
            !term.coefficient.is_integer() || term.powers.iter().any(|(base, _)| is_tall(base))
        }),
    }
}

fn power((base, exponent): &(Base, u64), cx: &mut Context) -> Result<String> {
    let base = match base {
        Base::N { shift: 0 } => "n".into(),
        Base::N { shift } => format!("(n + {shift})"),
        Base::Binomial { shift, below } => format!(r"\binom{{n + {shift}}}{{{below}}}"),
        Base::Exponential(r) if r.is_integer() && r.is_positive() => {
            format!(r"\cdot {}^{{n}}", decimal::digits(r.numer(), cx)?)
        }
        Base::Exponential(r) => {
            power(&(Base::Group(vec![FormulaTerm::new(*r.clone())]), 1), cx)? + "^{n}"
        }
        Base::Group(terms) if is_tall(base) => format!(r"\left({}\right)", render(terms, cx)?),
        Base::Group(terms) => format!("({})", render(terms, cx)?),
    };
    Ok(if *exponent == 1 {
        base
    } else {
        format!("{base}^{{{exponent}}}")
    })
}
