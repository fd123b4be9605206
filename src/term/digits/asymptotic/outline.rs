//! What a short expansion shows of a long one. These are guesses, and no digit depends on them.
//!
//! An expansion is `x^power·(c_0 + c_1·z + c_2·z² + …)`, where `z = x^(−1/root)`. For example,
//! `1/(x² + 100)` is `x^−2·(1 − 100·z² + 10000·z⁴ − …)`. Its coefficients grow tenfold for each power
//! of z, so at x = 80 each power gains three bits, and 300 bits need about 100 of them.

use core::f64::consts::LN_2;

use num_bigint::BigInt;

use super::sizes::Sizes;
use super::{Wing, geometric};
use crate::arith::logarithm::{log2, log2_big};
use crate::error::Result;
use crate::term::real::{Expander, Expansion, Operations, Real};

pub struct Outline {
    pub root: u32,
    pub route: RestRoute,
    /// Whether the expansion ends, and so leaves nothing out.
    pub is_polynomial: bool,
    pub growth: ExpansionGrowth,
    pub trial: Trial,
    /// About the bits of precision that its sum will lose.
    pub cancelling_bits: f64,
}

/// How the terms that are not added are summed.
#[derive(Clone, Copy)]
pub enum RestRoute {
    /// [One power of x at a time](super::powers). Alternating signs make two sums of each.
    Powers { alternates: bool },
    /// As a polynomial of this degree [times r^x](super::geometric).
    ClosedForm { degree: usize },
}

/// How the terms of the expansion grow.
pub struct ExpansionGrowth {
    pub power: f64,
    /// The highest power of ln x.
    pub logarithms: f64,
    sizes: Sizes,
    /// Any term up to `z^head` may be the largest. Only the later ones are taken to fall.
    pub head: usize,
    /// The coefficients after the head grow by so many bits each.
    pub log_scale: f64,
    /// Whether they grow as factorials do, in the end.
    pub has_factorials: bool,
}

/// What the short expansion took, from which a longer one is priced.
pub struct Trial {
    /// The coefficients that it was made with, and how many of them cancelled.
    pub order: usize,
    pub lost: usize,
    /// Its terms, for each of its coefficients.
    pub density: f64,
    /// Whether it multiplied whole series, which takes quadratic time.
    pub is_dense: bool,
    pub operations: Operations,
}

impl Outline {
    /// `far_degree` is that of a polynomial with far roots, which was written out.
    pub(super) fn new(
        wing: &Wing,
        far_degree: usize,
        expansion: &Expansion,
        expander: &mut Expander,
    ) -> Result<Self> {
        /// The first coefficients after the head say little about the later ones.
        const IRREGULAR: usize = 2;

        let operations = expander.models.reals.operations;
        let sizes = Sizes::of(expansion, expander)?;
        let is_polynomial = expansion.is_polynomial();
        let models = &expander.models;

        let lengths = expansion.series.iter().map(|f| f.coefficients.len());
        let known = lengths.max().unwrap_or(0);
        let with_rest = known + usize::from(!is_polynomial);
        let trial = Trial {
            order: models.order,
            lost: models.order.saturating_sub(known),
            density: sizes.0.len() as f64 / with_rest.max(1) as f64,
            is_dense: models.is_dense,
            operations,
        };

        let head = if is_polynomial {
            sizes.last()
        } else {
            far_degree * expander.root as usize
        };
        let growth = ExpansionGrowth {
            power: expansion.power.rough(),
            logarithms: (expansion.series.len() - 1) as f64,
            head,
            log_scale: sizes
                .growth_after(head, IRREGULAR)
                .max(models.log_scale as f64),
            has_factorials: expander.has_factorials,
            sizes,
        };

        let alternates = expansion.ratio.is_exactly(-1);
        let route = match geometric::degree(expansion, expander.root) {
            Some(degree) if !expansion.is_balanced() => RestRoute::ClosedForm { degree },
            _ => RestRoute::Powers { alternates },
        };
        let mut outline = Self {
            root: expander.root,
            route,
            is_polynomial,
            growth,
            trial,
            cancelling_bits: bits_lost_between_ends(route, wing, expansion, expander)?,
        };
        outline.cancelling_bits +=
            outline.bits_lost_between_terms(wing, far_degree as f64, alternates);
        Ok(outline)
    }

    /// About the bits by which the sums of single terms of the expansion exceed the whole.
    fn bits_lost_between_terms(&self, wing: &Wing, far_degree: f64, alternates: bool) -> f64 {
        let ExpansionGrowth {
            power, logarithms, ..
        } = self.growth;
        let log_end = wing.count.as_ref().map(|count| wing.log_x(count));

        // The terms of (n − x)^d reach 2^d·n^d. Under alternating signs the sum is about as large as
        // its end terms, and the last of those may nearly vanish.
        let mut bits = 2.0 * far_degree;
        if let Some(log_end) = log_end.filter(|_| alternates) {
            let rise = self.log_term(log_end) - self.log_term(wing.log_x(&BigInt::ZERO));
            bits += rise.min(far_degree * log_end).max(0.0);
        }

        // The formula for (ln x)^h has coefficients up to h!, whatever ln x is where terms count.
        let mut typical = log_end.map_or(f64::INFINITY, |log_x| log_x * LN_2);
        if alternates && power < 0.0 {
            typical = 1.0;
        } else if power < -1.0 {
            typical = typical.min(logarithms / (-1.0 - power));
        }
        bits + logarithms * log2(logarithms / typical.max(1.0))
    }

    /// The logarithm of the largest term of the head, over the leading coefficient.
    pub fn log_term(&self, log_x: f64) -> f64 {
        let ExpansionGrowth {
            power, sizes, head, ..
        } = &self.growth;
        let largest = sizes.largest(*head, -log_x / f64::from(self.root));
        let both = largest.zip(sizes.largest(0, 0.0));
        power * log_x + both.map_or(0.0, |(largest, leading)| largest - leading)
    }
}

/// About the bits by which the values at the two ends exceed their difference, which is the sum.
fn bits_lost_between_ends(
    route: RestRoute,
    wing: &Wing,
    expansion: &Expansion,
    expander: &mut Expander,
) -> Result<f64> {
    /// Each difference of a polynomial loses about so many bits.
    const DIFFERENCE_BITS: f64 = 3.0;
    /// The guess allows for no more bits of the count, or of `1/(1 − r)`, than these.
    const MOST_COUNT_BITS: f64 = 128.0;
    const MOST_GAP_BITS: i128 = 1 << 20;

    let count = wing.count.as_ref().unwrap_or(&BigInt::ZERO);
    let log_count = log2_big(count.magnitude());
    Ok(match route {
        // Each end is about x times its term. The sum is about one term, or `count` of them.
        RestRoute::Powers { alternates: true } => wing.log_x(count),
        RestRoute::Powers { .. } => (wing.log_x(count) - log_count).max(0.0),
        // The closed form divides by 1 − r once for each difference.
        RestRoute::ClosedForm { degree } => {
            let reals = &mut expander.models.reals;
            let gap = reals.sub(&Real::whole(1), &expansion.ratio)?;
            let gap_bits = -reals.ball(&gap)?.top().clamp(-MOST_GAP_BITS, 0) as f64;
            (degree + 1) as f64 * (DIFFERENCE_BITS + gap_bits) + log_count.min(MOST_COUNT_BITS)
        }
    })
}
