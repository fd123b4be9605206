//! The oracle's operations on integers, each as its definition has it.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Pow, Signed, ToPrimitive, Zero};

use super::{Naive, Precision, RawFraction};
use crate::arith::logarithm::{float, log2_big};
use crate::arith::{classical, quotient};
use crate::error::Result;
use crate::job::prices::MODPOW_PRODUCTS;
use crate::methods::naive::modular_power;
use crate::term::prices::EXACT_NODE;
use crate::term::value::sample::CHECKPOINTS;

#[derive(Default)]
pub struct KnownFactorials {
    /// The last few numbers whose factorials were taken, each with its factorial.
    recent: Vec<(BigInt, BigInt)>,
    /// The factorials of the first multiples of `2^spacing`, so that a falling argument need not
    /// start from 0 each time. Only residues are short enough to keep.
    checkpoints: Vec<BigInt>,
    spacing: u32,
}

impl KnownFactorials {
    /// The highest number up to n whose factorial is known, and that factorial.
    fn nearest(&self, n: &BigInt) -> (BigInt, BigInt) {
        let passed = usize::try_from(n >> self.spacing).unwrap_or(usize::MAX);
        let passed = passed.min(self.checkpoints.len());
        let checkpoint = match self.checkpoints[..passed].last() {
            Some(product) => (BigInt::from(passed) << self.spacing, product.clone()),
            None => (BigInt::ZERO, BigInt::ONE),
        };
        let between = self
            .recent
            .iter()
            .filter(|(i, _)| checkpoint.0 < *i && i <= n);
        between
            .max_by_key(|(i, _)| i)
            .cloned()
            .unwrap_or(checkpoint)
    }

    /// Keeps `i!` if it is the next checkpoint. When there are too many, every other one goes.
    fn pass(&mut self, i: &BigInt, product: &BigInt) {
        if u128::try_from(i) != Ok((self.checkpoints.len() as u128 + 1) << self.spacing) {
            return;
        }
        self.checkpoints.push(product.clone());
        if self.checkpoints.len() as u64 == CHECKPOINTS {
            let mut is_kept = true;
            self.checkpoints.retain(|_| {
                is_kept = !is_kept;
                is_kept
            });
            self.spacing += 1;
        }
    }
}

const MOST_KNOWN_FACTORIALS: usize = 8;

/// The numbers that one of num-bigint's steps may hold, in lengths of its result.
const STEP_COPIES: u64 = 8;

impl Naive<'_, '_, '_> {
    /// Admits and counts a step whose result has so many bits.
    fn step(&mut self, bits: f64, work: f64) -> Result<()> {
        self.guard.admit(bits, 0.0, 0.0)?;
        self.guard.holding(STEP_COPIES * bits as u64, |guard| {
            guard.admit(bits, 0.0, work)
        })?;
        self.guard.cx.meter.spend(work)
    }

    pub(super) fn mul(&mut self, a: &BigInt, b: &BigInt, modulus: Precision) -> Result<BigInt> {
        match a.bits() + b.bits() {
            0..=128 => self.guard.cx.meter.spend(EXACT_NODE)?,
            bits => self.step(
                bits as f64 - 2.0,
                classical::product(a.bits() as f64, b.bits() as f64),
            )?,
        }
        Ok(match modulus {
            Some(modulus) => a * b % modulus,
            None => a * b,
        })
    }

    pub(super) fn pow(&mut self, base: &BigInt, m: &BigUint, modulus: Precision) -> Result<BigInt> {
        if m.is_zero() {
            return Ok(BigInt::ONE);
        }
        if base.bits() <= 1 || m.bits() == 1 {
            return Ok(if m.is_odd() { base.clone() } else { base.abs() });
        }
        // A power that is below the modulus needs no reducing.
        let bits = log2_big(base.magnitude());
        let Some(modulus) = modulus.filter(|modulus| bits * float(m) > modulus.bits() as f64)
        else {
            self.step(
                bits * float(m),
                classical::power(bits, float(m), classical::product),
            )?;
            return Ok(Pow::pow(base, m));
        };
        let bits = modulus.bits() as f64;
        let price = MODPOW_PRODUCTS * classical::product(bits, bits) * m.bits() as f64;
        modular_power(base, m, modulus, price, &mut self.guard.cx.meter)
    }

    /// It goes up from the nearest of the known factorials.
    pub(super) fn factorial(&mut self, mut n: BigInt, modulus: Precision) -> Result<BigInt> {
        // Every factorial from that of the modulus on is a multiple of it.
        if let Some(modulus) = modulus.filter(|&modulus| *modulus < n) {
            n = modulus.clone();
        }
        let (mut i, mut product) = self.known_factorials(modulus).nearest(&n);
        let least_bits = if modulus.is_some() { 0.0 } else { float(&n) };
        self.step(least_bits, float(&(&n - &i)) * EXACT_NODE)?;
        while i < n {
            i += 1u8;
            product = self.mul(&product, &i, modulus)?;
            if modulus.is_some() {
                self.reduced_factorials.pass(&i, &product);
            }
        }

        let known = &mut self.known_factorials(modulus).recent;
        known.insert(0, (n, product.clone()));
        known.truncate(MOST_KNOWN_FACTORIALS);
        Ok(product)
    }

    fn known_factorials(&mut self, modulus: Precision) -> &mut KnownFactorials {
        match modulus {
            Some(_) => &mut self.reduced_factorials,
            None => &mut self.exact_factorials,
        }
    }

    /// One factor at a time, by `C(a, i+1) = C(a,i)·(a − i)/(i + 1)`.
    pub(super) fn binomial(&mut self, a: RawFraction, mut b: BigInt) -> Result<RawFraction> {
        let common = self.gcd(&a.numerator, &a.denominator)?;
        let p = a.numerator / &common;
        let q = a.denominator / common;
        let is_whole = q == BigInt::ONE;
        // For a whole a ≥ 0, C(a,b) = C(a, a − b).
        if is_whole && !p.is_negative() {
            b = b.clone().min(&p - b);
        }
        if b.is_negative() {
            return Ok(RawFraction::whole(BigInt::ZERO));
        }
        self.step(0.0, float(&b) * EXACT_NODE)?;

        let mut value = RawFraction::whole(BigInt::ONE);
        let mut i = BigInt::ZERO;
        while i < b {
            value.numerator = self.mul(&value.numerator, &(&p - &i * &q), None)?;
            i += 1u8;
            if is_whole {
                value.numerator /= &i;
            } else {
                value.denominator = self.mul(&value.denominator, &(&i * &q), None)?;
            }
        }
        Ok(value)
    }

    /// Euclid's algorithm as he gave it.
    pub(super) fn gcd(&mut self, a: &BigInt, b: &BigInt) -> Result<BigInt> {
        let mut a = a.magnitude().clone();
        let mut b = b.magnitude().clone();
        while !b.is_zero() {
            if let (Some(a), Some(b)) = (a.to_u64(), b.to_u64()) {
                return Ok(a.gcd(&b).into());
            }
            let quotient_bits = a.bits().saturating_sub(b.bits());
            self.step(
                0.0,
                classical::division(quotient_bits as f64, b.bits() as f64),
            )?;
            let (_, remainder) = quotient::div_rem(&a, &b);
            a = core::mem::replace(&mut b, remainder);
        }
        Ok(a.into())
    }
}
