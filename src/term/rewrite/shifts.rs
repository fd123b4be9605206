//! Cancelling powers of linear polynomials that are shifts of each other.
//!
//! The sum of `L(t+s)^m` from A to B is that of `L(u)^m` from A + s to B + s. So shifts of one
//! power add up to that power, times a coefficient that changes only where one of those intervals
//! starts or ends. Where the coefficient is zero, there is nothing to sum. For example,
//! `1/t − 1/(t+1000)` leaves a thousand terms at each end, however long the range is.

use alloc::{collections::BTreeMap, vec::Vec};

use num_bigint::BigInt;
use num_traits::Zero;

use super::Summand;
use super::partial_fractions::applies_to;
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
        let is_simple =
            applies_to(product) && product.linears.len() == 1 && product.polynomials.is_empty();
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
            && self.shape.linears[0].exponent == other.shape.linears[0].exponent;
        match is_alike {
            true => self.base().steps_from(other.base(), guard),
            false => Ok(None),
        }
    }
}

/// The shifts of one power.
struct ShiftClass {
    /// The one with the lowest offset, so that no shift is negative.
    lowest: SimplePower,
    /// From each of these u on, the coefficient is greater by so much.
    changes: BTreeMap<BigInt, Fraction>,
}

impl ShiftClass {
    /// A shifted power adds its own coefficient, and later takes it away.
    fn add(
        &mut self,
        mut c: Fraction,
        shift: &BigInt,
        interval: &Interval,
        guard: &mut Guard,
    ) -> Result<()> {
        if self.lowest.shape.numbers.sign.slope.bit(0) && shift.bit(0) {
            c = -c;
        }
        for (t, amount) in [(&interval.last + 1u8, -&c), (interval.first.clone(), c)] {
            let change = self.changes.entry(t + shift).or_default();
            *change = guard.add_fractions(change, &amount)?;
        }
        Ok(())
    }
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
                class.add(power.coefficient, &shift, interval, guard)?;
                continue 'powers;
            }
        }
        let coefficient = power.coefficient.clone();
        let mut class = ShiftClass {
            lowest: power,
            changes: BTreeMap::new(),
        };
        class.add(coefficient, &BigInt::ZERO, interval, guard)?;
        classes.push(class);
    }

    for ShiftClass { lowest, changes } in classes {
        let mut coefficient = Fraction::zero();
        for ((start, change), next) in changes.iter().zip(changes.keys().skip(1)) {
            coefficient = guard.add_fractions(&coefficient, change)?;
            if !coefficient.is_zero() {
                let product = lowest.shape.clone().scaled(&coefficient, guard)?;
                summands.push(Summand::new(
                    product,
                    Interval::new(start.clone(), next - 1u8),
                ));
            }
        }
    }
    Ok(summands)
}
