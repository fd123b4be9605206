//! A formula as LaTeX.

use alloc::{format, string::String, vec::Vec};

use num_traits::{One, Signed};

use super::expression::{Base, Term, join};
use crate::arith::decimal::to_decimal;

pub fn render(terms: &[Term]) -> String {
    join(terms, magnitude)
}

fn magnitude(Term { coefficient, powers }: &Term) -> String {
    let (numerator, denominator) = (coefficient.numer().abs(), coefficient.denom());
    let (digits, product) = (to_decimal(&numerator), powers.iter().map(power).collect::<Vec<_>>().join(" "));
    if !denominator.is_one() && powers.iter().any(|(base, _)| is_tall(base)) {
        return format!(r"\frac{{{digits}}}{{{denominator}}} {product}");
    }
    let above = match () {
        () if powers.is_empty() => digits,
        () if numerator.is_one() => product,
        () => format!("{digits} {product}"),
    };
    if denominator.is_one() { above } else { format!(r"\frac{{{above}}}{{{denominator}}}") }
}

/// Whether it has two storeys, and so belongs beside a fraction rather than in it.
fn is_tall(base: &Base) -> bool {
    match base {
        Base::N { .. } => false,
        Base::Binomial { .. } => true,
        Base::Group(terms) => {
            terms.iter().any(|term| !term.coefficient.is_integer() || term.powers.iter().any(|(base, _)| is_tall(base)))
        }
    }
}

fn power((base, exponent): &(Base, u64)) -> String {
    let base = match base {
        Base::N { shift: 0 } => "n".into(),
        Base::N { shift } => format!("(n + {shift})"),
        Base::Binomial { shift, below } => format!(r"\binom{{n + {shift}}}{{{below}}}"),
        Base::Group(terms) if is_tall(base) => format!(r"\left({}\right)", render(terms)),
        Base::Group(terms) => format!("({})", render(terms)),
    };
    if *exponent == 1 { base } else { format!("{base}^{{{exponent}}}") }
}
