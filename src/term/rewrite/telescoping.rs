//! Sums that telescope, by R. W. Gosper's algorithm.
//!
//! Write the term as `c(t)·H(t)` for a polynomial c, with `H(t+1)/H(t) = a(t)/b(t)`, in such a way
//! that no `b(t+i)` with i ≥ 0 shares a factor with `a(t)`. If a polynomial x has
//!
//! ```text
//! a(t)·x(t+1) − b(t−1)·x(t) = c(t)
//! ```
//!
//! then the term is `upper(t) − lower(t)`, where `upper = a(t)·x(t+1)·H(t)` and
//! `lower = b(t−1)·x(t)·H(t)`. Since `lower(t+1) = upper(t)`, the sum from A to B is
//! `upper(B) − lower(A)`. That needs H only within the range. If there is no such x, the sum has no
//! closed form of this kind.
//!
//! For example, `t·t!` has c = t, H = t!, a = t + 1 and b = 1. Then x = 1, and the sum is
//! `(B+1)·B! − A!`.

use alloc::{vec, vec::Vec};

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use super::key_equation::{KeyOperator, MOST_DEGREE, Preimage};
use super::{Rewritten, Summand};
use crate::arith::logarithm::{float, log2};
use crate::error::Result;
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::job::prices::NUMBER_BITS;
use crate::term::arith::guard::Guard;
use crate::term::normal::HIDDEN_ZERO;
use crate::term::normal::{Affine, Power, Product};
use crate::term::prices::EXACT_NODE;
use crate::term::value::range::Interval;
use crate::tuned::arith::long::context::Context;

/// The ratio of a term may have so many distinct linear factors.
const MOST_FACTORS: u64 = 256;

/// The sum as its two ends, if it telescopes.
pub fn two_ends(summand: &Summand, guard: &mut Guard) -> Rewritten {
    // A polynomial times a ratio always telescopes, and has better routes of its own.
    if summand.product.as_scaled_polynomial(guard)?.is_some() {
        return Ok(None);
    }
    let Interval { first, last } = &summand.interval;
    let Some(form) = GosperForm::new(&summand.product, Some(&(last - first)), guard)? else {
        return Ok(None);
    };
    guard.admit_in_advance(form.cost())?;
    Ok(form.solve(guard)?.map(|Telescope { upper, lower }| {
        vec![
            Summand::new(upper, Interval::point(last)),
            Summand::new(lower.negated(), Interval::point(first)),
        ]
    }))
}

/// The sum from A to B is `upper(B) − lower(A)`.
pub struct Telescope {
    pub upper: Product,
    pub lower: Product,
}

/// A term as `c·H`.
pub struct GosperForm {
    c: Product,
    h: Product,
    /// `a/b`.
    ratio: Product,
}

impl GosperForm {
    /// For a range that goes `width` past its first t, or has no end. `None` unless the ratio of
    /// the product splits into a few linear factors.
    pub fn new(
        product: &Product,
        width: Option<&BigInt>,
        guard: &mut Guard,
    ) -> Result<Option<Self>> {
        if !product.trees.is_empty() || product.polynomials.has_denominator() || product.has_bound()
        {
            return Ok(None);
        }
        let c = product.polynomial_numerator();
        let h = Product {
            linears: product.linears.denominator().inverse(),
            ..product.without_polynomials()
        };
        let Some(ratio) = step_ratio(&h, guard)? else {
            return Ok(None);
        };
        let mut form = Self { c, h, ratio };
        form.remove_shifts(width, guard)?;
        Ok(Some(form))
    }

    /// If a has a factor `β(t+i)` and b has `β(t)`, then `g = β(t)·β(t+1)·…·β(t+i−1)` has
    /// `g(t+1)/g(t) = β(t+i)/β(t)`. So moving g from H to c removes both.
    ///
    /// H must keep a value throughout the range. Both `β(t)` and `β(t+i)` are not zero for
    /// A ≤ t < B, as they are factors of the ratio. If i ≤ B − A, that covers each factor of g for
    /// A ≤ t ≤ B. A longer shift is left, since the range is then shorter than c would be.
    fn remove_shifts(&mut self, width: Option<&BigInt>, guard: &mut Guard) -> Result<()> {
        let mut shifts = Vec::new();
        for above in self.ratio.linears.numerator().iter() {
            guard.spend(EXACT_NODE * self.ratio.linears.len() as f64)?;
            for below in self
                .ratio
                .linears
                .iter()
                .filter(|x| x.exponent.is_negative())
            {
                if let Some(shift) = above.base.steps_from(&below.base, guard)?
                    && width.is_none_or(|width| shift <= *width)
                    && let Some(shift) = shift.to_usize().filter(|&shift| shift <= MOST_DEGREE)
                {
                    shifts.push((shift, above.base.clone(), below.base.clone()));
                }
            }
        }
        // The shortest shifts come first, to keep the degree of c low.
        shifts.sort_unstable();
        for (shift, above, below) in shifts {
            let linears = &mut self.ratio.linears;
            let common = linears
                .exponent_of(&above)
                .clone()
                .min(-linears.exponent_of(&below));
            if common.is_zero() {
                continue;
            }
            linears.multiply(&above, &-&common);
            linears.multiply(&below, &common);
            guard.spend(EXACT_NODE * shift as f64)?;
            for j in 0..shift {
                let factor = below.plus_constant(&below.slope * j);
                self.c.linears.multiply(&factor, &common);
                self.h.linears.multiply(&factor, &-&common);
            }
        }
        Ok(())
    }

    /// `None` if the sum does not telescope.
    pub fn solve(&self, guard: &mut Guard) -> Result<Option<Telescope>> {
        let (u, v) = self.ratio.numbers.value(guard)?.into_raw();
        let a = self
            .ratio
            .polynomial_numerator()
            .scaled(&u.clone().into(), guard)?;
        let mut b_before = Product::default().scaled(&v.clone().into(), guard)?;
        for Power { base, exponent } in self.ratio.linears.denominator().iter() {
            b_before
                .linears
                .multiply(&base.plus_constant(-&base.slope), exponent);
        }
        let operator = KeyOperator {
            a: a.written_out(guard)?.scaled(&u, guard)?,
            b_before: b_before.written_out(guard)?.scaled(&v, guard)?,
        };
        let c = self.c.written_out(guard)?;
        let Some(Preimage { x, scale, .. }) = operator.solve(c, guard)? else {
            return Ok(None);
        };

        // x is not zero, since no factor of c is.
        let h = self
            .h
            .clone()
            .scaled(&Fraction::new_raw(scale.signum(), scale.abs()), guard)?;
        let x_after = x.shifted(&BigInt::ONE, guard)?;
        let mut end = |factor: Product, x| {
            let x = Product::of_dense(x, guard)?.pop().ok_or(HIDDEN_ZERO)?;
            factor.times(&x, guard)?.times(&h, guard)
        };
        let upper = end(a, x_after)?;
        let lower = end(b_before, x)?;
        Ok(Some(Telescope { upper, lower }))
    }

    /// The cost of [`solve`](Self::solve). Each coefficient of x takes a few passes over the
    /// others, which grow by a short factor each time.
    pub fn cost(&self) -> Cost {
        const PASSES: f64 = 3.0;

        let b_degree = self.ratio.polynomial_denominator().degree();
        let degree = self.c.degree() + self.ratio.degree().max(b_degree) + 1.0;
        let bases = self.c.linears.iter().chain(self.ratio.linears.iter());
        let base_bits = bases.map(|power| power.base.bits()).max().unwrap_or(0) as f64;
        let factor_bits = base_bits + log2(degree) + self.ratio.numbers.lengths().total();
        let bits = degree * factor_bits;
        let each = EXACT_NODE + Context::product_price(bits / 2.0, factor_bits);
        Cost {
            work: PASSES * degree * degree * each,
            memory: 2.0 * PASSES * degree * (bits + NUMBER_BITS),
        }
    }
}

/// `h(t+1)/h(t)`, for a product with no higher polynomial or tree. `None` if that has too many
/// factors.
pub fn step_ratio(h: &Product, guard: &mut Guard) -> Result<Option<Product>> {
    let factorial_factors = h
        .factorials
        .iter()
        .map(|power| float(power.base.slope.magnitude()));
    if factorial_factors.sum::<f64>() + h.linears.len() as f64 > MOST_FACTORS as f64 {
        return Ok(None);
    }
    let next = |x: &Affine| x.plus_constant(x.slope.clone());
    let mut ratio = Product::from(h.numbers.ratio());
    for Power { base, exponent } in h.linears.iter() {
        ratio.linears.multiply(&next(base), exponent);
        ratio.linears.multiply(base, &-exponent);
    }
    for Power { base, exponent } in h.varying_factorials() {
        let count = base.slope.magnitude().to_u64().unwrap_or_default();
        let lower = base.clone().min(next(base));
        ratio.multiply_by_rising(&lower, count, &(exponent * base.slope.signum()), guard)?;
    }
    Ok(Some(ratio))
}
