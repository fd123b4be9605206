//! `S_m` as a polynomial with Bernoulli's coefficients. This suits a long n, or many n.
//!
//! ```text
//! S_m(n) = n^m/2 + Σ_(even j ≤ m) C(m+1, j)·B_j·n^(m+1−j)/(m+1)
//! ```
//!
//! The coefficients are kept over one denominator. Short runs of them are evaluated by Horner's
//! rule in n², and those *pieces* are joined by Estrin's scheme.
//!
//! Apart from its term `n^m/2`, `S_m` has only powers of n of one parity. So n² halves the degree
//! just as n(n+1) does, and these coefficients come far faster than Faulhaber's.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};

use crate::arith::classical::{self, words};
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::prices::NUMBER_BITS;
use crate::numbers::{bernoulli, expanded};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::long::estrin;
use crate::tuned::arith::word::horner::SignedWords;
use crate::tuned::numbers::small_bernoulli;
use crate::tuned::prices::{HORNER_PRODUCT, POLYNOMIAL_CALL};

/// A piece has as many steps of Horner's rule as make about this many bits of powers of n.
const HORNER_BITS: u64 = 8192;

/// The powers up to this have a [`factored`] formula.
pub const LAST_FACTORED: u32 = 3;

/// `S_m`, for one m ≥ 1.
#[derive(Clone)]
pub struct PowerSumPolynomial {
    is_odd: bool,
    /// Of `n^0, n^2, …, n^(m+1)` for odd m, and of `n^1, n^3, …, n^(m+1)` for even m.
    numerators: Vec<SignedWords>,
    denominator: BigInt,
}

impl PowerSumPolynomial {
    pub(crate) fn new(m: u32, cx: &mut Context) -> Result<Self> {
        if m <= small_bernoulli::LARGEST {
            return Ok(Self::from_table(m));
        }
        // The row has every power of n from n^0 up, and only every other one is wanted.
        let row = expanded::row(m, cx)?;
        let is_odd = m % 2 == 1;
        let numerators = row
            .numerators
            .into_iter()
            .skip(usize::from(!is_odd))
            .step_by(2)
            .map(|numerator| numerator.value().map(SignedWords::from_big))
            .collect::<Result<_>>()?;
        Ok(Self {
            is_odd,
            numerators,
            denominator: row.denominator.into_value()?,
        })
    }

    /// The table has each even `|B_j|` times a common denominator, which is thus its entry for
    /// `B_0 = 1`.
    fn from_table(m: u32) -> Self {
        let table = small_bernoulli::scaled(m);
        let mut numerators = vec![SignedWords::default(); m.div_ceil(2) as usize + 1];
        let mut binomial = 1;
        let bernoulli_numbers = (0..=m).step_by(2).zip(table);
        for ((j, magnitude), numerator) in bernoulli_numbers.zip(numerators.iter_mut().rev()) {
            if j > 0 {
                binomial = small_bernoulli::next_binomial(binomial, m + 1, j);
            }
            let is_negative = j > 0 && j % 4 == 0;
            let binomial_words = [binomial as u64, (binomial >> 64) as u64];
            *numerator = SignedWords::product(is_negative, magnitude, &binomial_words);
        }
        let denominator = SignedWords::product(false, &table[0], &[u64::from(m) + 1]).to_big();
        Self {
            is_odd: m % 2 == 1,
            numerators,
            denominator,
        }
    }

    /// `S_m(n)`.
    pub(crate) fn sum(&self, n: &BigUint, cx: &mut Context) -> Result<BigUint> {
        let n = BigInt::from(n.clone());
        let square = cx.mul_signed(&n, &n)?;
        let most_steps = (HORNER_BITS / square.bits().max(64)).max(1) as usize;
        let steps = estrin::piece_length(self.numerators.len(), most_steps);
        let pieces = self.pieces(&n, &square, steps, cx)?;

        // The pieces are the coefficients of a polynomial in n^(2·steps).
        let x = if pieces.len() > 1 {
            cx.pow(square.magnitude(), steps as u64)?.into()
        } else {
            square
        };
        let mul_add = |a: &_, x: &_, b| cx.mul_signed(a, x).map(|product| product + b);
        let mut numerator = estrin::evaluate(pieces, x, mul_add)?;
        if !self.is_odd {
            numerator = cx.mul_signed(&numerator, &n)?;
        }
        let (_, sum) = cx
            .divide_exactly(&numerator, &self.denominator)?
            .into_parts();
        Ok(sum)
    }

    /// The value at n² of each run of `steps` numerators, by Horner's rule.
    fn pieces(
        &self,
        n: &BigInt,
        square: &BigInt,
        steps: usize,
        cx: &mut Context,
    ) -> Result<Vec<BigInt>> {
        let x = SignedWords::from_big(square);
        let second_highest = self.numerators.len() - 2;
        let mut pieces = Vec::new();
        let mut scratch = Vec::new();
        for (first, numerators) in (0..).step_by(steps).zip(self.numerators.chunks(steps)) {
            let mut value = SignedWords::default();
            for (i, numerator) in numerators.iter().enumerate().rev() {
                value.step(&x, numerator, &mut scratch);
                // The term n^m/2 is added as n/2 to the coefficient of n^(m−1).
                if first + i == second_highest {
                    let half_n = cx.mul_signed(n, &(&self.denominator >> 1))?;
                    value.add(&SignedWords::from_big(&half_n));
                }
            }
            let value = value.to_big();
            let step = step_price(value.bits() as f64, square.bits() as f64);
            cx.meter.advance(steps as f64 * step)?;
            pieces.push(value);
        }
        Ok(pieces)
    }
}

/// `S_m(n)` for m ≤ [`LAST_FACTORED`], in fewer products than the polynomial would take.
///
/// With `t = n(n+1)/2`, the three sums are t, `t·(2n+1)/3` and t².
pub(crate) fn factored(m: u32, n: &BigUint, cx: &mut Context) -> Result<BigUint> {
    let triangular = (cx.mul(n, n)? + n) >> 1;
    match m {
        1 => Ok(triangular),
        2 => {
            let product = cx.mul(&triangular, &(n * 2u8 + 1u8))?;
            let (_, sum) = cx.divide_exactly(&product.into(), &3.into())?.into_parts();
            Ok(sum)
        }
        _ => cx.mul(&triangular, &triangular),
    }
}

/// The cost of [`PowerSumPolynomial::new`].
pub fn coefficient_cost(m: u32) -> Cost {
    /// The table takes a call on big integers for each unit of m, and this many more.
    const SETUP_CALLS: u32 = 4;

    if m <= small_bernoulli::LARGEST {
        Cost {
            work: (f64::from(m) + f64::from(SETUP_CALLS)) * classical::CALL,
            memory: memory(m),
        }
    } else {
        expanded::cost(m.into()).holding(memory(m))
    }
}

/// The bits that a [`PowerSumPolynomial`] holds.
pub fn memory(m: u32) -> f64 {
    /// A numerator from the table has up to ten words, and room for a carry.
    const TABLE_NUMERATOR_BITS: f64 = 11.0 * 64.0;

    let numerator_bits = if m <= small_bernoulli::LARGEST {
        TABLE_NUMERATOR_BITS
    } else {
        // The Bernoulli numbers average half the last one, and a binomial has at most m bits.
        bernoulli::bits(m.into()) / 2.0 + f64::from(m)
    };
    f64::from(m / 2 + 2) * (numerator_bits + NUMBER_BITS)
}

/// The cost of [`PowerSumPolynomial::sum`].
pub fn sum_cost(m: u32, log_n: f64) -> Cost {
    /// A piece is between a half and the whole of the length that it is allowed.
    const PIECE_SHARE: f64 = 0.75;
    /// The pieces of two levels and the powers of n, in lengths of the result.
    const COPIES: f64 = 4.0;

    let product = Context::product_price;
    let count = f64::from(m / 2 + 1);
    let square_bits = 2.0 * log_n;
    let numerator_bits = bernoulli::bits(m.into()) / 2.0;

    // Horner's rule takes one step for each numerator, on a value that averages half a piece.
    let steps = (PIECE_SHARE * HORNER_BITS as f64 / square_bits.max(64.0)).clamp(1.0, count);
    let value_bits = numerator_bits + steps * square_bits / 2.0;
    let step = if steps > 1.0 {
        step_price(value_bits, square_bits)
    } else {
        classical::pass(value_bits)
    };
    let mut work = POLYNOMIAL_CALL + count * step;

    // Each level of Estrin's scheme joins the pieces in pairs, and squares the power x of n.
    let mut pieces = count / steps;
    let mut x_bits = steps * square_bits;
    while pieces > 1.0 {
        let pairs = (pieces / 2.0) as u64 as f64;
        // After the whole pairs there may be one whose upper piece is only a share of the others.
        let upper_share = pieces - 2.0 * pairs - 1.0;
        let short_pair = if upper_share > 0.0 {
            product(numerator_bits + upper_share * x_bits, x_bits)
        } else {
            0.0
        };
        let squaring = product(x_bits / 2.0, x_bits / 2.0);
        work += pairs * product(numerator_bits + x_bits, x_bits) + short_pair + squaring;
        pieces /= 2.0;
        x_bits *= 2.0;
    }

    // What is left is the last factor n, and a denominator of about m bits.
    let bits = count * square_bits;
    work += product(bits, log_n) + Context::division_price(bits, f64::from(m));

    // Each piece of two levels also holds its share of the numerators.
    let longest = bits + 2.0 * numerator_bits;
    let shares = 2.0 * count / steps * (numerator_bits + NUMBER_BITS);
    Cost {
        work,
        memory: COPIES * longest + shares + Context::product_memory(longest),
    }
}

/// The price of one step of Horner's rule, on a value and a square of so many bits.
fn step_price(value_bits: f64, square_bits: f64) -> f64 {
    /// Adding the numerator costs as much as this many more words in the square.
    const ADDITION_WORDS: f64 = 0.5;

    classical::CALL + HORNER_PRODUCT * words(value_bits) * (words(square_bits) + ADDITION_WORDS)
}
