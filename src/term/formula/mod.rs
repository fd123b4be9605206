//! The formula in n for the sum of a term, which holds for every n from the first k on.
//!
//! | A product of the normal form | Its sum comes from |
//! |---|---|
//! | A polynomial times a ratio | [Newton's differences](differences), or [Bernoulli numbers](plain_powers) if it has few terms |
//! | The same with n in it, perhaps times `C(n,k)` | The same, for [each power of n](with_bound) |
//! | A power of `k + s` or of an odd number | [Those of `S_m`](shifted_power) |
//! | Any other that [telescopes](telescoped) | Gosper's algorithm |
//! | Any other | A [reduction] to those, and to [harmonic numbers](harmonic) |
//!
//! Modulo a large prime, a high degree takes [products of series](series) instead.

pub mod collected;
mod differences;
pub mod factored;
mod forms;
mod harmonic;
mod moving_poles;
mod parts;
mod plain_powers;
mod rational;
mod reduction;
mod residue_polynomials;
mod series;
mod shifted_power;
mod telescoped;
pub mod textbook;
mod value;
mod with_bound;

use alloc::{boxed::Box, vec, vec::Vec};

use num_bigint::{BigInt, BigUint};

use self::harmonic::Pole;
use self::parts::FormulaParts;
use self::plain_powers::PlainPowers;
use self::reduction::Reduction;
use self::series::SeriesFormula;
use self::shifted_power::ShiftedPower;
use self::with_bound::BoundProduct;
use super::normal::{Affine, Domain, Product, ScaledPolynomial, normalise};
use super::rewrite::partial_fractions;
use super::rewrite::telescoping::GosperForm;
use crate::error::{Error, Result};
use crate::job::choice::{Offer, choose};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::term::arith::guard::Guard;
use crate::term::parse::Tree;
use crate::term::prices::PLANNING_BITS;
use crate::tuned::ClosedForm;
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::sequence::polynomial_tree::Linear;

/// The copies of its tree that a job holds, with the normal form and the routes.
const TREE_COPIES: f64 = 4.0;

/// The sum from `from` to n, with running totals taken `fold` times.
#[derive(Clone)]
pub struct OpenRange {
    pub from: BigInt,
    pub fold: u64,
}

/// What a route would give and take.
#[derive(Clone, Copy)]
struct FormulaSize {
    /// About the length of all the coefficients together.
    bits: f64,
    cost: Cost,
}

/// How one product is summed.
enum FormulaRoute {
    Differences(ScaledPolynomial),
    PlainPowers(PlainPowers),
    ShiftedPower(ShiftedPower),
    WithBound(BoundProduct),
    Harmonic(Pole),
    Reduction(Reduction),
    Telescoping(Box<GosperForm>, Product),
    /// The product has no k, and is its own formula.
    FirstTerm(Product),
}

/// A term's normal form, where it has one for all k but perhaps the first.
struct FormulaTerms {
    /// The first term, if it differs in form from the others, as that of `0^k` does.
    first: Vec<Product>,
    others: Vec<Product>,
    /// The range of those others.
    range: OpenRange,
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

    let offers = terms.offers(roomy, guard)?;
    let bits = offers.iter().map(|(_, size)| size.bits).sum();
    let exact_cost = offers
        .iter()
        .fold(Cost::default(), |cost, (_, size)| cost + size.cost);
    let exact = Offer::new("exact coefficients", (), exact_cost);

    let mut by_series = None;
    if let Some(q) = q.filter(|_| terms.first.is_empty()) {
        by_series = SeriesFormula::offer(&terms.others, range, q, roomy, guard)?;
    }
    let is_too_large = options.admit_bits(bits).is_err();
    let formula = match by_series.filter(|offer| is_too_large || offer.beats(&exact, roomy)) {
        Some(offer) => Guard::run(roomy, offer.cost.holding(held), |guard| {
            offer.route.formula(guard)
        })?,
        None => {
            options.admit_bits(bits)?;
            Guard::run(roomy, exact.cost.holding(held), |guard| {
                let mut parts = FormulaParts::new(tree.has_bound());
                for (route, _) in &offers {
                    route.add_or_reduce(&mut parts, &terms.range, roomy, guard)?;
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

/// The m of a term that is `k^m` for every k from 1 on.
pub fn as_power(tree: &Tree) -> Result<Option<BigUint>> {
    /// No way of writing a plain power takes longer to recognise.
    const WORK: u64 = 100_000_000;

    let options = &Options::new().max_work(WORK);
    let cx = &mut Context::planning(options);
    let pieces = normalise(
        tree,
        Domain::starting_at(BigInt::ONE),
        &mut Guard::new(options, cx),
    )?;
    let [piece] = &pieces[..] else {
        return Ok(None);
    };
    let [product] = &piece.products[..] else {
        return Ok(None);
    };
    let k = Affine::new(1, 0, 0);
    let m = product.linears.exponent_of(&k);
    let mut rest = product.clone();
    rest.linears.multiply(&k, &-m);
    Ok(m.to_biguint().filter(|_| rest == Product::default()))
}

impl FormulaTerms {
    fn new(tree: &Tree, range: &OpenRange, guard: &mut Guard) -> Result<Self> {
        let OpenRange { from, fold } = range;
        let mut pieces = normalise(tree, Domain::starting_at(from.clone()), guard)?;
        let last_piece = pieces.pop().ok_or(Error::NoClosedForm)?;
        let mut terms = Self {
            first: Vec::new(),
            others: last_piece.products,
            range: OpenRange {
                from: last_piece.domain.first,
                fold: *fold,
            },
        };
        if pieces.is_empty() {
            return Ok(terms);
        }

        // The sum of polynomials times ratios from the second k is a formula that is zero at the
        // first. So it still holds there, once the first term is added.
        let is_plain = |product: &Product| {
            product.is_rational_times_ratio() && !product.has_polynomial_denominator()
        };
        if terms.range.from != from + 1u8 || !terms.others.iter().all(is_plain) {
            return Err(Error::NoSingleFormula {
                start: terms.range.from,
            });
        }
        let first_k = Domain {
            index: Linear::new(0, from.clone()),
            first: from.clone(),
            last: Some(from.clone()),
        };
        let weight = with_bound::fold_weight(&Affine::new(0, 1, -from), *fold, guard)?;
        for product in normalise(tree, first_k, guard)?
            .into_iter()
            .flat_map(|piece| piece.products)
        {
            terms.first.push(product.times(&weight, guard)?);
        }
        Ok(terms)
    }

    /// The best route for each product.
    fn offers(
        &self,
        options: &Options,
        guard: &mut Guard,
    ) -> Result<Vec<(FormulaRoute, FormulaSize)>> {
        let mut offers = Vec::new();
        for product in &self.first {
            let size = with_bound::first_term_size(product, guard)?;
            offers.push((FormulaRoute::FirstTerm(product.clone()), size));
        }
        for product in &self.others {
            let range = &self.range;
            let route = match product.has_bound() {
                true => FormulaRoute::with_bound(product, range, guard),
                false => FormulaRoute::without_bound(product, range, options, guard),
            };
            offers.push(match route {
                Err(Error::NoClosedForm) => {
                    let reduction = Reduction::new(product, range, options, guard)?;
                    let size = reduction.size;
                    (FormulaRoute::Reduction(reduction), size)
                }
                route => route?,
            });
        }
        Ok(offers)
    }
}

impl FormulaRoute {
    fn with_bound(
        product: &Product,
        range: &OpenRange,
        guard: &mut Guard,
    ) -> Result<(Self, FormulaSize)> {
        let product = BoundProduct::new(product, range, guard)?.ok_or(Error::NoClosedForm)?;
        let size = product.size(range, guard)?;
        Ok((Self::WithBound(product), size))
    }

    /// The best route for a product that has no n.
    fn without_bound(
        product: &Product,
        range: &OpenRange,
        options: &Options,
        guard: &mut Guard,
    ) -> Result<(Self, FormulaSize)> {
        let Some(polynomial) = product.as_scaled_polynomial(guard)? else {
            // A lone pole never telescopes, and its order may be too high to try.
            if product.linears.len() == 1
                && product.polynomials.is_empty()
                && partial_fractions::applies_to(product)
            {
                return Err(Error::NoClosedForm);
            }
            let form = GosperForm::new(product, None, guard)?.ok_or(Error::NoClosedForm)?;
            let size = telescoped::size(&form, product, range, guard)?;
            return Ok((Self::Telescoping(form.into(), product.clone()), size));
        };
        let size = differences::size(&polynomial, range, guard.cx)?;
        let backend = guard.cx.backend;
        let mut routes = vec![(size.cost, Self::Differences(polynomial))];
        routes.extend(
            PlainPowers::of(product, range).map(|x| (x.cost(range, backend), Self::PlainPowers(x))),
        );
        routes.extend(
            ShiftedPower::of(product, range)
                .map(|x| (x.cost(range, backend), Self::ShiftedPower(x))),
        );
        let offers = routes
            .into_iter()
            .map(|(cost, route)| Offer::new(route.name(), route, cost));
        let Offer { route, cost, .. } = choose(offers, options)?;
        Ok((route, FormulaSize { cost, ..size }))
    }

    /// Whether a sum telescopes is known only once that has been tried. If it does not, it is priced
    /// afresh as a reduction.
    fn add_or_reduce(
        &self,
        parts: &mut FormulaParts,
        range: &OpenRange,
        options: &Options,
        guard: &mut Guard,
    ) -> Result<()> {
        match (self.add_sum_to(parts, range, guard), self) {
            (Err(Error::NoClosedForm | Error::FormulaTooLong), Self::Telescoping(_, product)) => {
                let reduction = Reduction::new(product, range, options, guard)?;
                guard.begin_stage(reduction.size.cost)?;
                Self::Reduction(reduction).add_sum_to(parts, range, guard)
            }
            (added, _) => added,
        }
    }

    fn name(&self) -> &'static str {
        match self {
            Self::Differences(_) => "differences",
            Self::PlainPowers(_) => "Bernoulli numbers",
            Self::ShiftedPower(_) => "shifted power",
            Self::Harmonic(_) => "harmonic numbers",
            Self::Reduction(_) => "reduction",
            Self::WithBound(_) => "powers of the bound",
            Self::Telescoping(..) => "telescoping",
            Self::FirstTerm(_) => "first term",
        }
    }

    fn add_sum_to(
        &self,
        parts: &mut FormulaParts,
        range: &OpenRange,
        guard: &mut Guard,
    ) -> Result<()> {
        let sum = match self {
            Self::Differences(polynomial) => differences::sum_of_scaled(polynomial, range, guard)?,
            Self::PlainPowers(powers) => vec![powers.sum(range, guard)?],
            Self::ShiftedPower(power) => vec![power.sum(range, guard)?],
            Self::Harmonic(pole) => {
                parts.add_products(pole.sum(&range.from, guard)?);
                Vec::new()
            }
            Self::Reduction(reduction) => {
                parts.add_products(reduction.sum(guard)?);
                Vec::new()
            }
            Self::WithBound(product) => product.sum(range, guard)?,
            Self::FirstTerm(product) => vec![with_bound::first_term(product, guard)?],
            Self::Telescoping(form, product) => {
                let (upper, polynomial) = telescoped::sum(form, product, range, guard)?;
                parts.add_products([upper]);
                polynomial
            }
        };
        sum.into_iter().try_for_each(|part| parts.add(part, guard))
    }
}
