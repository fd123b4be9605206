//! Bernoulli numbers, and the polynomials that come from them, for m ≥ 1.

use super::{ResidueRows, RingRow};
use crate::arith::long::context::Context;
use crate::arith::series::Series;
use crate::numbers::{denominator_primes, linear_factors};

impl<A: Series> ResidueRows<'_, A> {
    /// `x^(2k)` over `4^k·(2k + shift)!`, for k below `count`: `cosh(x/2)`, or `sinh(x/2)` over
    /// x/2.
    fn hyperbolic(&self, shift: usize, count: usize, cx: &mut Context) -> RingRow<A> {
        let quarters = self.powers_of(
            &self.ring.mul_cold(&self.inverses[2], &self.inverses[2]),
            count,
            cx,
        )?;
        self.each(count, cx, |k| {
            self.ring
                .mul_cold(&quarters[k], &self.inverses[2 * k + shift])
        })
    }

    /// `B_j/j!` for j up to m. The even ones are the series of `(x/2)·coth(x/2)`.
    fn bernoulli_series(&self, cx: &mut Context) -> RingRow<A> {
        let count = self.m / 2 + 1;
        let even = self.ring.divide(
            &self.hyperbolic(0, count, cx)?,
            &self.hyperbolic(1, count, cx)?,
            count,
            cx,
        )?;
        self.each(self.m + 1, cx, |j| match j {
            1 => self.signed(1, &self.inverses[2]),
            _ if j % 2 == 1 => self.ring.small(0),
            _ => even[j / 2].clone(),
        })
    }

    pub fn bernoulli(&self, cx: &mut Context) -> RingRow<A> {
        let series = self.bernoulli_series(cx)?;
        self.each(self.m + 1, cx, |j| {
            self.ring.mul_cold(&series[j], &self.factorials[j])
        })
    }

    /// The coefficient of `n^i` in `S_m` is `m!/i!·(−1)^j·B_j/j!`, with `j = m + 1 − i`.
    pub fn expanded(&self, cx: &mut Context) -> RingRow<A> {
        let (ring, series, top) = (self.ring, self.bernoulli_series(cx)?, self.m + 1);
        let scale = |i| ring.mul_cold(&self.factorials[self.m], &self.inverses[i]);
        self.each(top + 1, cx, |i| {
            if i == 0 {
                ring.small(0)
            } else {
                ring.mul_cold(&scale(i), &self.signed(top - i, &series[top - i]))
            }
        })
    }

    /// `S_m` times its denominator, without its linear factors.
    pub fn last_factor(&self, cx: &mut Context) -> RingRow<A> {
        let (ring, (zeros, leading)) = (self.ring, linear_factors(self.m as u32));
        let primes = denominator_primes(self.m as u32, &mut cx.meter)?;
        let scale = primes
            .iter()
            .fold(ring.small(self.m as u64 + 1), |scale, &p| {
                ring.mul_cold(&scale, &ring.small(p))
            });
        let mut rest = self.expanded(cx)?.split_off(zeros);
        for a in leading.iter().map(|&a| ring.small(a)) {
            let mut previous = ring.small(0);
            rest = self.each(rest.len() - 1, cx, |i| {
                previous = ring.sub_cold(&rest[i], &ring.mul_cold(&a, &previous));
                previous.clone()
            })?;
        }
        self.each(rest.len(), cx, |i| ring.mul_cold(&rest[i], &scale))
    }

    /// `f_1` to `f_h`, each times `ratio^(j−1)`. In `y = (n + ½)² = N + ¼`, and apart from a
    /// constant,
    ///
    /// ```text
    /// Σ_j f_j·N^j = c·m! · Σ_(i≥1) β_(h−i)·y^i/(m + 1 − 2(h−i))!        Σ_k β_k·x^(2k) = (x/2)/sinh(x/2)
    /// ```
    ///
    /// where c is 2 for odd m and 1 for even m. The shift by ¼ is one product.
    pub fn faulhaber(&self, ratio: u64, cx: &mut Context) -> RingRow<A> {
        let (ring, m, h) = (self.ring, self.m, self.m.div_ceil(2));
        let beta = ring.divide(&[ring.small(1)], &self.hyperbolic(1, h, cx)?, h, cx)?;
        let falling = self.each(h, cx, |k| {
            ring.mul_cold(
                &ring.mul_cold(&beta[k], &self.inverses[m + 1 - 2 * k]),
                &self.factorials[h - k],
            )
        })?;
        let quarters =
            self.powers_of(&ring.mul_cold(&self.inverses[2], &self.inverses[2]), h, cx)?;
        let shifted = ring.convolve(
            &falling,
            &self.each(h, cx, |k| ring.mul_cold(&quarters[k], &self.inverses[k]))?,
            h,
            cx,
        )?;
        let (scale, ratios) = (
            ring.mul_cold(&self.factorials[m], &ring.small(1 + m as u64 % 2)),
            self.powers_of(&ring.small(ratio), h, cx)?,
        );
        self.each(h, cx, |i| {
            ring.mul_cold(
                &ring.mul_cold(&shifted[h - 1 - i], &self.inverses[i + 1]),
                &ring.mul_cold(&scale, &ratios[i]),
            )
        })
    }
}
