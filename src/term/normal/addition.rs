//! Adding similar products into one.
//!
//! If `a/b = P/R` for polynomials P and R, then `a + b = (b/R)·(P + R)`. So only what the two do
//! not share goes into a new polynomial. For example, `k^1000 + k^999` is `k^999·(k + 1)`, and
//! `(k+1)! − k!` is `k!·k`.

use alloc::{boxed::Box, vec::Vec};

use num_bigint::BigInt;
use num_traits::Zero;

use super::SHORT_BITS;
use super::affine::Affine;
use super::numbers::NumberPowers;
use super::polynomial::{MOST_WRITTEN_OUT, try_writing_out, written_out_sum};
use super::product::{Polynomial, Product};
use super::zero::is_proved_nonzero;
use crate::arith::logarithm::{float, log2_big};
use crate::error::Result;
use crate::job::prices::CALL;
use crate::term::arith::guard::Guard;

/// A sum of degree 2 or more is written out only if its coefficients have at most so many bits.
pub const WRITTEN_OUT_BITS: f64 = 16_384.0;

/// Far more than the relative error in the logarithm of a ratio.
const RATIO_TOLERANCE: f64 = 1e-6;

/// The copies of two products that adding them holds.
const ADDING_COPIES: f64 = 4.0;

/// The work of making those copies, for each bit. A product is made of many short numbers.
const COPYING_WORK: f64 = 1.0 / 16.0;

/// Which similar products to add.
#[derive(Clone, Copy, PartialEq)]
pub enum Adding {
    AllSimilar,
    /// Only those whose sum can be written out.
    WithoutBrackets,
}

/// The same sum, with similar products added. Each stays where the first of its kind was written.
/// It goes by halves, so that brackets do not nest deeply.
///
/// Once the guard's work has passed `deadline`, the remaining products are left as they are.
pub fn add_similar(
    mut products: Vec<Product>,
    adding: Adding,
    deadline: f64,
    guard: &mut Guard,
) -> Result<Vec<Product>> {
    if products.len() < 2 {
        return Ok(products);
    }
    let later = products.split_off(products.len() / 2);
    let mut sums = add_similar(products, adding, deadline, guard)?;
    'later: for product in add_similar(later, adding, deadline, guard)? {
        let candidates = if guard.work() > deadline {
            0
        } else {
            sums.len()
        };
        guard.spend(4.0 * CALL * candidates as f64)?;
        for place in 0..candidates {
            if let Some(sum) = add(&sums[place], &product, adding, guard)? {
                sums.splice(place..=place, sum);
                continue 'later;
            }
        }
        sums.push(product);
    }
    Ok(sums)
}

/// `a + b`. `None` if they are not similar, if the constant in their quotient is too long to build,
/// or if it is not known whether they cancel. Nor are they added if their poles move with n in
/// different ways, since those could then meet.
fn add(
    a: &Product,
    b: &Product,
    adding: Adding,
    guard: &mut Guard,
) -> Result<Option<Vec<Product>>> {
    if !a.trees.is_empty() || !b.trees.is_empty() || ratios_differ(&a.numbers, &b.numbers) {
        return Ok(None);
    }
    let bits = a.memory() + b.memory();
    guard.admit_memory(ADDING_COPIES * bits)?;
    guard.spend(COPYING_WORK * bits)?;
    let quotient = a.clone().over(b, guard)?;
    if !quotient.is_rational() || a.moving_poles().ne(b.moving_poles()) {
        return Ok(None);
    }
    let constant = quotient.constant_at(&BigInt::ZERO, guard.cx)?;
    if constant.lengths().total() > SHORT_BITS {
        return Ok(None);
    }

    // The constant's denominator is kept as powers of bases, so that dividing b by it is cheap.
    let coefficient = constant.into_numbers(guard)?;
    let divisor = Product {
        numbers: coefficient.denominator(),
        ..quotient.polynomial_denominator()
    };
    let (numerator, denominator) = coefficient.value(guard)?.into_raw();
    let summands = [
        Product {
            numbers: NumberPowers::of(&numerator),
            ..quotient.polynomial_numerator()
        },
        Product {
            numbers: NumberPowers::of(&denominator),
            ..quotient.polynomial_denominator()
        },
    ];

    let sum = if summands.iter().all(is_affine) {
        let first = affine_value(&summands[0], &numerator, guard)?;
        let second = affine_value(&summands[1], &denominator, guard)?;
        Some(Product::of_affine(&first.plus(&second), guard)?)
    } else if summands.iter().all(is_cheap_to_write_out) {
        let sum = written_out_sum(&summands, 1, guard)?;
        Some(Product::of_dense(sum, guard)?)
    } else if adding == Adding::AllSimilar {
        bracket(summands, guard)?
    } else {
        None
    };
    let Some([sum]) = sum.as_deref() else {
        return Ok(sum);
    };
    let shared = b.clone().over(&divisor, guard)?;
    Ok(Some([shared.times(sum, guard)?].into()))
}

/// The only place where a bracket is made. `None` if it is not known whether it is zero.
fn bracket(summands: [Product; 2], guard: &mut Guard) -> Result<Option<Vec<Product>>> {
    if !is_proved_nonzero(&summands, guard)? {
        match try_writing_out(&summands, guard)? {
            None => return Ok(None),
            Some(sum) if sum.is_zero() => return Ok(Some(Vec::new())),
            Some(_) => {}
        }
    }
    let mut bracket = Product::default();
    let base = Polynomial::Bracket(Box::new(summands));
    bracket.polynomials.multiply(&base, &BigInt::ONE);
    Ok(Some([bracket].into()))
}

/// A quick test that tells most products apart. It says yes only if their ratios do differ.
fn ratios_differ(a: &NumberPowers, b: &NumberPowers) -> bool {
    let mut difference = 0.0;
    let mut scale = 0.0;
    for (numbers, sign) in [(a, 1.0), (b, -1.0)] {
        for power in numbers
            .powers
            .iter()
            .filter(|power| !power.exponent.slope.is_zero())
        {
            let logarithm = log2_big(&power.base) * float(&power.exponent.slope);
            difference += sign * logarithm;
            scale += logarithm.abs();
        }
    }
    a.sign.slope != b.sign.slope || f64::abs(difference) > RATIO_TOLERANCE * scale
}

fn is_affine(summand: &Product) -> bool {
    summand.polynomials.is_empty() && summand.degree_in(1.0, 1.0) <= 1.0
}

/// The value of a summand that [is affine](is_affine), given its coefficient.
fn affine_value(summand: &Product, coefficient: &BigInt, guard: &mut Guard) -> Result<Affine> {
    match summand.linears.first() {
        Some(power) => power.base.times(coefficient, guard),
        None => Ok(Affine::constant(coefficient.clone())),
    }
}

fn is_cheap_to_write_out(summand: &Product) -> bool {
    let linear_bits = summand
        .linears
        .iter()
        .map(|power| power.base.bits() as f64 * float(&power.exponent));
    let other_bits = summand.polynomials.iter().map(|power| match &power.base {
        Polynomial::WrittenOut(f) => f.height_bits() as f64 * float(&power.exponent),
        Polynomial::Bracket(_) => f64::INFINITY,
    });
    let bits = summand.numbers.lengths().total() + linear_bits.chain(other_bits).sum::<f64>();
    !summand.has_bound() && summand.degree() <= MOST_WRITTEN_OUT as f64 && bits <= WRITTEN_OUT_BITS
}
