//! The range of a sum, as `k = from + step·t` for t from 0 to T − 1.

use num_bigint::BigInt;

use crate::arith::logarithm::float;
use crate::job::prices::JOB_BITS;
use crate::tuned::engine::sequence::polynomial_tree::Linear;

/// The copies of its bounds that a job holds.
const BOUND_COPIES: f64 = 4.0;

/// A range that is not empty.
#[derive(Clone)]
pub struct TermRange {
    /// k, as a function of t.
    pub index: Linear,
    /// The number of terms, T.
    pub count: BigInt,
    /// R. Taking running totals R times weights the term t by `C(T − 1 − t + R − 1, R − 1)`.
    pub fold: u64,
}

impl TermRange {
    /// The range that holds only this k.
    pub fn only(k: BigInt) -> Self {
        Self {
            index: Linear::new(1, k),
            count: BigInt::ONE,
            fold: 1,
        }
    }

    pub fn last(&self) -> BigInt {
        &self.count - 1u8
    }

    pub fn interval(&self) -> Interval {
        Interval::new(0, self.last())
    }

    /// The bits that a job holds for its range.
    pub fn memory(&self) -> f64 {
        JOB_BITS + BOUND_COPIES * (self.index.bits() + self.count.bits()) as f64
    }
}

/// The whole numbers t from `first` to `last`. There are none if `first` is the greater.
#[derive(Clone, Debug, PartialEq)]
pub struct Interval {
    pub first: BigInt,
    pub last: BigInt,
}

impl Interval {
    pub fn new(first: impl Into<BigInt>, last: impl Into<BigInt>) -> Self {
        Self {
            first: first.into(),
            last: last.into(),
        }
    }

    pub fn point(t: &BigInt) -> Self {
        Self::new(t.clone(), t.clone())
    }

    pub fn is_empty(&self) -> bool {
        self.first > self.last
    }

    pub fn is_point(&self) -> bool {
        self.first == self.last
    }

    pub fn count(&self) -> BigInt {
        &self.last - &self.first + 1u8
    }

    /// The count, for pricing.
    pub fn rough_count(&self) -> f64 {
        float(&self.count()).min(f64::MAX)
    }

    pub fn ends(&self) -> [&BigInt; 2] {
        [&self.first, &self.last]
    }

    /// t, as a function of the distance from the first t.
    pub fn upwards(&self) -> Linear {
        Linear::new(1, self.first.clone())
    }
}

/// The whole numbers t from `first` on, which may have no end.
#[derive(Clone, Debug)]
pub struct OpenInterval {
    pub first: BigInt,
    pub last: Option<BigInt>,
}

impl OpenInterval {
    pub fn new(first: BigInt, last: Option<BigInt>) -> Self {
        Self { first, last }
    }

    /// The same values, if they have an end.
    pub fn closed(&self) -> Option<Interval> {
        Some(Interval::new(self.first.clone(), self.last.clone()?))
    }

    /// The last t less the first.
    pub fn width(&self) -> Option<BigInt> {
        self.last.as_ref().map(|last| last - &self.first)
    }

    pub fn has(&self, t: &BigInt) -> bool {
        self.first <= *t && self.last.as_ref().is_none_or(|last| t <= last)
    }

    pub fn cut_after(&self, t: BigInt) -> [Self; 2] {
        let later = Self::new(&t + 1u8, self.last.clone());
        [Self::new(self.first.clone(), Some(t)), later]
    }
}

impl From<Interval> for OpenInterval {
    fn from(Interval { first, last }: Interval) -> Self {
        Self::new(first, Some(last))
    }
}
