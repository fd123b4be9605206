//! A bound on all the terms from t = K on, for a product whose ratio tends to a limit below 1.
//!
//! Write the product as `H(t)·f(t)/g(t)`, where f and g are its polynomial factors, and let
//! t = K + s for K ≥ 1 and s ≥ 0. Each of the three is bounded by itself.
//!
//! - **f.** Let F be f with every coefficient made positive, and let n be at least its degree. Then
//!   `|f(t)| ≤ F(K)·(1 + s/K)^n ≤ F(K)·(1 + 1/K)^(n·s)`.
//! - **g.** A linear factor has a positive slope, so it only grows once it is positive. Any factor
//!   that is not yet so at K is a whole number other than zero, and is at least 1 in magnitude.
//!   Call the product of those bounds G.
//! - **H.** Its ratio is `r·Π a_i·(x_i + s)/Π b_j·(y_j + s)`, where every a and b is positive, and
//!   each x and y is K plus a constant, and positive too. Take z at least as great as each x and y.
//!   Then `x + s ≤ z·(1 + s/z)` and `y + s ≥ y·(1 + s/z)`. There are no more factors above than
//!   below, so those `1 + s/z ≥ 1` can only lower the ratio. Its magnitude is therefore never more
//!   than `ρ = |r|·Π a_i·z/Π b_j·y_j`.
//!
//! If `q = ρ·(1 + 1/K)^n` is below 1, the magnitudes of the terms therefore add up to at most
//!
//! ```text
//! |H(K)|·F(K)/(G·(1 − q))
//! ```
//!
//! As K grows, q tends to the magnitude of the limiting ratio, so there is such a K.

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use super::values::{self, RationalFunction};
use crate::arith::ball::splitting::BallFraction;
use crate::arith::ball::{Ball, BallArithmetic};
use crate::arith::long::context::Context;
use crate::arith::long::guard::Guard;
use crate::engine::sequence::polynomial_tree::{Linear, PolynomialTree};
use crate::error::Result;
use crate::term::growth::LimitingRatio;
use crate::term::normal::{Power, Product};

pub struct TailBound {
    /// `H(t+1)/H(t)`.
    ratio: Product,
    /// z − K.
    reach: BigInt,
    /// F, over the factors of g.
    majorant: RationalFunction,
    /// n.
    degree: BigUint,
}

impl TailBound {
    /// From a product and the ratio of its H. `None` unless that tends to a limit below 1.
    pub fn new(product: &Product, ratio: &Product, guard: &mut Guard) -> Result<Option<Self>> {
        match LimitingRatio::of(product, guard)? {
            Some(limit) if limit.compared_with_one(guard)?.is_lt() => {}
            _ => return Ok(None),
        }
        // The x or y of a factor a·t + b is K + b/a.
        let mut reach = BigInt::ZERO;
        for Power { base, .. } in ratio.linears.iter() {
            let (below, _) = guard.div_floor(&base.offset, base.slope.magnitude())?;
            reach = reach.max(below + 1u8);
        }

        let mut majorant = RationalFunction::of(product, guard)?;
        let positive = |x: &Linear, _: &mut Context| Ok(Linear::new(x.slope.abs(), x.offset.abs()));
        majorant.numerator =
            majorant
                .numerator
                .mapped(&positive, &|m, _| Ok(m.clone()), guard.cx)?;
        // This degree saturates, and is then no bound.
        let degree = majorant.numerator.degree();
        Ok((degree < u64::MAX).then(|| Self {
            ratio: ratio.clone(),
            reach,
            majorant,
            degree: degree.into(),
        }))
    }

    /// A ball about zero that holds the sum from K on, over `H(K)`. `None` if K is too early.
    pub fn from(&self, k: &BigInt, balls: &mut BallArithmetic) -> Result<Option<Ball>> {
        if !k.is_positive() {
            return Ok(None);
        }
        let q = self.ratio_bound(k, &mut balls.finer(self.degree.bits()))?;
        let room = balls.add(Ball::whole(1), q.negated())?;
        if !room.is_positive() {
            return Ok(None);
        }

        let mut denominator = room;
        for (base, exponent) in &self.majorant.divisors {
            let value = base.at(k, balls.cx)?;
            if matches!(base, PolynomialTree::Linear(line) if line.slope.is_positive())
                && value.is_positive()
            {
                let power = balls.pow(Ball::whole(value), exponent)?;
                denominator = balls.mul(&denominator, &power)?;
            }
        }
        // A q that is barely below 1 may leave too little room to divide by.
        if denominator.accuracy() == 0 {
            return Ok(None);
        }
        let numerator = values::polynomial(&self.majorant.numerator, k, balls)?;
        Ok(Some(balls.div(&numerator, &denominator)?.as_error()))
    }

    /// q. Each factor of H's ratio is a factor of a factorial that rises, and so is positive.
    fn ratio_bound(&self, k: &BigInt, balls: &mut BallArithmetic) -> Result<Ball> {
        let z = k + &self.reach;
        let mut q: BallFraction = values::numbers(&self.ratio.numbers, balls)?;
        q.numerator.middle = q.numerator.middle.abs();
        for Power { base, exponent } in self.ratio.linears.iter() {
            let factor = if exponent.is_positive() {
                balls.cx.mul_signed(&base.slope, &z)?
            } else {
                base.at(k, balls.cx)?
            };
            q.multiply(Ball::whole(factor), exponent, balls)?;
        }
        let degree = BigInt::from(self.degree.clone());
        q.multiply(Ball::whole(k + 1u8), &degree, balls)?;
        q.multiply(Ball::whole(k.clone()), &-degree, balls)?;
        balls.div(&q.numerator, &q.denominator)
    }
}
