//! The residues of a table's earlier rows, from which later rows go on.
//!
//! A sum such as that of `1/k` takes a step for each term. Where rows differ only in N, each needs
//! just the terms between its N and the nearest one before. For R rows in any order, that is about
//! `log R` passes over the range, and for sorted rows it is one.
//!
//! A term with `k!` would still take k steps by itself. So a row at N = a also keeps the residue of
//! `a!`, and the terms near it are summed over `a!`, which cancels.

use std::collections::{BTreeMap, HashMap};

use num_integer::Integer;
use powersum::{BigInt, Error, Options, Term};

use crate::shared::term_bytes;

/// All that is kept is forgotten when it passes so many bytes.
const MOST_BYTES: u64 = 1 << 28;

/// What a row holds besides its digits.
const ROW_BYTES: u64 = 200;

/// The sums of one term from one k, modulo one Q.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Series {
    /// It must not have the upper bound in it.
    pub term: Term,
    pub from: BigInt,
    pub modulus: BigInt,
}

#[derive(Default)]
pub struct TableTotals {
    /// The rows of each series, by their N.
    series: HashMap<Series, BTreeMap<BigInt, Row>>,
    bytes: u64,
}

/// The residues of the sum up to N, and of `N!` if that is the dear part of a term.
struct Row {
    total: BigInt,
    factorial: Option<BigInt>,
}

impl TableTotals {
    /// The residue of the sum up to an n that is not before its start.
    pub fn residue(
        &mut self,
        series: Series,
        n: &BigInt,
        options: &Options,
    ) -> Result<BigInt, Error> {
        if self.bytes > MOST_BYTES {
            *self = Self::default();
        }
        self.bytes += ROW_BYTES + (n.bits() + 2 * series.modulus.bits()) / 8;
        let rows = self.series.entry(series.clone()).or_insert_with(|| {
            self.bytes +=
                term_bytes(&series.term) + (series.from.bits() + series.modulus.bits()) / 8;
            BTreeMap::new()
        });

        let before = &series.from - 1;
        let empty = Row {
            total: BigInt::ZERO,
            factorial: None,
        };
        let below = rows.range(..=n).next_back().unwrap_or((&before, &empty));
        let above = rows.range(n..).next();
        let (a, nearest) = above.filter(|(a, _)| *a - n < n - below.0).unwrap_or(below);
        let row = series.step(a, nearest, n, options)?;
        let total = row.total.clone();
        rows.insert(n.clone(), row);
        Ok(total)
    }
}

impl Series {
    /// The row for n, from that for a.
    fn step(&self, a: &BigInt, row: &Row, n: &BigInt, options: &Options) -> Result<Row, Error> {
        let q = &self.modulus;
        let sum = |term: &Term, range| term.sum(range).modulo(q.clone());
        let residue =
            |term: &Term, range| Ok::<_, Error>(sum(term, range).compute(options)?.into_raw().0);
        let over_factorial = |term: &Term, x: &BigInt| term / Term::from(x.clone()).factorial();
        let between = a.min(n) + 1..=a.max(n).clone();
        let sign: i8 = if n < a { -1 } else { 1 };
        let last = || n.clone()..=n.clone();
        let factorial = Term::index().factorial();

        if let Some(scale) = &row.factorial {
            let terms = residue(&over_factorial(&self.term, a), between)?;
            let ratio = residue(&over_factorial(&factorial, a), last())?;
            return Ok(Row {
                total: (&row.total + sign * scale * terms).mod_floor(q),
                factorial: Some((scale * ratio).mod_floor(q)),
            });
        }
        let total: BigInt = &row.total + sign * residue(&self.term, between)?;
        let price = |term: &Term| {
            let estimate = options.estimate(|options| sum(term, last()).compute(options));
            estimate.map_or(f64::INFINITY, |estimate| estimate.operations())
        };
        let cancels = self.term.to_string().contains("k!")
            && 2.0 * price(&over_factorial(&self.term, n)) < price(&self.term);
        Ok(Row {
            total: total.mod_floor(q),
            factorial: cancels.then(|| residue(&factorial, last())).transpose()?,
        })
    }
}
