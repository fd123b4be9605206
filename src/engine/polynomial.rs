//! Bernoulli's coefficients over one denominator, then Estrin's scheme in n². For a long n, or many n.
//!
//! Apart from its term `n^m/2`, `S_m` has only powers of n of one parity. So n² halves the degree
//! just as n(n+1) does, and these coefficients come far faster than Faulhaber's.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};

use super::small_powers;
use crate::arith::context::{Context, divide_exactly};
use crate::arith::estimate::{self, words};
use crate::arith::estrin;
use crate::arith::lanes::Backend;
use crate::error::Result;
use crate::integer::Int;
use crate::meter::Cost;
use crate::numbers::bernoulli;

/// Horner's rule serves for as many steps as make about this many bits of powers of n.
pub const HORNER_BITS: u64 = 4096;

#[derive(Clone)]
pub struct Polynomial {
    odd: bool,
    /// Of `n^0, n^2, …, n^(m+1)` for odd m, and of `n^1, n^3, …, n^(m+1)` for even m.
    numerators: Vec<BigInt>,
    denominator: BigInt,
}

impl Polynomial {
    pub(crate) fn new(m: u32, cx: &mut Context) -> Result<Self> {
        let odd = m % 2 == 1;
        if let Some((numerators, denominator)) = small_powers::POLYNOMIALS.get(m as usize) {
            let numerators = numerators[usize::from(!odd)..m as usize + 2].iter().step_by(2).map(|&c| c.into());
            return Ok(Self { odd, numerators: numerators.collect(), denominator: (*denominator).into() });
        }
        let row = bernoulli::expanded(m, cx)?;
        let numerators = row.numerators.into_iter().skip(usize::from(!odd)).step_by(2).map(Int::into_value);
        Ok(Self { odd, numerators: numerators.collect::<Result<_>>()?, denominator: row.denominator.into_value()? })
    }

    pub(crate) fn sum(&self, n: &BigUint, cx: &mut Context) -> Result<BigUint> {
        let n = BigInt::from(n.clone());
        let square = cx.mul_signed(&n, &n)?;
        let count = self.numerators.len();
        let steps = estrin::piece_length(count, (HORNER_BITS / square.bits().max(64)).max(1) as usize);
        let mut pieces = Vec::new();
        for (first, numerators) in (0..).step_by(steps).zip(self.numerators.chunks(steps)) {
            let mut value = BigInt::ZERO;
            for (i, numerator) in numerators.iter().enumerate().rev() {
                value *= &square;
                value += numerator;
                // The term n^m/2 joins the coefficient of n^(m−1).
                if first + i == count - 2 {
                    value += &n * (&self.denominator >> 1);
                }
            }
            cx.meter.advance(steps as f64 * estimate::product(value.bits() as f64, square.bits() as f64))?;
            pieces.push(value);
        }
        let x = if pieces.len() > 1 { cx.pow(square.magnitude(), steps as u64)?.into() } else { square };
        let value = estrin::evaluate(pieces, x, |a, b| cx.mul_signed(a, b), |a, b| a + b)?.unwrap_or_default();
        let value = if self.odd { value } else { cx.mul_signed(&value, &n)? };
        Ok(divide_exactly(&value, &self.denominator)?.into_parts().1)
    }
}

/// The cost of [`Polynomial::new`].
pub fn coefficient_cost(m: u32, backend: Backend) -> Cost {
    if m <= small_powers::LARGEST {
        Cost::work(2.0 * estimate::CALL)
    } else {
        bernoulli::expanded_cost(m.into(), backend)
    }
}

/// The cost of [`Polynomial::sum`].
pub fn sum_cost(m: u32, log_n: f64, backend: Backend) -> Cost {
    let product = |a, b| Context::product_price(backend, a, b);
    let (count, square, coefficient) = (f64::from(m / 2 + 1), 2.0 * log_n, bernoulli::bits(m.into()) / 2.0);
    let steps = (0.75 * HORNER_BITS as f64 / square.max(64.0)).clamp(1.0, count);
    let value = coefficient + steps * square / 2.0;
    let mut work = 10.0 * estimate::CALL
        + count * (estimate::pass(value) + if steps > 1.0 { estimate::product(value, square) } else { 0.0 });
    let (mut pieces, mut x) = (count / steps, steps * square);
    while pieces > 1.0 {
        work += (pieces / 2.0).max(1.0) * product(coefficient + x, x) + product(x / 2.0, x / 2.0);
        (pieces, x) = (pieces / 2.0, 2.0 * x);
    }
    let bits = count * square;
    work += product(bits, log_n) + 2.0 * estimate::WORD_DIVISION * words(bits);
    Cost { work, memory: 2.0 * count * coefficient + 16.0 * bits }
}
