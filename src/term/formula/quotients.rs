//! Reducing a formula that divides by something in n, modulo Q.
//!
//! Putting a residue in place of c changes `c·X` by a multiple of `Q·X`. That is harmless only if X
//! has a residue too. For example, `101/(k(k+1))` sums to `101 − 101/(n+1)`, which is 100 at
//! n = 100, though both coefficients are 0 modulo 101.
//!
//! Call a term of a formula a *quotient* if it has a divisor or a harmonic number, or if n may be
//! negative and its `r^n` has an r with no inverse. A few negative n are simply tried. Any other
//! term has a residue for every n, and so have all its parts. A quotient stays exact, but for what
//! is proved safe at each n where the sum has a residue:
//!
//! 1. If it is the only quotient, it has a residue, since the sum and all other terms have one.
//!    Multiplying it by a number that is 1 modulo Q keeps that residue. So if its coefficient and
//!    its ratio have inverses, they can be reduced.
//! 2. If also no prime of Q ever divides both a factor and a divisor, then each divisor has an
//!    inverse. So the polynomials in brackets can be reduced too.

use alloc::{vec, vec::Vec};
use core::slice;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Signed, Zero};

use crate::arith::polynomial::DensePolynomial;
use crate::error::{Error, Result};
use crate::formula::expression::{Base, BasePower, FormulaTerm, Special};
use crate::fraction::Fraction;
use crate::rows::modular::residue;
use crate::term::arith::factorial_quotient::binomial;
use crate::term::arith::guard::Guard;
use crate::term::exact::harmonic;
use crate::tuned::formula::modular;

/// A formula with the residue of this one, at each n from `start` on where this one has a residue.
/// It is an error if it has none at `start`, where the sum is the first term.
pub fn reduced(
    terms: &[FormulaTerm],
    start: &BigInt,
    q: &BigUint,
    guard: &mut Guard,
) -> Result<Vec<FormulaTerm>> {
    let mut classified = Vec::new();
    let mut quotients = Vec::new();
    for term in terms {
        // Even a term that stays exact must have an inverse for each of its constant denominators.
        let residues = modular::reduced(vec![term.clone()], q, guard.cx)?;
        let is_quotient = !term.divisors.is_empty()
            || has_harmonic(term)
            || !is_safe_below_zero(term, &residues, start, q, guard)?;
        classified.push((term, residues, is_quotient));
        quotients.extend(is_quotient.then(|| term.clone()));
    }

    let mut kept = Vec::new();
    for (term, residues, is_quotient) in classified {
        if !is_quotient {
            kept.extend(residues);
        } else if quotients.len() > 1
            || !is_unit(term.coefficient.numer(), q, guard)?
            || !has_unit_ratio(term, q, guard)?
        {
            kept.push(term.clone());
        } else if never_cancels(term, q, guard)? {
            kept.extend(residues);
        } else {
            kept.extend(residues.into_iter().map(|x| with_brackets_of(term, x)));
        }
    }
    residue_at(&quotients, start, q, guard)?;
    Ok(kept)
}

/// Whether a term has the same residue when it is reduced, at each negative n from `start` on.
fn is_safe_below_zero(
    term: &FormulaTerm,
    residues: &[FormulaTerm],
    start: &BigInt,
    q: &BigUint,
    guard: &mut Guard,
) -> Result<bool> {
    if !start.is_negative() || has_unit_ratio(term, q, guard)? {
        return Ok(true);
    }
    let Ok(start) = i8::try_from(start) else {
        return Ok(false);
    };
    for n in (start..0).map(BigInt::from) {
        match [slice::from_ref(term), residues].map(|terms| residue_at(terms, &n, q, guard)) {
            [Ok(Some(exact)), Ok(Some(reduced))] if exact == reduced => {}
            [Err(error), _] | [_, Err(error)] if !matches!(error, Error::NoInverse { .. }) => {
                return Err(error);
            }
            _ => return Ok(false),
        }
    }
    Ok(true)
}

fn has_harmonic(term: &FormulaTerm) -> bool {
    let is_harmonic = |special: &Special| matches!(special, Special::Harmonic { .. });
    let mut bases = term.powers.iter().map(|power| &power.base);
    bases.any(|base| matches!(base, Base::Special(special) if is_harmonic(special)))
}

fn is_unit(x: &BigInt, q: &BigUint, guard: &mut Guard) -> Result<bool> {
    let residue = guard.cx.residue(x, q)?;
    Ok(guard.gcd(&residue, q)?.is_one())
}

/// Whether r has an inverse, if the term has a factor `r^n`.
fn has_unit_ratio(term: &FormulaTerm, q: &BigUint, guard: &mut Guard) -> Result<bool> {
    for power in &term.powers {
        if let Base::Exponential(r) = &power.base
            && !is_unit(r.numer(), q, guard)?
        {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The reduced term, with the polynomials of the exact one.
fn with_brackets_of(exact: &FormulaTerm, mut reduced: FormulaTerm) -> FormulaTerm {
    for (power, original) in reduced.powers.iter_mut().zip(&exact.powers) {
        if !matches!(power.base, Base::Exponential(_)) {
            *power = original.clone();
        }
    }
    reduced.divisors = exact.divisors.clone();
    reduced
}

/// Whether it is proved that no prime of Q divides both a divisor and a factor other than `r^n`.
///
/// A prime that divides both `a·n + b` and f(n) divides their resultant, `a^d·f(−b/a)`, where d is
/// the degree of f.
fn never_cancels(term: &FormulaTerm, q: &BigUint, guard: &mut Guard) -> Result<bool> {
    let factors = term.powers.iter();
    for factor in factors.filter(|power| !matches!(power.base, Base::Exponential(_))) {
        let Some(f) = coefficients(&factor.base) else {
            return Ok(false);
        };
        let f = f.iter().map(|c| residue(c, q, guard.cx));
        let f: Vec<BigInt> = f.collect::<Result<_>>()?;
        for divisor in &term.divisors {
            let linear = coefficients(&divisor.base).unwrap_or_default();
            let [b, a] = &linear[..] else {
                return Ok(false);
            };
            let mut resultant = BigInt::ZERO;
            let mut power_of_a = BigInt::ONE;
            for c in f.iter().rev() {
                let next = guard.mul(c, &power_of_a)? - guard.mul(&resultant, b.numer())?;
                resultant = guard.div_floor(&next, q)?.1.into();
                let next = guard.mul(&power_of_a, a.numer())?;
                power_of_a = guard.div_floor(&next, q)?.1.into();
            }
            if !is_unit(&resultant, q, guard)? {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// Those of a polynomial that is written out in powers of n, from `n^0` up.
fn coefficients(base: &Base) -> Option<Vec<Fraction>> {
    let terms = match base {
        Base::N { shift } => return Some(vec![BigInt::from(*shift).into(), One::one()]),
        Base::Group(terms) => terms,
        _ => return None,
    };
    let mut coefficients = Vec::new();
    for term in terms {
        let degree = match &term.powers[..] {
            [] => 0,
            [power] if matches!(power.base, Base::N { shift: 0 }) => power.exponent as usize,
            _ => return None,
        };
        coefficients.resize(coefficients.len().max(degree + 1), Fraction::zero());
        coefficients[degree] = term.coefficient.clone();
    }
    Some(coefficients)
}

/// The residue of the sum of these terms at n, or `None` if it has no value. It fails if it has a
/// value and no residue.
fn residue_at(
    terms: &[FormulaTerm],
    n: &BigInt,
    q: &BigUint,
    guard: &mut Guard,
) -> Result<Option<BigInt>> {
    let mut numerator = BigInt::ZERO;
    let mut denominator = BigInt::ONE;
    for term in terms {
        let (factors_above, factors_below) = product_at(&term.powers, n, guard)?.into_raw();
        let (divisors_above, divisors_below) = product_at(&term.divisors, n, guard)?.into_raw();
        let above = guard.mul(&factors_above, &divisors_below)?;
        let above = guard.mul(&above, term.coefficient.numer())?;
        let below = guard.mul(&factors_below, &divisors_above)?;
        let below = guard.mul(&below, term.coefficient.denom())?;
        numerator = guard.mul(&numerator, &below)? + guard.mul(&above, &denominator)?;
        denominator = guard.mul(&denominator, &below)?;
    }
    if denominator.is_zero() {
        return Ok(None);
    }
    // Lowest terms take a long gcd, which most moduli do not need.
    let value = match is_unit(&denominator, q, guard)? {
        true => Fraction::new_raw(numerator * denominator.signum(), denominator.abs()),
        false => guard.fraction(&numerator, &denominator)?,
    };
    residue(&value, q, guard.cx).map(Some)
}

/// The value of a product of powers, not in lowest terms.
fn product_at(powers: &[BasePower], n: &BigInt, guard: &mut Guard) -> Result<Fraction> {
    let mut numerator = BigInt::ONE;
    let mut denominator = BigInt::ONE;
    for BasePower { base, exponent } in powers {
        let value = base_at(base, n, guard)?;
        let above = guard.pow(value.numer(), &(*exponent).into())?;
        let below = guard.pow(value.denom(), &(*exponent).into())?;
        numerator = guard.mul(&numerator, &above)?;
        denominator = guard.mul(&denominator, &below)?;
    }
    Ok(Fraction::new_raw(numerator, denominator))
}

fn base_at(base: &Base, n: &BigInt, guard: &mut Guard) -> Result<Fraction> {
    match base {
        Base::Exponential(r) => {
            let above = guard.pow(r.numer(), n.magnitude())?;
            let below = guard.pow(r.denom(), n.magnitude())?;
            Ok(if n.is_negative() {
                Fraction::new_raw(below, above)
            } else {
                Fraction::new_raw(above, below)
            })
        }
        Base::Special(special) => special_at(special, n, guard),
        _ => {
            let coefficients = coefficients(base).ok_or(Error::Internal {
                check: "a quotient has a factor that is not written out",
            })?;
            let mut value = Fraction::zero();
            for c in coefficients.iter().rev() {
                value = guard.mul_fractions(&value, &n.clone().into())?;
                value = guard.add_fractions(&value, c)?;
            }
            Ok(value)
        }
    }
}

/// Where it has no value, it has the denominator 0.
fn special_at(special: &Special, n: &BigInt, guard: &mut Guard) -> Result<Fraction> {
    let mut at = |x: &DensePolynomial| x.at_fraction(n, &BigInt::ONE, guard);
    let (Special::Factorial(x)
    | Special::Binomial { top: x, .. }
    | Special::Harmonic { argument: x, .. }) = special;
    let Some(x) = at(x)?.to_biguint() else {
        return Ok(Fraction::new_raw(BigInt::ONE, BigInt::ZERO));
    };
    Ok(match special {
        Special::Factorial(_) => guard.factorial(&x)?.into(),
        Special::Binomial { bottom, .. } => binomial(&x.into(), &at(bottom)?, guard)?.into(),
        Special::Harmonic {
            order, is_halved, ..
        } => harmonic::number(&(x >> u8::from(*is_halved)), &(*order).into(), guard)?,
    })
}
