//! Arithmetic whose sizes are known only as it goes. Each step is admitted before it is taken.

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::Signed;

use crate::arith::classical;
use crate::arith::logarithm::{float, log2_big};
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::JOB_BITS;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::long::factorial;
use crate::tuned::arith::ring::RingHost;

/// An exponent longer than this is refused before it is built: no power of 2 or more could hold it.
const MAX_EXPONENT_BITS: f64 = 65536.0;

/// Copies of its result that a step holds, with its operands.
const STEP_COPIES: f64 = 3.0;

/// Copies of the longer operand that a sum holds: both operands and the result.
const SUM_COPIES: u64 = 3;

/// Copies of the dividend that a division holds.
const DIVISION_COPIES: u64 = 6;

/// Copies of the longer and of the shorter operand that a gcd holds.
const GCD_LONG_COPIES: u64 = 4;
const GCD_SHORT_COPIES: u64 = 12;

/// A context that keeps a running total of work and memory, and checks it against the limits.
pub(crate) struct Guard<'c, 'a> {
    options: Options<'a>,
    pub cx: &'c mut Context<'a>,
    /// Operations so far.
    work: f64,
    /// The bits of all that is kept for later.
    pub held: f64,
    /// The most that the context's tables may have grown to.
    tables: f64,
    /// Whether the number being built is an exponent, and so must be far shorter.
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

    /// A guard for a trial, which has a limit on its work of its own.
    pub fn trial(&mut self, max_work: u64) -> Guard<'_, 'a> {
        Guard {
            held: self.held,
            ..Guard::new(&self.options.max_work(max_work), self.cx)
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

    /// Admits a step of this much `work`, whose result has so many `bits` and whose longest product
    /// has `product_bits`. It is refused if the result is too long, or if the totals pass a limit.
    pub fn admit(&mut self, bits: f64, product_bits: f64, work: f64) -> Result<()> {
        let is_out_of_reach = self.in_exponent && bits > MAX_EXPONENT_BITS;
        self.options
            .admit_bits(if is_out_of_reach { f64::INFINITY } else { bits })?;
        self.work += work;
        let tables = Context::product_memory(product_bits);
        self.tables = self.tables.max(tables);
        self.options.admit(Cost {
            work: self.work,
            memory: self.held + self.tables + STEP_COPIES * bits,
        })
    }

    /// Admits and counts work that builds no long number.
    pub fn spend(&mut self, work: f64) -> Result<()> {
        self.admit(0.0, 0.0, work)?;
        self.cx.meter.spend(work)
    }

    /// Admits keeping so many bits for a while, and the work of filling them.
    pub fn admit_memory(&mut self, bits: f64) -> Result<()> {
        self.options.admit(Cost::default().holding(bits))?;
        self.holding(bits as u64, |guard| guard.spend(classical::pass(bits)))
    }

    /// Refuses work that would not fit the limits, without counting it.
    pub fn admit_in_advance(&self, cost: Cost) -> Result<()> {
        let so_far = Cost::work(self.work);
        self.options.admit((so_far + cost).holding(self.held))
    }

    /// Admits a step that reports its own work to the meter, and makes it a stage of the job.
    pub fn begin_stage(&mut self, cost: Cost) -> Result<()> {
        self.admit_in_advance(cost)?;
        self.work += cost.work;
        self.cx.meter.stage(cost.work);
        Ok(())
    }

    /// The limit on work.
    pub fn most_work(&self) -> f64 {
        self.options.most_work()
    }

    /// The operations admitted so far.
    pub fn work(&self) -> f64 {
        self.work
    }

    /// Admits a step whose result is no longer than its operands, but which needs scratch space.
    fn admit_scratch(&mut self, scratch_bits: u64, product_bits: f64, work: f64) -> Result<()> {
        self.holding(scratch_bits, |guard| guard.admit(0.0, product_bits, work))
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
        let price = classical::pass(bits as f64);
        self.admit_scratch(SUM_COPIES * bits, 0.0, price)?;
        self.cx.meter.spend(price)?;
        Ok(a + b)
    }

    pub fn mul(&mut self, a: &BigInt, b: &BigInt) -> Result<BigInt> {
        // Checking the limits would take longer than a product of one word.
        if a.bits() + b.bits() <= 64 {
            self.work += classical::CALL;
            self.cx.meter.spend(classical::CALL)?;
            return Ok(a * b);
        }
        let log_a = log2_big(a.magnitude());
        let log_b = log2_big(b.magnitude());
        let bits = log_a + log_b;
        // A product by one word needs neither tables nor scratch space.
        let product_bits = if log_a.min(log_b) < 64.0 { 0.0 } else { bits };
        let price = Context::product_price(log_a, log_b);
        self.admit(bits, product_bits, price)?;
        self.cx.mul_signed(a, b)
    }

    /// `⌊a/d⌋` and the remainder, for d > 0.
    pub fn div_floor(&mut self, a: &BigInt, d: &BigUint) -> Result<(BigInt, BigUint)> {
        let dividend_bits = a.bits() as f64;
        let divisor_bits = d.bits() as f64;
        let quotient_bits = (dividend_bits - divisor_bits).max(0.0);
        let price = Context::division_price(quotient_bits, divisor_bits);
        let product_bits = dividend_bits.min(2.0 * divisor_bits);
        self.admit_scratch(DIVISION_COPIES * a.bits(), product_bits, price)?;
        self.cx.div_floor(a, d)
    }

    /// A quotient that must leave no remainder.
    pub fn divide_exactly(&mut self, a: &BigInt, d: &BigInt) -> Result<BigInt> {
        let (quotient, remainder) = self.div_floor(a, d.magnitude())?;
        if remainder != BigUint::ZERO {
            return Err(Error::INEXACT);
        }
        Ok(quotient * d.signum())
    }

    pub fn pow(&mut self, base: &BigInt, exponent: &BigUint) -> Result<BigInt> {
        let is_negative = base.is_negative() && exponent.is_odd();
        let sign = if is_negative { Sign::Minus } else { Sign::Plus };
        let log_base = log2_big(base.magnitude());
        // The powers of 0 and 1 are all alike after the first.
        let exponent = if log_base == 0.0 {
            float(exponent).min(1.0)
        } else {
            float(exponent)
        };
        let bits = log_base * exponent;

        // Only the odd part is raised by products. The factors of two are shifted in.
        let log_odd = (log_base - base.trailing_zeros().unwrap_or(0) as f64).max(0.0);
        let product_price = Context::product_price;
        let price = classical::power(log_odd, exponent, product_price) + classical::pass(bits);
        self.admit(bits, log_odd * exponent, price)?;

        let magnitude = self.cx.pow(base.magnitude(), exponent as u64)?;
        Ok(BigInt::from_biguint(sign, magnitude))
    }

    pub fn gcd(&mut self, a: &BigUint, b: &BigUint) -> Result<BigUint> {
        let long = a.bits().max(b.bits());
        let short = a.bits().min(b.bits());
        // gcd(x, 0) = x, and gcd(x, 1) = 1.
        match short {
            0 => return Ok(a.max(b).clone()),
            1 => return Ok(BigUint::ONE),
            _ => {}
        }
        // One division brings the longer operand down to the length of the shorter.
        let division = Context::division_price((long - short) as f64, short as f64);
        let price = division + Context::euclid_price(short as f64);
        let scratch_bits = GCD_LONG_COPIES * long + GCD_SHORT_COPIES * short;
        let product_bits = (short as f64).max(long as f64 / 2.0);
        self.admit_scratch(scratch_bits, product_bits, price)?;
        self.cx.gcd(a, b)
    }

    /// `x·(x+1)·…·(x+count−1)`.
    pub fn rising(&mut self, x: &BigUint, count: &BigUint) -> Result<BigInt> {
        let bits = float(count) * log2_big(&(x + count));
        let price = factorial::price(float(count), bits);
        self.admit(bits, bits, price)?;
        Ok(factorial::rising(x, float(count) as u64, self.cx)?.into())
    }

    pub fn factorial(&mut self, n: &BigUint) -> Result<BigInt> {
        let n = float(n);
        let bits = factorial::bits(n);
        self.admit(bits, bits, factorial::price(n, bits))?;
        Ok(factorial::factorial(n as u64, self.cx)?.into())
    }
}

impl<'a> RingHost<'a> for Guard<'_, 'a> {
    fn context(&mut self) -> &mut Context<'a> {
        self.cx
    }
}
