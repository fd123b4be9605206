//! Cutting a range into stretches, in each of which the blocks have about one length.
//!
//! The slope of A/B is a constant over B². So where B changes by at most a factor of 2, the blocks
//! differ in length by about a factor of 4. For `⌊N/k⌋` that makes some log N stretches.

use alloc::{vec, vec::Vec};

use num_bigint::BigInt;
use num_traits::Signed;

use super::quotient::Quotient;
use crate::arith::logarithm::float;
use crate::error::Result;
use crate::job::prices::{CALL, NUMBER_BITS};
use crate::term::arith::guard::Guard;
use crate::term::value::range::Interval;

/// A stretch with so few terms or blocks is not cut further.
const FEW: f64 = 8.0;

/// The work of looking at one quotient on one interval.
const LOOK: f64 = 40.0 * CALL;

/// The terms of a stretch are taken one at a time, or one block at a time.
#[derive(Clone, Copy, PartialEq)]
pub enum Stride {
    Term,
    Block,
}

pub struct Stretch {
    pub interval: Interval,
    /// At most how many blocks it has. `None` if some B changes its sign.
    pub blocks: Option<f64>,
}

impl Stretch {
    fn new(interval: Interval, quotients: &[Quotient]) -> Self {
        let changes = |quotient: &Quotient| {
            let [first, last] = interval.ends().map(|x| quotient.at(x));
            quotient
                .is_monotone_on(&interval)
                .then(|| float(&(last - first).abs()))
        };
        let changes: Option<f64> = quotients.iter().map(changes).sum();
        Self {
            blocks: changes.map(|changes| interval.rough_count().min(changes + 1.0)),
            interval,
        }
    }

    fn is_even(&self, quotients: &[Quotient]) -> bool {
        let changes_little = |quotient: &Quotient| {
            let [first, last] = self.interval.ends().map(|x| quotient.below.value(x).abs());
            first <= &last * 2u8 && last <= first * 2u8
        };
        let is_regular = |blocks| blocks <= FEW || quotients.iter().all(changes_little);
        self.interval.rough_count() <= FEW || self.blocks.is_some_and(is_regular)
    }

    /// At most how many steps it takes.
    pub fn steps(&self, stride: Stride) -> f64 {
        let blocks = self.blocks.filter(|_| stride == Stride::Block);
        blocks.unwrap_or_else(|| self.interval.rough_count())
    }

    /// The i-th of so many equal parts, which must be no more than its terms.
    pub fn piece(&self, i: usize, pieces: usize) -> Interval {
        let start = |i| &self.interval.first + self.interval.count() * i / pieces;
        Interval::new(start(i), start(i + 1) - 1u8)
    }
}

/// The stretches that cover an interval, in order.
pub fn stretches(
    whole: Interval,
    quotients: &[Quotient],
    guard: &mut Guard,
) -> Result<Vec<Stretch>> {
    let mut stretches = Vec::new();
    let mut waiting = vec![whole];
    while let Some(interval) = waiting.pop() {
        guard.spend(LOOK * quotients.len() as f64)?;
        let stretch = Stretch::new(interval, quotients);
        let Interval { first, last } = &stretch.interval;
        if stretch.is_even(quotients) {
            guard.held += 8.0 * NUMBER_BITS + (first.bits() + last.bits()) as f64;
            stretches.push(stretch);
            continue;
        }
        let middle: BigInt = (first + last) >> 1u8;
        waiting.push(Interval::new(&middle + 1u8, last.clone()));
        waiting.push(Interval::new(first.clone(), middle));
    }
    Ok(stretches)
}
