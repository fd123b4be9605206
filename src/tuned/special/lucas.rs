//! A Stirling number modulo a prime p ≤ k, from one with both indices below p.
//!
//! The column k has the series `Σ_n s(n,k)·x^n = x^k/Π_(j≤k) (1 − j·x)`. Modulo p, any p factors in a
//! row multiply to `1 − x^(p−1)`. Write `k = a·p + i` with 1 ≤ i ≤ p. For i < p, Fermat's theorem
//! gives `s(j,i)` the period p − 1 in j, so its series is `Σ_(0<j<p) s(j,i)·x^j/(1 − x^(p−1))`. Then
//!
//! | If | `s(n,k)` is |
//! |---|---|
//! | i < p, and `n − a·p = c·(p−1) + j` with 1 ≤ j < p | `s(j,i)·C(c+a, a)` |
//! | i = p, and `n − k = c·(p−1)` | `C(c+a, a)` |
//! | i = p otherwise | 0 |
//!
//! By E. Lucas's theorem, the binomial is the product of those of its digits in base p. For example,
//! modulo 3, `s(9,4) = 7770` has a = i = 1 and c = j = 2, and so is `s(2,1)·C(3,1) ≡ 0`.

use alloc::vec::Vec;

use num_bigint::BigUint;
use num_traits::Zero;

use super::alternating::AlternatingSum;
use super::weighted::WeightedTotals;
use crate::arith::reciprocal::{MachineRing, OneWordModulus};
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::job::prices::{NUMBER_BITS, RING_PRODUCT};
use crate::tuned::arith::long::context::Context;

/// The name of this route's offers.
pub const NAME: &str = "Lucas";

/// No n has more bits, since its digits are found while planning, in quadratic time.
pub const LONGEST_INDEX: u64 = 1 << 16;

/// The price of one factor of a binomial, above the line and below it.
const FACTOR: f64 = 2.0 * RING_PRODUCT;

/// `s(j,i)` times some binomials, modulo p.
pub struct LucasProduct {
    p: u64,
    j: BigUint,
    i: BigUint,
    binomials: Vec<Binomial>,
}

/// `C(top, bottom)`, where both are below p.
struct Binomial {
    top: u64,
    bottom: u64,
}

impl LucasProduct {
    /// For 1 ≤ k ≤ n.
    pub fn new(n: &BigUint, k: &BigUint, p: u64, cx: &mut Context) -> Result<Self> {
        let prime = BigUint::from(p);
        let (mut a, rest) = cx.div_rem(&(k - 1u8), &prime)?;
        // The last two cases are the first with i = 1 and `n − k + 1 = c·(p−1) + j`, if j = 1.
        let is_multiple = &rest + 1u8 == prime;
        let i = if is_multiple {
            BigUint::ONE
        } else {
            rest + 1u8
        };
        let (mut c, rest) = cx.div_rem(&(n - k + &i - 1u8), &(p - 1).into())?;
        let j = rest + 1u8;

        // A carry in c + a makes the binomial of that digit 0.
        let mut is_zero = j < i || is_multiple && j != i;
        let mut binomials = Vec::new();
        while !is_zero && !a.is_zero() && !c.is_zero() {
            let mut digit = |x: &mut BigUint| {
                let digit;
                (*x, digit) = cx.div_rem(x, &prime)?;
                Ok::<_, Error>(digit.iter_u64_digits().next().unwrap_or(0))
            };
            let digits = [digit(&mut a)?, digit(&mut c)?];
            is_zero = digits[0] >= p - digits[1];
            binomials.push(Binomial {
                top: digits[0].wrapping_add(digits[1]),
                bottom: digits[0].min(digits[1]),
            });
        }
        Ok(match is_zero {
            true => Self {
                p,
                j: BigUint::ZERO,
                i,
                binomials: Vec::new(),
            },
            false => Self { p, j, i, binomials },
        })
    }

    /// The sum for `s(j,i)`, unless that is 0 or 1.
    fn sum(&self) -> Option<AlternatingSum<'_>> {
        (BigUint::ONE < self.i && self.i < self.j).then(|| AlternatingSum {
            n: &self.j,
            terms: self.i.clone(),
            is_stirling: true,
        })
    }

    pub fn residue(&self, cx: &mut Context) -> Result<BigUint> {
        let prime = &BigUint::from(self.p);
        let stirling = match self.sum() {
            Some(sum) => WeightedTotals::Alternating(&sum).modulo(prime, cx)?,
            None => u8::from(!self.j.is_zero()).into(),
        };
        let ring = OneWordModulus::new(self.p);
        let mut numerator = 1;
        let mut denominator = 1;
        for &Binomial { top, bottom } in &self.binomials {
            for t in 0..bottom {
                cx.meter.spend(FACTOR)?;
                numerator = ring.mul(numerator, top - t);
                denominator = ring.mul(denominator, t + 1);
            }
        }
        let inverse = cx
            .inverse(&denominator.into(), prime)?
            .ok_or(Error::NO_INVERSE)?;
        cx.mul_modulo(&(stirling * numerator), &inverse, prime)
    }

    pub fn cost(&self) -> Cost {
        let factors: f64 = self
            .binomials
            .iter()
            .map(|binomial| binomial.bottom as f64)
            .sum();
        let stirling = self
            .sum()
            .map(|sum| WeightedTotals::Alternating(&sum).cost(&self.p.into()));
        stirling.unwrap_or_default() + Cost::work(factors * FACTOR)
    }

    /// The bits that it holds.
    pub fn memory(&self) -> f64 {
        4.0 * NUMBER_BITS + 8.0 * (self.binomials.capacity() * size_of::<Binomial>()) as f64
    }
}
