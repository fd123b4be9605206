//! The sums for every power, by a triangle whose only products are by words.
//!
//! Let `P_k(x) = x·(x² − 1²)·…·(x² − k²)`. Over `0 ≤ x < N`, both it and `x·P_k` telescope:
//!
//! ```text
//! Σ P_k(x) = G_k/(2k + 2)      Σ x·P_k(x) = (2N − 1)·G_k/(4k + 6)      G_k = Π_(i=0..k) (N + i)·(N − 1 − i)
//! ```
//!
//! Either is row 0 of a triangle, and row j has the same sums with a further factor `x^(2j)`. Since
//! `x²·P_k = P_(k+1) + (k+1)²·P_k`, each row follows from the last:
//!
//! ```text
//! T_(j+1)(k) = (k+1)²·T_j(k) + T_j(k+1)
//! ```
//!
//! `P_0` is x, so the rows begin with the sums of the odd powers, or of the even ones. For example,
//! N = 4 gives row 0 as 6, 30, and row 1 begins with 6 + 30 = 1³ + 2³ + 3³.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::arith::classical;
use crate::arith::logarithm::log2_big;
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::prices::{GROWTH, JOB_BITS, NUMBER_BITS};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::{Ring, RingTask, in_scalar_ring};

/// The sums of `x^0` to `x^m`, as x goes from the first end to just below the second.
pub struct SumTriangle<'a> {
    m: usize,
    ends: &'a [BigInt; 2],
    modulus: Option<&'a BigUint>,
    /// The length of a row. If it is cut short, its last entry is 0 and stays so.
    width: usize,
    /// The logarithm of the larger end.
    end_bits: f64,
}

impl<'a> SumTriangle<'a> {
    pub fn new(m: u32, ends: &'a [BigInt; 2], modulus: Option<&'a BigUint>) -> Self {
        // P_k vanishes wherever |x| ≤ k.
        let largest = ends[0].magnitude().max(ends[1].magnitude());
        let columns = (largest + 1u8).to_u32().unwrap_or(u32::MAX);
        Self {
            m: m as usize,
            ends,
            modulus,
            width: m.div_ceil(2).min(columns) as usize,
            end_bits: log2_big(largest).max(0.0),
        }
    }

    pub fn sums(&self, cx: &mut Context) -> Result<Vec<BigInt>> {
        let count = &self.ends[1] - &self.ends[0];
        let first_rows = self.first_rows(cx)?;
        if let Some(q) = self.modulus {
            return in_scalar_ring(q, ResidueTask(self, count, first_rows), cx);
        }
        let price = classical::scale_and_add(self.average_bits());
        self.descend(count, first_rows, price, cx, |entry, k, next| {
            *entry *= (k as u64 + 1).pow(2);
            *entry += next;
        })
    }

    /// Row 0 for the odd powers, and for the even ones.
    fn first_rows(&self, cx: &mut Context) -> Result<[Vec<BigInt>; 2]> {
        // Modulo Q times a multiple of each divisor, the divisions are still exact.
        let wide = self.modulus.map(|q| self.widened(q, cx)).transpose()?;
        let reduce = |x: BigInt, modulus: Option<&BigUint>, cx: &mut Context| match modulus {
            Some(modulus) if x.bits() >= modulus.bits() => {
                cx.residue(&x, modulus).map(BigInt::from)
            }
            _ => Ok(x),
        };
        let mut ends = self.ends.clone();
        for end in &mut ends {
            *end = reduce(end.clone(), wide.as_ref(), cx)?;
        }
        let slopes = ends.each_ref().map(|end| end * 2u8 - 1u8);

        let mut products = [BigInt::ONE, BigInt::ONE];
        let mut rows = [
            Vec::with_capacity(self.width),
            Vec::with_capacity(self.width),
        ];
        for k in 0..self.width as u64 {
            for (g, end) in products.iter_mut().zip(&ends) {
                let factor = cx.mul_signed(&(end + k), &(end - k - 1u8))?;
                *g = reduce(cx.mul_signed(g, &factor)?, wide.as_ref(), cx)?;
            }
            let odd = &products[1] - &products[0];
            let even = cx.dot([&products[1], &-&products[0]], [&slopes[1], &slopes[0]], 1)?;
            for (row, (sum, divisor)) in rows.iter_mut().zip([(odd, 2 * k + 2), (even, 4 * k + 6)])
            {
                let entry = cx.divide_exactly(&sum, &divisor.into())?;
                row.push(reduce(entry, self.modulus, cx)?);
            }
        }
        Ok(rows)
    }

    /// `2·Q·lcm(2, 3, …, 2·width + 1)`.
    fn widened(&self, q: &BigUint, cx: &mut Context) -> Result<BigUint> {
        let mut multiple = BigUint::ONE;
        for d in 2..=2 * self.width as u64 + 1 {
            cx.meter
                .spend(classical::division(multiple.bits() as f64, 0.0))?;
            let remainder = (&multiple % d).iter_u64_digits().next().unwrap_or(0);
            multiple *= d / d.gcd(&remainder);
        }
        cx.mul(&multiple, &(q * 2u8))
    }

    /// The `count` of terms, and then the first entry of each row of the two triangles in turn.
    /// `step` takes entry k to the next row, given entry k + 1.
    fn descend<T: Clone>(
        &self,
        count: T,
        mut rows: [Vec<T>; 2],
        price: f64,
        cx: &mut Context,
        step: impl Fn(&mut T, usize, &T),
    ) -> Result<Vec<T>> {
        let mut sums = vec![count];
        sums.reserve_exact(self.m);
        for power in 1..=self.m {
            let row = &mut rows[1 - power % 2];
            sums.push(row[0].clone());
            // Each later row needs one entry fewer.
            let needed = ((self.m - power) / 2).min(self.width - 1);
            cx.meter.strips(needed, price, |strip| {
                for k in strip {
                    let (done, rest) = row.split_at_mut(k + 1);
                    step(&mut done[k], k, &rest[0]);
                }
            })?;
        }
        Ok(sums)
    }

    /// About the length of all the exact sums together.
    pub fn result_bits(&self) -> f64 {
        let count = self.m as f64 + 1.0;
        count * (count + 1.0) / 2.0 * self.end_bits
    }

    /// The bits that the results hold.
    pub fn result_memory(&self) -> f64 {
        let count = self.m as f64 + 1.0;
        let digits = self
            .modulus
            .map_or(self.result_bits(), |q| count * q.bits() as f64);
        digits + count * NUMBER_BITS + JOB_BITS
    }

    /// An exact entry has the length of the sum for the power 2(j + k).
    fn average_bits(&self) -> f64 {
        2.0 / 3.0 * self.m as f64 * (self.end_bits + 1.0)
    }

    pub fn cost(&self) -> Cost {
        /// The numbers as long as G that are held while row 0 is made.
        const FIRST_ROW_COPIES: f64 = 12.0;

        let width = self.width as f64;
        let exact_bits = (2.0 * width + 1.0) * (self.end_bits + 1.0);
        let (longest, entry_bits, step) = match self.modulus {
            None => (
                exact_bits,
                1.5 * self.average_bits(),
                classical::scale_and_add(self.average_bits()),
            ),
            Some(q) => {
                let prices = RingPrices::scalar(q);
                // The common multiple up to x has about 1.5·x bits.
                let wide_bits = q.bits() as f64 + 3.0 * width + 2.0;
                (wide_bits, q.bits() as f64, prices.scaling + prices.pass)
            }
        };
        let factor_bits = longest.min(2.0 * self.end_bits);
        let column = 4.0 * Context::product_price(longest, factor_bits)
            + 2.0 * Context::division_price(factor_bits, longest)
            + 6.0 * classical::division(longest, 0.0);
        let reducing = Context::division_price(self.end_bits, longest);
        let steps = width * (self.m as f64 - width);
        let rows = 2.0 * width * GROWTH * (entry_bits + NUMBER_BITS);
        let scratch = FIRST_ROW_COPIES * longest.max(self.end_bits)
            + Context::product_memory(longest + factor_bits);
        Cost {
            work: 2.0 * reducing
                + width * column
                + steps * step
                + self.m as f64 * classical::pass(entry_bits),
            memory: rows + scratch + GROWTH * self.result_memory(),
        }
    }
}

/// With the count of terms, and the first rows.
struct ResidueTask<'t>(&'t SumTriangle<'t>, BigInt, [Vec<BigInt>; 2]);

impl RingTask<Context<'_>> for ResidueTask<'_> {
    type Output = Vec<BigInt>;

    fn run<R: Ring>(self, ring: &R, prices: RingPrices, cx: &mut Context) -> Result<Vec<BigInt>> {
        let Self(triangle, count, [odd, even]) = self;
        let mut in_ring = |row: Vec<BigInt>| -> Result<Vec<_>> {
            row.iter().map(|x| ring.element(x, cx)).collect()
        };
        let rows = [in_ring(odd)?, in_ring(even)?];
        let count = ring.element(&count, cx)?;
        let squares: Vec<_> = (1..triangle.width as u64)
            .map(|k| ring.small(k * k))
            .collect();
        let price = prices.scaling + prices.pass;
        let sums = triangle.descend(count, rows, price, cx, |entry, k, next| {
            *entry = ring.add(&ring.mul(entry, &squares[k]), next);
        })?;
        ring.finish()?;
        Ok(sums.iter().map(|sum| ring.value(sum).into()).collect())
    }
}
