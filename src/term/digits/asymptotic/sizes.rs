//! How large the coefficients of an expansion are. They guide a plan, and no digit depends on them.

use alloc::vec::Vec;

use crate::error::Result;
use crate::term::real::{Expander, Expansion};

/// For each coefficient that is not 0, its power of z and its bits before the point.
pub struct Sizes(pub Vec<(usize, f64)>);

impl Sizes {
    pub fn of(expansion: &Expansion, expander: &mut Expander) -> Result<Self> {
        let mut sizes = Vec::new();
        for (i, c) in expansion.series.iter().flat_map(|f| f.terms()) {
            sizes.push((i, expander.models.reals.ball(&c)?.top() as f64));
        }
        Ok(Self(sizes))
    }

    /// The highest power of z.
    pub fn last(&self) -> usize {
        self.0.iter().map(|&(i, _)| i).max().unwrap_or(0)
    }

    /// The bits of the largest term up to `z^head`, at `z = 2^log_z`.
    pub fn largest(&self, head: usize, log_z: f64) -> Option<f64> {
        let terms = self.0.iter().filter(|&&(i, _)| i <= head);
        terms
            .map(|&(i, top)| top + i as f64 * log_z)
            .reduce(f64::max)
    }

    /// The bits by which each coefficient grows after `z^head`, judged without the next few.
    pub fn growth_after(&self, head: usize, skipped: usize) -> f64 {
        let largest = self.largest(head, 0.0).unwrap_or(f64::INFINITY);
        let later = self.0.iter().filter(|&&(i, _)| i > head + skipped);
        later
            .map(|&(i, top)| (top - largest) / (i - head) as f64)
            .fold(0.0, f64::max)
    }
}
