//! Finding the largest term of a sum, and the gaps in which its terms do not count.
//!
//! A bound on a gap is [proved](super::tail). All else here is a guess, and no digit depends on it.

use num_bigint::{BigInt, Sign};

use super::terms::Terms;
use super::{ROUGH_PRECISION, rough};
use crate::arith::logarithm::float;
use crate::error::{Error, Result};
use crate::term::real::RealStretch;
use crate::term::real::ball::{Ball, BallArithmetic};
use crate::term::value::range::{Interval, OpenInterval};
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::sequence::polynomial_tree::Linear;

/// A gap of fewer terms is not worth a bound.
const LEAST_GAP: u8 = 16;

/// No job could add 2^this terms.
const MOST_TERMS_BITS: u64 = 62;

/// The search for the largest term goes no further than 2^this.
const SEARCH_BITS: u64 = 128;

/// It also ends once the terms have fallen by so many bits.
const FALL_BITS: i128 = 48;

/// A bound may be so many bits above what the terms led one to expect.
const SLACK_BITS: i128 = 16;

/// The envelopes that one gap may try, and how often it may be made narrower.
const MOST_ENVELOPES: u32 = 60;
const MOST_NARROWINGS: u32 = 5;

/// About the largest term.
pub struct Peak {
    pub place: BigInt,
    /// The bits of its magnitude before the point.
    pub top: i128,
    /// About the bits that cancel.
    pub cancelling_bits: f64,
}

/// Looks at single terms, and tries bounds, at a low precision.
pub struct Survey<'s, 'c, 'a> {
    terms: &'s Terms,
    pub balls: BallArithmetic<'c, 'a>,
    /// What is below 2^this does not count.
    pub negligible_top: i128,
    envelopes_left: u32,
}

impl<'s, 'c, 'a> Survey<'s, 'c, 'a> {
    pub fn new(terms: &'s Terms, cx: &'c mut Context<'a>) -> Self {
        let mut balls = rough(cx);
        // An exponent such as k·ln(2) needs its bits after the point.
        let last = terms.span.last.as_ref().unwrap_or(&terms.span.first);
        balls.precision += (2 * last.bits()).min(2 * ROUGH_PRECISION);
        Self {
            terms,
            balls,
            negligible_top: 0,
            envelopes_left: 0,
        }
    }

    /// The sum of a few terms, unless a ball cannot hold it.
    fn sum(&mut self, interval: &Interval) -> Result<Option<Ball>> {
        match self.terms.sum(interval, &mut self.balls) {
            Err(Error::OutOfReach { .. } | Error::Indeterminate { .. }) => Ok(None),
            sum => sum.map(Some),
        }
    }

    fn term(&mut self, t: &BigInt) -> Result<Ball> {
        Ok(self.sum(&Interval::point(t))?.unwrap_or_default())
    }

    fn neighbour(&self, t: &BigInt) -> BigInt {
        let next = t + 1u8;
        if self.terms.span.has(&next) {
            next
        } else {
            t - 1u8
        }
    }

    /// The bits of a term before its point. In a tree every other term may vanish, so a neighbour
    /// counts too.
    fn top(&mut self, t: &BigInt) -> Result<i128> {
        let top = self.term(t)?.top();
        if !self.terms.has_trees() {
            return Ok(top);
        }
        Ok(top.max(self.term(&self.neighbour(t))?.top()))
    }

    /// Climbs from the first term in ever longer strides, looks at the last, and closes in on the
    /// best.
    pub fn peak(mut self) -> Result<Peak> {
        let first = &self.terms.span.first;
        let first_top = self.top(first)?;
        let mut place = first.clone();
        let mut top = first_top;
        for stride in 0..SEARCH_BITS {
            let t = first + (BigInt::ONE << stride);
            if !self.terms.span.has(&t) {
                break;
            }
            let own = self.top(&t)?;
            if own > top {
                (place, top) = (t, own);
            } else if own < top - FALL_BITS && stride > 2 {
                break;
            }
        }
        let last_top = self
            .terms
            .span
            .last
            .as_ref()
            .map(|last| self.top(last))
            .transpose()?;
        if let Some((last, last_top)) = self.terms.span.last.as_ref().zip(last_top)
            && last_top > top
        {
            (place, top) = (last.clone(), last_top);
        }

        let mut stride = (&place - first).min(BigInt::ONE << SEARCH_BITS);
        while stride > BigInt::ONE {
            stride = (stride + 1u8) / 2u8;
            let mut is_flat = true;
            for t in [&place - &stride, &place + &stride] {
                if self.terms.span.has(&t) {
                    let own = self.top(&t)?;
                    is_flat &= own.abs_diff(top) <= 2;
                    if own > top {
                        (place, top) = (t, own);
                    }
                }
            }
            if is_flat {
                break;
            }
        }

        // Where signs alternate, the sum may be as far below the end terms as the largest is above
        // them, as for `(−100)^k/k!`. But a peak of the width σ cancels only about 7σ² bits.
        let mut cancelling_bits = 0.0;
        let mut end_top = last_top.into_iter().fold(first_top, i128::max);
        if self.term(first)?.holds_zero() {
            end_top = end_top.max(self.top(&(first + 3u8))?);
        }
        if top > end_top && end_top > Ball::default().top() {
            let signs = self.term(&place)?.middle.sign()
                * self.term(&self.neighbour(&place))?.middle.sign();
            if signs == Sign::Minus {
                let width = float(&stride);
                let rise = (top - end_top).min(1 << 58) as f64;
                cancelling_bits = f64::min(2.0 * rise, 32.0 * width * width);
            }
        }
        Ok(Peak {
            place,
            top,
            cancelling_bits,
        })
    }

    /// The middle of one side of the peak that does not count, with a bound on its sum.
    pub fn bounded_gap(&mut self, side: &OpenInterval) -> Result<Option<(OpenInterval, Ball)>> {
        let width = side.width();
        let is_worthwhile =
            |kept: &BigInt| width.as_ref().is_none_or(|width| kept + LEAST_GAP < *width);
        if !is_worthwhile(&BigInt::ZERO) {
            return Ok(None);
        }
        let Some(mut early) = self.counting(&side.first, 1, width.as_ref())? else {
            return Ok(None);
        };
        let mut late = BigInt::ZERO;
        if let Some(last) = &side.last {
            late = self.counting(last, -1, width.as_ref())?.unwrap_or_default();
        }
        for _ in 0..MOST_NARROWINGS {
            if !is_worthwhile(&(&early + &late)) {
                break;
            }
            let gap = OpenInterval {
                first: &side.first + &early,
                last: side.last.as_ref().map(|last| last - &late),
            };
            self.envelopes_left = MOST_ENVELOPES;
            if let Some(bound) = self.bound(&gap)? {
                return Ok(Some((gap, bound)));
            }
            for kept in [&mut early, &mut late] {
                *kept = &*kept * 2u8 + 8u8;
            }
        }
        Ok(None)
    }

    /// About how many terms count, from t on in one direction. `None` if all of them may.
    fn counting(
        &mut self,
        t: &BigInt,
        direction: i8,
        width: Option<&BigInt>,
    ) -> Result<Option<BigInt>> {
        // What follows a term is taken to be no more than that term times its distance.
        let mut counts = |distance: &BigInt| -> Result<bool> {
            let top = self.top(&(t + distance * direction))?;
            Ok(top + i128::from(distance.bits()) > self.negligible_top)
        };
        if !counts(&BigInt::ZERO)? {
            return Ok(Some(BigInt::ZERO));
        }
        let mut near = BigInt::ZERO;
        let mut far = BigInt::from(8);
        while counts(&far)? {
            near.clone_from(&far);
            far = width
                .into_iter()
                .fold(far * 2u8, |far, width| far.min(width.clone()));
            if far == near || far.bits() > MOST_TERMS_BITS {
                return Ok(None);
            }
        }
        while (&far - &near) * 32u8 > &far + 128u8 {
            let middle = (&near + &far) / 2u8;
            if counts(&middle)? {
                near = middle;
            } else {
                far = middle;
            }
        }
        Ok(Some(far))
    }

    /// A bound from either end of a gap, or else the bounds of its two parts.
    fn bound(&mut self, gap: &OpenInterval) -> Result<Option<Ball>> {
        let allowed_top = self.negligible_top + SLACK_BITS;
        let is_small = |bound: &Ball| bound.top() <= allowed_top;
        let steps = gap.width();
        if let Some(last) = gap.last.as_ref().filter(|&last| *last < &gap.first + 4u8) {
            let sum = self.sum(&Interval::new(gap.first.clone(), last.clone()))?;
            return Ok(sum.map(|sum| sum.as_error()).filter(is_small));
        }
        let upwards = Linear::new(1, gap.first.clone());
        let downwards = gap.last.clone().map(|last| Linear::new(-1, last));
        for index in core::iter::once(upwards).chain(downwards) {
            if self.envelopes_left == 0 {
                return Ok(None);
            }
            self.envelopes_left -= 1;
            let steps = steps.clone();
            let bound = self
                .terms
                .bound(&RealStretch { index, steps }, &mut self.balls)?;
            if let Some(bound) = bound.filter(is_small) {
                return Ok(Some(bound));
            }
        }

        // Bounds are loosest near the first t, so a long gap is cut near there.
        let long_stride = (&gap.first - &self.terms.span.first + 16u8).pow(2);
        let middle = &gap.first
            + steps
                .into_iter()
                .fold(long_stride, |stride, steps| stride.min(steps / 2u8));
        if middle.bits() > self.terms.span.first.bits() + 4 * SEARCH_BITS
            || self.top(&middle)? > allowed_top
        {
            return Ok(None);
        }
        let [earlier, later] = gap.cut_after(middle);
        let Some(one) = self.bound(&earlier)? else {
            return Ok(None);
        };
        self.bound(&later)?
            .map(|other| self.balls.add(one, other))
            .transpose()
    }
}
