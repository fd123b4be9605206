//! Stirling, Eulerian and central factorial numbers, for m ≥ 1.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::residues::{ResidueRows, RingRow};
use crate::error::Result;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::series::Series;
use crate::tuned::engine::sequence::SievedPowers;

impl<A: Series> ResidueRows<'_, A> {
    /// `j^m` for j below `count`.
    fn mth_powers(&self, count: usize, cx: &mut Context) -> Result<RingRow<A>> {
        let ring = self.ring;
        let table = SievedPowers::new(ring, self.prices, &self.m.into(), count as u32, cx)?;
        self.tabulate(count, cx, |j| {
            ring.enter(
                #[inline(always)]
                || table.get(ring, |_| j as i64),
            )
        })
    }

    /// `s(m,k) = Σ_j j^m/j! · (−1)^(k−j)/(k−j)!`, for k below `count ≤ m + 1`.
    pub fn stirling(&self, count: usize, cx: &mut Context) -> Result<RingRow<A>> {
        let powers = self.mth_powers(count, cx)?;
        let scaled_powers = self.tabulate(count, cx, |j| self.over_factorial(&powers[j], j))?;
        drop(powers);
        let alternating =
            self.tabulate(count, cx, |j| self.signed(j, &self.inverse_factorials[j]))?;
        self.ring.convolve(&scaled_powers, &alternating, count, cx)
    }

    /// `a(m,k) = Σ_j (−1)^j·C(m+1, j)·(k+1−j)^m`, for the first half of the row.
    pub fn eulerian(&self, cx: &mut Context) -> Result<RingRow<A>> {
        let top = self.m + 1;
        let half = self.m.div_ceil(2);
        let binomials = self.tabulate(half, cx, |j| {
            let falling = self.over_factorial(&self.factorials[top], top - j);
            self.signed(j, &self.over_factorial(&falling, j))
        })?;
        let powers = self.mth_powers(half + 1, cx)?;
        self.ring.convolve(&binomials, &powers[1..], half, cx)
    }

    /// `c(h,k)` is the coefficient of `x^(h−k)` in the series `G_k = 1/Π_(j≤k) (1 − j²x)`.
    ///
    /// One inverse gives `G_h`, and the others come from multiplying the factors back in, by
    /// halves.
    pub fn central_factorial(&self, cx: &mut Context) -> Result<RingRow<A>> {
        let count = self.m.div_ceil(2) + 1;
        let all_factors = self.unwind(0..count, &[], &mut Vec::new(), cx)?;
        let one = [self.ring.small(1)];
        let last_series = self.ring.divide(&one, &all_factors, count, cx)?;

        let mut row = Vec::with_capacity(count);
        self.unwind(0..count, &last_series, &mut row, cx)?;
        row.reverse();
        Ok(row)
    }

    /// Returns `Π (1 − j²x)` over the j in a range.
    ///
    /// Unless `window` is empty, it also pushes `c(h,k)` on to `row` for each k in the range, last
    /// first. The window is then as long as the range, and holds the coefficients of `G_k` from
    /// `x^(h−k)` up, for the last k in the range.
    fn unwind(
        &self,
        range: Range<usize>,
        window: &[A::Element],
        row: &mut RingRow<A>,
        cx: &mut Context,
    ) -> Result<RingRow<A>> {
        let ring = self.ring;
        if range.len() == 1 {
            row.extend_from_slice(window);
            let square = ring.small((range.start as u64).pow(2));
            return Ok(vec![ring.small(1), self.negated(&square)]);
        }

        // The upper half has the same last k, so its window is the start of this one.
        let middle = range.start.midpoint(range.end);
        let upper_length = (range.end - middle).min(window.len());
        let upper = self.unwind(middle..range.end, &window[..upper_length], row, cx)?;

        // Multiplying by the upper half's factors gives the series for the lower half's last k.
        // The first coefficients lack terms from before the window, but they are not wanted.
        let product = if window.is_empty() {
            Vec::new()
        } else {
            ring.convolve(window, &upper, window.len(), cx)?
        };
        let lower = self.unwind(range.start..middle, &product[upper_length..], row, cx)?;
        ring.convolve(&lower, &upper, range.len() + 1, cx)
    }
}
