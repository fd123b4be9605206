//! Partial fractions in k, where a pole moves with n.
//!
//! For `x = a·k + …` and `y = b·k + …`, the combination `δ = a·y − b·x` has no k. So
//!
//! ```text
//! y = (b·x + δ)/a            1/(x·y) = (a/x − b/y)/δ
//! ```
//!
//! Each use lowers an exponent. In the end each product has x alone, or does not have it.

use alloc::{collections::BTreeMap, vec::Vec};

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::error::{Error, Result};
use crate::fraction::Fraction;
use crate::term::arith::guard::Guard;
use crate::term::normal::{Affine, Power, Product};

/// Products of linear factors, each with its coefficient. Those with the highest exponents come last,
/// and are taken first, so that equal products meet before they are split again.
#[derive(Default)]
struct Waiting(BTreeMap<(BigInt, Product), Fraction>);

impl Waiting {
    fn add(&mut self, mut product: Product, c: &Fraction, guard: &mut Guard) -> Result<()> {
        guard.admit_memory(product.memory() * self.0.len() as f64)?;
        let content = core::mem::take(&mut product.numbers).value(guard)?;
        let c = guard.mul_fractions(c, &content)?;
        let with_k = product
            .linears
            .iter()
            .filter(|power| !power.base.slope.is_zero());
        let weight = with_k.map(|power| power.exponent.abs()).sum();
        let total = self.0.entry((weight, product)).or_default();
        *total = guard.add_fractions(total, &c)?;
        Ok(())
    }
}

/// Products that add up to these, which have only constants and linear factors, at each n from `from`
/// on.
pub fn separated(products: Vec<Product>, from: &BigInt, guard: &mut Guard) -> Result<Vec<Product>> {
    let mut waiting = Waiting::default();
    for product in products {
        waiting.add(product, &Fraction::one(), guard)?;
    }
    let mut separated = Vec::new();
    while let Some(((_, product), c)) = waiting.0.pop_last() {
        if c.is_zero() {
            continue;
        }
        let x = product.moving_poles().next();
        let mut others = product.linears.iter();
        let y = others.find(|power| !power.base.slope.is_zero() && Some(&power.base) != x);
        let Some((x, Power { base: y, exponent })) = x.zip(y) else {
            separated.push(product.scaled(&c, guard)?);
            continue;
        };
        let a = &Affine::constant(x.slope.clone());
        let b = &Affine::constant(y.slope.clone());
        let delta = &y.times(&x.slope, guard)?.minus(&x.times(&y.slope, guard)?);
        let minus_b = &b.negated();
        let identity: [&[(&Affine, i8)]; 2] = if exponent.is_positive() {
            [
                &[(y, -1), (a, -1), (b, 1), (x, 1)],
                &[(y, -1), (a, -1), (delta, 1)],
            ]
        } else {
            require_no_root(delta, from, guard)?;
            [
                &[(delta, -1), (a, 1), (y, 1)],
                &[(delta, -1), (minus_b, 1), (x, 1)],
            ]
        };
        for factors in identity {
            let mut part = product.clone();
            for &(factor, exponent) in factors {
                part.multiply_by_affine(factor, &exponent.into(), guard)?;
            }
            waiting.add(part, &c, guard)?;
        }
    }
    Ok(separated)
}

/// Where δ is zero the two poles meet, and the formula would have no value though the sum has one.
fn require_no_root(delta: &Affine, from: &BigInt, guard: &mut Guard) -> Result<()> {
    if delta.is_constant() {
        return Ok(());
    }
    let (_, primitive) = delta.split_content(guard)?;
    let root = -primitive.offset;
    if primitive.bound.is_one() && root >= *from {
        return Err(Error::NoSingleFormula { start: root + 1u8 });
    }
    Ok(())
}
