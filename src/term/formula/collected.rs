//! A formula with its like terms collected.
//!
//! Each term is a [rational function](super::rational) times a *shape*, which has its `r^n` and its
//! special functions. Terms of one shape are added.

use alloc::{collections::BTreeMap, vec, vec::Vec};

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive};

use super::rational::RationalPart;
use crate::arith::polynomial::DensePolynomial;
use crate::error::{Error, Result};
use crate::formula::expression::{Base, FormulaTerm, Special, written_out};
use crate::fraction::Fraction;
use crate::term::arith::guard::Guard;

/// Two harmonic numbers this close together become one, and some fractions.
const NEAR_HARMONICS: u64 = 8;

/// That of a constant up to this is written as a fraction.
const SHORT_HARMONIC: u64 = 20;

#[derive(Clone, PartialEq)]
pub struct FormulaShape {
    /// The numerator and the denominator of r.
    ratio: [BigInt; 2],
    /// Each with an exponent that is not 0.
    pub specials: BTreeMap<Special, i64>,
}

/// A shape, and what it is multiplied by.
#[derive(Clone)]
pub struct LikeTerms {
    pub shape: FormulaShape,
    pub factor: RationalPart,
}

impl FormulaShape {
    pub fn multiply(&mut self, special: Special, exponent: i64) {
        *self.specials.entry(special).or_default() += exponent;
        self.specials.retain(|_, exponent| *exponent != 0);
    }

    fn has_ratio(&self) -> bool {
        self.ratio[0] != self.ratio[1]
    }

    fn is_one(&self) -> bool {
        !self.has_ratio() && self.specials.is_empty()
    }
}

impl LikeTerms {
    fn of(term: &FormulaTerm, guard: &mut Guard) -> Result<Self> {
        let mut own = Self {
            shape: FormulaShape {
                ratio: [BigInt::ONE, BigInt::ONE],
                specials: BTreeMap::new(),
            },
            factor: RationalPart::constant(term.coefficient.clone()),
        };
        for (powers, sign) in [(&term.powers, 1), (&term.divisors, -1)] {
            for power in powers {
                let bits = power.exponent as f64;
                let exponent = power.exponent.to_i32().ok_or(Error::OutOfReach { bits })?;
                own.multiply(&power.base, sign * i64::from(exponent), guard)?;
            }
        }
        Ok(own)
    }

    fn multiply(&mut self, base: &Base, exponent: i64, guard: &mut Guard) -> Result<()> {
        let linear = |offset: BigInt| DensePolynomial::linear(&BigInt::ONE, &offset);
        let mut content = Fraction::one();
        let polynomial = match base {
            Base::N { shift: 0 } if exponent > 0 => {
                self.factor.shift += exponent as usize;
                return Ok(());
            }
            Base::N { shift } => linear((*shift).into()),
            Base::Group(terms) => match &mut collected(terms, guard)?[..] {
                [] => DensePolynomial::default(),
                [only] if only.shape.is_one() && only.factor.divisors.is_empty() => {
                    content = only.factor.coefficient.clone();
                    core::mem::take(&mut only.factor.numerator)
                }
                _ => return Err(Error::NotPolynomial),
            },
            Base::Exponential { r, .. } => {
                let [above, below] = self.shape.ratio.clone();
                let ratio = guard.mul_fractions(&Fraction::new_raw(above, below), r)?;
                self.shape.ratio = ratio.into_raw().into();
                return Ok(());
            }
            Base::Special(special) => {
                self.shape.multiply((**special).clone(), exponent);
                return Ok(());
            }
            Base::Binomial { .. } | Base::Numerator(_) => {
                return Err(Error::NotPolynomial);
            }
        };
        let count = exponent.unsigned_abs();
        let [above, below] =
            [content.numer(), content.denom()].map(|x| DensePolynomial::constant(x.clone()));
        let polynomial = polynomial.times(&above, guard)?;
        if exponent > 0 {
            self.factor.multiply(&polynomial, count, guard)?;
            self.factor.divide(below, count, guard)
        } else if polynomial.is_zero() {
            Err(Error::NotPolynomial)
        } else {
            self.factor.multiply(&below, count, guard)?;
            self.factor.divide(polynomial, count, guard)
        }
    }

    /// Its harmonic number, if it has one that is not halved: the order, and the argument.
    fn harmonic(&self) -> Option<(u64, &DensePolynomial)> {
        self.shape
            .specials
            .iter()
            .find_map(|(special, &exponent)| match special {
                Special::Harmonic {
                    order,
                    is_halved: false,
                    argument,
                } if exponent == 1 => Some((*order, argument)),
                _ => None,
            })
    }

    /// As one term, with these factors for its numerator.
    pub fn laid_out(&self, mut factors: Vec<(DensePolynomial, u64)>) -> FormulaTerm {
        let mut divisors = Vec::from_iter(self.factor.divisors.clone());
        for side in [&mut factors, &mut divisors] {
            side.sort_by_key(|(f, _)| {
                let offset = f.coefficient(0);
                (f.degree(), f.leading().clone(), offset.abs(), offset.sign())
            });
        }
        let mut term = FormulaTerm::new(self.factor.coefficient.clone());
        for (f, exponent) in factors {
            term = term.times(Base::polynomial(&f), exponent);
        }
        for (f, exponent) in divisors {
            term = term.over(Base::polynomial(&f), exponent);
        }
        for (special, &exponent) in &self.shape.specials {
            term = term.times_signed(special.clone().into(), exponent);
        }
        let [above, below] = self.shape.ratio.clone();
        let ratio = Base::exponential(Fraction::new_raw(above, below));
        term.times(ratio, self.shape.has_ratio().into())
    }
}

/// One sum for each shape that is left. They come as the shapes did, but the shape 1 comes last.
pub fn collected(terms: &[FormulaTerm], guard: &mut Guard) -> Result<Vec<LikeTerms>> {
    let each = terms.iter().map(|term| LikeTerms::of(term, guard));
    let all = each.collect::<Result<Vec<_>>>()?;
    let mut groups: Vec<(FormulaShape, Vec<RationalPart>)> = Vec::new();
    for LikeTerms { shape, factor } in with_lowest_harmonics(all, guard)? {
        guard.spend(groups.len() as f64)?;
        match groups.iter_mut().find(|(own, _)| *own == shape) {
            Some((_, summands)) => summands.push(factor),
            None => groups.push((shape, vec![factor])),
        }
    }
    groups.sort_by_key(|(shape, _)| shape.is_one());
    let mut sums = Vec::new();
    for (shape, summands) in groups {
        sums.extend(RationalPart::sum(&summands, guard)?.map(|factor| LikeTerms { shape, factor }));
    }
    Ok(sums)
}

/// Brings each harmonic number down to the lowest that is near it, by
/// `H(x + 1) = H(x) + 1/(x + 1)^m`. For a short constant, that is `H(0) = 0`.
fn with_lowest_harmonics(all: Vec<LikeTerms>, guard: &mut Guard) -> Result<Vec<LikeTerms>> {
    let present = all.iter().filter_map(LikeTerms::harmonic);
    let present: Vec<_> = present.map(|(order, x)| (order, x.clone())).collect();
    let mut lowered = Vec::new();
    for mut term in all {
        let Some((order, x)) = term.harmonic().map(|(order, x)| (order, x.clone())) else {
            lowered.push(term);
            continue;
        };
        let gap_to = |(own_order, y): &(u64, DensePolynomial)| {
            let is_parallel = *own_order == order && y.coefficient(1) == x.coefficient(1);
            let gap = (x.coefficient(0) - y.coefficient(0)).to_u64();
            gap.filter(|&gap| is_parallel && gap <= NEAR_HARMONICS)
        };
        guard.spend(present.len() as f64 * 50.0)?;
        let to_zero = x
            .coefficient(0)
            .to_u64()
            .filter(|&c| x.degree() == 0 && c <= SHORT_HARMONIC);
        let gap = to_zero
            .or(present.iter().filter_map(gap_to).max())
            .unwrap_or(0);

        let harmonic = |argument| Special::Harmonic {
            order,
            is_halved: false,
            argument,
        };
        let less = |steps: u64| {
            x.clone()
                .plus(&DensePolynomial::constant(-BigInt::from(steps)))
        };
        term.shape.multiply(harmonic(x.clone()), -1);
        for steps in 0..gap {
            let mut fraction = term.clone();
            fraction.factor.divide(less(steps), order, guard)?;
            lowered.push(fraction);
        }
        if to_zero.is_none() {
            term.shape.multiply(harmonic(less(gap)), 1);
            lowered.push(term);
        }
    }
    Ok(lowered)
}

/// The terms collected, with each numerator written out.
pub fn expanded(terms: &[FormulaTerm], guard: &mut Guard) -> Result<Vec<FormulaTerm>> {
    let mut expanded = Vec::new();
    for sum in collected(terms, guard)? {
        let RationalPart {
            coefficient,
            numerator,
            divisors,
            ..
        } = &sum.factor;
        if sum.shape.is_one() && divisors.is_empty() {
            for mut monomial in written_out(numerator) {
                monomial.coefficient = guard.mul_fractions(&monomial.coefficient, coefficient)?;
                expanded.push(monomial);
            }
        } else {
            let factors = (numerator.degree() > 0).then(|| (numerator.clone(), 1));
            expanded.push(sum.laid_out(factors.into_iter().collect()));
        }
    }
    Ok(expanded)
}
