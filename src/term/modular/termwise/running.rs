//! Harmonic numbers, and binomials of a fraction, each from its last value.
//!
//! ```text
//! harmonic(b+1, a) = harmonic(b, a) + 1/(b+1)^a
//! C(a, b+1) = C(a,b)·(a − b)/(b + 1)        C(a+1, b) = C(a,b)·(a + 1)/(a + 1 − b)
//! ```
//!
//! The a of a binomial is not whole, so no factor is zero, and every step can be taken backwards.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::evaluator::RingFraction;
use crate::arith::logarithm::float;
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::fraction::Fraction;
use crate::job::prices::CALL;
use crate::term::arith::guard::Guard;
use crate::term::parse::{Function, Tree};
use crate::term::value;
use crate::tuned::arith::ring::Ring;

/// The price of a step with short arguments: a gcd or two, and the products that add a fraction.
pub fn step_price(ring: RingPrices) -> f64 {
    20.0 * CALL + 6.0 * ring.product + 2.0 * ring.scaling
}

/// The a and b of `harmonic(b, a)` or `C(a,b)`.
pub struct CallArguments {
    function: Function,
    a: Fraction,
    b: BigInt,
}

impl CallArguments {
    /// `None` for a call that is not found by steps.
    pub fn of(
        function: Function,
        x: &[Tree],
        k: &BigInt,
        guard: &mut Guard,
    ) -> Result<Option<Self>> {
        if function == Function::Harmonic {
            let (b, order) = value::harmonic_arguments(x, k, guard)?;
            let a = order.into();
            return Ok(Some(Self { function, a, b }));
        }
        if function != Function::Binomial {
            return Ok(None);
        }
        let b = value::binomial_argument(&x[1], k, guard)?;
        let a = value::at(&x[0], k, guard)?;
        let a = guard.fraction(&a.numerator, &a.denominator)?;
        Ok((!a.is_integer() && !b.is_negative()).then_some(Self { function, a, b }))
    }

    /// The steps from b = 0. One with a long a counts as several.
    pub fn steps_from_zero(&self) -> f64 {
        self.weighted(&self.b)
    }

    /// The steps from `last`, if they lead here and are fewer than those.
    pub fn steps_from(&self, last: &Self) -> Option<f64> {
        let (shift, rest) = (self.a.numer() - last.a.numer()).div_rem(self.a.denom());
        let can_shift = shift.is_zero() || self.function == Function::Binomial;
        let is_connected = can_shift && rest.is_zero() && self.a.denom() == last.a.denom();
        let steps = shift.abs() + (&self.b - &last.b).abs();
        (is_connected && steps <= self.b).then(|| self.weighted(&steps))
    }

    fn weighted(&self, steps: &BigInt) -> f64 {
        float(steps).min(1e100) * (1 + self.a.numer().bits() / 32) as f64
    }
}

/// The last value of a call, as `residue·shared`.
pub struct Running<E> {
    at: CallArguments,
    /// Its denominator is a unit.
    pub residue: RingFraction<E>,
    /// It is exact, and has only primes of the modulus.
    pub shared: Fraction,
}

impl<E: Clone> Running<E> {
    /// The value at `goal`, from the last or else from b = 0.
    pub fn at<R: Ring<Element = E>>(
        goal: CallArguments,
        last: Option<Self>,
        ring: &R,
        prices: RingPrices,
        guard: &mut Guard,
    ) -> Result<Self> {
        let near = last.and_then(|last| Some((goal.steps_from(&last.at)?, last)));
        let (steps, mut value) = near.unwrap_or_else(|| {
            let start = Self {
                at: CallArguments {
                    function: goal.function,
                    a: goal.a.clone(),
                    b: BigInt::ZERO,
                },
                residue: RingFraction::whole(
                    ring.small((goal.function == Function::Binomial).into()),
                ),
                shared: Fraction::one(),
            };
            (goal.steps_from_zero(), start)
        });
        guard.admit(0.0, 0.0, steps * step_price(prices))?;
        let (p, q) = goal.a.into_raw();
        while *value.at.a.numer() != p {
            guard.cx.meter.spend(step_price(prices))?;
            let now = value.at.a.numer();
            let is_up = *now < p;
            let next = if is_up { now + &q } else { now - &q };
            let higher = now.max(&next).clone();
            value.scale(&higher, is_up, ring, guard)?;
            value.scale(&(higher - &value.at.b * &q), !is_up, ring, guard)?;
            value.at.a = Fraction::new_raw(next, q.clone());
        }
        while value.at.b != goal.b {
            guard.cx.meter.spend(step_price(prices))?;
            let is_up = value.at.b < goal.b;
            let higher = &value.at.b + u8::from(is_up);
            if goal.function == Function::Harmonic {
                value.add_reciprocal(higher.magnitude(), p.magnitude(), is_up, ring, guard)?;
            } else {
                let divisor = &higher * &q;
                value.scale(&(&p + &q - &divisor), is_up, ring, guard)?;
                value.scale(&divisor, !is_up, ring, guard)?;
            }
            value.at.b = higher - u8::from(!is_up);
        }
        Ok(value)
    }

    /// Multiplies by x ≠ 0 on the way up, and divides by it on the way down.
    fn scale<R: Ring<Element = E>>(
        &mut self,
        x: &BigInt,
        is_up: bool,
        ring: &R,
        guard: &mut Guard,
    ) -> Result<()> {
        let (shared, unit) = guard.cx.split_by(x.magnitude(), &ring.modulus())?;
        let unit = ring.element(&BigInt::from_biguint(x.sign(), unit), guard.cx)?;
        if is_up {
            self.residue.multiply(&RingFraction::whole(unit), ring);
        } else {
            self.residue.divide_by(&unit, ring);
        }
        if shared != BigUint::ONE {
            let shared = Fraction::from(BigInt::from(shared));
            let factor = if is_up { shared } else { shared.recip() };
            self.shared = guard.mul_fractions(&self.shared, &factor)?;
        }
        Ok(())
    }

    /// Adds `1/j^m` on the way up, and subtracts it on the way down. Here `shared` is 1/L, where L
    /// grows to be a multiple of the shared part of each `j^m`.
    fn add_reciprocal<R: Ring<Element = E>>(
        &mut self,
        j: &BigUint,
        m: &BigUint,
        is_up: bool,
        ring: &R,
        guard: &mut Guard,
    ) -> Result<()> {
        let (shared, unit) = guard.cx.split_by(j, &ring.modulus())?;
        let mut share = self.shared.denom().clone();
        if shared != BigUint::ONE {
            let power = guard.pow(&shared.into(), m)?;
            let growth;
            (share, growth) = guard.fraction(&share, &power)?.into_raw();
            self.shared = Fraction::new_raw(BigInt::ONE, guard.mul(self.shared.denom(), &growth)?);
            let growth = RingFraction::whole(ring.element(&growth, guard.cx)?);
            self.residue.multiply(&growth, ring);
        }
        let unit = ring.element(&unit.into(), guard.cx)?;
        let reciprocal = RingFraction {
            numerator: ring.element(&if is_up { share } else { -share }, guard.cx)?,
            denominator: Some(ring.pow(&unit, m, &mut guard.cx.meter)?),
        };
        self.residue.add(&reciprocal, ring);
        Ok(())
    }
}
