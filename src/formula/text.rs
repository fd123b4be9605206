//! A formula as plain text.

use alloc::{format, string::String, vec::Vec};

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::expression::{Base, BasePower, FormulaTerm, Special, join, written_out};
use crate::arith::polynomial::DensePolynomial;
use crate::error::Result;
use crate::seam::Context;
use crate::seam::digits;

pub fn render(terms: &[FormulaTerm], cx: &mut Context) -> Result<String> {
    join(terms, magnitude, cx)
}

/// A term without its sign, such as `5*n^4/12`.
fn magnitude(term: &FormulaTerm, cx: &mut Context) -> Result<String> {
    let numerator = term.coefficient.numer().abs();
    let mut factors = Vec::new();
    if !numerator.is_one() || term.powers.is_empty() {
        factors.push(digits(&numerator, cx)?);
    }
    for factor in &term.powers {
        factors.push(power(factor, cx)?);
    }
    let product = factors.join("*");

    let mut divisors = Vec::new();
    if !term.coefficient.is_integer() {
        divisors.push(digits(term.coefficient.denom(), cx)?);
    }
    for divisor in &term.divisors {
        divisors.push(power(divisor, cx)?);
    }
    Ok(match &divisors[..] {
        [] => product,
        [divisor] => product + "/" + divisor,
        _ => format!("{product}/({})", divisors.join("*")),
    })
}

fn power(power: &BasePower, cx: &mut Context) -> Result<String> {
    let base = render_base(&power.base, cx)?;
    Ok(match power.exponent {
        1 => base,
        exponent => format!("{base}^{exponent}"),
    })
}

fn render_base(base: &Base, cx: &mut Context) -> Result<String> {
    Ok(match base {
        Base::N { shift: 0 } => "n".into(),
        Base::N { shift } => format!("(n + {shift})"),
        Base::Binomial { shift, choose } => format!("binomial(n + {shift}, {choose})"),
        Base::Group(terms) => format!("({})", render(terms, cx)?),
        Base::Numerator(terms) => format!("({})", render(terms, cx)?),
        Base::Exponential { r, shift } => {
            let exponent = DensePolynomial::linear(&BigInt::ONE, &(*shift).into());
            let exponent = render_base(&Base::polynomial(&exponent), cx)?;
            let base = render(&[FormulaTerm::new(*r.clone())], cx)?;
            if r.is_integer() && r.is_positive() {
                format!("{base}^{exponent}")
            } else {
                format!("({base})^{exponent}")
            }
        }
        Base::Special(special) => render_special(special, cx)?,
    })
}

fn render_special(special: &Special, cx: &mut Context) -> Result<String> {
    let mut plain = |x| render(&written_out(x), cx);
    Ok(match special {
        Special::Factorial(x) => render_base(&Base::polynomial(x), cx)? + "!",
        Special::Binomial { top, bottom } => {
            format!("binomial({}, {})", plain(top)?, plain(bottom)?)
        }
        Special::Harmonic {
            order,
            is_halved,
            argument,
        } => {
            let argument = match is_halved {
                true => format!("floor({}/2)", render_base(&Base::polynomial(argument), cx)?),
                false => plain(argument)?,
            };
            match order {
                1 => format!("harmonic({argument})"),
                _ => format!("harmonic({argument}, {order})"),
            }
        }
    })
}
