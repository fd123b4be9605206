//! The values of t for which a normal form must hold, and the signs of linear polynomials there.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::affine::Affine;
use crate::arith::logarithm::float;
use crate::error::Result;
use crate::term::arith::guard::Guard;
use crate::term::value::range::{Interval, OpenInterval, TermRange};
use crate::tuned::engine::sequence::polynomial_tree::Linear;

/// Each t of a span. Where the upper bound is a letter, it is any n ≥ t.
#[derive(Clone, Debug)]
pub struct Domain {
    /// k, as a function of t.
    pub index: Linear,
    pub span: OpenInterval,
}

/// The sign of a linear polynomial throughout a domain.
pub enum SignOnDomain {
    NeverNegative,
    AlwaysNegative,
    /// It is one of those up to this t, and the other after it.
    ChangesAfter(BigInt),
    /// It changes at a place that depends on n.
    DependsOnBound,
}

impl Domain {
    pub fn of(range: &TermRange) -> Self {
        Self {
            index: range.index.clone(),
            span: range.interval().into(),
        }
    }

    /// Every k from this one up, with t = k.
    pub fn starting_at(from: BigInt) -> Self {
        Self {
            index: Linear::new(1, 0),
            span: OpenInterval::new(from, None),
        }
    }

    /// Its values of t, up to `end` if it has no end of its own.
    pub fn interval(&self, end: &BigInt) -> Interval {
        let last = self.span.last.as_ref().unwrap_or(end);
        Interval::new(self.span.first.clone(), last.clone())
    }

    /// About how many values of t it has, which may be infinite.
    pub fn rough_count(&self) -> f64 {
        let width = self.span.width();
        width.map_or(f64::INFINITY, |width| float(&width) + 1.0)
    }

    pub fn cut_after(self, t: BigInt) -> [Self; 2] {
        self.span.cut_after(t).map(|span| Self {
            index: self.index.clone(),
            span,
        })
    }

    /// A linear polynomial has its extremes at the corners of the domain, where n = t, or else far
    /// along one of its edges. So it has one sign if it has that sign at each corner, and does not
    /// move towards the other along any edge.
    pub fn sign(&self, x: &Affine, guard: &mut Guard) -> Result<SignOnDomain> {
        let diagonal = Linear::new(&x.slope + &x.bound, x.offset.clone());
        let starts_negative = diagonal.at(&self.span.first, guard.cx)?.is_negative();
        let moves_to_other_sign =
            |slope: &BigInt| !slope.is_zero() && slope.is_negative() != starts_negative;
        let changes_with_t = match &self.span.last {
            Some(last) => diagonal.at(last, guard.cx)?.is_negative() != starts_negative,
            None => moves_to_other_sign(&diagonal.slope),
        };

        if !changes_with_t && !moves_to_other_sign(&x.bound) {
            return Ok(if starts_negative {
                SignOnDomain::AlwaysNegative
            } else {
                SignOnDomain::NeverNegative
            });
        }
        if !x.bound.is_zero() {
            return Ok(SignOnDomain::DependsOnBound);
        }
        // The first sign lasts while |slope|·t is at most this.
        let limit = if starts_negative {
            -&x.offset - 1u8
        } else {
            x.offset.clone()
        };
        let (t, _) = guard.div_floor(&limit, x.slope.magnitude())?;
        Ok(SignOnDomain::ChangesAfter(t))
    }

    /// The t at which a primitive linear polynomial without n is zero, if that is in the domain.
    /// Its root is whole only if its slope is 1.
    pub fn root(&self, x: &Affine) -> Option<BigInt> {
        let root = -&x.offset;
        (x.slope == BigInt::ONE && self.span.has(&root)).then_some(root)
    }
}
