//! Sums over `⌊N/k⌋`, by P. G. L. Dirichlet's hyperbola method.
//!
//! For N = 12, the floor takes these values:
//!
//! ```text
//! k        1   2   3   4   5   6   7 … 12
//! ⌊N/k⌋   12   6   4   3   2   2   1 …  1
//! ```
//!
//! Up to √N there are only √N terms, and past it there are only √N *blocks*, on each of which the
//! floor is constant. So if the rest of the term has a quick sum over a block, the whole takes about
//! 2√N steps. The same holds for the floor of any [quotient] of linear polynomials, and for several
//! such floors.
//!
//! The range is cut into [stretches](stretch). Each is taken by terms or by blocks, as is cheaper:
//! in [machine words](words) if the term is a [polynomial], and otherwise by the
//! [routes for any term](planned). A polynomial in floors of linear terms needs neither, but only
//! [Euclid's algorithm](euclid).

mod euclid;
mod kernel;
mod planned;
mod polynomial;
mod quotient;
mod stretch;
mod words;

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};

use self::euclid::LinearFloors;
use self::planned::{PlannedCost, PlannedSums};
use self::polynomial::FloorPolynomial;
#[cfg(feature = "__internals")]
pub use self::polynomial::HIGHEST_POWER;
use self::quotient::{FloorTerm, LONGEST_BITS};
use self::stretch::{Stretch, Stride};
use self::words::WordSums;
use super::normal::Domain;
use super::plan::within_budget;
use super::value::range::TermRange;
use crate::error::{Error, Result};
use crate::fraction::Fraction;
use crate::job::choice::{Offer, TERM_BY_TERM, choose};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::term::arith::guard::Guard;
use crate::term::parse::Tree;
use crate::term::prices::{EXACT_NODE, PLANNING_BITS};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::long::parallel;
use crate::tuned::arith::splitting::split;
use crate::tuned::engine::sequence::polynomial_tree::Linear;

/// So few terms are quicker to add than to plan for.
pub const FEW_FLOORS: u8 = 100;

/// A stretch is shared out in pieces of at least this much work, and in no more than so many.
const PIECE_WORK: f64 = 2e5;
const MOST_PIECES: f64 = 64.0;

/// The plan for a sum that has floors.
pub struct FloorSum<'f> {
    term: FloorTerm,
    /// k, as a function of x. With a step of 1 they are the same, so that a power of k stays one.
    index: Linear,
    q: Option<&'f BigUint>,
    words: Option<WordSums>,
    steps: Vec<Offer<FloorStep>>,
    cost: Cost,
    /// The least that a visit to every term would take.
    visiting: f64,
}

/// A stretch, with the way to sum it.
struct FloorStep {
    stretch: Stretch,
    way: Way,
}

enum Way {
    Euclid(LinearFloors),
    Steps(Steps),
}

#[derive(Clone, Copy)]
struct Steps {
    stride: Stride,
    /// How many words it is summed modulo. With none, it takes the routes for any term.
    moduli: usize,
    pieces: usize,
}

impl<'f> FloorSum<'f> {
    /// `None` if the term has no floor that would make its sum any quicker.
    pub fn new(
        tree: &Tree,
        range: &TermRange,
        q: Option<&'f BigUint>,
        options: &Options,
    ) -> Result<Option<Self>> {
        let is_long = range.count > FEW_FLOORS.into() || options.is_forcing();
        if !tree.has_rounding()
            || !is_long
            || range.index.bits() + range.count.bits() > LONGEST_BITS
        {
            return Ok(None);
        }
        let options = &options.max_bits(u64::MAX);
        let cx = &mut Context::planning(options);
        let guard = &mut Guard::new(options, cx);
        let mut domain = Domain::of(range);
        if range.index.slope == BigInt::ONE {
            domain = Domain::starting_at(range.index.offset.clone());
            domain.span.last = Some(&domain.span.first + range.last());
        }
        let term = FloorTerm::new(tree, &domain, guard)?;
        if term.calls.is_empty() {
            return Ok(None);
        }
        let whole = domain.interval(&range.last());
        let mut sum = Self {
            term,
            index: domain.index,
            q,
            words: None,
            steps: Vec::new(),
            cost: Cost::default(),
            visiting: whole.rough_count() * tree.size() as f64 * EXACT_NODE / 4.0,
        };
        sum.words = within_budget(sum.visiting.clamp(1e6, 1e8), guard, |guard| {
            sum.word_sums(range, guard)
        })?;
        for stretch in stretch::stretches(whole, &sum.term.quotients, guard)? {
            match sum.best_way(&stretch, range.fold, options, guard.cx)? {
                Some(offer) => sum.steps.push(offer.map(|way| FloorStep { stretch, way })),
                None => return Ok(None),
            }
        }
        let preparing = sum
            .words
            .as_ref()
            .map(|words| words.preparing_cost(sum.moduli()));
        let preparing = preparing.unwrap_or_default();
        let steps = sum
            .steps
            .iter()
            .fold(Cost::default(), |cost, step| cost + step.cost);
        sum.cost =
            (preparing + steps.holding(preparing.memory)).holding(guard.held + PLANNING_BITS);
        let gains = sum.steps.iter().any(|step| step.name != TERM_BY_TERM);
        Ok((gains && (preparing.work <= sum.visiting || options.is_forcing())).then_some(sum))
    }

    pub fn is_quicker_than_terms(&self) -> bool {
        self.cost.work < self.visiting
    }

    /// The term as a polynomial, with the weight of its fold.
    fn word_sums(&self, range: &TermRange, guard: &mut Guard) -> Result<Option<WordSums>> {
        let polynomial_of =
            |tree, guard: &mut Guard| FloorPolynomial::of(tree, &self.term, &self.index, guard);
        // A weight could hide a denominator, so the term is tested without it.
        let mut polynomial = polynomial_of(&self.term.tree, guard)?;
        if let (Some(unweighted), Some(q)) = (&polynomial, self.q)
            && !unweighted.has_residues(q, guard)?
        {
            return Ok(None);
        }
        if range.fold > 1 {
            let last_k = Tree::integer(range.index.at(&range.last(), guard.cx)?);
            let terms_after = last_k
                .plus(Tree::Index.negated())
                .over(Tree::integer(range.index.slope.clone()));
            let more_folds = Tree::integer((range.fold - 1).into());
            let weight = terms_after.plus(more_folds.clone()).binomial(more_folds);
            polynomial = polynomial_of(&Tree::product([self.term.tree.clone(), weight]), guard)?;
        }
        polynomial
            .map(|polynomial| WordSums::new(polynomial, self.q, guard.cx))
            .transpose()
    }

    /// `None` if the stretch has no way, or none with a price.
    fn best_way(
        &self,
        stretch: &Stretch,
        fold: u64,
        options: &Options,
        cx: &mut Context,
    ) -> Result<Option<Offer<Way>>> {
        let strides = [Some(Stride::Term), stretch.blocks.map(|_| Stride::Block)];
        let quotients = &self.term.quotients;
        let fits_words = words::in_words(quotients, &stretch.interval).is_some();
        let words = self.words.as_ref().filter(|_| fits_words);
        let offer = |name, stride, moduli, cost: Cost, starting: f64| {
            let most_pieces = MOST_PIECES.min(stretch.steps(stride));
            let pieces = (cost.work / PIECE_WORK.max(8.0 * starting))
                .min(most_pieces)
                .max(1.0) as usize;
            Offer::new(
                name,
                Way::Steps(Steps {
                    stride,
                    moduli,
                    pieces,
                }),
                cost,
            )
        };

        let mut offers = Vec::new();
        if let Some(floors) = self
            .words
            .as_ref()
            .and_then(|words| words.linear_floors(quotients, self.q))
        {
            let cost = floors.cost(&stretch.interval, quotients);
            offers.push(Offer::new("Euclid", Way::Euclid(floors), cost));
        }
        for stride in strides.into_iter().flatten() {
            let names = match stride {
                Stride::Term => ["floors in words", TERM_BY_TERM],
                Stride::Block => ["blocks in words", "planned blocks"],
            };
            if let Some(words) = words {
                let moduli = words.moduli(&stretch.interval, quotients);
                let work = moduli as f64 * stretch.steps(stride) * words.step_price(stride);
                offers.push(offer(names[0], stride, moduli, Cost::work(work), 0.0));
            }
            if fold == 1 && (words.is_none() || options.is_forcing()) {
                let PlannedCost { cost, starting } =
                    self.planned(options).cost(stretch, stride, cx)?;
                offers.extend(
                    cost.work
                        .is_finite()
                        .then(|| offer(names[1], stride, 0, cost, starting)),
                );
            }
        }
        (!offers.is_empty())
            .then(|| choose(offers, options))
            .transpose()
    }

    /// The most that any stretch needs.
    fn moduli(&self) -> usize {
        self.steps
            .iter()
            .map(|step| match step.route.way {
                Way::Euclid(_) => 0,
                Way::Steps(steps) => steps.moduli,
            })
            .max()
            .unwrap_or(0)
    }

    fn planned<'a>(&self, options: &Options<'a>) -> PlannedSums<'_, 'a> {
        PlannedSums {
            term: &self.term,
            index: &self.index,
            q: self.q,
            options: options.without_progress().threads(1),
        }
    }

    /// The sum in lowest terms, or its residue.
    pub fn sum(mut self, options: &Options) -> Result<Fraction> {
        let roomy = &options.max_bits(u64::MAX);
        Guard::run(roomy, self.cost, |guard| {
            let moduli = self.moduli();
            if let Some(words) = &mut self.words {
                words.prepare(moduli, &roomy.without_progress(), guard)?;
            }
            let step = |guard: &mut Guard, i| self.step_sum(&self.steps[i as usize], roomy, guard);
            let total = add_up(self.steps.len(), &step, guard)?;
            match self.q {
                Some(q) => Ok(BigInt::from(guard.cx.residue(total.numer(), q)?).into()),
                None => {
                    options.admit_bits(total.numer().bits().max(total.denom().bits()) as f64)?;
                    Ok(total)
                }
            }
        })
    }

    fn step_sum(
        &self,
        step: &Offer<FloorStep>,
        options: &Options,
        guard: &mut Guard,
    ) -> Result<Fraction> {
        let FloorStep { stretch, way } = &step.route;
        let Steps {
            stride,
            moduli,
            pieces,
        } = match way {
            Way::Steps(steps) => *steps,
            Way::Euclid(floors) => {
                let sum = floors.sum(&stretch.interval, &self.term.quotients, guard.cx)?;
                let words = self.words.as_ref().ok_or(Error::NotPolynomial)?;
                return words.over_denominator(sum, self.q, guard);
            }
        };
        if let Some(words) = self.words.as_ref().filter(|_| moduli > 0) {
            return words.sum(stretch, &self.term.quotients, stride, pieces, self.q, guard);
        }
        let planned = self.planned(options);
        let price = step.cost.work / stretch.steps(stride);
        let piece_cost = step.cost.times(1.0 / pieces as f64);
        let sums = parallel::map(guard.cx, pieces, piece_cost, |i, _: &mut (), cx| {
            planned.sum(&stretch.piece(i, pieces), stride, price, cx)
        })?;
        add_up(pieces, &|_, i| Ok(sums[i as usize].clone()), guard)
    }
}

/// Adds so many fractions in a balanced tree, since they may be long.
fn add_up<'c, 'a>(
    count: usize,
    fraction: &dyn Fn(&mut Guard<'c, 'a>, u64) -> Result<Fraction>,
    guard: &mut Guard<'c, 'a>,
) -> Result<Fraction> {
    split(0..count as u64, guard, fraction, &|guard, a, b| {
        guard.add_fractions(&a, &b)
    })
}
