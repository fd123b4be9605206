//! Sums of any length, by Lagrange's interpolation through the first running totals.
//!
//! Each result is a fraction. Its denominator has no prime factor above n, apart from those of the
//! ratio.

use alloc::{vec, vec::Vec};

use num_bigint::BigUint;

use super::polynomial_tree::PolynomialTree;
use super::weights::{self, Weights};
use super::{Sequence, pieces};
use crate::arith::long::context::Context;
use crate::arith::ring::{Arithmetic, RingPrices};
use crate::error::Result;
use crate::job::meter::Cost;

/// The three formulas below.
#[derive(Clone, Copy, PartialEq)]
pub enum Interpolation {
    Polynomial,
    Geometric,
    /// With whether the power is odd.
    Symmetric(bool),
}

impl<A: Arithmetic> Sequence<'_, A> {
    /// `slope·j + x + shift`.
    fn line(&self, slope: i8, x: &A::Element, shift: i64) -> [A::Element; 2] {
        let ring = self.ring;
        let signed = |x: i64| {
            let magnitude = self.ring.small(x.unsigned_abs());
            if x < 0 {
                ring.sub_cold(&self.ring.small(0), &magnitude)
            } else {
                magnitude
            }
        };
        [signed(slope.into()), ring.add_cold(x, &signed(shift))]
    }

    /// `a_j = −(n−j+1)·(T−j+1)` and `b_j = j·r·(T−j)`. With Lagrange's basis `L_j` on the nodes 0
    /// to n, that makes `w_j = (−1)^n·n!²·r^n · L_j(T)/r^j`.
    fn lagrange(&self, n: u64, count: &A::Element, r: &A::Element) -> Weights<A::Element> {
        let zero = self.ring.small(0);
        let a = vec![
            self.line(1, &zero, -(n as i64) - 1),
            self.line(-1, count, 1),
        ];
        Weights {
            a,
            b: vec![[r.clone(), zero], self.line(-1, count, 0)],
        }
    }

    /// The sum of `count` values, if they are those of a polynomial of degree below n. The `L_j`
    /// add up to 1.
    pub fn polynomial(
        &self,
        n: u64,
        count: &A::Element,
        cx: &mut Context,
    ) -> Result<[A::Element; 2]> {
        let run = self
            .weighted(n, &[self.lagrange(n, count, &self.ring.small(1))], cx)?
            .remove(0);
        Ok([run.weighted, run.weight])
    }

    /// For f of degree below n, one polynomial G has `r·G(t+1) − G(t) = f(t)`. The sum is
    /// `r^T·G(T) − G(0)`, and
    ///
    /// ```text
    /// (r−1)^n·G(0) = −r^n · Σ_j (−1)^j·C(n,j)·y_j/r^j        G(j) = (y_j + G(0))/r^j
    /// ```
    ///
    /// This gives `(r−1)^n·G` at T and at 0, and their denominator.
    pub fn geometric(
        &self,
        n: u64,
        count: &A::Element,
        cx: &mut Context,
    ) -> Result<[A::Element; 3]> {
        let (ring, zero, one) = (self.ring, self.ring.small(0), self.ring.small(1));
        let r = self.ratio.as_ref().unwrap_or(&one);
        let binomial = Weights {
            a: vec![self.line(1, &zero, -(n as i64) - 1)],
            b: vec![[r.clone(), zero.clone()]],
        };
        let runs = self.weighted(n, &[binomial, self.lagrange(n, count, r)], cx)?;
        let mut power = |x: &A::Element| ring.pow(x, &BigUint::from(n), &mut cx.meter);
        let (r_n, minus_r_n, gap_n) = (
            power(r)?,
            power(&ring.sub_cold(&zero, r))?,
            power(&ring.sub_cold(r, &one))?,
        );
        // The first is over F = n!·r^n, and the second over F³.
        let (f, first) = (
            &runs[0].b,
            ring.sub_cold(&zero, &ring.mul_cold(&runs[0].weighted, &r_n)),
        );
        let last = ring.add_cold(
            &ring.mul_cold(&ring.mul_cold(&gap_n, f), &runs[1].weighted),
            &ring.mul_cold(&first, &runs[1].weight),
        );
        let square = ring.mul_cold(f, f);
        Ok([
            ring.mul_cold(&last, &minus_r_n),
            ring.mul_cold(&first, &square),
            ring.mul_cold(&square, f),
        ])
    }

    /// `S_m` at each of `ends`, over one denominator, by the [recurrence](crate::engine::power) in
    /// n(n+1). The values must be `(t+1)^m`. For odd m, two more lines put `e_j` into the weights,
    /// which then add up to the denominator.
    pub fn symmetric(
        &self,
        m: u64,
        ends: &[A::Element],
        cx: &mut Context,
    ) -> Result<(Vec<A::Element>, A::Element)> {
        let (ring, h, odd, zero) = (self.ring, m.div_ceil(2), m % 2 == 1, self.ring.small(0));
        let plain = |slope, shift| self.line(slope, &zero, shift);
        let weights = |n: &A::Element| {
            // d_j = (n − j)·(n + j + 1).
            let mut a = vec![
                plain(1, -(h as i64) - 1),
                self.line(-1, n, 1),
                self.line(1, n, 0),
            ];
            let mut b = vec![
                plain(1, h as i64 + 1),
                self.line(-1, n, 0),
                self.line(1, n, 1),
            ];
            a.extend(odd.then(|| plain(2, 1)));
            b.extend(odd.then(|| plain(2, -1)));
            Weights { a, b }
        };
        let runs = self.weighted(h, &ends.iter().map(weights).collect::<Vec<_>>(), cx)?;
        // (−1)^h·h!·(2h+1)! is the product of −j·2j·(2j+1).
        let denominator = match odd {
            true => runs[0].weight.clone(),
            false => self.product_of_lines(h, &vec![plain(-1, 0), plain(2, 0), plain(2, 1)], cx)?,
        };
        let g = |n: &A::Element| {
            if odd {
                self.ring.small(1)
            } else {
                self.line(0, &ring.add_cold(n, n), 1)[1].clone()
            }
        };
        Ok((
            runs.into_iter()
                .zip(ends)
                .map(|(run, n)| ring.mul_cold(&run.weighted, &g(n)))
                .collect(),
            denominator,
        ))
    }
}

/// The cost of a new sequence, and of interpolating through n values at so many ends.
pub fn cost(
    kind: Interpolation,
    f: &PolynomialTree,
    n: f64,
    ends: f64,
    prices: RingPrices,
) -> Cost {
    let (runs, step) = match kind {
        Interpolation::Polynomial => (1.0, weights::price(4.0, prices)),
        Interpolation::Geometric => (
            2.0,
            weights::price(2.0, prices) + weights::price(4.0, prices),
        ),
        Interpolation::Symmetric(true) => (ends, ends * weights::price(8.0, prices)),
        Interpolation::Symmetric(false) => (
            ends,
            ends * weights::price(6.0, prices) + prices.product + 3.0 * prices.pass,
        ),
    };
    // A run has 16 elements for its lines, 14 while it steps, and 4 for each piece.
    let memory = runs * (40.0 + 5.0 * pieces(n, prices)) * prices.width * prices.element_bits;
    let steps = n + pieces(n, prices) * prices.width * (12.0 + 2.0 * prices.width);
    (super::cost(f, kind == Interpolation::Geometric, n, prices) + Cost::work(steps * step))
        .holding(memory)
}
