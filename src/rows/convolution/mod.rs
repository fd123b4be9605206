//! Rows of the special numbers as residues, from products of series. Every prime of the modulus
//! must be above m + 1.

pub mod exact;
mod polynomials;
mod triangles;

use alloc::vec::Vec;

use crate::arith::long::context::Context;
use crate::arith::ring::{Arithmetic, RingPrices};
use crate::arith::series::Series;
use crate::error::Result;

pub(crate) struct ResidueRows<'r, A: Series> {
    ring: &'r A,
    prices: RingPrices,
    m: usize,
    /// j! and 1/j!, for j up to m + 1.
    factorials: Vec<A::Element>,
    inverses: Vec<A::Element>,
}

type RingRow<A> = Result<Vec<<A as Arithmetic>::Element>>;

impl<'r, A: Series> ResidueRows<'r, A> {
    pub fn new(ring: &'r A, prices: RingPrices, m: usize, cx: &mut Context) -> Result<Self> {
        let mut rows = Self {
            ring,
            prices,
            m,
            factorials: Vec::new(),
            inverses: Vec::new(),
        };
        let mut product = ring.small(1);
        let mut times = |j: usize| {
            let next = ring.mul_cold(&product, &ring.small(j as u64));
            core::mem::replace(&mut product, next)
        };
        rows.factorials = rows.each(m + 2, cx, |j| times(j + 1))?;
        let mut product = ring.reciprocal(&rows.factorials[m + 1], cx)?;
        rows.inverses = rows.each(m + 2, cx, |j| {
            let next = ring.mul_cold(&product, &ring.small((m + 1 - j) as u64));
            core::mem::replace(&mut product, next)
        })?;
        rows.inverses.reverse();
        Ok(rows)
    }

    /// Entries 0 to `count − 1`, in order. Each takes a few products.
    fn each(
        &self,
        count: usize,
        cx: &mut Context,
        mut entry: impl FnMut(usize) -> A::Element,
    ) -> RingRow<A> {
        let mut row = Vec::with_capacity(count);
        cx.meter.strips(count, 2.0 * self.prices.product, |strip| {
            row.extend(strip.map(&mut entry))
        })?;
        self.ring.finish().map(|()| row)
    }

    /// `x^j` for j below `count`.
    fn powers_of(&self, x: &A::Element, count: usize, cx: &mut Context) -> RingRow<A> {
        let mut power = self.ring.small(1);
        self.each(count, cx, |_| {
            let next = self.ring.mul_cold(&power, x);
            core::mem::replace(&mut power, next)
        })
    }

    /// `(−1)^j·x`.
    fn signed(&self, j: usize, x: &A::Element) -> A::Element {
        if j % 2 == 1 {
            self.ring.sub_cold(&self.ring.small(0), x)
        } else {
            x.clone()
        }
    }
}
