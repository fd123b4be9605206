//! The residues of a table's earlier rows, from which later rows go on.
//!
//! A sum such as that of `1/k` takes a step for each term. Where rows differ only in N, each needs
//! just the terms between its N and the nearest one before. For R rows in any order, that is about
//! `log R` passes over the range, and for sorted rows it is one.

use std::collections::BTreeMap;

use num_integer::Integer;
use powersum::{BigInt, Error, Options, Term};

/// No more rows than this are kept.
const MOST_ROWS: usize = 1 << 20;

/// Nor is a row whose N and residue have more bits than this.
const MOST_BITS: u64 = 1024;

/// The sums of one term from one k, modulo one Q.
#[derive(PartialEq)]
pub struct Series {
    /// It must not have the upper bound in it.
    pub term: Term,
    pub from: BigInt,
    pub modulus: BigInt,
}

#[derive(Default)]
pub struct TableTotals {
    /// That of the latest row.
    series: Option<Series>,
    /// The residue up to each N so far.
    totals: BTreeMap<BigInt, BigInt>,
}

impl TableTotals {
    /// The residue of the sum up to an n that is not before its start.
    pub fn residue(
        &mut self,
        series: Series,
        n: &BigInt,
        options: &Options,
    ) -> Result<BigInt, Error> {
        if self.series.as_ref() != Some(&series) {
            self.totals.clear();
        }
        let Series {
            term,
            from,
            modulus,
        } = self.series.insert(series);
        let over = |range| {
            let sum = term.sum(range).modulo(modulus.clone()).compute(options)?;
            Ok::<_, Error>(sum.into_raw().0)
        };

        let empty = (&(&*from - 1), &BigInt::ZERO);
        let (below, total_below) = self.totals.range(..=n).next_back().unwrap_or(empty);
        let residue = match self.totals.range(n..).next() {
            Some((above, total)) if above - n < n - below => total - over(n + 1..=above.clone())?,
            _ => total_below + over(below + 1..=n.clone())?,
        };
        let residue = residue.mod_floor(modulus);
        if self.totals.len() < MOST_ROWS && n.bits() + modulus.bits() <= MOST_BITS {
            self.totals.insert(n.clone(), residue.clone());
        }
        Ok(residue)
    }
}
