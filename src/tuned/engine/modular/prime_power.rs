//! Sums modulo `p^e`, in time that depends on m only through its logarithm. They take p powers and
//! about `p·d + d²` products, where `d = min(e, m + 1)`, and so suit a small p.
//!
//! Write each base as `r + p·t` with `1 ≤ r ≤ p`. Modulo `p^e`, the binomial theorem stops early:
//!
//! ```text
//! Σ_(r=1..s) (r + p·t)^m ≡ g_s(t) = Σ_(i<e) C(m,i) · p^i · (Σ_(r=1..s) r^(m−i)) · t^i
//! S_m(p·T + s) = Σ_(t=0..T−1) g_p(t) + g_s(T)
//! ```
//!
//! `g_p` is a polynomial of degree below e. So its sum needs only those of the first powers of t,
//! which the [triangle](SumTriangle) gives modulo any number.
//!
//! For example, take m = 2 modulo 3². Then `g_3(t) = 14 + 36t ≡ 5` and `g_1(t) = 1 + 6t`. With
//! `7 = 3·2 + 1`, `S_2(7) ≡ 2·5 + 13 ≡ 5`, and indeed `S_2(7) = 140 = 9·15 + 5`.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};

use super::part::PrimePower;
use crate::arith::logarithm::log2;
use crate::arith::ring_prices::RingPrices;
use crate::error::Error;
use crate::error::Result;
use crate::job::meter::Cost;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::{Ring, RingTask, in_unrolled_ring};
use crate::tuned::engine::power::triangle::SumTriangle;
use crate::tuned::engine::sequence::{SievedPowers, longest_table, powers_cost};

/// `S_m(n)` for each n ≥ 0 of `ends`, modulo `q = p^e`.
pub fn sums(
    q: &BigUint,
    prime: PrimePower<u64>,
    m: &BigUint,
    ends: &[BigInt],
    cx: &mut Context,
) -> Result<Vec<BigUint>> {
    in_unrolled_ring(q, PrimePowerSums { prime, m, ends }, cx)
}

/// The arguments of [`sums`].
struct PrimePowerSums<'a> {
    prime: PrimePower<u64>,
    m: &'a BigUint,
    ends: &'a [BigInt],
}

impl RingTask<Context<'_>> for PrimePowerSums<'_> {
    type Output = Vec<BigUint>;

    fn run<R: Ring>(self, ring: &R, prices: RingPrices, cx: &mut Context) -> Result<Vec<BigUint>> {
        let Self { prime, m, ends } = self;
        let PrimePower { p, e } = prime;
        let expansion = BinomialExpansion {
            ring,
            prices,
            p,
            m,
            degree: degree(m, e),
        };
        let zero = vec![ring.small(0); expansion.degree as usize + 1];
        let mut last_blocks = Vec::with_capacity(ends.len());
        for n in ends {
            let (index, length) = cx.div_floor(n, &p.into())?;
            last_blocks.push(LastBlock {
                index,
                length: u64::try_from(length).unwrap_or_default(),
                coefficients: zero.clone(),
            });
        }

        // One pass over the residues r serves the whole block and every last one.
        let mut whole_block = zero;
        expansion.add_powers(&mut whole_block, &mut last_blocks, cx)?;

        // The weights turn those sums of powers into the coefficients of `g_p` and each `g_s`.
        let weights = expansion.weights(cx)?;
        expansion.apply_weights(&mut whole_block, &weights, cx)?;
        for block in &mut last_blocks {
            expansion.apply_weights(&mut block.coefficients, &weights, cx)?;
        }
        drop(weights);

        // `g_p` is summed over the whole blocks, and `g_s` is evaluated at the last.
        let mut sums = Vec::with_capacity(ends.len());
        for block in last_blocks {
            let last = expansion.evaluate(&block.coefficients, &block.index, cx)?;
            let whole = expansion.sum_below(&whole_block, &block.index, cx)?;
            sums.push(ring.value(&ring.add_cold(&whole, &last)));
        }
        Ok(sums)
    }
}

/// At least the degree of `g_s`. The power `t^i` comes with `C(m,i)·p^i`, which is 0 for i > m and
/// for i ≥ e.
fn degree(m: &BigUint, e: u64) -> u64 {
    u64::try_from(m).unwrap_or(u64::MAX).min(e - 1)
}

/// The bases that an end `n = p·T + s` leaves after its T whole blocks of p.
struct LastBlock<Element> {
    /// T.
    index: BigInt,
    /// s.
    length: u64,
    /// Those of `g_s`, from the constant up.
    coefficients: Vec<Element>,
}

/// `(r + p·t)^m` as a polynomial in t, modulo `p^e`.
struct BinomialExpansion<'a, R> {
    ring: &'a R,
    prices: RingPrices,
    p: u64,
    m: &'a BigUint,
    degree: u64,
}

impl<R: Ring> BinomialExpansion<'_, R> {
    /// Adds `r^(m−i)` to entry i of `sums`, for r from 1 to p. Each last block takes a copy of the
    /// sums when r reaches its length.
    fn add_powers(
        &self,
        sums: &mut [R::Element],
        last_blocks: &mut [LastBlock<R::Element>],
        cx: &mut Context,
    ) -> Result<()> {
        let Self {
            ring, prices, p, m, ..
        } = *self;
        let power_price = power_price(p as f64, m, prices);
        let step_price = step_price(prices);

        // Only the lowest power of each base takes an exponentiation, and a table saves most of
        // those.
        let lowest = m - self.degree;
        let tabled = p.min(longest_table(prices) as u64);
        let table = if lowest != BigUint::ZERO && tabled > 0 {
            Some(SievedPowers::new(ring, prices, &lowest, tabled as u32, cx)?)
        } else {
            None
        };

        for r in 1..=p {
            let base = ring.small(r);
            let mut power = match &table {
                Some(table) if r <= tabled => table.get(ring, |_| r as i64),
                _ => ring.pow(&base, &lowest, &mut cx.meter)?,
            };
            cx.meter.spend(power_price)?;
            for sum in sums.iter_mut().rev() {
                cx.meter.spend(step_price)?;
                *sum = ring.add(sum, &power);
                power = ring.mul(&power, &base);
            }
            for block in last_blocks.iter_mut() {
                if block.length == r {
                    block.coefficients.clone_from_slice(sums);
                }
            }
        }
        Ok(())
    }

    /// `C(m,i)·p^i` for i up to the degree. The factors p of i! come out of `p^i`, and the rest of
    /// i! is invertible.
    fn weights(&self, cx: &mut Context) -> Result<Vec<R::Element>> {
        let ring = self.ring;
        let mut weights = Vec::with_capacity(self.degree as usize + 1);
        weights.push(ring.small(1));
        // The weight is `cofactor·p^exponent`. Each step multiplies it by `p·(m − i + 1)/i`.
        let mut cofactor = ring.small(1);
        let mut exponent = 0;
        for i in 1..=self.degree {
            let mut unit = BigUint::from(i);
            // The exponent is i less that of p in i!, and so is never negative.
            exponent = exponent + 1 - cx.remove_powers(&mut unit, &self.p.into())?;
            let inverse = ring.inverse(&ring.element(&unit.into(), cx)?, cx)?;
            let factor = ring.element(&(self.m - (i - 1)).into(), cx)?;
            cofactor = ring.mul_cold(&ring.mul_cold(&cofactor, &factor), &inverse);
            let power = ring.pow(&ring.small(self.p), &exponent.into(), &mut cx.meter)?;
            weights.push(ring.mul_cold(&cofactor, &power));
        }
        Ok(weights)
    }

    fn apply_weights(
        &self,
        sums: &mut [R::Element],
        weights: &[R::Element],
        cx: &mut Context,
    ) -> Result<()> {
        for (sum, weight) in sums.iter_mut().zip(weights) {
            cx.meter.spend(self.prices.product)?;
            *sum = self.ring.mul_cold(sum, weight);
        }
        Ok(())
    }

    /// `Σ_i coefficient_i · t^i`, by Horner's rule.
    fn evaluate(
        &self,
        coefficients: &[R::Element],
        t: &BigInt,
        cx: &mut Context,
    ) -> Result<R::Element> {
        let ring = self.ring;
        let t = ring.element(t, cx)?;
        let mut value = ring.small(0);
        for coefficient in coefficients.iter().rev() {
            cx.meter.spend(self.prices.product)?;
            value = ring.add_cold(&ring.mul_cold(&value, &t), coefficient);
        }
        Ok(value)
    }

    /// The sum of a polynomial over all t below `end`.
    fn sum_below(
        &self,
        coefficients: &[R::Element],
        end: &BigInt,
        cx: &mut Context,
    ) -> Result<R::Element> {
        let ring = self.ring;
        let degree = u32::try_from(self.degree).or(Err(Error::PowerTooHigh))?;
        let ends = [BigInt::ZERO, end.clone()];
        let sums = SumTriangle::new(degree, &ends, Some(&ring.modulus())).sums(cx)?;
        let mut total = ring.small(0);
        for (coefficient, sum) in coefficients.iter().zip(&sums) {
            total = ring.add_cold(&total, &ring.mul_cold(coefficient, &ring.element(sum, cx)?));
        }
        Ok(total)
    }
}

/// The share of the squarings in a weight's power of p that are priced as long products.
const LONG_SQUARING_SHARE: f64 = 1.0 / 4.0;

/// The products that make a weight, beside its power of p.
const WEIGHT_PRODUCTS: f64 = 3.0;

/// The products that each end takes for each coefficient.
const END_PRODUCTS: f64 = 4.0;

/// Inverting a word in the ring is priced as a word's own inverse, and so many products by a word.
const INVERSE_SCALINGS: f64 = 4.0;

/// The rows of coefficients that are held beside one for each end: `g_p` and the weights.
const SHARED_ROWS: f64 = 2.0;

/// The cost of [`sums`] for so many ends.
pub fn cost(PrimePower { p, e }: PrimePower<u64>, m: &BigUint, q: &BigUint, ends: f64) -> Cost {
    let p = p as f64;
    let coefficients = degree(m, e) as f64 + 1.0;
    let prices = RingPrices::unrolled(q);

    // A coefficient takes a step for each residue.
    let steps = p * step_price(prices);
    let products = log2(coefficients) * LONG_SQUARING_SHARE + WEIGHT_PRODUCTS + END_PRODUCTS * ends;
    // Its weight inverts a word.
    let inverse = RingPrices::new(u64::BITS.into()).inverse + INVERSE_SCALINGS * prices.scaling;
    let each = steps + products * prices.product + inverse;
    let work = p * power_price(p, m, prices) + coefficients * each;

    let table = powers_cost(p.min(longest_table(prices)), m.bits(), prices);
    let rows_bits = (SHARED_ROWS + ends) * coefficients * prices.element_bits;
    let widest = [BigInt::ZERO, q.clone().into()];
    let triangle = SumTriangle::new((coefficients - 1.0) as u32, &widest, Some(q)).cost();
    (table.building + Cost::work(work) + triangle.times(ends)).holding(table.held + rows_bits)
}

/// The price of a product by a word, and a sum.
fn step_price(prices: RingPrices) -> f64 {
    prices.scaling + prices.pass
}

/// The average price of one power up to `p^m`, once the table is built.
fn power_price(p: f64, m: &BigUint, prices: RingPrices) -> f64 {
    let share_past_table = (1.0 - longest_table(prices) / p).max(0.0);
    prices.product + share_past_table * prices.power(m.bits())
}
