//! A bound on the terms that a sum leaves out.
//!
//! The product is `H(t)·V(t)`, as for [`Terms`]. Each factor gets an [`Envelope`] along a stretch of
//! t, and envelopes multiply.
//!
//! - **V.** Each factor has the envelope of its [trend](crate::term::real::Trends). A divisor that has
//!   none is still a whole number other than zero, and so is at least 1 in magnitude.
//! - **H.** Its ratio is a constant times linear factors, none of which changes its sign. A quotient
//!   of two such factors is therefore monotone, and is largest at one end of the stretch.
//!
//! Factors that grow fast may cancel, as in `k!/k^k`. Then the expansion of the whole may have an
//! envelope where they have none.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use super::shape::{Axis, OUTLINE_ORDER};
use super::terms::Terms;
use super::values;
use crate::arith::logarithm::log2_big;
use crate::error::Result;
use crate::term::normal::Power;
use crate::term::parse::{Evaluator, Tree};
use crate::term::real::ball::splitting::BallFraction;
use crate::term::real::ball::{Ball, BallArithmetic};
use crate::term::real::{Envelope, Real, RealStretch, Reals, Trends, UNKNOWN, if_known};

/// The trees keep their values exact up to so many bits, beyond those of t.
const EXACT_BITS: u64 = 256;

/// A power of the magnitude of a linear factor.
struct Factor {
    /// Its magnitudes at the two ends. With no end, the second is its slope.
    ends: [BigUint; 2],
    count: BigUint,
    /// Factors pair best if they move the same way, and their roots are near.
    place: (bool, f64),
}

impl Terms {
    /// A ball about 0 that holds the sum over a stretch of t, whose step is 1 or −1.
    pub(crate) fn bound(
        &self,
        stretch: &RealStretch,
        balls: &mut BallArithmetic,
    ) -> Result<Option<Ball>> {
        let by_factors = self.envelope(stretch, balls);
        let bound = if_known(by_factors.and_then(|envelope| envelope.sum(stretch, balls)))?;
        if bound.is_some() || !self.has_trees() || stretch.index.slope.is_negative() {
            return Ok(bound);
        }
        let as_a_whole = self.expansion_envelope(&stretch.index.offset, balls);
        if_known(as_a_whole.and_then(|envelope| envelope.sum(stretch, balls)))
    }

    fn envelope(&self, stretch: &RealStretch, balls: &mut BallArithmetic) -> Result<Envelope> {
        let ratio = self.largest_ratio(stretch, balls)?;
        let mut envelope = Envelope {
            size: self.h_at(&stretch.index.offset, balls)?.magnitude(),
            rate: balls.ln(&ratio)?.upper(),
        };
        for tree in self.shape.trees.iter().chain([&self.shape.numerator]) {
            envelope = tree_envelope(tree, stretch, balls)?.times(&envelope, balls)?;
        }
        for divisor in &self.shape.divisors {
            let own = if_known(tree_envelope(divisor, stretch, balls))?;
            // A divisor that falls may have an envelope that rises far above 1.
            if let Some(own) = own
                .filter(|own| !own.rate.is_positive() || own.rate.top() < envelope.rate.top() - 1)
            {
                envelope = own.times(&envelope, balls)?;
            }
        }
        Ok(envelope)
    }

    fn expansion_envelope(&self, t: &BigInt, balls: &mut BallArithmetic) -> Result<Envelope> {
        if *t < 3.into() {
            return Err(UNKNOWN);
        }
        let least = Ball::whole(t.clone());
        let mut expander = Axis::plain().expander(t, &least, 1, OUTLINE_ORDER, balls.finer(0))?;
        // A survey may ask for hundreds of envelopes, so each must be cheap.
        expander.most_products = 128;
        let expansion = expander.evaluate(&self.shape.tree())?;
        expansion.envelope(&Real::whole(t.clone()), &mut expander.models.reals)
    }

    /// Bounds what H is multiplied by at each step of the stretch. A step down from t + 1 divides it
    /// by the ratio at t.
    fn largest_ratio(&self, stretch: &RealStretch, balls: &mut BallArithmetic) -> Result<Ball> {
        let direction = &stretch.index.slope;
        let first_step = &stretch.index.offset - u8::from(direction.is_negative());
        let last_step = stretch
            .steps
            .as_ref()
            .map(|steps| &first_step + (steps - 1u8) * direction);

        let [mut above, mut below] = [Vec::new(), Vec::new()];
        for Power { base, exponent } in self.ratio.linears.iter() {
            let start = base.at(&first_step, balls.cx)?;
            let end = last_step
                .as_ref()
                .map_or(Ok(base.slope.clone()), |t| base.at(t, balls.cx))?;
            let distance = log2_big(start.magnitude()) - log2_big(base.slope.magnitude());
            let side = if exponent.sign() == direction.sign() {
                &mut above
            } else {
                &mut below
            };
            side.push(Factor {
                place: (start.is_negative(), distance),
                ends: [start.into_parts().1, end.into_parts().1],
                count: exponent.magnitude().clone(),
            });
        }
        for side in [&mut above, &mut below] {
            side.sort_by(|a, b| {
                a.place
                    .0
                    .cmp(&b.place.0)
                    .then(a.place.1.total_cmp(&b.place.1))
            });
        }

        let mut bound = values::numbers(&self.ratio.numbers, balls)?;
        if direction.is_negative() {
            core::mem::swap(&mut bound.numerator, &mut bound.denominator);
        }
        // A factor that has no partner is paired with 1, whose slope is 0.
        let one = [BigUint::ONE, u8::from(last_step.is_some()).into()];
        while let Some(count) = above
            .last()
            .into_iter()
            .chain(below.last())
            .map(|factor| factor.count.clone())
            .min()
        {
            let [a, b] = [&mut above, &mut below]
                .map(|side| take(side, &count).unwrap_or_else(|| one.clone()));
            let end = usize::from(balls.cx.mul(&a[0], &b[1])? < balls.cx.mul(&a[1], &b[0])?);
            let count = BigInt::from(count);
            bound.multiply(Ball::whole(a[end].clone()), &count, balls)?;
            bound.multiply(Ball::whole(b[end].clone()), &-count, balls)?;
        }
        let BallFraction {
            numerator,
            denominator,
        } = bound;
        Ok(balls.div(&numerator, &denominator)?.magnitude())
    }
}

/// Takes so many of the last factor, and gives its ends.
fn take(side: &mut Vec<Factor>, count: &BigUint) -> Option<[BigUint; 2]> {
    let last = side.last_mut()?;
    last.count -= count;
    let ends = last.ends.clone();
    side.pop_if(|last| last.count.is_zero());
    Some(ends)
}

fn tree_envelope(
    tree: &Tree,
    stretch: &RealStretch,
    balls: &mut BallArithmetic,
) -> Result<Envelope> {
    let reals = Reals::new(balls.finer(0), EXACT_BITS + 4 * stretch.index.offset.bits());
    Trends { stretch, reals }
        .evaluate(tree)?
        .envelope
        .ok_or(UNKNOWN)
}
