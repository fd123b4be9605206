//! Bernoulli numbers, and the polynomials that come from them, for m ≥ 1.

use super::residues::{ResidueRows, RingRow};
use crate::error::Result;
use crate::numbers::denominator_primes;
use crate::numbers::expanded::LinearFactors;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::series::Series;

impl<A: Series> ResidueRows<'_, A> {
    fn half(&self) -> &A::Element {
        &self.inverse_factorials[2]
    }

    /// `1/4^k` for k below `count`.
    fn powers_of_a_quarter(&self, count: usize, cx: &mut Context) -> Result<RingRow<A>> {
        let quarter = self.ring.mul_cold(self.half(), self.half());
        self.powers_of(&quarter, count, cx)
    }

    /// The first `count` terms of `Σ_k x^(2k)/(4^k·(2k + shift)!)`, as a series in x². That is
    /// `cosh(x/2)` for a shift of 0, and `sinh(x/2)/(x/2)` for a shift of 1.
    fn hyperbolic(&self, shift: usize, count: usize, cx: &mut Context) -> Result<RingRow<A>> {
        let quarters = self.powers_of_a_quarter(count, cx)?;
        self.tabulate(count, cx, |k| {
            self.over_factorial(&quarters[k], 2 * k + shift)
        })
    }

    /// `B_j/j!` for j up to m. The even ones are the series of `(x/2)·coth(x/2)`.
    fn bernoulli_series(&self, cx: &mut Context) -> Result<RingRow<A>> {
        let count = self.m / 2 + 1;
        let even = {
            let cosh = self.hyperbolic(0, count, cx)?;
            let sinh = self.hyperbolic(1, count, cx)?;
            self.ring.divide(&cosh, &sinh, count, cx)?
        };
        self.tabulate(self.m + 1, cx, |j| match j {
            1 => self.negated(self.half()),
            _ if j % 2 == 1 => self.ring.small(0),
            _ => even[j / 2].clone(),
        })
    }

    /// `B_0` to `B_m`.
    pub fn bernoulli(&self, cx: &mut Context) -> Result<RingRow<A>> {
        let series = self.bernoulli_series(cx)?;
        self.tabulate(self.m + 1, cx, |j| {
            self.ring.mul_cold(&series[j], &self.factorials[j])
        })
    }

    /// The sums of `k^0` to `k^m` over `a ≤ k < b`, for the `ends` a and b. They have the series
    ///
    /// ```text
    /// Σ_j S_j·x^j/j! = x/(e^x − 1) · Σ_j (b^(j+1) − a^(j+1))·x^j/(j+1)!
    /// ```
    pub fn power_sums(&self, ends: &[A::Element; 2], cx: &mut Context) -> Result<RingRow<A>> {
        let ring = self.ring;
        let count = self.m + 1;
        let bernoulli = self.bernoulli_series(cx)?;
        let mut powers = ends.clone();
        let differences = self.tabulate(count, cx, |j| {
            let difference = ring.sub_cold(&powers[1], &powers[0]);
            powers = [0, 1].map(|end| ring.mul_cold(&powers[end], &ends[end]));
            self.over_factorial(&difference, j + 1)
        })?;
        let series = ring.convolve(&bernoulli, &differences, count, cx)?;
        drop((bernoulli, differences));
        self.tabulate(count, cx, |j| {
            ring.mul_cold(&series[j], &self.factorials[j])
        })
    }

    /// `S_m` from n^0 up. For i ≥ 1, the coefficient of `n^i` is `m!/i!·(−1)^j·B_j/j!`, with
    /// `j = m + 1 − i`.
    pub fn expanded(&self, cx: &mut Context) -> Result<RingRow<A>> {
        let series = self.bernoulli_series(cx)?;
        let degree = self.m + 1;
        self.tabulate(degree + 1, cx, |i| {
            if i == 0 {
                return self.ring.small(0);
            }
            let j = degree - i;
            let scale = self.over_factorial(&self.factorials[self.m], i);
            self.ring.mul_cold(&scale, &self.signed(j, &series[j]))
        })
    }

    /// `S_m` times its denominator, without its linear factors.
    pub fn last_factor(&self, cx: &mut Context) -> Result<RingRow<A>> {
        let ring = self.ring;
        let mut denominator = ring.small(self.m as u64 + 1);
        for p in denominator_primes(self.m as u32, &mut cx.meter)? {
            denominator = ring.mul_cold(&denominator, &ring.small(p));
        }

        let factors = LinearFactors::of(self.m as u32);
        let mut rest = self.expanded(cx)?.split_off(factors.power_of_n);
        for &slope in factors.slopes {
            // The quotient by a·n + 1 has q_i = c_i − a·q_(i−1), from the constant term up.
            let slope = ring.small(slope);
            let mut previous = ring.small(0);
            rest = self.tabulate(rest.len() - 1, cx, |i| {
                previous = ring.sub_cold(&rest[i], &ring.mul_cold(&slope, &previous));
                previous.clone()
            })?;
        }
        self.tabulate(rest.len(), cx, |i| ring.mul_cold(&rest[i], &denominator))
    }

    /// `f_1` to `f_h`, each times `ratio^(j−1)`. In `y = (n + ½)² = N + ¼`, and apart from a
    /// constant,
    ///
    /// ```text
    /// Σ_j f_j·N^j = c·m! · Σ_(i≥1) β_(h−i)·y^i/(m + 1 − 2(h−i))!
    /// Σ_k β_k·x^(2k) = (x/2)/sinh(x/2)
    /// ```
    ///
    /// where c is 2 for odd m and 1 for even m.
    pub fn faulhaber(&self, ratio: u64, cx: &mut Context) -> Result<RingRow<A>> {
        let ring = self.ring;
        let m = self.m;
        let h = m.div_ceil(2);
        let beta = ring.divide(&[ring.small(1)], &self.hyperbolic(1, h, cx)?, h, cx)?;

        // If Σ a_i·y^i = Σ b_j·N^j, then j!·b_j = Σ_t (j+t)!·a_(j+t) · 1/(4^t·t!). With the highest
        // power first, that is a product with the series of e^(x/4).
        let in_y = self.tabulate(h, cx, |k| {
            let coefficient = self.over_factorial(&beta[k], m + 1 - 2 * k);
            ring.mul_cold(&coefficient, &self.factorials[h - k])
        })?;
        let quarters = self.powers_of_a_quarter(h, cx)?;
        let exponential = self.tabulate(h, cx, |t| self.over_factorial(&quarters[t], t))?;
        let in_n = ring.convolve(&in_y, &exponential, h, cx)?;
        drop(exponential);

        let c = if m % 2 == 1 { 2 } else { 1 };
        let scale = ring.mul_cold(&self.factorials[m], &ring.small(c));
        let ratios = self.powers_of(&ring.small(ratio), h, cx)?;
        self.tabulate(h, cx, |i| {
            let j = i + 1;
            let coefficient = self.over_factorial(&in_n[h - j], j);
            ring.mul_cold(&coefficient, &ring.mul_cold(&scale, &ratios[i]))
        })
    }
}
