//! A random sum, and its value by the definition.

use num_integer::Integer;
use num_traits::Zero;
use powersum::{BigInt, TermSum};
use quickcheck::{Arbitrary, Gen};

use crate::Fraction;
use crate::common::number;
use crate::expression::Expression;
use crate::random::{nested, one_of, special};

#[derive(Clone, Debug)]
pub struct Case {
    pub expression: Expression,
    pub from: i64,
    pub step: i64,
    pub count: i64,
    pub fold: u64,
    pub modulus: BigInt,
}

impl Arbitrary for Case {
    fn arbitrary(g: &mut Gen) -> Self {
        let (closed, depth) = (bool::arbitrary(g), one_of(g, &[0, 1, 1, 2, 2, 3]));
        let moduli = [
            "1",
            "2",
            "7",
            "12",
            "2^64",
            "10^10",
            "3^45*43",
            "998244353",
            "1009^2",
            "2^61-1",
            "2^89-1",
            "2^49-81",
        ];
        Self {
            expression: match one_of(g, &[true, false]) {
                true => special(g),
                false => nested(g, depth, closed),
            },
            from: one_of(g, &[1, 1, 0, 0, 2, -5, 30]),
            step: one_of(g, &[1, 1, 1, 1, 1, 2, 3, -1, -2]),
            count: one_of(g, &[0, 1, 2, 5, 9, 14, 23]),
            fold: one_of(g, &[1, 1, 1, 1, 1, 2, 3, 9, 67]),
            modulus: number(g.choose(&moduli).unwrap()),
        }
    }
}

impl Case {
    /// The upper bound, which lies as far past the last k as it can.
    fn to(&self) -> i64 {
        self.from + self.step * self.count - self.step.signum()
    }

    pub fn sum(&self) -> TermSum {
        let sum = self.expression.term().sum(self.from..=self.to());
        sum.step(self.step).fold(self.fold)
    }

    /// The same sum with so many more terms than one.
    pub fn sum_of_length(&self, steps: &BigInt) -> TermSum {
        let range = self.from.into()..=steps * self.step + self.from;
        self.expression
            .term()
            .sum(range)
            .step(self.step)
            .fold(self.fold)
    }

    pub fn value(&self, k: &BigInt, modular: bool) -> Option<Fraction> {
        let value = self.expression.at(k, &self.to().into())?;
        if modular {
            Some((value.numer() * value.denom().modinv(&self.modulus)?).into())
        } else {
            Some(value)
        }
    }

    pub fn expected(&self, modular: bool) -> Option<Fraction> {
        let mut totals = vec![Fraction::zero(); self.fold as usize];
        for t in 0..self.count {
            let mut carried = self.value(&(self.from + self.step * t).into(), modular)?;
            for total in &mut totals {
                *total += carried;
                carried = total.clone();
            }
        }
        totals.pop().map(|sum| {
            if modular {
                sum.numer().mod_floor(&self.modulus).into()
            } else {
                sum
            }
        })
    }
}
