//! The formula for polynomials times ratios modulo Q, by products of series.
//!
//! With D for d/dn, the step back from n to n − 1 is `e^(−D)`. Taking R differences of `r^n·G(n)`
//! gives `r^n·f(n)` if
//!
//! ```text
//! G = (1 − e^(−D)/r)^(−R)·f
//! ```
//!
//! If that series is `Σ u_j·D^j`, then `i!·G_i = Σ_j u_j·(i+j)!·f_(i+j)`, which is one product. For
//! r = 1 the series has no inverse, so a factor D is taken out of it, and G is integrated R times.
//! The sum is `r^n·G(n)`, less the polynomial of degree below R that agrees with it at the R values
//! of n before the first k.
//!
//! All this divides by r, by r − 1 and by the numbers up to the degree of the result, so they must
//! be units.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};

use super::OpenRange;
use super::parts::{ExponentialPolynomial, FormulaParts};
use super::residue_polynomials::{entry_price, node_products, written_out};
use crate::arith::ring_prices::RingPrices;
use crate::error::{Error, Result};
use crate::fraction::Fraction;
use crate::fraction::residue;
use crate::job::choice::Offer;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::FORMULA_PART_BITS;
use crate::term::arith::differences::to_differences;
use crate::term::arith::guard::Guard;
use crate::term::normal::{Product, SHORT_BITS};
use crate::tuned::ClosedForm;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::Big;
use crate::tuned::arith::ring::{Arithmetic, Ring};
use crate::tuned::arith::series::{self, Series};
use crate::tuned::engine::sequence::polynomial_tree::PolynomialTree;
use crate::tuned::rows::modular::series_apply;
use crate::tuned::rows::residues::ResidueRows;

/// Up to this degree, the exact formula is quick, and is reduced instead.
const LEAST_DEGREE: f64 = 64.0;

/// `constant·ratio^k·f(k)`.
struct SeriesSummand {
    constant: Fraction,
    ratio: Fraction,
    f: PolynomialTree,
}

pub struct SeriesFormula {
    summands: Vec<SeriesSummand>,
    range: OpenRange,
    q: BigUint,
    /// At least the degree of the result.
    degree: usize,
}

impl SeriesFormula {
    /// The offer, if this route applies.
    pub fn offer(
        products: &[Product],
        range: &OpenRange,
        q: &BigUint,
        options: &Options,
        guard: &mut Guard,
    ) -> Result<Option<Offer<Self>>> {
        let mut summands = Vec::new();
        for product in products {
            let Some(summand) = SeriesSummand::of(product, q, guard)? else {
                return Ok(None);
            };
            summands.push(summand);
        }
        let highest = summands
            .iter()
            .map(|summand| summand.f.degree())
            .max()
            .unwrap_or(0);
        let Ok(degree) = u32::try_from(highest.saturating_add(range.fold)) else {
            return Ok(None);
        };
        let formula = Self {
            summands,
            range: range.clone(),
            q: q.clone(),
            degree: degree as usize,
        };
        let cost = formula.cost();
        // A job that is over the limits is offered untested, so that its refusal names its cost.
        let applies = f64::from(degree) > LEAST_DEGREE
            && *q > degree.into()
            && (options.admit(cost).is_err() || series_apply(degree - 1, q, cost, options)?);
        Ok(applies.then(|| Offer::new("products of series", formula, cost)))
    }

    pub fn formula(&self, guard: &mut Guard) -> Result<ClosedForm> {
        let ring = Big::new(&self.q, guard.cx)?;
        let prices = RingPrices::new(self.q.bits());
        let rows = ResidueRows::new(&ring, prices, self.degree - 1, guard.cx)?;
        let mut parts = FormulaParts::default();
        for summand in &self.summands {
            let r = residue(&summand.ratio, &self.q, guard.cx)?;
            let g = self.antidifference(summand, r.magnitude(), &rows, guard.cx)?;
            let correction = self.correction(&g, &r, &rows, guard.cx)?;
            ring.finish()?;
            let part = |ratio, residues: Vec<BigUint>| ExponentialPolynomial {
                ratio,
                coefficients: Vec::from_iter(residues.into_iter().map(|c| BigInt::from(c).into())),
            };
            parts.add([part(summand.ratio.clone(), g)], guard)?;
            parts.add([part(BigInt::ONE.into(), correction)], guard)?;
        }
        parts.into_formula(&self.range, guard)
    }

    /// G.
    fn antidifference(
        &self,
        summand: &SeriesSummand,
        r: &BigUint,
        rows: &ResidueRows<Big>,
        cx: &mut Context,
    ) -> Result<Vec<BigUint>> {
        let ResidueRows {
            ring,
            factorials,
            inverse_factorials,
            ..
        } = rows;
        let fold = self.range.fold;
        let f = written_out(&summand.f, ring, cx)?;
        let length = f.len();
        let is_plain = summand.ratio.numer() == summand.ratio.denom();

        // The series is scaled to begin with 1. It is (1 − e^(−D))/D, or (r − e^(−D))/(r − 1).
        let one = ring.small(1);
        let zero = ring.small(0);
        let mut constant = residue(&summand.constant, &self.q, cx)?.into_parts().1;
        let mut scale = one.clone();
        if !is_plain {
            scale = ring.inverse(&ring.sub(r, &one), cx)?;
            let leading = ring.pow(&ring.mul(r, &scale), &fold.into(), &mut cx.meter)?;
            constant = ring.mul(&constant, &leading);
        }
        let mut difference = vec![one.clone()];
        for j in 1..length {
            let power = j + usize::from(is_plain);
            let magnitude = ring.mul(&inverse_factorials[power], &scale);
            difference.push(if power % 2 == 1 {
                magnitude
            } else {
                ring.sub(&zero, &magnitude)
            });
        }
        let inverse = ring.divide(&[one], &difference, length, cx)?;
        let u = series::power(&inverse, fold, length, &self.q, cx)?;

        let weighted = f
            .iter()
            .zip(factorials)
            .map(|(c, factorial)| ring.mul(c, factorial));
        let reversed: Vec<_> = weighted.rev().collect();
        let product = series::mul(&reversed, &u, length, &self.q, cx)?;

        // Integrating x^i/i! gives x^(i+1)/(i+1)!.
        let mut g = vec![zero; if is_plain { fold as usize } else { 0 }];
        for weighted in product.iter().rev() {
            cx.meter.spend(entry_price(self.q.bits()))?;
            g.push(ring.mul(&ring.mul(weighted, &inverse_factorials[g.len()]), &constant));
        }
        Ok(g)
    }

    /// Minus the polynomial that agrees with `r^n·G(n)` at the R values of n before the first k.
    fn correction(
        &self,
        g: &[BigUint],
        r: &BigInt,
        rows: &ResidueRows<Big>,
        cx: &mut Context,
    ) -> Result<Vec<BigUint>> {
        let ring = rows.ring;
        let price = entry_price(self.q.bits());
        let fold = self.range.fold as usize;
        let lowest = &self.range.from - fold;
        let mut values = Vec::with_capacity(fold);
        for n in (0..fold).map(|j| &lowest + j) {
            cx.meter.spend(g.len() as f64 * price)?;
            let x = ring.element(&n, cx)?;
            let value = g
                .iter()
                .rev()
                .fold(ring.small(0), |value, c| ring.add(&ring.mul(&value, &x), c));
            let power = cx.pow_modulo(r, &n, &self.q)?.ok_or(Error::NO_INVERSE)?;
            values.push(ring.sub(&ring.small(0), &ring.mul(&value, &power)));
        }

        // Newton's differences of those, and then Horner's rule on the falling factorials.
        to_differences(&mut values, |value, before| {
            *value = ring.sub(value, before);
            cx.meter.spend(price)
        })?;
        let mut coefficients: Vec<BigUint> = Vec::new();
        for (j, difference) in values.iter().enumerate().rev() {
            cx.meter.spend(fold as f64 * price)?;
            let root = ring.element(&(&lowest + j), cx)?;
            coefficients.insert(0, ring.mul(difference, &rows.inverse_factorials[j]));
            for i in 1..coefficients.len() {
                coefficients[i - 1] =
                    ring.sub(&coefficients[i - 1], &ring.mul(&coefficients[i], &root));
            }
        }
        Ok(coefficients)
    }

    fn cost(&self) -> Cost {
        /// The products of series for a quotient, and the one by f.
        const PRODUCTS: f64 = 4.0;
        /// The passes over the coefficients outside those.
        const PASSES: f64 = 10.0;
        /// The lists of coefficients that are held at once.
        const LISTS: f64 = 8.0;

        let bits = self.q.bits();
        let fold = self.range.fold as f64;
        let entry = entry_price(bits);
        let mut cost = Cost::default();
        let mut held = LISTS * series::memory(self.degree as f64, bits);
        for SeriesSummand { f, .. } in &self.summands {
            let length = f.rough_degree() + 1.0;
            let product = |length| series::cost(length, bits);
            // Writing f out takes about one product for each node, of the node's own degree.
            let writing_out =
                f.tally(&|node| product(node.rough_degree() + 1.0).work * node_products(node));
            let raising = 2.0 * f64::from(self.range.fold.ilog2());
            let passes = entry * ((PASSES + fold) * (length + fold) + fold * fold);
            cost =
                cost + product(length).times(PRODUCTS + raising) + Cost::work(writing_out + passes);
            held += (length + fold) * (FORMULA_PART_BITS + 2.0 * bits as f64);
        }
        cost.holding(held)
    }
}

impl SeriesSummand {
    /// `None` unless the product is a polynomial times a ratio, with short constants that are units
    /// where they must be.
    fn of(product: &Product, q: &BigUint, guard: &mut Guard) -> Result<Option<Self>> {
        let polynomial = product
            .as_scaled_polynomial(guard)?
            .filter(|_| !product.has_bound());
        let ratio = product.numbers.ratio();
        let Some(polynomial) = polynomial.filter(|_| ratio.lengths().total() <= SHORT_BITS) else {
            return Ok(None);
        };
        let Some(constant) = polynomial.scale.short_coefficient(guard)? else {
            return Ok(None);
        };
        let ratio = ratio.value(guard)?;
        let gap = ratio.numer() - ratio.denom();
        let divisors = [constant.denom(), ratio.numer(), ratio.denom(), &gap];
        for divisor in divisors.into_iter().filter(|divisor| divisor.bits() > 0) {
            if guard.gcd(divisor.magnitude(), q)? != BigUint::ONE {
                return Ok(None);
            }
        }
        let f = polynomial.f;
        Ok(Some(Self { constant, ratio, f }))
    }
}
