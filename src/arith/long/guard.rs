//! Arithmetic whose sizes are known only as it goes. Each step is admitted before it is taken.

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::Signed;

use super::context::Context;
use super::factorial;
use crate::arith::word::classical;
use crate::arith::word::logarithm::{float, log2_big};
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::JOB_BITS;

/// An exponent longer than this is refused before it is built: no power of 2 or more could hold it.
const MAX_EXPONENT_BITS: f64 = 65536.0;

pub(crate) struct Guard<'c, 'a> {
    options: Options<'a>,
    pub cx: &'c mut Context<'a>,
    /// Operations so far.
    work: f64,
    /// The bits of all that is kept for later.
    pub held: f64,
    /// The most that the context's tables may have grown to.
    tables: f64,
    pub in_exponent: bool,
}

impl<'c, 'a> Guard<'c, 'a> {
    pub fn new(options: &Options<'a>, cx: &'c mut Context<'a>) -> Self {
        Self {
            options: *options,
            cx,
            work: 0.0,
            held: JOB_BITS,
            tables: 0.0,
            in_exponent: false,
        }
    }

    /// Admits a job of this cost, and runs it under a guard.
    pub fn run<T>(
        options: &Options<'a>,
        cost: Cost,
        job: impl FnOnce(&mut Guard<'_, 'a>) -> Result<T>,
    ) -> Result<T> {
        Context::run(options, cost, |cx| job(&mut Guard::new(options, cx)))
    }

    /// Refuses to build a number that is too long, or one too many. Its longest product has
    /// `product` bits.
    pub fn admit(&mut self, bits: f64, product: f64, work: f64) -> Result<()> {
        self.options
            .admit_bits(if self.in_exponent && bits > MAX_EXPONENT_BITS {
                f64::INFINITY
            } else {
                bits
            })?;
        self.work += work;
        self.tables = self
            .tables
            .max(Context::product_memory(self.cx.backend, product));
        self.options.admit(Cost {
            work: self.work,
            memory: self.held + self.tables + 3.0 * bits,
        })
    }

    /// Runs `step` while so many more bits are kept.
    pub fn holding<T>(
        &mut self,
        bits: u64,
        step: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.held += bits as f64;
        let result = step(self);
        self.held -= bits as f64;
        result
    }

    pub fn add(&mut self, a: BigInt, b: BigInt) -> Result<BigInt> {
        let bits = a.bits().max(b.bits());
        self.holding(3 * bits, |guard| {
            guard.admit(0.0, 0.0, classical::pass(bits as f64))
        })?;
        self.cx.meter.spend(classical::pass(bits as f64))?;
        Ok(a + b)
    }

    pub fn mul(&mut self, a: &BigInt, b: &BigInt) -> Result<BigInt> {
        if a.bits() + b.bits() <= 64 {
            self.work += classical::CALL;
            return self.cx.meter.spend(classical::CALL).map(|()| a * b);
        }
        let (log_a, log_b) = (log2_big(a.magnitude()), log2_big(b.magnitude()));
        let product = if log_a.min(log_b) < 64.0 {
            0.0
        } else {
            log_a + log_b
        };
        self.admit(
            log_a + log_b,
            product,
            Context::product_price(self.cx.backend, log_a, log_b),
        )?;
        self.cx.mul_signed(a, b)
    }

    /// `⌊a/d⌋` and the remainder, for d > 0.
    pub fn div_floor(&mut self, a: &BigInt, d: &BigUint) -> Result<(BigInt, BigUint)> {
        let (bits, divisor) = (a.bits() as f64, d.bits() as f64);
        let price = Context::division_price(self.cx.backend, (bits - divisor).max(0.0), divisor);
        self.holding(6 * a.bits(), |guard| {
            guard.admit(0.0, bits.min(2.0 * divisor), price)
        })?;
        self.cx.div_floor(a, d)
    }

    pub fn pow(&mut self, base: &BigInt, exponent: &BigUint) -> Result<BigInt> {
        let sign = if base.is_negative() && exponent.is_odd() {
            Sign::Minus
        } else {
            Sign::Plus
        };
        let log_base = log2_big(base.magnitude());
        // The powers of 0 and 1 are all alike after the first.
        let exponent = if log_base == 0.0 {
            float(exponent).min(1.0)
        } else {
            float(exponent)
        };
        // Factors of two are shifted in.
        let log_odd = (log_base - base.trailing_zeros().unwrap_or(0) as f64).max(0.0);
        let price = classical::power(log_odd, exponent, |a, b| {
            Context::product_price(self.cx.backend, a, b)
        });
        self.admit(
            log_base * exponent,
            log_odd * exponent,
            price + classical::pass(log_base * exponent),
        )?;
        Ok(BigInt::from_biguint(
            sign,
            self.cx.pow(base.magnitude(), exponent as u64)?,
        ))
    }

    pub fn gcd(&mut self, a: &BigUint, b: &BigUint) -> Result<BigUint> {
        let (long, short) = (a.bits().max(b.bits()), a.bits().min(b.bits()) as f64);
        if short <= 1.0 {
            return Ok(if short == 0.0 {
                a.max(b).clone()
            } else {
                BigUint::ONE
            });
        }
        let price = Context::division_price(self.cx.backend, long as f64 - short, short);
        let price = price + Context::euclid_price(self.cx.backend, short);
        self.holding(4 * long + 12 * short as u64, |guard| {
            guard.admit(0.0, short.max(long as f64 / 2.0), price)
        })?;
        self.cx.gcd(a, b)
    }

    /// `x·(x+1)·…·(x+count−1)`.
    pub fn rising(&mut self, x: &BigUint, count: &BigUint) -> Result<BigInt> {
        let bits = float(count) * log2_big(&(x + count));
        self.admit(
            bits,
            bits,
            factorial::price(float(count), bits, self.cx.backend),
        )?;
        Ok(factorial::rising(x, float(count) as u64, self.cx)?.into())
    }

    pub fn factorial(&mut self, n: &BigUint) -> Result<BigInt> {
        let (n, bits) = (float(n), factorial::bits(float(n)));
        self.admit(bits, bits, factorial::price(n, bits, self.cx.backend))?;
        Ok(factorial::factorial(n as u64, self.cx)?.into())
    }
}
