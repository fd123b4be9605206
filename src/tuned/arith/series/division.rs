//! Quotients of power series, by Newton's iteration, in any ring that has their products.

use alloc::vec::Vec;

use crate::error::Result;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::Arithmetic;
use crate::tuned::prices::SERIES_ENTRY;

/// The price of subtracting one coefficient.
const SUBTRACTING: f64 = SERIES_ENTRY / 4.0;

/// Arithmetic in which polynomials can be multiplied.
pub(crate) trait Series: Arithmetic {
    /// The first `length` coefficients of `a·b`.
    fn convolve(
        &self,
        a: &[Self::Element],
        b: &[Self::Element],
        length: usize,
        cx: &mut Context,
    ) -> Result<Vec<Self::Element>>;

    /// `1/a`, where that must exist.
    fn reciprocal(&self, a: &Self::Element, cx: &mut Context) -> Result<Self::Element>;

    /// The first `length` coefficients of `a/b`, where b begins with 1. Newton's step doubles their
    /// number: with q and 1/b known to half the length, the rest is `(a − b·q)/b`.
    fn divide(
        &self,
        a: &[Self::Element],
        b: &[Self::Element],
        length: usize,
        cx: &mut Context,
    ) -> Result<Vec<Self::Element>> {
        if length <= 1 {
            return Ok(a[..length].to_vec());
        }
        let half = length.div_ceil(2);
        let inverse = self.divide(&[self.small(1)], b, half, cx)?;
        let mut quotient = self.convolve(a, &inverse, half, cx)?;

        // The low half of `a − b·q` is zero, so only the high half is kept.
        let zero = self.small(0);
        let mut rest = self.convolve(b, &quotient, length, cx)?.split_off(half);
        for (i, x) in (half..).zip(&mut rest) {
            cx.meter.spend(SUBTRACTING)?;
            *x = self.sub_cold(a.get(i).unwrap_or(&zero), x);
        }
        quotient.append(&mut self.convolve(&rest, &inverse, length - half, cx)?);
        Ok(quotient)
    }
}
