//! Whether the sum of one product converges.
//!
//! With no tree, its [growth](Growth) decides. With one, its
//! [expansion](crate::term::real::Expansion) decides, if it has one. Otherwise its
//! [trend](crate::term::real::Trends) may show that it is bounded by a geometric series, or that it
//! never shrinks.

use num_bigint::{BigInt, Sign};

use super::growth::{Growth, LimitingRatio};
use crate::error::{Error, Result};
use crate::term::arith::guard::Guard;
use crate::term::digits::shape::{Axis, OUTLINE_ORDER};
use crate::term::digits::{OpenSummand, Terms, rough};
use crate::term::parse::Evaluator;
use crate::term::plan::within_budget;
use crate::term::real::{Expansion, Real, RealStretch, Reals, Trends, UNKNOWN, if_known};
use crate::tuned::engine::sequence::polynomial_tree::Linear;

const TOO_SLOW: &str = "its terms shrink no faster than 1/k";
const NOT_SHRINKING: &str = "its terms do not tend to 0";

/// A trend is looked for from 2^this terms on, for each of these.
const START_BITS: [u8; 5] = [3, 6, 12, 24, 60];

const NO_BOUND: Error = Error::Undecided {
    reason: "no expansion of the term in powers of 1/k was found, and no geometric bound on it",
};

pub const MAY_CANCEL: Error = Error::Undecided {
    reason: "parts of the term that diverge may cancel each other",
};

pub enum Verdict {
    Converges,
    /// With the reason, and the growth if that is known exactly.
    Diverges(&'static str, Option<Growth>),
}

impl Verdict {
    pub fn of(summand: &OpenSummand, index: &Linear, guard: &mut Guard) -> Result<Self> {
        let Some(ratio) = LimitingRatio::of(&summand.product, guard)? else {
            return Self::by_balls(summand, index, guard);
        };
        // The ratio test needs no degree, which can be dear to find.
        if ratio.compared_with_one(guard)?.is_lt() {
            return Ok(Self::Converges);
        }
        let growth = |guard: &mut Guard| Growth::of(&summand.product, ratio, guard).map(Some);
        let growth = within_budget(f64::INFINITY, guard, growth)?.ok_or(MAY_CANCEL)?;
        // Terms that shrink converge by Leibniz's test if they alternate.
        Ok(if !growth.tends_to_zero(guard)? {
            Self::Diverges(NOT_SHRINKING, Some(growth))
        } else if growth.alternates() || growth.is_below_harmonic() {
            Self::Converges
        } else {
            Self::Diverges(TOO_SLOW, Some(growth))
        })
    }

    fn by_balls(summand: &OpenSummand, index: &Linear, guard: &mut Guard) -> Result<Self> {
        let terms = Terms::new(summand, index, guard)?;
        let tree = terms.shape.tree();
        let balls = &mut rough(guard.cx);
        let axis = Axis {
            centre: terms.shape.centre(index, &terms.span.first, balls)?,
            direction: 1,
        };
        if let Some((expansion, mut expander)) =
            axis.outline(&tree, &terms.span.first, OUTLINE_ORDER, balls)?
            && let Some(verdict) = if_known(by_expansion(
                &expansion,
                expander.root,
                &mut expander.models.reals,
            ))?
        {
            return Ok(verdict);
        }
        for bits in START_BITS {
            let stretch = &RealStretch {
                index: Linear::new(1, &terms.span.first + (BigInt::ONE << bits)),
                steps: None,
            };
            if terms.bound(stretch, balls)?.is_some() {
                return Ok(Self::Converges);
            }
            let reals = Reals::new(balls.finer(0), 256 + 4 * stretch.index.offset.bits());
            if if_known(Trends { stretch, reals }.evaluate(&tree))?
                .is_some_and(|trend| trend.never_shrinks())
            {
                return Ok(Self::Diverges(NOT_SHRINKING, None));
            }
        }
        Err(NO_BOUND)
    }
}

/// The order, the ratio and the power decide, in that order. A bound from above is enough for
/// convergence. Divergence needs a leading term, which is then a power of x times a polynomial in
/// ln x, and so comes to have one sign.
///
/// With the ratio −1 and a negative power, each term of the expansion converges by Leibniz's test.
/// Its rest must converge absolutely.
fn by_expansion(expansion: &Expansion, root: u32, reals: &mut Reals) -> Result<Verdict> {
    let sign = |x: &Real| x.sign().ok_or(UNKNOWN);
    let diverges = |reason| {
        expansion
            .has_leading_term()
            .then_some(Verdict::Diverges(reason, None))
            .ok_or(UNKNOWN)
    };
    if expansion.is_exactly_zero() {
        return Ok(Verdict::Converges);
    }
    let mut growth = sign(&expansion.order)?;
    if growth == Sign::NoSign {
        let square = reals.mul(&expansion.ratio, &expansion.ratio)?;
        growth = sign(&reals.sub(&square, &Real::whole(1))?)?;
    }
    match growth {
        Sign::Minus => return Ok(Verdict::Converges),
        Sign::Plus => return diverges(NOT_SHRINKING),
        Sign::NoSign if !expansion.is_balanced() => return Err(UNKNOWN),
        Sign::NoSign if sign(&expansion.power)? != Sign::Minus => return diverges(NOT_SHRINKING),
        Sign::NoSign => {}
    }
    let mut excess = reals.add(&expansion.power, &Real::whole(1))?;
    if expansion.ratio.is_exactly(1) {
        return match sign(&excess)? {
            Sign::Minus => Ok(Verdict::Converges),
            _ => diverges(TOO_SLOW),
        };
    }
    let with_rest = expansion.series.iter().filter(|f| !f.is_polynomial());
    let known = with_rest
        .map(|f| f.coefficients.len())
        .min()
        .unwrap_or(root as usize);
    let drop = reals.fraction(known.into(), root.into())?;
    excess = reals.sub(&excess, &drop)?;
    (sign(&excess)? == Sign::Minus)
        .then_some(Verdict::Converges)
        .ok_or(UNKNOWN)
}
