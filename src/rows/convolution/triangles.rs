//! Stirling, Eulerian and central factorial numbers, for m ≥ 1.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::{ResidueRows, RingRow};
use crate::arith::long::context::Context;
use crate::arith::series::Series;
use crate::engine::sequence::Powers;
use crate::error::Result;

impl<A: Series> ResidueRows<'_, A> {
    /// `j^m` for j below `count`.
    fn powers(&self, count: usize, cx: &mut Context) -> RingRow<A> {
        let (ring, table) = (
            self.ring,
            Powers::new(self.ring, self.prices, &self.m.into(), count as u32, cx)?,
        );
        self.each(count, cx, |j| {
            ring.enter(
                #[inline(always)]
                || table.get(ring, |_| j as i64),
            )
        })
    }

    /// `s(m,k) = Σ_j j^m/j! · (−1)^(k−j)/(k−j)!`, for k below `count ≤ m + 1`.
    pub fn stirling(&self, count: usize, cx: &mut Context) -> RingRow<A> {
        let powers = self.powers(count, cx)?;
        let left = self.each(count, cx, |j| {
            self.ring.mul_cold(&powers[j], &self.inverses[j])
        })?;
        drop(powers);
        self.ring.convolve(
            &left,
            &self.each(count, cx, |j| self.signed(j, &self.inverses[j]))?,
            count,
            cx,
        )
    }

    /// `a(m,k) = Σ_j (−1)^j·C(m+1, j)·(k+1−j)^m`, for the first half of the row.
    pub fn eulerian(&self, cx: &mut Context) -> RingRow<A> {
        let (ring, top, half) = (self.ring, self.m + 1, self.m.div_ceil(2));
        let binomial = |j| {
            ring.mul_cold(
                &self.factorials[top],
                &ring.mul_cold(&self.inverses[j], &self.inverses[top - j]),
            )
        };
        let binomials = self.each(half, cx, |j| self.signed(j, &binomial(j)))?;
        ring.convolve(&binomials, &self.powers(half + 1, cx)?[1..], half, cx)
    }

    /// `c(h,k)` is the coefficient of `x^(h−k)` in `1/Π_(j≤k) (1 − j²x)`. One inverse gives that
    /// series for k = h, and the others come from multiplying the factors back in, by halves.
    pub fn central_factorial(&self, cx: &mut Context) -> RingRow<A> {
        let count = self.m.div_ceil(2) + 1;
        let all = self.unwind(0..count, &[], &mut Vec::new(), cx)?;
        let (series, mut row) = (
            self.ring.divide(&[self.ring.small(1)], &all, count, cx)?,
            Vec::with_capacity(count),
        );
        self.unwind(0..count, &series, &mut row, cx)?;
        row.reverse();
        Ok(row)
    }

    /// `Π (1 − j²x)` over a range. Given the `window` of the series for its last k, from `x^(h−k)`
    /// on, it also pushes the range's entries, last first.
    fn unwind(
        &self,
        range: Range<usize>,
        window: &[A::Element],
        row: &mut Vec<A::Element>,
        cx: &mut Context,
    ) -> Result<Vec<A::Element>> {
        let (ring, middle) = (self.ring, range.start.midpoint(range.end));
        if range.len() == 1 {
            row.extend_from_slice(window);
            return Ok(vec![
                ring.small(1),
                self.signed(1, &ring.small((middle as u64).pow(2))),
            ]);
        }
        let upper = (range.end - middle).min(window.len());
        let right = self.unwind(middle..range.end, &window[..upper], row, cx)?;
        let lower = if window.is_empty() {
            Vec::new()
        } else {
            ring.convolve(window, &right, window.len(), cx)?
        };
        let left = self.unwind(range.start..middle, &lower[upper..], row, cx)?;
        ring.convolve(&left, &right, range.len() + 1, cx)
    }
}
