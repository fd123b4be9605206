//! Whether the sum of a product with trees converges.
//!
//! Its [expansion](crate::term::real::Expansion) decides, if it has one. Otherwise its
//! [trend](crate::term::real::Trends) may show that it is bounded by a geometric series, or that it
//! never shrinks.

use num_bigint::{BigInt, Sign};

use crate::error::Result;
use crate::term::arith::guard::Guard;
use crate::term::digits::shape::{Axis, OUTLINE_ORDER};
use crate::term::digits::{OpenSummand, Terms, rough};
use crate::term::parse::Evaluator;
use crate::term::real::{Expansion, Real, RealStretch, Reals, Trends, UNKNOWN, if_known};
use crate::tuned::engine::sequence::polynomial_tree::Linear;

pub const TOO_SLOW: &str = "its terms shrink no faster than 1/k";
pub const NOT_SHRINKING: &str = "its terms do not tend to 0";

/// A trend is looked for from 2^this terms on, for each of these.
const START_BITS: [u8; 5] = [3, 6, 12, 24, 60];

pub enum Behaviour {
    Converges,
    /// With the reason.
    Diverges(&'static str),
    Unknown,
}

impl Behaviour {
    pub fn of(summand: &OpenSummand, index: &Linear, guard: &mut Guard) -> Result<Self> {
        let terms = Terms::new(summand, index, guard)?;
        let tree = terms.shape.tree();
        let balls = &mut rough(guard.cx);
        let axis = Axis {
            centre: terms.shape.centre(index, &terms.first, balls)?,
            direction: 1,
        };
        if let Some((expansion, mut expander)) =
            axis.outline(&tree, &terms.first, OUTLINE_ORDER, balls)?
            && let Some(behaviour) = if_known(by_expansion(
                &expansion,
                expander.root,
                &mut expander.models.reals,
            ))?
        {
            return Ok(behaviour);
        }
        for bits in START_BITS {
            let stretch = &RealStretch {
                index: Linear::new(1, &terms.first + (BigInt::ONE << bits)),
                steps: None,
            };
            if terms.bound(stretch, balls)?.is_some() {
                return Ok(Self::Converges);
            }
            let reals = Reals::new(balls.finer(0), 256 + 4 * stretch.index.offset.bits());
            if if_known(Trends { stretch, reals }.evaluate(&tree))?
                .is_some_and(|trend| trend.never_shrinks())
            {
                return Ok(Self::Diverges(NOT_SHRINKING));
            }
        }
        Ok(Self::Unknown)
    }
}

/// The order, the ratio and the power decide, in that order. A bound from above is enough for
/// convergence. Divergence needs a leading term, which is then a power of x times a polynomial in
/// ln x, and so comes to have one sign.
///
/// With the ratio −1 and a negative power, each term of the expansion converges by Leibniz's test.
/// Its rest must converge absolutely.
fn by_expansion(expansion: &Expansion, root: u32, reals: &mut Reals) -> Result<Behaviour> {
    let sign = |x: &Real| x.sign().ok_or(UNKNOWN);
    let diverges = |reason| {
        expansion
            .has_leading_term()
            .then_some(Behaviour::Diverges(reason))
            .ok_or(UNKNOWN)
    };
    if expansion.is_exactly_zero() {
        return Ok(Behaviour::Converges);
    }
    let mut growth = sign(&expansion.order)?;
    if growth == Sign::NoSign {
        let square = reals.mul(&expansion.ratio, &expansion.ratio)?;
        growth = sign(&reals.sub(&square, &Real::whole(1))?)?;
    }
    match growth {
        Sign::Minus => return Ok(Behaviour::Converges),
        Sign::Plus => return diverges(NOT_SHRINKING),
        Sign::NoSign if !expansion.is_balanced() => return Err(UNKNOWN),
        Sign::NoSign if sign(&expansion.power)? != Sign::Minus => return diverges(NOT_SHRINKING),
        Sign::NoSign => {}
    }
    let mut excess = reals.add(&expansion.power, &Real::whole(1))?;
    if expansion.ratio.is_exactly(1) {
        return match sign(&excess)? {
            Sign::Minus => Ok(Behaviour::Converges),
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
        .then_some(Behaviour::Converges)
        .ok_or(UNKNOWN)
}
