//! Rows of the special numbers, over any integer type, each in O(m) numbers of memory.

pub mod bernoulli;
pub mod expanded;
pub mod faulhaber;
pub mod small_polynomials;
pub mod triangles;

use alloc::{vec, vec::Vec};

use num_integer::gcd;

use crate::error::Result;
use crate::integer::{Int, Integer};
use crate::job::meter::Meter;
use crate::job::prices::WORD_DIVISION;

/// Fractions over one denominator, so that using them needs no gcd.
#[derive(Clone, Debug)]
pub struct ScaledRow<T> {
    pub numerators: Vec<Int<T>>,
    pub denominator: Int<T>,
}

impl<T: Integer> ScaledRow<T> {
    pub fn of_integers(numerators: Vec<Int<T>>) -> Self {
        Self {
            numerators,
            denominator: 1.into(),
        }
    }

    /// Entry k divided by `divisor(k)`, over their least common denominator.
    pub fn of_quotients(
        mut numerators: Vec<Int<T>>,
        divisor: impl Fn(u64) -> u64,
        meter: &mut Meter,
    ) -> Result<Self> {
        // Each quotient is put in lowest terms, and the denominator becomes the least common
        // multiple of the divisors that remain.
        let mut denominator = Int::from(1);
        let mut divisors = Vec::new();
        for (k, numerator) in (0..).zip(&mut numerators) {
            meter.advance(0.0)?;
            let common = gcd(numerator.remainder(divisor(k))?, divisor(k));
            let reduced = divisor(k) / common;
            *numerator /= common;
            denominator *= reduced / gcd(denominator.remainder(reduced)?, reduced);
            divisors.push(reduced);
        }
        for (numerator, divisor) in numerators.iter_mut().zip(divisors) {
            meter.advance(0.0)?;
            *numerator *= &denominator / divisor;
        }
        Ok(Self {
            numerators,
            denominator,
        })
    }

    /// The polynomial with these coefficients, from x^0 up, times the denominator. By Horner's
    /// rule.
    pub fn numerator_at(&self, x: &Int<T>, meter: &mut Meter) -> Result<Int<T>> {
        let mut value = Int::from(0);
        for (step, coefficient) in (0..).zip(self.numerators.iter().rev()) {
            meter.reach(step, self.numerators.len() as u64, 2)?;
            value = value * x + coefficient;
        }
        Ok(value)
    }

    /// Fails if any entry has a fault, such as an overflow.
    pub fn checked(self) -> Result<Self> {
        check(&self.numerators)?;
        self.denominator.value()?;
        Ok(self)
    }
}

/// Fails if any entry has a fault, so that a long computation stops at its first overflow.
pub fn check<T: Integer>(row: &[Int<T>]) -> Result<()> {
    row.iter().try_for_each(|entry| entry.value().map(drop))
}

/// `C(n, 0)` to `C(n, n)`.
pub fn binomials<T: Integer>(n: u64) -> Vec<Int<T>> {
    let mut row = vec![Int::from(1)];
    for k in 1..=n {
        row.push(&row[k as usize - 1] * (n + 1 - k) / k);
    }
    row
}

/// A common denominator of the coefficients of `(m+1)·S_m`, which are `C(m+1, j)·B_j` for j ≤ m.
/// It is the product of the primes p such that the base-p digits of m + 1 add up to p or more.
///
/// By von Staudt and Clausen, p divides the denominator of `B_j` once at most, and only if j is a
/// positive multiple of p − 1. The digits of such a j add up to p − 1 or more. By Lucas, p divides
/// `C(m+1, j)` unless each digit of m + 1 is at least that of j, and then their sum is greater.
pub fn common_denominator<T: Integer>(m: u32) -> Int<T> {
    let primes = denominator_primes(m, &mut Meter::default()).unwrap_or_default();
    primes
        .into_iter()
        .fold(Int::from(1), |product, p| product * p)
}

/// The primes of [`common_denominator`]. B. C. Kellner and J. Sondow show that each is needed.
pub fn denominator_primes(m: u32, meter: &mut Meter) -> Result<Vec<u64>> {
    let mut primes = Vec::new();
    for p in 2..=u64::from(m / 2 + 1) {
        meter.spend(2.0 * WORD_DIVISION)?;
        // Few numbers pass the first test, so the second can be slow.
        if digit_sum(u64::from(m) + 1, p) >= p && is_prime(p) {
            primes.push(p);
        }
    }
    Ok(primes)
}

/// Whether a short number is prime, by trial division.
pub const fn is_prime(n: u64) -> bool {
    let root = n.isqrt();
    let mut d = 2;
    while d <= root && !n.is_multiple_of(d) {
        d += 1;
    }
    n >= 2 && d > root
}

/// The sum of the digits of x in base p.
const fn digit_sum(x: u64, p: u64) -> u64 {
    if x < p {
        x
    } else {
        x % p + digit_sum(x / p, p)
    }
}
