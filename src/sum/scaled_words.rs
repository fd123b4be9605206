//! The [scaled polynomial](super::scaled), where `Q·D` fits one or two machine words.

use alloc::borrow::Cow;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::scaled::ScaledSum;
use crate::arith::reciprocal::{MachineRing, OneWordModulus, TwoWordModulus};
use crate::arith::wide;
use crate::error::{Error, Result};
use crate::numbers::small_polynomials::{self, MOST_TERMS};
use crate::seam::Context;

/// Horner's rule runs as so many chains, which hide the latency of each other's products.
const CHAINS: usize = 4;

/// Fewer steps than this do not repay the products that join the chains.
const LEAST_CHAINED: usize = 3 * CHAINS;

/// A [`ScaledSum`] in a ring of machine integers.
#[derive(Clone)]
pub struct ScaledWords<'c, R: MachineRing> {
    ring: R,
    m: u32,
    scale: R::Residue,
    coefficients: Cow<'c, [R::Residue]>,
}

impl<R: MachineRing<Residue: for<'x> TryFrom<&'x BigUint>>> ScaledWords<'static, R> {
    /// The same numbers as `long`, whose modulus is that of `ring`.
    pub fn new(ring: R, long: &ScaledSum) -> Self {
        Self {
            ring,
            m: long.m,
            scale: Self::shortened(&long.scale),
            coefficients: long.coefficients.iter().map(Self::shortened).collect(),
        }
    }

    /// `from^m + … + to^m`, for `from ≤ to` of any length.
    pub fn long_sum(&self, from: &BigInt, to: &BigInt, cx: &mut Context) -> Result<BigUint> {
        let modulus = BigUint::from(self.ring.modulus().into());
        let before = Self::shortened(&cx.residue(&(from - 1u8), &modulus)?);
        let last = Self::shortened(&cx.residue(to, &modulus)?);
        let sum = self.difference(before, last).ok_or(Error::INEXACT)?;
        Ok(sum.into())
    }

    /// For a number that is at most the modulus, and so fits.
    fn shortened(x: &BigUint) -> R::Residue {
        x.try_into().unwrap_or(Zero::zero())
    }
}

impl<R: MachineRing> ScaledWords<'_, R> {
    /// `from^m + … + to^m`, for `from ≤ to`. It is `None` if the division by D is not exact.
    #[inline(always)]
    pub fn sum(&self, from: i128, to: i128) -> Option<u128> {
        let ring = &self.ring;
        let before = match from {
            1 => Zero::zero(),
            _ => ring.sub(ring.signed(from), ring.small(1)),
        };
        self.difference(before, ring.signed(to))
    }

    /// `S_m(last) − S_m(before)`, modulo Q.
    #[inline(always)]
    fn difference(&self, before: R::Residue, last: R::Residue) -> Option<u128> {
        let mut scaled = self.value(last);
        if !before.is_zero() {
            scaled = self.ring.sub(scaled, self.value(before));
        }
        if self.scale.is_one() {
            return Some(scaled.into());
        }
        let (sum, remainder) = scaled.div_rem(&self.scale);
        remainder.is_zero().then_some(sum.into())
    }

    /// By Horner's rule: two steps in n, and the rest in n².
    #[inline]
    fn value(&self, n: R::Residue) -> R::Residue {
        let ring = &self.ring;
        let c = &self.coefficients[..];
        let mut value = ring.mul_add(ring.mul_add(c[0], n, c[1]), n, c[2]);
        if c.len() > 3 {
            value = horner(ring, value, ring.mul(n, n), &c[3..]);
        }
        // For an even m, the last coefficient was that of n^1.
        if self.m > 0 && self.m.is_multiple_of(2) {
            value = ring.mul(value, n);
        }
        value
    }
}

/// `(…(value·x + c_0)·x + c_1)·x + …`.
#[inline(always)]
fn horner<R: MachineRing>(
    ring: &R,
    value: R::Residue,
    x: R::Residue,
    c: &[R::Residue],
) -> R::Residue {
    let step = |value, &c| ring.mul_add(value, x, c);
    if c.len() < LEAST_CHAINED {
        return c.iter().fold(value, step);
    }
    // Each chain takes every fourth coefficient, as a polynomial in x^4.
    let (first, groups) = c.as_rchunks::<CHAINS>();
    let mut chains = [Zero::zero(); CHAINS];
    chains[CHAINS - 1] = first.iter().fold(value, step);
    let square = ring.mul(x, x);
    let fourth = ring.mul(square, square);
    for group in groups {
        for (chain, &c) in chains.iter_mut().zip(group) {
            *chain = ring.mul_add(*chain, fourth, c);
        }
    }
    chains[1..].iter().fold(chains[0], step)
}

/// `from^m + … + to^m` modulo q ≥ 1, for `from ≤ to`, if m is in the table. D is then the whole
/// denominator, so nothing is factored or inverted.
///
/// If a division is not exact it gives up, and leaves the sum to a route that can report errors.
pub fn from_table(m: u32, q: u64, from: i128, to: i128) -> Option<u64> {
    // A triangular number fits two words, and one division is quicker than setting up a ring.
    if let (1, 1, Ok(n)) = (m, from, u64::try_from(to)) {
        return Some(((wide::mul(n, n) + u128::from(n)) / 2 % u128::from(q)) as u64);
    }
    let polynomial = small_polynomials::of(m)?;
    let modulus = wide::mul(q, polynomial.denominator.into());
    let sum = match u64::try_from(modulus) {
        Ok(word) => tabled_sum(OneWordModulus::new(word), m, polynomial, from, to),
        Err(_) => tabled_sum(TwoWordModulus::new(modulus), m, polynomial, from, to),
    };
    sum.map(|sum| sum as u64)
}

#[inline(always)]
fn tabled_sum<R: MachineRing>(
    ring: R,
    m: u32,
    polynomial: small_polynomials::SmallPolynomial,
    from: i128,
    to: i128,
) -> Option<u128> {
    let residues = &mut [Zero::zero(); MOST_TERMS][..polynomial.numerators.len()];
    for (residue, &numerator) in residues.iter_mut().zip(polynomial.numerators) {
        *residue = ring.signed(numerator);
    }
    let scaled = ScaledWords {
        ring,
        m,
        scale: polynomial.denominator.into(),
        coefficients: Cow::Borrowed(residues),
    };
    scaled.sum(from, to)
}
