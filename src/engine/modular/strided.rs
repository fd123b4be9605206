//! `Σ_(t<T) r^t·f(t)` modulo `p^e` for a unit r, with no division, however high the degree of f.
//!
//! Take the terms s = p at a time. Modulo `p^e`, `g(i) = Σ_(a<s) r^a·f(a + s·i)` is a polynomial of
//! degree below e, since each further power of i comes with a factor p. If f itself has such a
//! degree, s = 1 will do. Then
//!
//! ```text
//! Σ_(i<I) R^i·g(i) = Σ_j Δ^j g(0) · [x^j] Σ_(i<I) (R + R·x)^i        R = r^s
//! ```
//!
//! and that geometric series is summed by doubling.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};

use super::sequence_sums;
use crate::arith::lanes::Backend;
use crate::arith::long::context::Context;
use crate::arith::ring::{Arithmetic, Big, Ring, RingPrices};
use crate::arith::series;
use crate::arith::word::logarithm::float;
use crate::engine::sequence;
use crate::engine::sequence::polynomial_tree::{Linear, PolynomialTree};
use crate::error::Result;
use crate::job::meter::Cost;

/// s, and more than the degree of g.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Strided {
    stride: u64,
    n: u64,
}

impl Strided {
    pub fn new(f: &PolynomialTree, p: u64, e: u64) -> Self {
        if f.degree() < e as f64 {
            Self {
                stride: 1,
                n: f.degree() as u64 + 1,
            }
        } else {
            Self { stride: p, n: e }
        }
    }

    pub(crate) fn sum(
        self,
        f: &PolynomialTree,
        r: &BigUint,
        count: &BigInt,
        q: &BigUint,
        cx: &mut Context,
    ) -> Result<BigUint> {
        let (Self { stride, n }, ring) = (self, &Big::new(q, cx)?);
        let (strides, rest) = cx.div_rem(count.magnitude(), &stride.into())?;
        let (big_r, pass) = (
            ring.pow(r, &stride.into(), &mut cx.meter)?,
            RingPrices::new(q.bits()).pass,
        );
        let ranges: Vec<_> = (0..n)
            .map(|i| stride.saturating_mul(i)..stride.saturating_mul(i + 1))
            .collect();
        let mut g = sequence_sums::totals(f, r, &ranges, q, cx)?;
        let (inverse, mut scale) = (ring.inverse(&big_r, cx)?, ring.small(1));
        for value in &mut g {
            cx.meter.spend(pass)?;
            (*value, scale) = (ring.mul(value, &scale), ring.mul(&scale, &inverse));
        }
        for i in (1..g.len()).flat_map(|level| (level..n as usize).rev()) {
            cx.meter.spend(pass)?;
            g[i] = ring.sub(&g[i], &g[i - 1]);
        }
        let [series, power] = geometric_series(ring, &big_r, &strides, g.len(), cx)?;
        let whole = g
            .iter()
            .zip(&series)
            .fold(BigUint::ZERO, |sum, (a, b)| ring.add(&sum, &ring.mul(a, b)));

        let start = cx.residue(&(count - BigInt::from(rest.clone())), q)?;
        let (shifted, rest) = (
            f.of(&Linear::new(1, start), cx)?,
            0..u64::try_from(rest).unwrap_or_default(),
        );
        let last = sequence_sums::totals(&shifted, r, &[rest], q, cx)?;
        let sum = ring.add(&whole, &ring.mul(&power[0], &last[0]));
        ring.finish().map(|()| sum)
    }

    pub fn cost(self, f: &PolynomialTree, count: &BigInt, q: &BigUint, backend: Backend) -> Cost {
        let modulus_bits = q.bits();
        let (stride, n, prices) = (
            self.stride as f64,
            self.n as f64,
            RingPrices::side_by_side(q, backend),
        );
        let values = sequence::cost(
            f,
            true,
            stride * n + n * prices.width * prices.width,
            prices,
        );
        // The last terms may be too far out for a table.
        let far = f.tally(&|node| {
            if let PolynomialTree::Power(_, m) = node {
                prices.power(m.bits())
            } else {
                0.0
            }
        });
        let last = sequence::cost(f, true, stride, prices)
            + Cost::work(if n > 1.0 {
                far * stride.min(float(count))
            } else {
                0.0
            });
        let one = RingPrices::new(modulus_bits);
        let doubling =
            series::cost(n, modulus_bits, backend).times(2.0) + Cost::work(n * 4.0 * one.product);
        let series =
            doubling.times(count.bits() as f64) + Cost::work(n * n * one.pass + one.inverse);
        (values + series + last)
            .holding(5.0 * series::memory(n, modulus_bits) + 128.0 * n + f.memory())
    }
}

/// With `z = R + R·x`: `Σ_(i<count) z^i` and `z^count`, to `length` coefficients.
fn geometric_series(
    ring: &Big,
    r: &BigUint,
    count: &BigUint,
    length: usize,
    cx: &mut Context,
) -> Result<[Vec<BigUint>; 2]> {
    let (q, mut sum, mut power) = (
        ring.modulus(),
        vec![BigUint::ZERO; length],
        vec![BigUint::ZERO; length],
    );
    power[0] = ring.small(1);
    let add = |sum: &mut [BigUint], other: &[BigUint]| {
        sum.iter_mut()
            .zip(other)
            .for_each(|(a, b)| *a = ring.add(a, b))
    };
    for bit in (0..count.bits()).rev() {
        let later = series::mul(&sum, &power, length, &q, cx)?;
        add(&mut sum, &later);
        power = series::mul(&power, &power, length, &q, cx)?;
        if count.bit(bit) {
            add(&mut sum, &power);
            power = series::mul(&power, &[r.clone(), r.clone()], length, &q, cx)?;
        }
    }
    Ok([sum, power])
}
