//! Weighted sums of the running totals `y_j = Σ_(t<j) r^t·f(t)`, with no division:
//!
//! ```text
//! Σ_(j=0..n) w_j·y_j        w_j = a_1·…·a_j · b_(j+1)·…·b_n
//! ```
//!
//! a and b are products of a few lines in j, so each next value takes only sums, of their
//! differences.

use alloc::vec::Vec;

use super::{Sequence, Stretches};
use crate::arith::long::context::Context;
use crate::arith::ring::{Arithmetic, RingPrices};
use crate::error::Result;

/// The most lines in a product.
const DEGREE: usize = 4;

/// Each line as a slope and an offset.
pub type Lines<E> = Vec<[E; 2]>;

pub struct Weights<E> {
    pub a: Lines<E>,
    pub b: Lines<E>,
}

/// The sums over some consecutive j, as if they were all that there is.
#[derive(Clone)]
pub struct Run<E> {
    /// `Π a_j`.
    a: E,
    /// `Π b_j`.
    pub b: E,
    /// `Σ w_j·y_j`.
    pub weighted: E,
    /// `Σ w_j`.
    pub weight: E,
}

/// The price of one step with so many lines in a and b together.
pub fn price(lines: f64, prices: RingPrices) -> f64 {
    5.0 * prices.product + (0.5 + lines) * prices.pass
}

impl<A: Arithmetic> Sequence<'_, A> {
    /// One run for each of `all`, over j from 0 to n.
    pub(super) fn weighted(
        &self,
        n: u64,
        all: &[Weights<A::Element>],
        cx: &mut Context,
    ) -> Result<Vec<Run<A::Element>>> {
        let extra: f64 = all
            .iter()
            .map(|w| price((w.a.len() + w.b.len()) as f64, self.prices))
            .sum();
        let (ring, zero, one) = (self.ring, self.ring.small(0), self.ring.small(1));
        let empty = Run {
            a: one.clone(),
            b: one.clone(),
            weighted: zero.clone(),
            weight: zero.clone(),
        };
        let pieces = self.each_piece(0..n, extra, cx, |piece, meter| {
            let start = |w: &Weights<_>| {
                (
                    empty.clone(),
                    self.differences(&w.a, piece),
                    self.differences(&w.b, piece),
                )
            };
            let mut states: Vec<_> = all.iter().map(start).collect();
            let total = self.running_totals(piece, meter, &mut |totals, meter| {
                for (state, w) in states.iter_mut().zip(all) {
                    self.steps(state, w.a.len(), totals);
                }
                meter.spend(extra * self.prices.width * totals.len() as f64)
            })?;
            let mut joined = (alloc::vec![empty.clone(); all.len()], zero.clone());
            for i in piece.places(A::WIDTH) {
                let runs = states.iter().map(|(run, _, _)| {
                    let [a, b, weighted, weight] = [&run.a, &run.b, &run.weighted, &run.weight]
                        .map(|x| self.place(&ring.add_cold(x, &zero), i));
                    Run {
                        a,
                        b,
                        weighted,
                        weight,
                    }
                });
                self.append(&mut joined, (runs.collect(), self.place(&total, i)));
            }
            Ok(joined)
        })?;
        // For j = 0, the weight is an empty product so far, and y is 0.
        let mut joined = (alloc::vec![Run { weight: one, ..empty }; all.len()], zero);
        pieces
            .into_iter()
            .for_each(|piece| self.append(&mut joined, piece));
        Ok(joined.0)
    }

    /// Extends runs and their total by those that follow them.
    fn append(
        &self,
        (runs, total): &mut (Vec<Run<A::Element>>, A::Element),
        next: (Vec<Run<A::Element>>, A::Element),
    ) {
        let ring = self.ring;
        for (run, next) in runs.iter_mut().zip(next.0) {
            let later = ring.add_cold(&next.weighted, &ring.mul_cold(total, &next.weight));
            run.weighted = ring.add_cold(
                &ring.mul_cold(&run.weighted, &next.b),
                &ring.mul_cold(&run.a, &later),
            );
            run.weight = ring.add_cold(
                &ring.mul_cold(&run.weight, &next.b),
                &ring.mul_cold(&run.a, &next.weight),
            );
            (run.a, run.b) = (
                ring.mul_cold(&run.a, &next.a),
                ring.mul_cold(&run.b, &next.b),
            );
        }
        *total = ring.add_cold(total, &next.1);
    }

    /// a and b have the same degree. A copy of the loop for each is faster than a test inside it.
    fn steps(&self, state: &mut State<A::Element>, degree: usize, totals: &[A::Element]) {
        match degree {
            _ if !A::IS_INLINE => steps::<A, DEGREE>(self.ring, state, degree, totals),
            1 => steps::<A, 1>(self.ring, state, 1, totals),
            2 => steps::<A, 2>(self.ring, state, 2, totals),
            3 => steps::<A, 3>(self.ring, state, 3, totals),
            _ => steps::<A, DEGREE>(self.ring, state, degree, totals),
        }
    }

    /// `Π_(j=1..n)` of a product of lines.
    pub(super) fn product_of_lines(
        &self,
        n: u64,
        lines: &Lines<A::Element>,
        cx: &mut Context,
    ) -> Result<A::Element> {
        let (ring, price) = (
            self.ring,
            self.prices.product + lines.len() as f64 * self.prices.pass,
        );
        let pieces = self.each_piece(0..n, price - self.value.work, cx, |piece, meter| {
            let (mut product, mut factor) = (ring.small(1), self.differences(lines, piece));
            for block in piece.blocks(self.prices) {
                ring.enter(
                    #[inline(always)]
                    || {
                        for _ in 0..block.length {
                            product = ring.mul(&product, &factor[0]);
                            advance(ring, &mut factor, lines.len());
                        }
                    },
                );
                meter.spend(price * self.prices.width * block.length as f64)?;
            }
            Ok(piece.places(A::WIDTH).fold(ring.small(1), |all, i| {
                ring.mul_cold(&all, &self.place(&product, i))
            }))
        })?;
        Ok(pieces
            .iter()
            .fold(ring.small(1), |all, piece| ring.mul_cold(&all, piece)))
    }

    /// A product of lines and its forward differences, at the first j of each stretch, which is t + 1.
    fn differences(&self, lines: &Lines<A::Element>, piece: Stretches) -> [A::Element; DEGREE + 1] {
        let (ring, first, one) = (
            self.ring,
            self.ring.numbers(|i| piece.start(i) + 1),
            self.ring.small(1),
        );
        let mut table = core::array::from_fn(|i| {
            let j = ring.add_cold(&first, &self.ring.small(i as u64));
            let value = |[slope, offset]: &[A::Element; 2]| {
                ring.add_cold(&ring.mul_cold(slope, &j), offset)
            };
            lines
                .iter()
                .filter(|_| i <= lines.len())
                .fold(one.clone(), |product, line| {
                    ring.mul_cold(&product, &value(line))
                })
        });
        for i in (0..lines.len()).flat_map(|level| (level..lines.len()).rev()) {
            table[i + 1] = ring.sub_cold(&table[i + 1], &table[i]);
        }
        table
    }
}

/// A run so far, and the forward differences of the next a and b.
type State<E> = (Run<E>, [E; DEGREE + 1], [E; DEGREE + 1]);

fn steps<A: Arithmetic, const D: usize>(
    ring: &A,
    (run, a, b): &mut State<A::Element>,
    degree: usize,
    totals: &[A::Element],
) {
    ring.enter(
        #[inline(always)]
        || {
            for y in totals {
                run.a = ring.mul(&run.a, &a[0]);
                run.b = ring.mul(&run.b, &b[0]);
                run.weighted = ring.mul_add_loosely(&run.weighted, &b[0], &ring.mul(&run.a, y));
                run.weight = ring.mul_add_loosely(&run.weight, &b[0], &run.a);
                advance(ring, a, if A::IS_INLINE { D } else { degree });
                advance(ring, b, if A::IS_INLINE { D } else { degree });
            }
        },
    );
}

#[inline(always)]
fn advance<A: Arithmetic>(ring: &A, differences: &mut [A::Element; DEGREE + 1], degree: usize) {
    for i in 0..degree.min(DEGREE) {
        differences[i] = ring.add(&differences[i], &differences[i + 1]);
    }
}
