//! The expansion of a tree for large x, where the index is a linear function of x.
//!
//! With ℓ = ln x, and `z = x^(−1/q)` for a whole q, each node is
//!
//! ```text
//! (x/e)^(order·x) · ratio^(x − anchor) · x^power · Σ_h ℓ^h·f_h(z)
//! ```
//!
//! where each `f_h` is a [Taylor model](super::taylor), and `x − anchor` is whole. For example,
//! `√(k² + 1)` is `k·(1 + z²/2 − z⁴/8 + …)`, and `k + √k` is `k·(1 + z)` with q = 2.

use alloc::{vec, vec::Vec};

use super::UNKNOWN;
use super::arithmetic::Reals;
use super::envelope::Envelope;
use super::number::Real;
use super::taylor::TaylorModel;
use crate::error::Result;

#[derive(Clone)]
pub struct Expansion {
    pub order: Real,
    pub ratio: Real,
    pub power: Real,
    /// One for each h from 0. There is at least one.
    pub series: Vec<TaylorModel>,
}

impl Expansion {
    pub(super) fn constant(c: Real) -> Self {
        Self::of(Real::whole(0), TaylorModel::polynomial(vec![c]))
    }

    pub(super) fn of(power: Real, f: TaylorModel) -> Self {
        Self {
            order: Real::whole(0),
            ratio: Real::whole(1),
            power,
            series: vec![f],
        }
    }

    pub fn is_exactly_zero(&self) -> bool {
        self.series.iter().all(TaylorModel::is_exactly_zero)
    }

    /// Whether `x^power` certainly has a coefficient that is not 0.
    pub fn has_leading_term(&self) -> bool {
        let leading = |f: &TaylorModel| f.coefficients.first().is_some_and(Real::is_nonzero);
        self.series.iter().any(leading) && self.series.iter().all(|f| f.coefficient(0).is_ok())
    }

    /// The series that are not exactly 0, each with its power of ℓ.
    pub(super) fn nonzero_series(&self) -> Vec<(usize, &TaylorModel)> {
        let all = self.series.iter().enumerate();
        all.filter(|(_, f)| !f.is_exactly_zero()).collect()
    }

    /// Its one series, if it has no logarithm.
    pub(super) fn plain(&self) -> Result<&TaylorModel> {
        (self.series.len() == 1)
            .then(|| &self.series[0])
            .ok_or(UNKNOWN)
    }

    pub fn is_polynomial(&self) -> bool {
        self.series.iter().all(TaylorModel::is_polynomial)
    }

    /// Whether the terms keep their size but for powers of x, so that the ratio is 1 or −1.
    pub fn is_balanced(&self) -> bool {
        self.order.is_exactly_zero() && (self.ratio.is_exactly(1) || self.ratio.is_exactly(-1))
    }

    /// Bounds it at x = X + s for s ≥ 0, where X ≥ 3 is the anchor and the least x, and q = 1.
    ///
    /// Each `|f_h|` is at most the sum of its magnitudes. Both x and ℓ are at most `e^(s/X)` times
    /// their values at X.
    pub(crate) fn envelope(&self, anchor: &Real, reals: &mut Reals) -> Result<Envelope> {
        if !self.order.is_exactly_zero() {
            return Err(UNKNOWN);
        }
        let magnitude =
            |x: &Real, reals: &mut Reals| reals.ball(x).map(|x| Real::Near(x.magnitude()));
        let logarithm = reals.ln(anchor)?;
        let z = reals.div(&Real::whole(1), anchor)?;
        let mut size = Real::whole(0);
        for f in self.series.iter().rev() {
            size = reals.mul(&size, &logarithm)?;
            for (i, c) in f.terms() {
                let power = reals.whole_power(&z, &i.into())?;
                let term = reals.mul(&c, &power)?;
                let term = magnitude(&term, reals)?;
                size = reals.add(&size, &term)?;
            }
        }
        let power = reals.pow(anchor, &self.power)?;
        size = reals.mul(&size, &power)?;

        let degree = magnitude(&self.power, reals)?;
        let degree = reals.add(&degree, &Real::whole(self.series.len()))?;
        let growth = reals.div(&degree, anchor)?;
        let ratio = magnitude(&self.ratio, reals)?;
        let rate = reals.ln(&ratio)?;
        let rate = reals.add(&rate, &growth)?;
        Ok(Envelope {
            size: reals.ball(&size)?.magnitude(),
            rate: reals.ball(&rate)?.upper(),
        })
    }
}
