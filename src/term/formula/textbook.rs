//! The last touches to a factored formula, as it is printed.
//!
//! | From | To |
//! |---|---|
//! | `n*2^n/2` | `n*2^(n - 1)` |
//! | `-(n + 2)*(1/2)^n + 2` | `2 - (n + 2)/2^n` |
//! | `3*3^n/2 - 1/2` | `(3^(n + 1) - 1)/2` |
//!
//! A formula of residues gets none of them, since `2^(n - 1)` may have no residue.

use alloc::{vec, vec::Vec};

use num_bigint::BigInt;
use num_traits::{One, Signed};

use crate::error::Result;
use crate::formula::expression::{Base, BasePower, FormulaTerm};
use crate::fraction::Fraction;
use crate::tuned::arith::long::context::Context;

pub fn polished(terms: &[FormulaTerm], cx: &mut Context) -> Result<Vec<FormulaTerm>> {
    let each = terms.iter().map(|term| with_whole_bases(term.clone(), cx));
    let mut terms: Vec<_> = each.collect::<Result<_>>()?;
    let [first, others @ ..] = &terms[..] else {
        return Ok(terms);
    };
    if others.is_empty() && first.divisors.is_empty() {
        return Ok(terms);
    }

    let denominator = first.coefficient.denom().clone();
    let divisors = first.divisors.clone();
    let is_shared =
        |term: &FormulaTerm| *term.coefficient.denom() == denominator && term.divisors == divisors;
    if !others.is_empty()
        && others.iter().all(is_shared)
        && !(denominator.is_one() && divisors.is_empty())
    {
        for term in &mut terms {
            term.coefficient = term.coefficient.numer().clone().into();
            term.divisors.clear();
        }
        let whole = FormulaTerm::new(Fraction::new_raw(BigInt::ONE, denominator));
        let numerator = Base::Numerator(as_sum(terms).into());
        return Ok(vec![FormulaTerm {
            divisors,
            ..whole.times(numerator, 1)
        }]);
    }
    Ok(as_sum(terms))
}

/// Writes `(u/v)^n` as `u^n/v^n`, and takes the coefficient's powers of a positive u or v into its
/// exponent.
fn with_whole_bases(mut term: FormulaTerm, cx: &mut Context) -> Result<FormulaTerm> {
    let is_ratio = |power: &mut BasePower| matches!(power.base, Base::Exponential { .. });
    let Some(BasePower {
        base: Base::Exponential { r: ratio, .. },
        ..
    }) = term.powers.pop_if(is_ratio)
    else {
        return Ok(term);
    };
    let (sign, mut above) = term.coefficient.numer().clone().into_parts();
    let mut below = term.coefficient.denom().magnitude().clone();
    let (u, v) = ratio.into_raw();
    for (base, side) in [(u, 1), (v, -1)] {
        let mut shift = 0;
        if base > BigInt::ONE {
            shift += cx.remove_powers(&mut above, base.magnitude())? as i64;
            shift -= cx.remove_powers(&mut below, base.magnitude())? as i64;
        }
        if !base.is_one() {
            let r = Fraction::from(base).into();
            let shift = side * shift;
            term = term.times_signed(Base::Exponential { r, shift }, side);
        }
    }
    term.coefficient = Fraction::new_raw(BigInt::from_biguint(sign, above), below.into());
    Ok(term)
}

/// The terms without needless brackets, and with a positive one first.
fn as_sum(terms: Vec<FormulaTerm>) -> Vec<FormulaTerm> {
    let mut sum = Vec::new();
    for mut term in terms {
        let is_fraction = !term.divisors.is_empty() || !term.coefficient.denom().is_one();
        let is_unit = term.coefficient.numer().bits() == 1;
        match &mut term.powers[..] {
            [
                BasePower {
                    base: Base::Group(inner),
                    exponent: 1,
                },
            ] if is_unit => {
                let mut inner = core::mem::take(inner);
                if is_fraction {
                    term.powers[0].base = Base::Numerator(inner.into());
                    sum.push(term);
                    continue;
                }
                for summand in inner.iter_mut().filter(|_| term.coefficient.is_negative()) {
                    summand.coefficient = -summand.coefficient.clone();
                }
                sum.append(&mut inner);
            }
            _ => sum.push(term),
        }
    }
    if let Some(positive) = sum.iter().position(|term| term.coefficient.is_positive()) {
        sum[..=positive].rotate_right(1);
    }
    sum
}
