//! The formula for `(±1)^k/(a·k + c·n + d)^m`, in harmonic numbers `H(y) = 1/1^m + … + 1/y^m`.
//!
//! The magnitude of the base runs over the whole numbers y from a least to a greatest, or over the
//! odd ones. Each sum is then a difference of two of these:
//!
//! ```text
//! Σ_(y≤Y) 1/y^m         =  H(Y)
//! Σ_(odd y≤Y) 1/y^m     =  H(Y + 1) − H((Y + 1)/2)/2^m       for an odd Y ≥ −1
//! Σ_(y≤Y) (−1)^y/y^m    =  2·H(⌊Y/2⌋)/2^m − H(Y)
//! ```

use alloc::{vec, vec::Vec};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use crate::arith::polynomial::DensePolynomial;
use crate::error::{Error, Result};
use crate::formula::expression::{Base, FormulaTerm, Special};
use crate::fraction::Fraction;
use crate::term::arith::guard::Guard;
use crate::term::normal::{Affine, Product};
use crate::tuned::engine::sequence::polynomial_tree::Linear;

pub struct Pole {
    /// It is primitive, and keeps to one side of zero unless its slope is 2.
    base: Affine,
    order: u64,
    alternates: bool,
}

impl Pole {
    /// For a product with no constant factor. `None` if harmonic numbers do not give its sum.
    pub fn of(product: &Product) -> Option<Self> {
        let [power] = &product.linears[..] else {
            return None;
        };
        let base = power.base.clone();
        let alternates = !product.numbers.is_constant();
        let is_odd = base.slope == 2.into() && base.bound.is_even() && !alternates;
        let has_form = product.is_rational_times_ratio()
            && product.numbers.has_constant_magnitude()
            && product.polynomials.is_empty()
            && (base.slope == BigInt::ONE || is_odd);
        let order = (-&power.exponent).to_u64().filter(|_| has_form)?;
        Some(Self {
            base,
            order,
            alternates,
        })
    }

    pub fn sum(&self, from: &BigInt, guard: &mut Guard) -> Result<Vec<FormulaTerm>> {
        let Affine {
            slope,
            bound,
            offset,
        } = &self.base;
        let at_first = Linear::new(bound.clone(), slope * from + offset);
        let at_last = Linear::new(slope + bound, offset.clone());
        let negated = |x: Linear| Linear::new(-x.slope, -x.offset);
        let is_negative = bound.is_negative();
        let [mut least, greatest] = match is_negative {
            true => [negated(at_last), negated(at_first)],
            false => [at_first, at_last],
        };

        // Odd bases may start below zero. The formula still holds at a last base of −1.
        let mut terms = Vec::new();
        let power_of_minus_one = BigInt::from(if self.order % 2 == 1 { -1 } else { 1 });
        if least.is_constant() && least.offset.is_negative() {
            if least.offset != -BigInt::ONE {
                let start = from + (-least.offset - 1u8) / 2u8;
                return Err(Error::NoSingleFormula { start });
            }
            terms.push(FormulaTerm::new(power_of_minus_one.clone().into()));
            least.offset = BigInt::ONE;
        }
        terms.extend(self.running_total(greatest, 1, guard)?);
        terms.extend(self.running_total(least.plus(&Linear::new(0, -slope)), -1, guard)?);

        // A sign comes from turning the base over, and from (−1)^k = (−1)^y·(−1)^(c·n + d).
        let flips = (is_negative && power_of_minus_one.is_negative())
            != (self.alternates && offset.is_odd());
        let signed = |mut term: FormulaTerm| {
            if flips {
                term.coefficient = -term.coefficient;
            }
            let minus_one = Base::exponential(Fraction::from(-BigInt::ONE));
            term.times(minus_one, (self.alternates && bound.is_odd()).into())
        };
        Ok(terms.into_iter().map(signed).collect())
    }

    /// The sum up to y, times a sign.
    fn running_total(&self, y: Linear, sign: i8, guard: &mut Guard) -> Result<Vec<FormulaTerm>> {
        let harmonic = |coefficient: Fraction, y: &Linear, is_halved: bool| {
            // Half of a polynomial with an even slope needs no floor.
            let is_exact = is_halved && y.slope.is_even();
            let [slope, offset] = [&y.slope, &y.offset].map(|c| c >> u8::from(is_exact));
            let number = Special::Harmonic {
                order: self.order,
                is_halved: is_halved && !is_exact,
                argument: DensePolynomial::linear(&slope, &offset),
            };
            FormulaTerm::new(coefficient).times(number.into(), 1)
        };
        let sign = BigInt::from(sign);
        let mut over_two_to = |numerator: BigInt, m: u64| -> Result<Fraction> {
            Ok(Fraction::new_raw(
                numerator,
                guard.pow(&2.into(), &m.into())?,
            ))
        };
        Ok(if self.alternates {
            let half = over_two_to(sign.clone(), self.order - 1)?;
            vec![
                harmonic(half, &y, true),
                harmonic((-sign).into(), &y, false),
            ]
        } else if self.base.slope == BigInt::ONE {
            vec![harmonic(sign.into(), &y, false)]
        } else {
            let even = y.plus(&Linear::new(0, 1));
            let half = over_two_to(-&sign, self.order)?;
            vec![
                harmonic(sign.into(), &even, false),
                harmonic(half, &even, true),
            ]
        })
    }
}
