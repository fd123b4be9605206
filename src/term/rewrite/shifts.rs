//! Cancelling powers of linear polynomials that are shifts of each other.
//!
//! The sum of `L(t+s)^m` from A to B is that of `L(u)^m` from A + s to B + s. So shifts of one
//! power add up to that power, times a coefficient that changes only where one of those intervals
//! starts or ends. Where the coefficient is zero, there is nothing to sum. For example,
//! `1/t − 1/(t+1000)` leaves a thousand terms at each end, however long the range is.

use alloc::{vec, vec::Vec};

use num_bigint::BigInt;
use num_traits::Zero;

use super::Summand;
use crate::error::Result;
use crate::fraction::Fraction;
use crate::job::prices::CALL;
use crate::term::arith::guard::Guard;
use crate::term::normal::{Affine, Product};
use crate::term::value::range::Interval;

/// `coefficient·(±1)^t·base^exponent`.
struct SimplePower {
    coefficient: Fraction,
    /// The product without its coefficient.
    shape: Product,
}

impl SimplePower {
    fn of(product: &Product, guard: &mut Guard) -> Result<Option<Self>> {
        let is_simple = product.is_rational_times_ratio()
            && product.numbers.has_constant_magnitude()
            && product.linears.len() == 1
            && product.polynomials.is_empty();
        if !is_simple {
            return Ok(None);
        }
        let mut shape = Product {
            linears: product.linears.clone(),
            ..Product::default()
        };
        shape.numbers.sign.slope = product.numbers.sign.slope.clone();
        let coefficient = product.short_coefficient(guard)?;
        Ok(coefficient.map(|coefficient| Self { coefficient, shape }))
    }

    fn base(&self) -> &Affine {
        &self.shape.linears[0].base
    }

    /// The s for which its shape at t is that of `other` at t + s, up to a sign.
    fn shift_from(&self, other: &Self, guard: &mut Guard) -> Result<Option<BigInt>> {
        guard.spend(CALL)?;
        let is_alike = self.shape.numbers == other.shape.numbers
            && self.shape.linears[0].exponent == other.shape.linears[0].exponent
            && self.base().is_parallel_to(other.base());
        if !is_alike {
            return Ok(None);
        }
        let gap = &self.base().offset - &other.base().offset;
        let (shift, remainder) = guard.div_floor(&gap, self.base().slope.magnitude())?;
        Ok(remainder.is_zero().then_some(shift))
    }
}

/// From this u on, the coefficient is greater by so much.
struct CoefficientChange {
    start: BigInt,
    amount: Fraction,
}

/// The shifts of one power.
struct ShiftClass {
    /// The one with the lowest offset, so that no shift is negative.
    lowest: SimplePower,
    changes: Vec<CoefficientChange>,
}

/// Summands with the same total as the sums of these products over the interval.
pub fn cancel(
    products: Vec<Product>,
    interval: &Interval,
    guard: &mut Guard,
) -> Result<Vec<Summand>> {
    let mut summands = Vec::new();
    let mut powers = Vec::new();
    for product in products {
        match SimplePower::of(&product, guard)? {
            Some(power) => powers.push(power),
            None => summands.push(Summand::new(product, interval.clone())),
        }
    }
    powers.sort_by(|a, b| a.base().cmp(b.base()));

    let mut classes: Vec<ShiftClass> = Vec::new();
    'powers: for power in powers {
        for class in &mut classes {
            if let Some(shift) = power.shift_from(&class.lowest, guard)? {
                class.changes.extend(changes(&power, &shift, interval));
                continue 'powers;
            }
        }
        classes.push(ShiftClass {
            changes: changes(&power, &BigInt::ZERO, interval),
            lowest: power,
        });
    }

    for mut class in classes {
        class.changes.sort_by(|a, b| a.start.cmp(&b.start));
        let mut coefficient = Fraction::zero();
        for pair in class.changes.windows(2) {
            coefficient = guard.add_fractions(&coefficient, &pair[0].amount)?;
            let stretch = Interval::new(pair[0].start.clone(), &pair[1].start - 1u8);
            if !stretch.is_empty() && !coefficient.is_zero() {
                let product = class.lowest.shape.clone().scaled(&coefficient, guard)?;
                summands.push(Summand::new(product, stretch));
            }
        }
    }
    Ok(summands)
}

/// What one shifted power does to the coefficient: it adds its own, and later takes it away.
fn changes(power: &SimplePower, shift: &BigInt, interval: &Interval) -> Vec<CoefficientChange> {
    let flips_sign = power.shape.numbers.sign.slope.bit(0) && shift.bit(0);
    let coefficient = power.coefficient.clone();
    let amount = if flips_sign {
        -coefficient
    } else {
        coefficient
    };
    vec![
        CoefficientChange {
            start: &interval.first + shift,
            amount: amount.clone(),
        },
        CoefficientChange {
            start: &interval.last + shift + 1u8,
            amount: -amount,
        },
    ]
}
