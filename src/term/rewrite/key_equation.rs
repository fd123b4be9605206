//! Polynomial solutions x of the equation `a(t)·x(t+1) − b(t−1)·x(t) = c(t)`, on which
//! [telescoping](super::telescoping) rests.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use crate::arith::polynomial::DensePolynomial;
use crate::error::{Error, Result};
use crate::term::arith::guard::Guard;

/// No higher degree is tried for x.
pub const MOST_DEGREE: usize = 10_000;

/// `L(x) = a(t)·x(t+1) − b(t−1)·x(t)`.
pub struct KeyOperator {
    pub a: DensePolynomial,
    /// `b(t−1)`.
    pub b_before: DensePolynomial,
}

/// For some polynomial f, `scale·f = L(x) + remainder`.
pub struct Preimage {
    pub x: DensePolynomial,
    pub scale: BigInt,
    remainder: DensePolynomial,
}

impl KeyOperator {
    /// Whether the leading terms of L(x) cancel.
    fn cancels(&self) -> bool {
        self.a.degree() == self.b_before.degree() && self.a.leading() == self.b_before.leading()
    }

    /// An x and a scale with `L(x) = scale·c`, if there are any.
    ///
    /// L raises the degree of each `t^j` by the same amount, except for at most one j, whose image
    /// is lower. The other coefficients of x follow from the top down. That one is then chosen to
    /// cancel the remainder, if it can.
    pub fn solve(&self, c: DensePolynomial, guard: &mut Guard) -> Result<Option<Preimage>> {
        if self.cancels() && self.a.degree() == 0 {
            return Ok(None);
        }
        let particular = self.reduce(c, guard)?;
        if particular.remainder.is_zero() {
            return Ok(Some(particular));
        }
        let Some(j) = self.exceptional_degree() else {
            return Ok(None);
        };
        let image = self.image(j, &self.a_times_shifted_power(j, guard)?, guard)?;
        let other = self.reduce(image, guard)?;

        // With y = other.scale·t^j − other.x, L(y) is the other remainder.
        let y =
            DensePolynomial::monomial(other.scale, j).plus(&other.x.scaled(&(-1).into(), guard)?);
        let own_leading = particular.remainder.leading();
        let other_leading = other.remainder.leading();
        let are_proportional = !other.remainder.is_zero()
            && particular.remainder.scaled(other_leading, guard)?
                == other.remainder.scaled(own_leading, guard)?;
        if !are_proportional {
            return Ok(None);
        }
        Ok(Some(Preimage {
            x: particular
                .x
                .scaled(other_leading, guard)?
                .plus(&y.scaled(own_leading, guard)?),
            scale: guard.mul(&particular.scale, other_leading)?,
            remainder: DensePolynomial::default(),
        }))
    }

    /// Where the leading terms cancel, the next coefficient of `L(t^j)` is `j·a_s + a_(s−1) −
    /// b_(s−1)`. This is the j that makes it zero too.
    fn exceptional_degree(&self) -> Option<usize> {
        let next = self.a.degree().checked_sub(1).filter(|_| self.cancels())?;
        let gap = self.b_before.coefficient(next) - self.a.coefficient(next);
        let (j, remainder) = gap.div_rem(self.a.leading());
        j.to_usize()
            .filter(|&j| remainder.is_zero() && j <= MOST_DEGREE)
    }

    /// `a(t)·(t+1)^j`.
    fn a_times_shifted_power(&self, j: usize, guard: &mut Guard) -> Result<DensePolynomial> {
        let power = DensePolynomial::linear(&BigInt::ONE, &BigInt::ONE).power(&j.into(), guard)?;
        power.times(&self.a, guard)
    }

    /// `L(t^j)`, given its first half.
    fn image(
        &self,
        j: usize,
        first_half: &DensePolynomial,
        guard: &mut Guard,
    ) -> Result<DensePolynomial> {
        Ok(self
            .b_before
            .times(&DensePolynomial::monomial((-1).into(), j), guard)?
            .plus(first_half))
    }

    /// Takes from f each leading term that is the leading term of some `L(t^j)`. All stays whole,
    /// since f is scaled instead of being divided.
    fn reduce(&self, f: DensePolynomial, guard: &mut Guard) -> Result<Preimage> {
        let rise = self.a.degree().max(self.b_before.degree()) - usize::from(self.cancels());
        let top = f.degree().checked_sub(rise);
        let mut found = Preimage {
            x: DensePolynomial::default(),
            scale: BigInt::ONE,
            remainder: f,
        };
        let Some(top) = top else {
            return Ok(found);
        };
        let mut first_half = self.a_times_shifted_power(top, guard)?;
        for j in (0..=top).rev() {
            let image = self.image(j, &first_half, guard)?;
            let pivot = image.coefficient(j + rise);
            if !pivot.is_zero() {
                let quotient = guard.fraction(found.remainder.coefficient(j + rise), pivot)?;
                let (multiple, scale) = quotient.into_raw();
                let taken = image.scaled(&-&multiple, guard)?;
                found = Preimage {
                    x: found
                        .x
                        .scaled(&scale, guard)?
                        .plus(&DensePolynomial::monomial(multiple, j)),
                    remainder: found.remainder.scaled(&scale, guard)?.plus(&taken),
                    scale: guard.mul(&found.scale, &scale)?,
                };
            }
            if j > 0 {
                let lower = first_half.over_linear(&BigInt::ONE, &BigInt::ONE, guard)?;
                first_half = lower.ok_or(Error::INEXACT)?;
            }
        }
        Ok(found)
    }
}
