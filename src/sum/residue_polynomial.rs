//! `S_m` as a polynomial modulo Q, for a small power or for many n.
//!
//! The coefficients of `S_m` are fractions, and may have no residues. But if D holds each prime
//! power of their denominator that shares a prime with Q, then those of `D·S_m` do, and
//!
//! ```text
//! D·S_m(n) mod Q·D  =  D·(S_m(n) mod Q)
//! ```
//!
//! For example, `6·S_2(n) = 2n³ + 3n² + n`. At n = 7 and modulo 9·6 that is 30, so `S_2(7) ≡ 5`
//! modulo 9. Since `S_m(k) − S_m(k−1) = k^m` for every integer k, a range is a difference of two
//! values, whatever its signs.

use alloc::{borrow::Cow, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use crate::arith::wide;
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::job::prices::RING_PRODUCT;
use crate::numbers::small_polynomials::{MOST_TERMS, POLYNOMIALS, degrees, term_count};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::{
    Arithmetic, Big, MachineRing, OneWordModulus, RingPrices, TwoWordModulus,
};

/// Horner's rule runs as so many chains, which hide the latency of each other's products.
const CHAINS: usize = 4;

/// Fewer steps than this do not repay the products that join the chains.
const LEAST_CHAINED: usize = 3 * CHAINS;

/// `D·S_m` modulo `Q·D`.
#[derive(Clone)]
pub struct ScaledSum<'c, E: Clone> {
    m: u32,
    /// D.
    scale: E,
    /// Those of the [`degrees`].
    coefficients: Cow<'c, [E]>,
}

impl<E: Integer + Clone> ScaledSum<'_, E> {
    /// `S_m(to) − S_m(before)`, modulo Q. It is `None` if the division by D is not exact.
    #[inline(always)]
    fn difference(&self, ring: &impl Arithmetic<Element = E>, before: &E, to: &E) -> Option<E> {
        let mut scaled = self.value(ring, to);
        if !before.is_zero() {
            scaled = ring.sub(&scaled, &self.value(ring, before));
        }
        if self.scale.is_one() {
            return Some(scaled);
        }
        let (sum, remainder) = scaled.div_rem(&self.scale);
        remainder.is_zero().then_some(sum)
    }

    /// `from^m + … + to^m`, for a range that is not empty.
    #[inline(always)]
    fn sum(&self, ring: &impl MachineRing<Element = E>, from: i128, to: i128) -> Option<E> {
        let before = match from {
            1 => E::zero(),
            _ => ring.sub(&ring.signed(from), &ring.small(1)),
        };
        self.difference(ring, &before, &ring.signed(to))
    }

    /// By Horner's rule: two steps in n, and the rest in n².
    #[inline]
    fn value(&self, ring: &impl Arithmetic<Element = E>, n: &E) -> E {
        let c = &self.coefficients[..];
        let mut value = ring.mul_add_loosely(&ring.mul_add_loosely(&c[0], n, &c[1]), n, &c[2]);
        if c.len() > 3 {
            value = horner(ring, value, &ring.mul(n, n), &c[3..]);
        }
        // For an even m, the last coefficient was that of n^1.
        if self.m > 0 && self.m.is_multiple_of(2) {
            value = ring.mul(&value, n);
        }
        value
    }
}

/// `(…(value·x + c_0)·x + c_1)·x + …`. In the rings that serve here, every product is reduced.
#[inline(always)]
fn horner<R: Arithmetic<Element: Integer>>(
    ring: &R,
    value: R::Element,
    x: &R::Element,
    c: &[R::Element],
) -> R::Element {
    let step = |value, c| ring.mul_add_loosely(&value, x, c);
    if !R::IS_INLINE || c.len() < LEAST_CHAINED {
        return c.iter().fold(value, step);
    }
    // Each chain takes every fourth coefficient, as a polynomial in x^4.
    let (first, groups) = c.as_rchunks::<CHAINS>();
    let mut chains: [R::Element; CHAINS] = core::array::from_fn(|_| num_traits::zero());
    chains[CHAINS - 1] = first.iter().fold(value, step);
    let square = ring.mul(x, x);
    let fourth = ring.mul(&square, &square);
    for group in groups {
        for (chain, c) in chains.iter_mut().zip(group) {
            *chain = ring.mul_add_loosely(chain, &fourth, c);
        }
    }
    let joined = |value, chain| ring.mul_add_loosely(&value, x, chain);
    chains[1..].iter().fold(chains[0].clone(), joined)
}

/// `from^m + … + to^m` modulo q ≥ 1, for `from ≤ to`, if m is in the table. D is then the whole
/// denominator, so nothing is factored or inverted.
///
/// If a division is not exact it gives up, and leaves the sum to a route that can report errors.
pub fn from_table(m: u32, q: u64, from: i128, to: i128) -> Option<u64> {
    #[inline(always)]
    fn sum<E: Integer + Copy + From<u32>>(
        ring: impl MachineRing<Element = E>,
        m: u32,
        from: i128,
        to: i128,
    ) -> Option<E> {
        let polynomial = &POLYNOMIALS[m as usize];
        let residues = &mut [E::zero(); MOST_TERMS][..term_count(m)];
        for (residue, &numerator) in residues.iter_mut().zip(&polynomial.numerators) {
            *residue = ring.signed(numerator);
        }
        let scaled = ScaledSum {
            m,
            scale: polynomial.denominator.into(),
            coefficients: Cow::Borrowed(residues),
        };
        scaled.sum(&ring, from, to)
    }

    // A triangular number fits two words, and one division is quicker than setting up a ring.
    if let (1, 1, Ok(n)) = (m, from, u64::try_from(to)) {
        return Some(((wide::mul(n, n) + u128::from(n)) / 2 % u128::from(q)) as u64);
    }
    let modulus = wide::mul(q, POLYNOMIALS.get(m as usize)?.denominator.into());
    match u64::try_from(modulus) {
        Ok(word) => sum(OneWordModulus::new(word), m, from, to),
        Err(_) => sum(TwoWordModulus::new(modulus), m, from, to).map(|sum| sum as u64),
    }
}

/// `S_m` modulo one Q, in the shortest arithmetic that holds `Q·D`.
#[derive(Clone)]
pub enum ResiduePolynomial {
    OneWord(OneWordModulus, ScaledSum<'static, u64>),
    TwoWords(TwoWordModulus, ScaledSum<'static, u128>),
    Long(BigUint, ScaledSum<'static, BigUint>),
}

impl ResiduePolynomial {
    /// From the coefficients of `S_m`, from n^0 up, as numerators over one denominator. They need
    /// only be right modulo Q times that denominator.
    pub(crate) fn new(
        m: u32,
        numerators: &[BigInt],
        denominator: &BigUint,
        q: &BigUint,
        cx: &mut Context,
    ) -> Result<Self> {
        let (scale, unit) = cx.split_by(denominator, q)?;
        let modulus = cx.mul(q, &scale)?;
        let inverse = cx.inverse(&unit, &modulus)?.ok_or(Error::NO_INVERSE)?;
        let mut coefficients = Vec::with_capacity(term_count(m));
        for degree in degrees(m) {
            let numerator =
                cx.residue(numerators.get(degree).unwrap_or(&BigInt::ZERO), &modulus)?;
            coefficients.push(cx.mul_modulo(&numerator, &inverse, &modulus)?);
        }
        let long = ScaledSum {
            m,
            scale,
            coefficients: coefficients.into(),
        };
        Ok(if let Ok(word) = u64::try_from(&modulus) {
            Self::OneWord(OneWordModulus::new(word), long.shortened())
        } else if let Ok(words) = u128::try_from(&modulus) {
            Self::TwoWords(TwoWordModulus::new(words), long.shortened())
        } else {
            Self::Long(modulus, long)
        })
    }

    /// `from^m + … + to^m` with no allocation, for `from ≤ to`, if the arithmetic is in words.
    #[inline]
    pub fn sum_in_words(&self, from: i128, to: i128) -> Option<u128> {
        match self {
            Self::OneWord(ring, scaled) => scaled.sum(ring, from, to).map(u128::from),
            Self::TwoWords(ring, scaled) => scaled.sum(ring, from, to),
            Self::Long(..) => None,
        }
    }

    /// `from^m + … + to^m`, for `from ≤ to`.
    pub(crate) fn sum(&self, from: &BigInt, to: &BigInt, cx: &mut Context) -> Result<BigUint> {
        fn in_ring<E: Integer + Clone + Into<BigUint>>(
            ring: &impl Arithmetic<Element = E>,
            scaled: &ScaledSum<E>,
            [before, to]: [&BigInt; 2],
            cx: &mut Context,
        ) -> Result<BigUint> {
            let sum = scaled.difference(ring, &ring.element(before, cx)?, &ring.element(to, cx)?);
            ring.finish()?;
            sum.map(Into::into).ok_or(Error::INEXACT)
        }

        let ends = [&(from - 1), to];
        match self {
            Self::OneWord(ring, scaled) => in_ring(ring, scaled, ends, cx),
            Self::TwoWords(ring, scaled) => in_ring(ring, scaled, ends, cx),
            Self::Long(modulus, scaled) => in_ring(&Big::new(modulus, cx)?, scaled, ends, cx),
        }
    }

    /// The cost of [`sum`](Self::sum), for bounds of so many bits.
    pub fn sum_cost(&self, m: u32, bound_bits: u64) -> Cost {
        let modulus_bits = match self {
            Self::OneWord(..) => 64,
            Self::TwoWords(..) => 128,
            Self::Long(modulus, _) => modulus.bits(),
        };
        sum_cost(m, modulus_bits, bound_bits)
    }
}

impl ScaledSum<'_, BigUint> {
    /// The same numbers in a type that is known to hold `Q·D`.
    fn shortened<E: for<'x> TryFrom<&'x BigUint> + Default + Clone>(
        &self,
    ) -> ScaledSum<'static, E> {
        let shorten = |x| E::try_from(x).unwrap_or_default();
        ScaledSum {
            m: self.m,
            scale: shorten(&self.scale),
            coefficients: self.coefficients.iter().map(shorten).collect(),
        }
    }
}

/// The cost of a sum over a range, where `Q·D` and the bounds have so many bits.
pub fn sum_cost(m: u32, modulus_bits: u64, bound_bits: u64) -> Cost {
    /// A product modulo two words, in products modulo one.
    const TWO_WORD_PRODUCTS: f64 = 3.0;

    let prices = RingPrices::new(modulus_bits);
    let step = match modulus_bits {
        ..=64 => RING_PRODUCT,
        65..=128 => TWO_WORD_PRODUCTS * RING_PRODUCT,
        _ => prices.product + prices.pass,
    };
    let each_end = prices.element(bound_bits) + Cost::work(term_count(m) as f64 * step);
    each_end
        .times(2.0)
        .holding(prices.scratch_bits + bound_bits as f64)
}
