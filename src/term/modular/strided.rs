//! `Σ_(t<T) r^t·f(t)` modulo `p^e` for a unit r, with no division, however high the degree of f.
//!
//! Take the terms s = p at a time. Modulo `p^e`, `g(i) = Σ_(a<s) r^a·f(a + s·i)` is a polynomial of
//! degree below e, since each further power of i comes with a factor p. If f itself has such a
//! degree, s = 1 will do. By Newton's formula `g(i) = Σ_j Δ^j g(0)·C(i,j)`, and `C(i,j)` is the
//! coefficient of `x^j` in `(1 + x)^i`. So I whole strides sum to
//!
//! ```text
//! Σ_(i<I) R^i·g(i) = Σ_j Δ^j g(0) · [x^j] Σ_(i<I) (R + R·x)^i        R = r^s
//! ```
//!
//! and that geometric series is summed by doubling. Fewer than s terms are then left to add.
//!
//! For example, take `2^t·t²` modulo 3. Then s = 3, R = 8 ≡ −1, and g is the constant
//! `0 + 2 + 16 ≡ 0`. So the whole strides sum to 0, and only the last T mod 3 terms count.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};

use crate::arith::logarithm::float;
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::job::meter::Cost;
use crate::term::arith::differences::to_differences;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::{Arithmetic, Big, Ring};
use crate::tuned::arith::series;
use crate::tuned::engine::modular::part::PrimePower;
use crate::tuned::engine::modular::sequence_sums;
use crate::tuned::engine::sequence;
use crate::tuned::engine::sequence::polynomial_tree::{Linear, PolynomialTree};

/// A way to group the terms, so that the groups' sums are a short polynomial.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Strides {
    /// s, the number of terms in a stride.
    length: u64,
    /// The number of values that determine g, which is more than its degree.
    nodes: u64,
}

impl Strides {
    pub fn new(f: &PolynomialTree, PrimePower { p, e }: PrimePower<u64>) -> Self {
        if f.degree() < e {
            Self {
                length: 1,
                nodes: f.nodes(),
            }
        } else {
            Self {
                length: p,
                nodes: e,
            }
        }
    }

    /// The sum of `count` terms, in `0..q`.
    pub(crate) fn sum(
        self,
        f: &PolynomialTree,
        r: &BigUint,
        count: &BigInt,
        q: &BigUint,
        cx: &mut Context,
    ) -> Result<BigUint> {
        let ring = &Big::new(q, cx)?;
        let (strides, leftover) = cx.div_rem(count.magnitude(), &self.length.into())?;
        let stride_ratio = ring.pow(r, &self.length.into(), &mut cx.meter)?;

        // The whole strides, by the formula above.
        let differences = self.differences(ring, f, r, &stride_ratio, cx)?;
        let series = GeometricSeries::new(ring, &stride_ratio, &strides, differences.len(), cx)?;
        let mut whole = BigUint::ZERO;
        for (difference, coefficient) in differences.iter().zip(&series.sum) {
            whole = ring.add(&whole, &ring.mul(difference, coefficient));
        }

        // The leftover terms begin at t = s·I, where `r^t` is `R^I`.
        let start = cx.residue(&(count - BigInt::from(leftover.clone())), q)?;
        let shifted = f.of(&Linear::new(1, start), cx)?;
        let leftover = u64::try_from(leftover).unwrap_or_default();
        let last = sequence_sums::total(&shifted, r, leftover, q, cx)?;
        let sum = ring.add(&whole, &ring.mul(&series.next_power[0], &last));
        ring.finish()?;
        Ok(sum)
    }

    /// `Δ^j g(0)`, for each j below the number of nodes.
    fn differences(
        self,
        ring: &Big,
        f: &PolynomialTree,
        r: &BigUint,
        stride_ratio: &BigUint,
        cx: &mut Context,
    ) -> Result<Vec<BigUint>> {
        let q = &ring.modulus();
        let pass = RingPrices::new(q.bits()).pass;

        // Stride i sums to `R^i·g(i)`, so it is divided by `R^i`.
        let stride = |i: u64| self.length.saturating_mul(i)..self.length.saturating_mul(i + 1);
        let strides: Vec<_> = (0..self.nodes).map(stride).collect();
        let mut g = sequence_sums::totals(f, r, &strides, q, cx)?;
        let inverse = ring.inverse(stride_ratio, cx)?;
        let mut scale = ring.small(1);
        for value in &mut g {
            cx.meter.spend(pass)?;
            *value = ring.mul(value, &scale);
            scale = ring.mul(&scale, &inverse);
        }

        to_differences(&mut g, |value, before| {
            *value = ring.sub(value, before);
            cx.meter.spend(pass)
        })?;
        Ok(g)
    }
}

/// A geometric series in `z = R + R·x`. Both fields are the first coefficients of a series in x.
struct GeometricSeries {
    /// `Σ_(i<count) z^i`.
    sum: Vec<BigUint>,
    /// `z^count`.
    next_power: Vec<BigUint>,
}

impl GeometricSeries {
    /// Follows the bits of `count` from the top, and keeps `length` coefficients.
    fn new(
        ring: &Big,
        ratio: &BigUint,
        count: &BigUint,
        length: usize,
        cx: &mut Context,
    ) -> Result<Self> {
        let q = &ring.modulus();
        let z = [ratio.clone(), ratio.clone()];
        let mut sum = vec![BigUint::ZERO; length];
        let mut next_power = vec![BigUint::ZERO; length];
        next_power[0] = ring.small(1);
        for bit in (0..count.bits()).rev() {
            // From n terms to 2n: the second half is the first half times `z^n`.
            let second_half = series::mul(&sum, &next_power, length, q, cx)?;
            add_series(ring, &mut sum, &second_half);
            next_power = series::mul(&next_power, &next_power, length, q, cx)?;
            // From 2n terms to 2n + 1.
            if count.bit(bit) {
                add_series(ring, &mut sum, &next_power);
                next_power = series::mul(&next_power, &z, length, q, cx)?;
            }
        }
        Ok(Self { sum, next_power })
    }
}

fn add_series(ring: &Big, sum: &mut [BigUint], addend: &[BigUint]) {
    for (a, b) in sum.iter_mut().zip(addend) {
        *a = ring.add(a, b);
    }
}

/// The products of whole series that one doubling takes.
const DOUBLING_SERIES_PRODUCTS: f64 = 2.0;

/// The products that are allowed for each coefficient, for a doubling's sums and its step by z.
const DOUBLING_PRODUCTS: f64 = 4.0;

/// The series that are held at once: the differences, the sum, the power, and two products.
const SERIES_HELD: f64 = 5.0;

/// The bits of one stride's range.
const RANGE_BITS: f64 = 128.0;

impl Strides {
    /// The cost of [`sum`](Self::sum).
    pub fn cost(self, f: &PolynomialTree, count: &BigInt, q: &BigUint) -> Cost {
        let length = self.length as f64;
        let nodes = self.nodes as f64;
        let prices = RingPrices::side_by_side(q);

        // Each stride is a range of its own, and pays for filling the lanes.
        let terms = length * nodes + nodes * prices.width * prices.width;
        let values = sequence::cost(f, true, terms, prices);
        let series = self.series_cost(count, q.bits());
        let leftover = self.leftover_cost(f, count, prices);
        let held = SERIES_HELD * series::memory(nodes, q.bits()) + RANGE_BITS * nodes + f.memory();
        (values + series + leftover).holding(held)
    }

    /// The cost of the differences and of the geometric series.
    fn series_cost(self, count: &BigInt, modulus_bits: u64) -> Cost {
        let nodes = self.nodes as f64;
        let prices = RingPrices::new(modulus_bits);
        let doubling = series::cost(nodes, modulus_bits).times(DOUBLING_SERIES_PRODUCTS)
            + Cost::work(nodes * DOUBLING_PRODUCTS * prices.product);
        let differences = Cost::work(nodes * nodes * prices.pass + prices.inverse);
        doubling.times(count.bits() as f64) + differences
    }

    /// The cost of the terms after the last whole stride.
    fn leftover_cost(self, f: &PolynomialTree, count: &BigInt, prices: RingPrices) -> Cost {
        let length = self.length as f64;
        let adding = sequence::cost(f, true, length, prices);
        if self.nodes <= 1 {
            return adding;
        }
        // These terms may be too far out for a table, and then each power is an exponentiation.
        let powers_price = f.tally(&|node| match node {
            PolynomialTree::Power(_, m) => prices.power(m.bits()),
            _ => 0.0,
        });
        adding + Cost::work(powers_price * length.min(float(count)))
    }
}
