//! A formula's value. Every form is the same polynomial, so the expanded one serves for all.

use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::{Signed, Zero};

use super::Formula;
use crate::arith::lanes::Backend;
use crate::arith::long::context::Context;
use crate::arith::word::logarithm::log2_big;
use crate::error::{Error, Result};
use crate::fraction::{self, RatioExt};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::GROWTH;
use crate::numbers::{bernoulli, expanded};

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
        self.at_fraction(&n.into().into(), &Options::new(), |a, b, cx| {
            cx.divide_exactly(&a, &b)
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
        self.at_fraction(x, options, |numerator, denominator, cx| {
            fraction::reduced(&numerator, &denominator, cx)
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
            return Ok(if self.power % 2 == 1 { x * x } else { x });
        }
        self.at_fraction(&fraction::from_f64(x), &Options::new(), |a, b, _| {
            Ok(Ratio::new_raw(a, b).to_f64())
        })
    }

    /// At x = a/b the value is `Σ c_j·a^j·b^(m+1−j)` over `b^(m+1)`. `finish` takes the two.
    fn at_fraction<T>(
        &self,
        x: &Ratio<BigInt>,
        options: &Options,
        finish: impl FnOnce(BigInt, BigInt, &mut Context) -> Result<T>,
    ) -> Result<T> {
        if x.denom().is_zero() {
            return Err(Error::parse("the fraction has a denominator of zero"));
        }
        let (m, backend) = (f64::from(self.power), Backend::fastest());
        let (height, coefficient) = (
            log2_big(x.numer().magnitude().max(x.denom().magnitude())),
            bernoulli::bits(m),
        );
        let (bits, row) = (
            (m + 1.0) * (height + 1.0) + coefficient,
            expanded::cost(m, backend),
        );
        options.admit_bits(bits)?;
        let step = Context::product_price(backend, bits, height)
            + Context::product_price(backend, bits, coefficient) / 4.0;
        let work = row.work + (m + 2.0) * step + Context::euclid_price(backend, bits);
        let memory = GROWTH * row.memory + 12.0 * bits + Context::product_memory(backend, bits);
        Context::run(options, Cost { work, memory }, |cx| {
            let (row, a, b) = (
                expanded::row(self.power, cx)?,
                x.numer() * x.denom().signum(),
                x.denom().abs(),
            );
            let (mut value, mut scale) = (BigInt::ZERO, BigInt::ONE);
            // The constant term is zero.
            for c in row.numerators[1..].iter().rev() {
                value += cx.mul_signed(c.value()?, &scale)?;
                (value, scale) = (cx.mul_signed(&value, &a)?, cx.mul_signed(&scale, &b)?);
            }
            finish(value, cx.mul_signed(&scale, row.denominator.value()?)?, cx)
        })
    }
}
