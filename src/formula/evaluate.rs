//! A formula's value. Every form is the same polynomial, so the expanded one serves for all.

use num_bigint::{BigInt, BigUint};
use num_rational::Ratio;
use num_traits::{Signed, ToPrimitive, Zero};

use super::Formula;
use crate::arith::logarithm::log2_big;
use crate::arith::ring_prices::RingPrices;
use crate::error::{Error, Result};
use crate::fraction::residue;
use crate::fraction::{self, Fraction, RatioExt};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::machine::checked::checked_power_sum;
use crate::numbers::expanded;
use crate::seam::Context;
use crate::sum::scaled;

impl Formula {
    /// The value at a whole number. For n ≥ 0 that is the sum. Below 0 it is the polynomial's
    /// value, not an empty sum.
    ///
    /// # Errors
    ///
    /// A refusal, if the job is over the default limits.
    ///
    /// ```
    /// let squares = powersum::Formula::new(powersum::Form::Factored, 2)?;
    /// assert_eq!((squares.at(3)?, squares.at(-3)?), (14.into(), (-5).into()));
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn at(&self, n: impl Into<BigInt>) -> Result<BigInt> {
        let n: BigInt = n.into();
        if self.modulus.is_none()
            && let Some(sum) = n.to_u64().and_then(|n| checked_power_sum(self.power, n))
        {
            return Ok(sum.into());
        }
        let n = Fraction::from(n);
        self.at_fraction(&n, &Options::new(), |value, cx| {
            cx.divide_exactly(value.numer(), value.denom())
        })
    }

    /// The value at a fraction, in lowest terms.
    ///
    /// # Errors
    ///
    /// A refusal, a cancellation, or [`Error::Parse`] for a denominator of zero.
    ///
    /// ```
    /// use powersum::{Form, Formula, Options, Ratio};
    ///
    /// let half = Ratio::new(1.into(), 2.into());
    /// assert_eq!(Formula::new(Form::Stirling, 1)?.at_ratio(&half, &Options::new())?.to_string(), "3/8");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn at_ratio(&self, x: &Ratio<BigInt>, options: &Options) -> Result<Ratio<BigInt>> {
        self.at_fraction(x, options, |value, cx| {
            fraction::reduced(value.numer(), value.denom(), cx)
        })
    }

    /// The double nearest to the exact value at `x`. At an infinity it is the limit, and at NaN it
    /// is NaN.
    ///
    /// # Errors
    ///
    /// A refusal, if the job is over the default limits.
    ///
    /// ```
    /// assert_eq!(powersum::Formula::new(powersum::Form::Expanded, 1)?.at_f64(0.5), Ok(0.375));
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn at_f64(&self, x: f64) -> Result<f64> {
        if !x.is_finite() {
            // The leading term decides, and its degree m + 1 is even for odd m.
            return Ok(if self.power % 2 == 1 { x * x } else { x });
        }
        let x = fraction::from_f64(x);
        self.at_fraction(&x, &Options::new(), |value, _| Ok(value.to_f64()))
    }

    /// Runs the job that finds the value at x. `finish` gets it before it is put in lowest terms.
    fn at_fraction<T>(
        &self,
        x: &Fraction,
        options: &Options,
        finish: impl FnOnce(Fraction, &mut Context) -> Result<T>,
    ) -> Result<T> {
        if x.denom().is_zero() {
            return Err(Error::zero_denominator());
        }
        if let Some(q) = &self.modulus {
            return self.residue_at(x, q, options, finish);
        }
        let m = f64::from(self.power);
        let x_bits = log2_big(x.numer().magnitude().max(x.denom().magnitude()));
        options.admit_bits(expanded::value_bits(m, x_bits))?;
        let cost = expanded::value_cost(m, x_bits);
        Context::run(options, cost, |cx| {
            let value = expanded::value_at(&expanded::row(self.power, cx)?, x, cx)?;
            finish(value, cx)
        })
    }

    /// The same for a formula whose coefficients are residues, by Horner's rule.
    fn residue_at<T>(
        &self,
        x: &Fraction,
        q: &BigUint,
        options: &Options,
        finish: impl FnOnce(Fraction, &mut Context) -> Result<T>,
    ) -> Result<T> {
        let bits = x.numer().bits().max(x.denom().bits());
        let inverse = Cost::work(RingPrices::new(q.bits()).inverse);
        let cost = scaled::sum_cost(self.power, q.bits(), bits) + inverse;
        Context::run(options, cost, |cx| {
            let x = fraction::reduced(&(x.numer() * x.denom().signum()), &x.denom().abs(), cx)?;
            let x = residue(&x, q, cx)?;
            let mut value = BigInt::ZERO;
            for coefficient in self.coefficients.iter().rev() {
                let sum = cx.mul_signed(&value, &x)? + coefficient.numer();
                value = cx.residue(&sum, q)?.into();
            }
            finish(value.into(), cx)
        })
    }
}
