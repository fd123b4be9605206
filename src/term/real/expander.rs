//! The rules by which a tree gets its [expansion](super::expansion).

use alloc::{vec, vec::Vec};

use num_bigint::{BigUint, Sign};
use num_traits::{Signed, ToPrimitive};

use super::UNKNOWN;
use super::arithmetic::Reals;
use super::expansion::Expansion;
use super::number::Real;
use super::taylor::{Analytic, Models, TaylorModel};
use crate::error::Result;
use crate::term::parse::{Evaluator, Function, Tree};
use crate::term::real::ball::Ball;
use crate::term::real::gamma;
use crate::tuned::arith::squaring;

/// The default [price](Expander::most_products) of one product, which is a fraction of a second.
const MOST_PRODUCTS: usize = 1 << 15;

/// One product of two series costs as much as passing over so many that are 0.
const ZEROS_PER_PRODUCT: usize = 8;

/// Coefficients stay exact up to so many bits, so that they can cancel.
const EXACT_BITS: u64 = 256;

/// Evaluates to expansions that hold for every x from some least one on.
pub struct Expander<'c, 'a> {
    pub models: Models<'c, 'a>,
    /// q.
    pub root: u32,
    /// If a sum failed for want of a higher q, a factor by which that must grow.
    pub missing_root: Option<u32>,
    /// Whether some series was Stirling's, which converges for no x.
    pub has_factorials: bool,
    /// A product of two expansions is given up if it would take more products of their series.
    pub most_products: usize,
    pub anchor: Real,
    /// The index is `slope·x + offset`.
    pub slope: Real,
    pub offset: Real,
}

impl<'c, 'a> Expander<'c, 'a> {
    /// For x ≥ least ≥ 1, with so many coefficients. The index is x until it is set.
    pub fn new(least: &Ball, root: u32, order: usize, mut reals: Reals<'c, 'a>) -> Result<Self> {
        reals.exact_bits += EXACT_BITS;
        let rough = &mut reals.balls.at_precision(64);
        let mut reach = rough.div(&Ball::whole(1), least)?;
        if root > 1 {
            reach = rough.root(&reach, root)?;
        }
        if reach.top() > 0 {
            return Err(UNKNOWN);
        }
        let models = Models {
            reals,
            order,
            reach: reach.magnitude(),
            log_scale: 0,
            is_dense: false,
        };
        Ok(Self {
            models,
            root,
            missing_root: None,
            has_factorials: false,
            most_products: MOST_PRODUCTS,
            anchor: Real::whole(0),
            slope: Real::whole(1),
            offset: Real::whole(0),
        })
    }

    fn reals(&mut self) -> &mut Reals<'c, 'a> {
        &mut self.models.reals
    }

    /// `slope·x + offset`.
    fn linear(&mut self, slope: Real, offset: Real) -> Result<Expansion> {
        let mut coefficients = vec![Real::whole(0); self.root as usize + 1];
        coefficients[0] = slope;
        coefficients[self.root as usize] = offset;
        self.normal(Expansion::of(
            Real::whole(1),
            TaylorModel::polynomial(coefficients),
        ))
    }

    /// Without the leading coefficients and the logarithms that are exactly 0.
    fn normal(&mut self, mut x: Expansion) -> Result<Expansion> {
        if x.is_exactly_zero() {
            return Ok(Expansion::constant(Real::whole(0)));
        }
        while x.series.last().is_some_and(TaylorModel::is_exactly_zero) {
            x.series.pop();
        }
        let zeros = |f: &TaylorModel| f.terms().first().map_or(usize::MAX, |&(i, _)| i);
        let zeros = x.series.iter().map(zeros).min().unwrap_or(0);
        for f in &mut x.series {
            f.coefficients.drain(..zeros.min(f.coefficients.len()));
        }
        let root = self.root;
        let drop = self.reals().fraction(zeros.into(), root.into())?;
        x.power = self.reals().sub(&x.power, &drop)?;
        Ok(x)
    }

    /// Its series over a power of x that is at least its own.
    fn series_over(&mut self, x: Expansion, power: &Real) -> Result<Vec<TaylorModel>> {
        let root = Real::whole(self.root);
        let gap = self.reals().sub(power, &x.power)?;
        let shift = self.reals().mul(&gap, &root)?;
        let Some(Ok(shift)) = shift.as_whole().map(BigUint::try_from) else {
            self.missing_root = shift.as_fraction().and_then(|shift| shift.denom().to_u32());
            return Err(UNKNOWN);
        };
        let shifted = x.series.into_iter().map(|f| self.models.shifted(f, &shift));
        shifted.collect()
    }

    /// `x^s`, for a constant s.
    fn constant_power(&mut self, x: Expansion, s: &Real) -> Result<Expansion> {
        // With logarithms or no leading term there is no binomial series, so square and multiply.
        if let Some(m) = s.as_whole().and_then(ToPrimitive::to_u64)
            && (x.series.len() > 1 || !x.has_leading_term())
        {
            return match m {
                0 => Ok(Expansion::constant(Real::whole(1))),
                _ => squaring::power(&x, m, |a, b| self.multiply(a.clone(), b.clone())),
            };
        }
        // Where s is not whole, the powers of the constants fail unless both are positive.
        let (leading, monic) = self.monic(&x)?;
        let f = self.models.apply(Analytic::Power(s), &monic)?;
        let scale = self.reals().pow(&leading, s)?;
        Ok(Expansion {
            order: self.reals().mul(&x.order, s)?,
            ratio: self.reals().pow(&x.ratio, s)?,
            power: self.reals().mul(&x.power, s)?,
            series: vec![self.models.scaled(&f, &scale)?],
        })
    }

    /// The leading coefficient, and the series over it.
    fn monic(&mut self, x: &Expansion) -> Result<(Real, TaylorModel)> {
        let f = x.plain()?;
        let leading = f.coefficient(0)?;
        let inverse = self.reals().div(&Real::whole(1), &leading)?;
        Ok((leading, self.models.scaled(f, &inverse)?))
    }

    fn ln(&mut self, x: &Expansion) -> Result<Expansion> {
        let (leading, monic) = self.monic(x)?;
        let mut f = self.models.apply(Analytic::Logarithm, &monic)?;
        f.coefficients[0] = self.reals().ln(&leading)?;
        let mut logarithm = Expansion::of(Real::whole(0), f);
        logarithm
            .series
            .push(TaylorModel::polynomial(vec![x.power.clone()]));

        // The geometric factor gives `(x − anchor)·ln ratio`.
        let rate = self.reals().ln(&x.ratio)?;
        let at_anchor = self.models.reals.mul(&rate, &self.anchor)?;
        let linear = self.linear(rate, at_anchor.negated())?;
        logarithm = self.add(linear, logarithm)?;

        // The last part is order·x·(ℓ − 1).
        let parts = [x.order.clone().negated(), x.order.clone()];
        let growth = Expansion {
            series: parts.map(|c| TaylorModel::polynomial(vec![c])).into(),
            ..Expansion::of(Real::whole(1), TaylorModel::default())
        };
        self.add(growth, logarithm)
    }

    /// `base^x` for an x that is `a·x + b + c·ℓ + d·x·ℓ` and terms that tend to 0. No base stands
    /// for e, and any other base needs an x that is just `a·x + b`.
    fn exponential(&mut self, base: Option<&Real>, x: Expansion) -> Result<Expansion> {
        let q = self.root as usize;
        if !x.order.is_exactly_zero() || !x.ratio.is_exactly(1) || x.series.len() > 2 {
            return Err(UNKNOWN);
        }
        // Over x, a and d are the coefficients of z^0, and b and c those of z^q. Any other term that
        // does not tend to 0, or has a logarithm, has no expansion.
        let mut series = self.series_over(x, &Real::whole(1))?;
        series.resize(2, TaylorModel::default());
        let [f, logarithms] = [&series[0], &series[1]];
        let has_between = f.terms().iter().any(|&(i, _)| 0 < i && i < q);
        if has_between || logarithms.terms().iter().any(|&(i, _)| i != 0 && i != q) {
            return Err(UNKNOWN);
        }

        // `e^(d·x·ℓ)` is `(x/e)^(d·x)·e^(d·x)`, so d joins the slope. `e^(c·ℓ)` is `x^c`.
        let order = logarithms.coefficient(0)?;
        let slope = self.reals().add(&f.coefficient(0)?, &order)?;
        let at_anchor = self.models.reals.mul(&slope, &self.anchor)?;
        let at_anchor = self.reals().add(&at_anchor, &f.coefficient(q)?)?;
        let small = TaylorModel {
            coefficients: f.coefficients.get(q..).unwrap_or_default().into(),
            rest: f.rest.clone(),
        };
        let power = logarithms.coefficient(q)?;
        let is_linear = logarithms.is_exactly_zero() && small.terms().iter().all(|&(i, _)| i == 0);
        let mut raise = |s: &Real| match base {
            Some(base) if is_linear => self.reals().pow(base, s),
            Some(_) => Err(UNKNOWN),
            None => self.reals().exp(s),
        };
        let [ratio, scale] = [raise(&slope)?, raise(&at_anchor)?];
        let f = self.models.apply(Analytic::Exponential, &small)?;
        Ok(Expansion {
            order,
            ratio,
            power,
            series: vec![self.models.scaled(&f, &scale)?],
        })
    }

    /// `(a·x + b)!`, for q = 1. The argument must be whole at the anchor, and a whole and above 0.
    ///
    /// With y = a·x + c and c = b + 1, [Stirling's series](gamma) makes it `(a·x/e)^(a·x)·√(2π)`
    /// times `(a·x)^(c − 1/2)·e^G`, where G is `(y − 1/2)·ln(1 + c/(a·x)) − c` plus the series in
    /// 1/y. The logarithm has a model only where `|c| ≤ a·x/4`, and there y > 0.
    fn factorial(&mut self, argument: &Expansion) -> Result<Expansion> {
        let f = argument.plain()?;
        let [a, b] = [f.coefficient(0)?, f.coefficient(1)?];
        let at_anchor = self.models.reals.mul(&a, &self.anchor)?;
        let is_linear = argument.order.is_exactly_zero()
            && argument.ratio.is_exactly(1)
            && argument.power.is_exactly(1)
            && f.is_polynomial()
            && f.terms().iter().all(|&(i, _)| i < 2);
        let is_whole = self.reals().add(&at_anchor, &b)?.as_whole().is_some();
        if self.root != 1
            || !is_linear
            || !is_whole
            || !a.as_whole().is_some_and(Signed::is_positive)
        {
            return Err(UNKNOWN);
        }
        self.has_factorials = true;
        let c = self.reals().add(&b, &Real::whole(1))?;
        let beta = self.reals().div(&c, &a)?;
        let inverse = self.reals().div(&Real::whole(1), &a)?;

        // Horner's rule in 1/y, which is z/(a·(1 + β·z)).
        let count = self.models.order as u32 / 2 + 1;
        let coefficients = gamma::stirling_coefficients(count, &mut self.reals().balls)?;
        let mut series = TaylorModel::default();
        for (j, coefficient) in coefficients.into_iter().enumerate().rev() {
            if j + 1 == count as usize {
                series.rest = coefficient.magnitude();
            } else {
                series = self.models.add(
                    series,
                    TaylorModel::polynomial(vec![Real::Near(coefficient)]),
                )?;
            }
            for _ in 0..if j == 0 { 1 } else { 2 } {
                series = self.models.over_linear(series, &beta)?;
                series = self.models.scaled(&series, &inverse)?;
            }
        }

        // The rest of G.
        let shift = TaylorModel::polynomial(vec![Real::whole(1), beta]);
        let logarithm = self.models.apply(Analytic::Logarithm, &shift)?;
        let excess = self.reals().sub(&c, &Real::half())?;
        let factor = self.linear(a.clone(), excess.clone())?;
        let mut g = self.multiply(factor, Expansion::of(Real::whole(0), logarithm))?;
        g = self.add(g, Expansion::constant(c.negated()))?;
        g = self.add(g, Expansion::of(Real::whole(0), series))?;

        // The powers of a, the powers of x and √(2π) make the main term, which e^G corrects.
        let correction = self.exponential(None, g)?;
        let exponents = self.linear(a.clone(), excess.clone())?;
        let mut main = self.exponential(Some(&a), exponents)?;
        main.order = a;
        main.power = excess;
        let tau = Real::Near(gamma::tau(&mut self.reals().balls)?);
        let root = self.reals().pow(&tau, &Real::half())?;
        main = self.multiply(main, Expansion::constant(root))?;
        self.multiply(main, correction)
    }
}

impl Evaluator<'_> for Expander<'_, '_> {
    type Value = Expansion;

    fn number(&mut self, x: &BigUint) -> Result<Expansion> {
        Ok(Expansion::constant(Real::whole(x.clone())))
    }

    fn index(&mut self) -> Result<Expansion> {
        self.linear(self.slope.clone(), self.offset.clone())
    }

    fn negate(&mut self, x: Expansion) -> Result<Expansion> {
        self.multiply(x, Expansion::constant(Real::whole(-1)))
    }

    fn add(&mut self, a: Expansion, b: Expansion) -> Result<Expansion> {
        if a.is_exactly_zero() || b.is_exactly_zero() {
            return self.normal(if a.is_exactly_zero() { b } else { a });
        }
        // Only parts with the same exponential growth share a series, over the higher power of x.
        for (one, other) in [(&a.order, &b.order), (&a.ratio, &b.ratio)] {
            if !self.reals().sub(one, other)?.is_exactly_zero() {
                return Err(UNKNOWN);
            }
        }
        let is_lower = self.reals().sub(&a.power, &b.power)?.sign() == Some(Sign::Minus);
        let (mut sum, lower) = if is_lower { (b, a) } else { (a, b) };
        for (h, f) in self.series_over(lower, &sum.power)?.into_iter().enumerate() {
            sum.series
                .resize(sum.series.len().max(h + 1), TaylorModel::default());
            sum.series[h] = self.models.add(core::mem::take(&mut sum.series[h]), f)?;
        }
        self.normal(sum)
    }

    fn multiply(&mut self, a: Expansion, b: Expansion) -> Result<Expansion> {
        let length = a.series.len() + b.series.len() - 1;
        let [a_series, b_series] = [a.nonzero_series(), b.nonzero_series()];
        let products = a_series.len().saturating_mul(b_series.len());
        if products.max(length / ZEROS_PER_PRODUCT) > self.most_products {
            return Err(UNKNOWN);
        }
        let mut series = vec![TaylorModel::default(); length];
        for &(i, f) in &a_series {
            for &(j, g) in &b_series {
                let product = self.models.mul(f, g)?;
                series[i + j] = self
                    .models
                    .add(core::mem::take(&mut series[i + j]), product)?;
            }
        }
        let product = Expansion {
            order: self.reals().add(&a.order, &b.order)?,
            ratio: self.reals().mul(&a.ratio, &b.ratio)?,
            power: self.reals().add(&a.power, &b.power)?,
            series,
        };
        self.normal(product)
    }

    fn divide(&mut self, a: Expansion, b: Expansion) -> Result<Expansion> {
        let inverse = self.constant_power(b, &Real::whole(-1))?;
        self.multiply(a, inverse)
    }

    fn power(&mut self, base: &Tree, exponent: &Tree) -> Result<Expansion> {
        if !exponent.has_index() {
            let s = self.reals().constant(exponent)?;
            if !base.has_index() {
                let base = self.reals().constant(base)?;
                return self.reals().pow(&base, &s).map(Expansion::constant);
            }
            let x = self.evaluate(base)?;
            return self.constant_power(x, &s);
        }
        let s = self.evaluate(exponent)?;
        if *base == Tree::constant(Function::E) {
            return self.exponential(None, s);
        }
        if !base.has_index() {
            let base = self.reals().constant(base)?;
            match self.exponential(Some(&base), s.clone()) {
                Err(error) if error == UNKNOWN => {}
                power if base.is_nonzero() => return power,
                _ => return Err(UNKNOWN),
            }
        }
        let x = self.evaluate(base)?;
        let logarithm = self.ln(&x)?;
        let logarithm = self.multiply(logarithm, s)?;
        self.exponential(None, logarithm)
    }

    fn call(&mut self, function: Function, arguments: &[Tree]) -> Result<Expansion> {
        if !arguments.iter().any(Tree::has_index) {
            let value = self
                .reals()
                .constant(&Tree::Call(function, arguments.into()));
            return value.map(Expansion::constant);
        }
        let x = self.evaluate(&arguments[0])?;
        match function {
            Function::Sqrt => self.constant_power(x, &Real::half()),
            Function::Exp => self.exponential(None, x),
            Function::Log => self.ln(&x),
            Function::Factorial => self.factorial(&x),
            _ => Err(UNKNOWN),
        }
    }
}
