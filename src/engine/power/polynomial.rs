//! Bernoulli's coefficients over one denominator, then Estrin's scheme in n². For a long n, or many
//! n.
//!
//! Apart from its term `n^m/2`, `S_m` has only powers of n of one parity. So n² halves the degree
//! just as n(n+1) does, and these coefficients come far faster than Faulhaber's.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};

use crate::arith::lanes::Backend;
use crate::arith::long::context::Context;
use crate::arith::long::estrin;
use crate::arith::word::classical::{self, words};
use crate::arith::word::horner::SignedWords;
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::prices::{HORNER_PRODUCT, NUMBER_BITS, POLYNOMIAL_CALL};
use crate::numbers::{bernoulli, expanded, small_bernoulli};
use crate::target::SMALL;

/// Horner's rule serves for as many steps as make about this many bits of powers of n.
pub const HORNER_BITS: u64 = 8192;

/// The powers up to this have a closed form of their own.
pub const LOWEST: u32 = 3;

/// A small target has only the coefficients that are in the table.
pub const fn serves(m: u32) -> bool {
    !SMALL || m <= small_bernoulli::LARGEST
}

#[derive(Clone)]
pub struct Polynomial {
    odd: bool,
    /// Of `n^0, n^2, …, n^(m+1)` for odd m, and of `n^1, n^3, …, n^(m+1)` for even m.
    numerators: Vec<SignedWords>,
    denominator: BigInt,
}

impl Polynomial {
    pub(crate) fn new(m: u32, cx: &mut Context) -> Result<Self> {
        if SMALL || m <= small_bernoulli::LARGEST {
            return Ok(Self::from_table(m));
        }
        let (row, odd) = (expanded::row(m, cx)?, m % 2 == 1);
        let numerators = row
            .numerators
            .into_iter()
            .skip(usize::from(!odd))
            .step_by(2);
        let numerators = numerators
            .map(|c| c.value().map(SignedWords::from_big))
            .collect::<Result<_>>()?;
        Ok(Self {
            odd,
            numerators,
            denominator: row.denominator.into_value()?,
        })
    }

    /// The coefficient of `n^(m+1−j)` is `C(m+1, j)·B_j/(m+1)`.
    fn from_table(m: u32) -> Self {
        let table = small_bernoulli::scaled(m);
        let (mut numerators, mut binomial) =
            (vec![SignedWords::default(); m.div_ceil(2) as usize + 1], 1);
        for ((j, b), numerator) in (0..=m)
            .step_by(2)
            .zip(table)
            .zip(numerators.iter_mut().rev())
        {
            binomial = if j == 0 {
                1
            } else {
                small_bernoulli::next_binomial(binomial, m + 1, j)
            };
            *numerator = SignedWords::product(
                j > 0 && j % 4 == 0,
                b,
                &[binomial as u64, (binomial >> 64) as u64],
            );
        }
        let denominator = SignedWords::product(false, &table[0], &[u64::from(m) + 1]).to_big();
        Self {
            odd: m % 2 == 1,
            numerators,
            denominator,
        }
    }

    pub(crate) fn sum(&self, n: &BigUint, cx: &mut Context) -> Result<BigUint> {
        let n = BigInt::from(n.clone());
        let square = cx.mul_signed(&n, &n)?;
        let (count, x) = (self.numerators.len(), SignedWords::from_big(&square));
        let steps =
            estrin::piece_length(count, (HORNER_BITS / square.bits().max(64)).max(1) as usize);
        let (mut pieces, mut spare) = (Vec::new(), Vec::new());
        for (first, numerators) in (0..).step_by(steps).zip(self.numerators.chunks(steps)) {
            let mut value = SignedWords::default();
            for (i, numerator) in numerators.iter().enumerate().rev() {
                value.step(&x, numerator, &mut spare);
                // The term n^m/2 joins the coefficient of n^(m−1).
                if first + i == count - 2 {
                    value.add(&SignedWords::from_big(
                        &cx.mul_signed(&n, &(&self.denominator >> 1))?,
                    ));
                }
            }
            let value = value.to_big();
            cx.meter
                .advance(steps as f64 * step_price(value.bits() as f64, square.bits() as f64))?;
            pieces.push(value);
        }
        let x = if pieces.len() > 1 {
            cx.pow(square.magnitude(), steps as u64)?.into()
        } else {
            square
        };
        let value = estrin::evaluate(pieces, x, |a, b| cx.mul_signed(a, b), |a, b| a + b)?
            .unwrap_or_default();
        let value = if self.odd {
            value
        } else {
            cx.mul_signed(&value, &n)?
        };
        Ok(cx.divide_exactly(&value, &self.denominator)?.into_parts().1)
    }
}

/// `S_m(n)` for m ≤ [`LOWEST`], where the factored formulas take fewer products.
pub(crate) fn lowest(m: u32, n: &BigUint, cx: &mut Context) -> Result<BigUint> {
    let triangular = (cx.mul(n, n)? + n) >> 1;
    match m {
        1 => Ok(triangular),
        2 => {
            let product = cx.mul(&triangular, &(n * 2u8 + 1u8))?;
            Ok(cx
                .divide_exactly(&product.into(), &3.into())?
                .into_parts()
                .1)
        }
        _ => cx.mul(&triangular, &triangular),
    }
}

/// The cost of [`lowest`].
pub fn lowest_cost(m: u32, log_n: f64, backend: Backend) -> Cost {
    let (bits, product) = (f64::from(m + 1) * log_n, |a, b| {
        Context::product_price(backend, a, b)
    });
    let last = if m > 1 {
        product(2.0 * log_n, bits - 2.0 * log_n)
    } else {
        0.0
    };
    let work = product(log_n, log_n) + last + Context::division_price(backend, bits, 2.0);
    Cost {
        work,
        memory: 2.0 * bits + Context::product_memory(backend, bits),
    }
}

/// The cost of [`Polynomial::new`].
pub fn coefficient_cost(m: u32, backend: Backend) -> Cost {
    if SMALL || m <= small_bernoulli::LARGEST {
        Cost {
            work: f64::from(m + 4) * classical::CALL,
            memory: memory(m),
        }
    } else {
        expanded::cost(m.into(), backend).holding(memory(m))
    }
}

/// The bits that a [`Polynomial`] holds. Those from the table have ten words each.
pub fn memory(m: u32) -> f64 {
    let coefficient = if m <= small_bernoulli::LARGEST {
        11.0 * 64.0
    } else {
        bernoulli::bits(m.into()) / 2.0 + f64::from(m)
    };
    f64::from(m / 2 + 2) * (coefficient + NUMBER_BITS)
}

/// The cost of [`Polynomial::sum`].
pub fn sum_cost(m: u32, log_n: f64, backend: Backend) -> Cost {
    let product = |a, b| Context::product_price(backend, a, b);
    let (count, square, coefficient) = (
        f64::from(m / 2 + 1),
        2.0 * log_n,
        bernoulli::bits(m.into()) / 2.0,
    );
    let steps = (0.75 * HORNER_BITS as f64 / square.max(64.0)).clamp(1.0, count);
    let value = coefficient + steps * square / 2.0;
    let mut work = POLYNOMIAL_CALL
        + count
            * if steps > 1.0 {
                step_price(value, square)
            } else {
                classical::pass(value)
            };
    let (mut pieces, mut x) = (count / steps, steps * square);
    while pieces > 1.0 {
        // The last pair's upper piece may be short, or missing.
        let pairs = (pieces / 2.0) as u64 as f64;
        let upper = pieces - 2.0 * pairs - 1.0;
        let last = if upper > 0.0 {
            product(coefficient + upper * x, x)
        } else {
            0.0
        };
        work += pairs * product(coefficient + x, x) + last + product(x / 2.0, x / 2.0);
        (pieces, x) = (pieces / 2.0, 2.0 * x);
    }
    let bits = count * square;
    work += product(bits, log_n) + Context::division_price(backend, bits, f64::from(m));
    // The pieces of two levels, the powers of n, and the pieces' share of the coefficients.
    let longest = bits + 2.0 * coefficient;
    let memory = 4.0 * longest + 2.0 * count / steps * (coefficient + NUMBER_BITS);
    Cost {
        work,
        memory: memory + Context::product_memory(backend, longest),
    }
}

/// The price of one step of Horner's rule.
fn step_price(value: f64, square: f64) -> f64 {
    classical::CALL + HORNER_PRODUCT * words(value) * (words(square) + 0.5)
}
