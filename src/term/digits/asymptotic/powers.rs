//! The sum of an expansion whose ratio is 1 or −1, one term `c·x^s·(ln x)^h` at a time.
//!
//! Each is [Euler and Maclaurin's](crate::term::real::euler_maclaurin) `E(z) − E(x)`.
//! Alternating signs make two sums with the step 2. The rest of the expansion is such a term too,
//! whose c varies within a ball about 0. Since `x^s·(ln x)^h` is positive, that ball times each sum
//! holds its share.
//!
//! With no end, `E(z)` is left out. It tends to 0 for s < −1. Where signs alternate and c does not
//! vary, s < 0 is enough, since the two sums then have `E(z) − E(z + 1)`, and that tends to 0.

use alloc::vec::Vec;

use num_bigint::{BigInt, Sign};

use super::UnitSteps;
use super::split::RestPlan;
use crate::error::Result;
use crate::fraction::Fraction;
use crate::term::real::ball::Ball;
use crate::term::real::euler_maclaurin::{RealPower, SumEnd};
use crate::term::real::gamma;
use crate::term::real::{Expansion, Real, Reals, UNKNOWN};

/// One end of one sum, with what all the terms need there.
struct PowerEnd {
    end: SumEnd,
    /// `x^power`, and `x^(−1/q)`.
    leading: Ball,
    z: Ball,
    /// The sign that its E has in the whole.
    is_subtracted: bool,
}

pub(super) fn sum(
    expansion: &Expansion,
    root: u32,
    range: &UnitSteps,
    plan: &RestPlan,
    reals: &mut Reals,
) -> Result<Ball> {
    let alternates = expansion.ratio.is_exactly(-1);
    let classes = classes(expansion, root, range, reals)?;
    let bernoulli = gamma::bernoulli(plan.corrections + 1, &mut reals.balls)?;
    let mut total = Ball::default();
    for (h, f) in expansion.series.iter().enumerate() {
        for (i, c) in f.terms() {
            let drop = reals.fraction(i.into(), root.into())?;
            let s = reals.sub(&expansion.power, &drop)?;
            let is_rest = i == f.coefficients.len();
            let excess = reals.add(&s, &Real::whole(u8::from(is_rest || !alternates)))?;
            if range.must_converge && excess.sign() != Some(Sign::Minus) {
                return Err(UNKNOWN);
            }
            let effort = plan.effort(i, s.rough());
            let power = RealPower {
                exponent: s.into_quotient(),
                logarithms: h,
            };
            let c = reals.ball(&c)?;
            let balls = &mut reals.balls.at_precision(effort.precision);
            let mut shares = Vec::new();
            for ends in &classes {
                let mut class = Ball::default();
                for end in ends {
                    let mut value = power.at_end(
                        &end.end,
                        &bernoulli[..=effort.corrections as usize],
                        balls,
                    )?;
                    let lower = balls.pow(end.z.clone(), &i.into())?;
                    value = balls.mul(&value, &lower)?;
                    value = balls.mul(&value, &end.leading)?;
                    class = balls.add(
                        class,
                        if end.is_subtracted {
                            value.negated()
                        } else {
                            value
                        },
                    )?;
                }
                shares.push(balls.mul(&class, &c)?);
            }
            for share in shares {
                total = reals.balls.add(total, share)?;
            }
        }
    }
    Ok(total)
}

/// The ends of the one sum, or of each of the two.
fn classes(
    expansion: &Expansion,
    root: u32,
    range: &UnitSteps,
    reals: &mut Reals,
) -> Result<Vec<Vec<PowerEnd>>> {
    let stride = 1 + u8::from(expansion.ratio.is_exactly(-1));
    let denominator = range.first.denom();
    let drop = reals.fraction((-1).into(), root.into())?;

    // Some s is −1 only if `q·(power + 1)` is a whole number from 0 up, as any ball may be.
    let next = reals.add(&expansion.power, &Real::whole(1))?;
    let steps = reals.mul(&next, &Real::whole(root))?;
    let has_logarithm = expansion.series.len() > 1
        || steps.as_fraction().is_none()
        || steps.as_whole().is_some_and(|steps| *steps >= BigInt::ZERO);

    let mut end_at = |skipped: BigInt, is_subtracted| -> Result<PowerEnd> {
        let position = range.first.numer() + skipped * denominator;
        let x = Real::Exact(Fraction::new_raw(position.clone(), denominator.clone()));
        let logarithm = has_logarithm.then(|| reals.ln(&x)).transpose()?;
        let leading = reals.pow(&x, &expansion.power)?;
        let z = reals.pow(&x, &drop)?;
        Ok(PowerEnd {
            end: SumEnd {
                position: position.into_parts().1,
                step: denominator.magnitude() * stride,
                logarithm: logarithm.map(|x| reals.ball(&x)).transpose()?,
            },
            leading: reals.ball(&leading)?,
            z: reals.ball(&z)?,
            is_subtracted,
        })
    };
    let mut classes = Vec::new();
    for class in 0..stride {
        let mut ends = alloc::vec![end_at(class.into(), class == 0)?];
        if let Some(count) = &range.count {
            let terms = (count + stride - 1u8 - class) / stride;
            ends.push(end_at(terms * stride + class, class != 0)?);
        }
        classes.push(ends);
    }
    Ok(classes)
}
