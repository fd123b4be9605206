//! A formula as LaTeX.

use alloc::{format, string::String, vec, vec::Vec};

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::expression::{Base, BasePower, FormulaTerm, Special, join, written_out};
use crate::arith::polynomial::DensePolynomial;
use crate::error::Result;
use crate::seam::Context;
use crate::seam::digits;

/// What a power of a number begins with.
const DOT: &str = r"\cdot ";

pub fn render(terms: &[FormulaTerm], cx: &mut Context) -> Result<String> {
    join(terms, magnitude, cx)
}

/// A term without its sign, such as `\frac{5 n^{4}}{12}`.
fn magnitude(term: &FormulaTerm, cx: &mut Context) -> Result<String> {
    let magnitude = term.coefficient.numer().abs();
    let numerator = digits(&magnitude, cx)?;
    let product = side_by_side(&term.powers, cx)?;
    let mut divisors = Vec::new();
    if !term.coefficient.is_integer() {
        divisors.push(digits(term.coefficient.denom(), cx)?);
    }
    match &term.divisors[..] {
        [] => {}
        // A sum that is the whole denominator needs no brackets.
        [
            BasePower {
                base: Base::Group(terms),
                exponent: 1,
            },
        ] if divisors.is_empty() => divisors.push(render(terms, cx)?),
        all => divisors.push(side_by_side(all, cx)?),
    }
    let denominator = divisors.join(" ");
    // With no number before it, a power such as 2^n needs no dot.
    let denominator = denominator.trim_start_matches(DOT);

    let is_whole = divisors.is_empty();
    if !is_whole && has_tall_factor(term) {
        return Ok(format!(r"\frac{{{numerator}}}{{{denominator}}} {product}"));
    }
    let top = if term.powers.is_empty() {
        numerator
    } else if magnitude.is_one() {
        product.trim_start_matches(DOT).into()
    } else {
        format!("{numerator} {product}")
    };
    if is_whole {
        return Ok(top);
    }
    Ok(format!(r"\frac{{{top}}}{{{denominator}}}"))
}

fn side_by_side(powers: &[BasePower], cx: &mut Context) -> Result<String> {
    let factors = powers.iter().map(|factor| power(factor, cx));
    Ok(factors.collect::<Result<Vec<_>>>()?.join(" "))
}

fn has_tall_factor(term: &FormulaTerm) -> bool {
    term.powers.iter().any(|power| is_tall(&power.base))
}

/// Whether it is set on two lines, and so belongs beside a fraction rather than in it.
fn is_tall(base: &Base) -> bool {
    match base {
        Base::N { .. } | Base::Numerator(_) => false,
        Base::Special(special) => matches!(**special, Special::Binomial { .. }),
        Base::Binomial { .. } => true,
        Base::Exponential { r, .. } => !r.is_integer(),
        Base::Group(terms) => terms
            .iter()
            .any(|term| !term.coefficient.is_integer() || has_tall_factor(term)),
    }
}

fn power(power: &BasePower, cx: &mut Context) -> Result<String> {
    let base = render_base(&power.base, cx)?;
    Ok(match power.exponent {
        1 => base,
        exponent => format!("{base}^{{{exponent}}}"),
    })
}

fn render_base(base: &Base, cx: &mut Context) -> Result<String> {
    Ok(match base {
        Base::N { shift: 0 } => "n".into(),
        Base::N { shift } => format!("(n + {shift})"),
        Base::Binomial { shift, choose } => format!(r"\binom{{n + {shift}}}{{{choose}}}"),
        Base::Exponential { r, shift } => {
            let exponent = DensePolynomial::linear(&BigInt::ONE, &(*shift).into());
            let exponent = render(&written_out(&exponent), cx)?;
            let base = if r.is_integer() && r.is_positive() {
                format!("{DOT}{}", digits(r.numer(), cx)?)
            } else {
                render_base(&Base::Group(vec![FormulaTerm::new(*r.clone())]), cx)?
            };
            format!("{base}^{{{exponent}}}")
        }
        Base::Special(special) => render_special(special, cx)?,
        Base::Numerator(terms) => render(terms, cx)?,
        Base::Group(terms) if is_tall(base) => format!(r"\left({}\right)", render(terms, cx)?),
        Base::Group(terms) => format!("({})", render(terms, cx)?),
    })
}

fn render_special(special: &Special, cx: &mut Context) -> Result<String> {
    let mut plain = |x| render(&written_out(x), cx);
    Ok(match special {
        Special::Factorial(x) => render_base(&Base::polynomial(x), cx)? + "!",
        Special::Binomial { top, bottom } => {
            format!(r"\binom{{{}}}{{{}}}", plain(top)?, plain(bottom)?)
        }
        Special::Harmonic {
            order,
            is_halved,
            argument,
        } => {
            let subscript = match plain(argument)? {
                _ if *is_halved => {
                    format!(
                        r"{{\lfloor {}/2 \rfloor}}",
                        render_base(&Base::polynomial(argument), cx)?
                    )
                }
                letter if letter.len() == 1 => letter,
                longer => format!("{{{longer}}}"),
            };
            match order {
                1 => format!("H_{subscript}"),
                _ => format!("H_{subscript}^{{({order})}}"),
            }
        }
    })
}
