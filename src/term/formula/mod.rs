//! The formula in n for the sum of a term, which holds for every n from the first k on.
//!
//! The term is cut into [products](pieces), each of which gets a [route], and their sums are the
//! [parts] of the formula.
//!
//! Modulo a large prime, a high degree takes [products of series](series) instead.

mod collected;
mod differences;
mod factored;
mod forms;
mod harmonic;
mod moving_poles;
mod parts;
mod pieces;
mod plain_powers;
mod rational;
mod reduction;
mod residue_polynomials;
mod route;
mod series;
mod telescoped;
mod textbook;
mod value;
mod with_bound;

use num_bigint::{BigInt, BigUint};

use self::parts::FormulaParts;
use self::pieces::FormulaTerms;
pub use self::pieces::as_power;
use self::series::SeriesFormula;
use crate::error::{Error, Result};
use crate::job::choice::Offer;
use crate::job::options::Options;
use crate::term::arith::guard::Guard;
use crate::term::constants;
use crate::term::parse::Tree;
use crate::term::prices::PLANNING_BITS;
use crate::tuned::ClosedForm;
use crate::tuned::arith::long::context::Context;

/// The copies of its tree that a job holds, with the normal form and the routes.
const TREE_COPIES: f64 = 4.0;

/// The sum from `from` to n, with running totals taken `fold` times.
#[derive(Clone)]
pub struct OpenRange {
    pub from: BigInt,
    pub fold: u64,
}

impl OpenRange {
    fn with_fold(&self, fold: u64) -> Self {
        let from = self.from.clone();
        Self { from, fold }
    }
}

/// The formula, with its coefficients modulo q if there is one.
pub fn find(
    tree: &Tree,
    range: &OpenRange,
    q: Option<&BigUint>,
    options: &Options,
) -> Result<ClosedForm> {
    if range.fold == 0 {
        return Err(Error::ZeroFold);
    }
    let tree = &constants::built(tree, options)?;
    let mut start = match find_from_start(tree, range, q, options) {
        Err(Error::NoSingleFormula { start }) => start,
        result => return result,
    };
    // A later start is advised only once it is seen to work. Each try is past one more of the
    // term's exceptions, which are finitely many.
    loop {
        let later = OpenRange {
            from: start.clone(),
            fold: range.fold,
        };
        match find_from_start(tree, &later, q, &options.without_progress()) {
            Ok(_) => return Err(Error::NoSingleFormula { start }),
            Err(Error::NoSingleFormula { start: next }) => start = next,
            Err(error) => return Err(error),
        }
    }
}

fn find_from_start(
    tree: &Tree,
    range: &OpenRange,
    q: Option<&BigUint>,
    options: &Options,
) -> Result<ClosedForm> {
    let roomy = &options.max_bits(u64::MAX);
    let cx = &mut Context::planning(roomy);
    let guard = &mut Guard::new(roomy, cx);
    let terms = FormulaTerms::new(tree, range, guard)?;
    let held = TREE_COPIES * tree.memory() + PLANNING_BITS;

    let plan = terms.plan(roomy, guard)?;
    let size = route::total_size(&plan);
    let exact = Offer::new("exact coefficients", (), size.cost);
    let mut by_series = None;
    if let Some(q) = q.filter(|_| terms.first.is_empty()) {
        by_series = SeriesFormula::offer(&terms.others, range, q, roomy, guard)?;
    }
    let is_too_large = options.admit_bits(size.bits).is_err();
    let formula = match by_series.filter(|offer| is_too_large || offer.beats(&exact, roomy)) {
        Some(offer) => Guard::run(roomy, offer.cost.holding(held), |guard| {
            offer.route.formula(guard)
        })?,
        None => {
            options.admit_bits(size.bits)?;
            Guard::run(roomy, exact.cost.holding(held), |guard| {
                let mut parts = FormulaParts::default();
                for sum in &plan {
                    sum.add_to(&mut parts, roomy, guard)?;
                }
                parts.into_formula(range, guard)
            })?
        }
    };
    match q {
        Some(q) => formula.modulo(q.clone(), options),
        None => Ok(formula),
    }
}
