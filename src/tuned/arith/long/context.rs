//! What a job carries with it, and the one way that it does long arithmetic.
//!
//! Each operation here, in [`division`](super::division) and in [`euclid`](super::euclid) reports
//! to the meter in short steps. So a route that is built from them shows progress and can be
//! cancelled.

use alloc::{boxed::Box, vec::Vec};

use num_bigint::{BigInt, BigUint, Sign};

use crate::arith::classical;
use crate::arith::logarithm::float;
use crate::error::{Error, Result};
use crate::job::meter::{Cost, LONGEST_STEP, Meter};
use crate::job::options::Options;
use crate::job::prices::CLASSICAL_COPIES;
use crate::tuned::arith::lanes::Backend;
use crate::tuned::arith::ntt::{self, Multiplier};
use crate::tuned::arith::squaring;

/// With a factor no longer than this, the transform never pays, and is not even priced.
pub(super) const SHORT_BITS: f64 = 1024.0;

/// The back end, the threads and the meter of a running job.
pub(crate) struct Context<'a> {
    pub backend: Backend,
    #[cfg_attr(not(feature = "parallel"), allow(dead_code))]
    pub threads: usize,
    /// The bits that the memory limit leaves for more threads.
    #[cfg_attr(not(feature = "parallel"), allow(dead_code))]
    pub spare_memory: f64,
    pub meter: Meter<'a>,
    /// Set up at the first long product.
    multiplier: Option<Box<dyn Multiplier>>,
}

/// One thread, no progress and no cancellation.
impl Default for Context<'_> {
    fn default() -> Self {
        Self::unwatched(Backend::fastest())
    }
}

impl<'a> Context<'a> {
    pub fn new(backend: Backend, threads: usize, meter: Meter<'a>) -> Self {
        Self {
            backend,
            threads,
            spare_memory: f64::INFINITY,
            meter,
            multiplier: None,
        }
    }

    /// Refuses a job of this cost, or runs it and reports it complete.
    pub fn run<T>(
        options: &Options<'a>,
        cost: Cost,
        job: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut cx = Self::new(Backend::of(options), options.threads, options.start(cost)?);
        cx.spare_memory = options.spare_memory(cost);
        let result = job(&mut cx)?;
        cx.meter.finish();
        Ok(result)
    }

    /// For the work that it takes to price a job.
    pub fn planning(options: &Options<'a>) -> Self {
        Self::new(Backend::of(options), 1, options.planning())
    }

    /// The [default](Self::default), on this back end.
    pub fn unwatched(backend: Backend) -> Self {
        Self::new(backend, 1, Meter::default())
    }

    /// The price of [`mul`](Self::mul) on numbers of `a` and `b` bits.
    pub fn product_price(a: f64, b: f64) -> f64 {
        ProductPlan::new(a, b).price
    }

    /// The most bits that [`mul`](Self::mul) holds, its result included, for products of up to this
    /// many bits. The transform's tables stay with the context, and are the most of it.
    pub fn product_memory(bits: f64) -> f64 {
        if ProductPlan::new(bits / 2.0, bits / 2.0).by_transform {
            ntt::memory(bits)
        } else {
            CLASSICAL_COPIES * bits
        }
    }

    /// `a·b`. Where a factor repeats from one product to the next, pass it as `b`.
    pub fn mul(&mut self, a: &BigUint, b: &BigUint) -> Result<BigUint> {
        /// A product of so few bits takes less time than its plan would.
        const UNPLANNED_BITS: u64 = 512;

        if a.bits() + b.bits() <= UNPLANNED_BITS {
            self.meter.advance(classical::CALL)?;
            return Ok(a * b);
        }
        let plan = ProductPlan::new(a.bits() as f64, b.bits() as f64);
        if plan.by_transform {
            let (multiplier, meter) = self.multiplier();
            return ntt::mul(multiplier, a, b, 0, meter);
        }
        if plan.price <= LONGEST_STEP {
            self.meter.advance(plan.price)?;
            return Ok(a * b);
        }
        // The product is too long for one step, so the longer factor is cut in two between words.
        let (long, short) = if a.bits() < b.bits() { (b, a) } else { (a, b) };
        let half = long.bits() / 128 * 64;
        let high = self.mul(&(long >> half), short)? << half;
        let low = self.mul(&low_bits(long, half), short)?;
        Ok(high + low)
    }

    /// `a·b/2^shift`, less than 2 too low. The transform need not finish the part that is dropped.
    pub fn mul_high(&mut self, a: &BigUint, b: &BigUint, shift: u64) -> Result<BigUint> {
        if ProductPlan::new(a.bits() as f64, b.bits() as f64).by_transform {
            let (multiplier, meter) = self.multiplier();
            return ntt::mul(multiplier, a, b, shift, meter);
        }
        Ok(self.mul(a, b)? >> shift)
    }

    /// The transform, and the meter for it.
    pub fn multiplier(&mut self) -> (&mut dyn Multiplier, &mut Meter<'a>) {
        let multiplier = self
            .multiplier
            .get_or_insert_with(|| ntt::multiplier(self.backend));
        (multiplier.as_mut(), &mut self.meter)
    }

    /// [`pow`](Self::pow) with a sign. An exponent may be longer than a word only where the base is
    /// 0 or ±1.
    pub fn pow_signed(&mut self, base: &BigInt, exponent: &BigUint) -> Result<BigInt> {
        let short_exponent = match u64::try_from(exponent) {
            Ok(short) => short,
            // Each positive power of 0 or 1 is the same as the first.
            Err(_) if base.bits() <= 1 => 1,
            Err(_) => {
                return Err(Error::OutOfReach {
                    bits: float(exponent),
                });
            }
        };
        let power = BigInt::from(self.pow(base.magnitude(), short_exponent)?);
        let is_negative = base.sign() == Sign::Minus && exponent.bit(0);
        Ok(if is_negative { -power } else { power })
    }

    /// `base^exponent`, with 0^0 = 1. Factors of two are shifted in at the end.
    pub fn pow(&mut self, base: &BigUint, exponent: u64) -> Result<BigUint> {
        if exponent == 0 {
            return Ok(BigUint::ONE);
        }
        let Some(twos) = base.trailing_zeros() else {
            return Ok(BigUint::ZERO);
        };
        let mut power = base >> twos;
        if power != BigUint::ONE {
            power = squaring::power(&power, exponent, |a, b| self.mul(a, b))?;
        }
        Ok(power << (twos * exponent))
    }
}

/// The cheaper of num-bigint's product and the transform's.
struct ProductPlan {
    price: f64,
    by_transform: bool,
}

impl ProductPlan {
    /// For factors of `a` and `b` bits.
    fn new(a: f64, b: f64) -> Self {
        let classical = classical::product(a, b);
        let transform = if a.min(b) <= SHORT_BITS {
            f64::INFINITY
        } else {
            ntt::price(a + b)
        };
        Self {
            price: classical.min(transform),
            by_transform: transform < classical,
        }
    }
}

/// `x` modulo `2^bits`.
pub fn low_bits(x: &BigUint, bits: u64) -> BigUint {
    let whole_digits = (bits / 32) as usize;
    let mut digits: Vec<u32> = x.iter_u32_digits().take(whole_digits + 1).collect();
    if let Some(partial) = digits.get_mut(whole_digits) {
        *partial &= (1 << (bits % 32)) - 1;
    }
    BigUint::new(digits)
}
