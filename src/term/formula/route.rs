//! The route for each product, by its kind.
//!
//! | A product of the normal form | Its sum comes from |
//! |---|---|
//! | A polynomial times a ratio | [Newton's differences](differences), or [Bernoulli numbers](super::plain_powers) if it has few terms |
//! | The same with n in it, perhaps times `C(n,k)` | The same, for [each power of n](super::with_bound) |
//! | Any other that [telescopes](telescoped) | Gosper's algorithm |
//! | Any other | A [reduction] to those, and to [harmonic numbers](super::harmonic) |

use alloc::{boxed::Box, vec, vec::Vec};

use num_bigint::BigInt;

use super::harmonic::Pole;
use super::parts::FormulaParts;
use super::plain_powers::PlainPowers;
use super::with_bound::{BoundProduct, first_term};
use super::{OpenRange, differences, reduction, telescoped};
use crate::error::Result;
use crate::job::choice::Offer;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::FORMULA_PART_BITS;
use crate::term::arith::guard::Guard;
use crate::term::normal::{Product, ScaledPolynomial};
use crate::term::prices::EXACT_NODE;
use crate::term::rewrite::partial_fractions;
use crate::term::rewrite::telescoping::GosperForm;

/// The work of collecting one term of the formula with the others.
const COLLECTING: f64 = 200.0 * EXACT_NODE;

/// What a route would give and take.
#[derive(Clone, Copy, Default)]
pub struct FormulaSize {
    /// About the length of all the coefficients together.
    pub bits: f64,
    pub cost: Cost,
}

pub enum FormulaRoute {
    Differences(ScaledPolynomial),
    PlainPowers(PlainPowers),
    WithBound(BoundProduct),
    Harmonic(Pole),
    Telescoping(Box<GosperForm>, Product),
    /// The product has no k, and is its own formula.
    FirstTerm(Product),
}

/// The sum of one product, priced and ready to be found.
pub struct PlannedSum {
    route: FormulaRoute,
    range: OpenRange,
    size: FormulaSize,
    /// What the sum is multiplied by, with t for n, if it is part of a reduction.
    factor: Option<Product>,
}

/// Sums that add up to that of the product.
pub fn plan(
    product: &Product,
    range: &OpenRange,
    options: &Options,
    guard: &mut Guard,
) -> Result<Vec<PlannedSum>> {
    match direct(product, range, options, guard)? {
        Some(sum) => Ok(vec![sum]),
        None => reduction::plan(product, range, options, guard),
    }
}

/// The best route that takes the product as it is, if there is one.
pub fn direct(
    product: &Product,
    range: &OpenRange,
    options: &Options,
    guard: &mut Guard,
) -> Result<Option<PlannedSum>> {
    let planned = |route, size| Ok(Some(PlannedSum::new(route, range, size)));
    if product.has_bound() {
        let Some(product) = BoundProduct::new(product, range, guard)? else {
            return Ok(None);
        };
        let size = product.size(range, guard)?;
        return planned(FormulaRoute::WithBound(product), size);
    }

    if let Some(polynomial) = product.as_scaled_polynomial(guard)? {
        let size = differences::size(&polynomial, range, guard.cx)?;
        let mut best = Offer::new(
            "differences",
            FormulaRoute::Differences(polynomial),
            size.cost,
        );
        if let Some(powers) = PlainPowers::of(product, range) {
            let cost = powers.cost(range);
            let rival = Offer::new("Bernoulli numbers", FormulaRoute::PlainPowers(powers), cost);
            best = best.or(rival, options);
        }
        let Offer { route, cost, .. } = best;
        return planned(route, FormulaSize { cost, ..size });
    }

    // A lone pole never telescopes, and its order may be too high to try.
    let is_lone = product.linears.len() == 1 && product.polynomials.is_empty();
    if is_lone && partial_fractions::applies_to(product) {
        return Ok(None);
    }
    let Some(form) = GosperForm::new(product, None, guard)? else {
        return Ok(None);
    };
    let size = telescoped::size(&form, product, range, guard)?;
    planned(
        FormulaRoute::Telescoping(form.into(), product.clone()),
        size,
    )
}

/// That of one sum after another. The parts of a reduction are held until they are collected.
pub fn total_size(plan: &[PlannedSum]) -> FormulaSize {
    let mut total = FormulaSize::default();
    for PlannedSum { size, factor, .. } in plan {
        total.bits += size.bits;
        total.cost = total.cost + size.cost;
        if let Some(factor) = factor {
            let held = 4.0 * (size.bits + FORMULA_PART_BITS) + factor.memory();
            total.cost = (total.cost + Cost::work(COLLECTING)).holding(held);
        }
    }
    total
}

impl PlannedSum {
    pub fn new(route: FormulaRoute, range: &OpenRange, size: FormulaSize) -> Self {
        Self {
            route,
            range: range.clone(),
            size,
            factor: None,
        }
    }

    /// The same sum as part of a reduction, with this factor.
    pub fn times(mut self, factor: Product, guard: &mut Guard) -> Result<Self> {
        let constant = factor.constant_at(&BigInt::ZERO, guard.cx)?;
        self.size.bits += constant.lengths().total();
        guard.held += factor.memory();
        self.factor = Some(factor);
        Ok(self)
    }

    pub fn add_to(
        &self,
        parts: &mut FormulaParts,
        options: &Options,
        guard: &mut Guard,
    ) -> Result<()> {
        let Some(factor) = &self.factor else {
            return self.run(parts, options, guard);
        };
        let factor = telescoped::laid_out(factor.clone(), guard)?;
        let mut own = FormulaParts::default();
        self.run(&mut own, options, guard)?;
        for mut term in own.into_terms() {
            term.coefficient = guard.mul_fractions(&term.coefficient, &factor.coefficient)?;
            term.powers.extend_from_slice(&factor.powers);
            term.divisors.extend_from_slice(&factor.divisors);
            parts.products.push(term);
        }
        Ok(())
    }

    /// Adds the sum without its factor.
    fn run(&self, parts: &mut FormulaParts, options: &Options, guard: &mut Guard) -> Result<()> {
        let range = &self.range;
        match &self.route {
            FormulaRoute::Differences(f) => {
                parts.add(differences::sum_of_scaled(f, range, guard)?, guard)
            }
            FormulaRoute::PlainPowers(powers) => parts.add([powers.sum(range, guard)?], guard),
            FormulaRoute::WithBound(product) => parts.add(product.sum(range, guard)?, guard),
            FormulaRoute::FirstTerm(product) => parts.add([first_term(product, guard)?], guard),
            FormulaRoute::Harmonic(pole) => {
                parts.products.extend(pole.sum(&range.from, guard)?);
                Ok(())
            }
            // Whether a sum telescopes is known only once that has been tried. If it does not, it
            // is priced afresh as a reduction, unless it came from one.
            FormulaRoute::Telescoping(form, product) => {
                match telescoped::sum(form, range, guard)? {
                    Some((upper, polynomials)) => {
                        parts.products.push(upper);
                        parts.add(polynomials, guard)
                    }
                    None if self.factor.is_some() => Err(telescoped::why_unsolved(product, guard)?),
                    None => {
                        let plan = reduction::plan(product, range, options, guard)?;
                        guard.begin_stage(total_size(&plan).cost)?;
                        plan.iter()
                            .try_for_each(|sum| sum.add_to(parts, options, guard))
                    }
                }
            }
        }
    }
}
