//! The factorials in a ring, from which every row's series are made.

use alloc::vec::Vec;
use core::mem;

use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::Arithmetic;
use crate::tuned::arith::series::Series;

/// The work of [`ResidueRows::faulhaber`], in products of series: one quotient and one product.
pub const FAULHABER_PRODUCTS: f64 = 3.5;

/// Products in the ring for each entry that [`ResidueRows::tabulate`] computes, on average.
const ENTRY_PRODUCTS: f64 = 2.0;

/// Computes the rows for the power m in a ring. Every prime of its modulus must be above m + 1.
pub(crate) struct ResidueRows<'r, A: Series> {
    pub ring: &'r A,
    pub(super) prices: RingPrices,
    pub(super) m: usize,
    /// j!, for j up to m + 1.
    pub factorials: Vec<A::Element>,
    /// 1/j!, for j up to m + 1.
    pub inverse_factorials: Vec<A::Element>,
}

/// A row, or the coefficients of a series from x^0 up.
pub type RingRow<A> = Vec<<A as Arithmetic>::Element>;

impl<'r, A: Series> ResidueRows<'r, A> {
    pub fn new(ring: &'r A, prices: RingPrices, m: usize, cx: &mut Context) -> Result<Self> {
        let mut rows = Self {
            ring,
            prices,
            m,
            factorials: Vec::new(),
            inverse_factorials: Vec::new(),
        };
        let mut factorial = ring.small(1);
        rows.factorials = rows.tabulate(m + 2, cx, |j| {
            let next = ring.mul_cold(&factorial, &ring.small(j as u64 + 1));
            mem::replace(&mut factorial, next)
        })?;

        // One reciprocal is enough, since 1/(j−1)! = j/j!.
        let mut inverse = ring.reciprocal(&rows.factorials[m + 1], cx)?;
        rows.inverse_factorials = rows.tabulate(m + 2, cx, |step| {
            let j = m + 1 - step;
            let next = ring.mul_cold(&inverse, &ring.small(j as u64));
            mem::replace(&mut inverse, next)
        })?;
        rows.inverse_factorials.reverse();
        Ok(rows)
    }

    /// `entry(0)` to `entry(count − 1)`, computed in that order, with the meter kept up to date.
    pub(super) fn tabulate(
        &self,
        count: usize,
        cx: &mut Context,
        mut entry: impl FnMut(usize) -> A::Element,
    ) -> Result<RingRow<A>> {
        let mut row = Vec::with_capacity(count);
        let price = ENTRY_PRODUCTS * self.prices.product;
        cx.meter
            .strips(count, price, |strip| row.extend(strip.map(&mut entry)))?;
        self.ring.finish()?;
        Ok(row)
    }

    /// `x^j` for j below `count`.
    pub(super) fn powers_of(
        &self,
        x: &A::Element,
        count: usize,
        cx: &mut Context,
    ) -> Result<RingRow<A>> {
        let mut power = self.ring.small(1);
        self.tabulate(count, cx, |_| {
            let next = self.ring.mul_cold(&power, x);
            mem::replace(&mut power, next)
        })
    }

    /// `x/j!`.
    pub(super) fn over_factorial(&self, x: &A::Element, j: usize) -> A::Element {
        self.ring.mul_cold(x, &self.inverse_factorials[j])
    }

    /// `−x`.
    pub(super) fn negated(&self, x: &A::Element) -> A::Element {
        self.ring.sub_cold(&self.ring.small(0), x)
    }

    /// `(−1)^j·x`.
    pub(super) fn signed(&self, j: usize, x: &A::Element) -> A::Element {
        if j % 2 == 1 {
            self.negated(x)
        } else {
            x.clone()
        }
    }
}
