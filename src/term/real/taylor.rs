//! Power series in a small z, with a bound on what is left out.
//!
//! A model stands for `c_0 + c_1·z + … + c_(n−1)·z^(n−1) + θ·rest·z^n`, for each z from 0 to a
//! *reach*. The coefficients are constants, while θ may vary with z, and `|θ| ≤ 1`.

use alloc::{vec, vec::Vec};

use num_bigint::BigUint;

use super::UNKNOWN;
use super::arithmetic::Reals;
use super::number::Real;
use crate::error::Result;
use crate::term::real::ball::{Ball, BallArithmetic};

/// The precision of a bound.
const BOUND_BITS: u64 = 32;

/// The default is exactly 0.
#[derive(Clone, Default)]
pub struct TaylorModel {
    pub coefficients: Vec<Real>,
    /// It is exact, and is 0 for a polynomial.
    pub rest: Ball,
}

impl TaylorModel {
    pub fn polynomial(coefficients: Vec<Real>) -> Self {
        Self {
            coefficients,
            rest: Ball::default(),
        }
    }

    pub fn is_polynomial(&self) -> bool {
        self.rest.is_exactly_zero()
    }

    pub fn is_exactly_zero(&self) -> bool {
        self.is_polynomial() && self.coefficients.iter().all(Real::is_exactly_zero)
    }

    /// The coefficient of `z^i`, if it is known.
    pub fn coefficient(&self, i: usize) -> Result<Real> {
        let zero = self.is_polynomial().then(|| Real::whole(0));
        self.coefficients.get(i).cloned().or(zero).ok_or(UNKNOWN)
    }

    /// The power of z before which every coefficient is known.
    fn order(&self) -> usize {
        if self.is_polynomial() {
            usize::MAX
        } else {
            self.coefficients.len()
        }
    }

    /// The coefficients that are not exactly 0, and then the rest as a ball about 0, each with its
    /// power of z.
    pub fn terms(&self) -> Vec<(usize, Real)> {
        let rest = Real::Near(self.rest.as_error());
        let all = self.coefficients.iter().cloned().chain([rest]).enumerate();
        all.filter(|(_, c)| !c.is_exactly_zero()).collect()
    }
}

/// A function of a series g that has no constant term.
pub enum Analytic<'s> {
    /// `(1 + g)^s`.
    Power(&'s Real),
    /// `e^g`.
    Exponential,
    /// `ln(1 + g)`.
    Logarithm,
}

/// Arithmetic on models that are kept to so many coefficients.
pub struct Models<'c, 'a> {
    pub reals: Reals<'c, 'a>,
    pub order: usize,
    /// It is exact, and at most 1.
    pub reach: Ball,
    /// Every series so far has converged for `|z| ≤ 2^−this`. It guides the choice of a reach.
    pub log_scale: i64,
    /// Whether some product or function has had two factors with many coefficients.
    pub is_dense: bool,
}

impl<'a> Models<'_, 'a> {
    fn bounding(&mut self) -> BallArithmetic<'_, 'a> {
        self.reals.balls.at_precision(BOUND_BITS)
    }

    /// Bounds the magnitude of `Σ c_i·z^i` for `|z| ≤ radius`.
    fn majorant(&mut self, coefficients: &[Real], last: &Ball, radius: &Ball) -> Result<Ball> {
        let mut bound = last.clone();
        for c in coefficients.iter().rev() {
            let c = Reals::new(self.bounding(), 0).ball(c)?.magnitude();
            bound = self.bounding().mul(&bound, radius)?;
            bound = self.bounding().add(bound, c)?;
        }
        Ok(bound.magnitude())
    }

    /// The same function, with its coefficients from `z^order` on in its rest.
    fn truncated(&mut self, mut f: TaylorModel, order: usize) -> Result<TaylorModel> {
        while f.is_polynomial() && f.coefficients.last().is_some_and(Real::is_exactly_zero) {
            f.coefficients.pop();
        }
        let order = order.min(self.order);
        if f.coefficients.len() > order {
            let dropped = f.coefficients.split_off(order);
            f.rest = self.majorant(&dropped, &f.rest, &self.reach.clone())?;
        }
        Ok(f)
    }

    /// `z^shift·f`.
    pub fn shifted(&mut self, mut f: TaylorModel, shift: &BigUint) -> Result<TaylorModel> {
        let zeros = usize::try_from(shift).map_or(self.order, |shift| shift.min(self.order));
        f.coefficients.splice(..0, vec![Real::whole(0); zeros]);
        f = self.truncated(f, usize::MAX)?;
        // Past 2^64, a lower power of the reach serves, since that is at most 1.
        let beyond = (shift - zeros).min(u64::MAX.into());
        let reach = self.reach.clone();
        let factor = self.bounding().pow(reach, &beyond)?;
        f.rest = self.bounding().mul(&f.rest, &factor)?.magnitude();
        Ok(f)
    }

    pub fn add(&mut self, a: TaylorModel, b: TaylorModel) -> Result<TaylorModel> {
        let order = a.order().min(b.order());
        let mut sum = self.truncated(a, order)?;
        let other = self.truncated(b, order)?;
        let length = sum.coefficients.len().max(other.coefficients.len());
        sum.coefficients.resize(length, Real::whole(0));
        for (c, d) in sum.coefficients.iter_mut().zip(&other.coefficients) {
            *c = self.reals.add(c, d)?;
        }
        sum.rest = self.bounding().add(sum.rest, other.rest)?.magnitude();
        Ok(sum)
    }

    /// For any one z, each rest is just one more coefficient. Whatever it touches goes to the new
    /// rest.
    pub fn mul(&mut self, a: &TaylorModel, b: &TaylorModel) -> Result<TaylorModel> {
        let length = a.coefficients.len() + b.coefficients.len() + 1;
        let mut product = vec![Real::whole(0); length];
        let [a_terms, b_terms] = [a.terms(), b.terms()];
        self.is_dense |= !a.is_polynomial() && !b.is_polynomial();
        for (i, c) in &a_terms {
            for (j, d) in &b_terms {
                let term = self.reals.mul(c, d)?;
                product[i + j] = self.reals.add(&product[i + j], &term)?;
            }
        }
        self.truncated(TaylorModel::polynomial(product), a.order().min(b.order()))
    }

    pub fn scaled(&mut self, f: &TaylorModel, c: &Real) -> Result<TaylorModel> {
        self.mul(f, &TaylorModel::polynomial(vec![c.clone()]))
    }

    /// `z·f/(1 + β·z)`, in linear time. Long division leaves `(θ·rest − β·d)·z^n/(1 + β·z)`, where d
    /// is the last coefficient of the quotient.
    pub fn over_linear(&mut self, mut f: TaylorModel, beta: &Real) -> Result<TaylorModel> {
        let mut carried = Real::whole(0);
        for c in &mut f.coefficients {
            *c = self.reals.sub(c, &carried)?;
            carried = self.reals.mul(c, beta)?;
        }
        let reach = self.reach.clone();
        // With `|β·z| < 1/2`, the division at most doubles what is left.
        if self
            .majorant(&[Real::whole(0), beta.clone()], &Ball::default(), &reach)?
            .top()
            > -1
        {
            return Err(UNKNOWN);
        }
        f.rest = self
            .majorant(&[carried], &f.rest, &Ball::whole(1))?
            .doubled(1);
        self.shifted(f, &BigUint::ONE)
    }

    /// A function of `g = f − f(0)`.
    ///
    /// Fix z, and so θ. Then g is a polynomial. Find a radius R ≥ 2·reach within which `|g| ≤ 1/2`,
    /// and `|s·g| ≤ 1/2` for a power. There `|ln(1 + g)| ≤ 2|g|`, so the function is at most e. By
    /// Cauchy's estimate its coefficient i is at most `e/R^i`, and those from n on add up to at most
    /// `2e·(z/R)^n`. Those before n do not depend on θ.
    pub fn apply(&mut self, function: Analytic, f: &TaylorModel) -> Result<TaylorModel> {
        let mut g = f.terms();
        g.retain(|&(i, _)| i > 0);
        let is_logarithm = matches!(function, Analytic::Logarithm);
        let mut y = vec![Real::whole(u8::from(!is_logarithm))];
        let Some(&(degree, _)) = g.last() else {
            return Ok(TaylorModel::polynomial(y));
        };
        self.is_dense |= !f.is_polynomial();

        // From y′·(1 + g) = s·g′·y and its like: n·y_n = Σ (s·k − w·(n − k))·g_k·y_(n−k).
        let (s, w) = match function {
            Analytic::Power(s) => (s.clone(), 1),
            Analytic::Exponential => (Real::whole(1), 0),
            Analytic::Logarithm => (Real::whole(0), 1),
        };
        // A whole power of a polynomial ends by itself, and needs no rest if it fits.
        let whole_degree = s.as_whole().and_then(|m| usize::try_from(m * degree).ok());
        let polynomial_degree = whole_degree.filter(|&degree| {
            matches!(function, Analytic::Power(_)) && f.is_polynomial() && degree < self.order
        });
        let length = polynomial_degree.map_or(self.order.min(f.order()), |degree| degree + 1);
        for n in 1..length {
            let mut total = Real::whole(0);
            for (k, c) in g.iter().take_while(|&&(k, _)| k <= n) {
                if y[n - k].is_exactly_zero() {
                    continue;
                }
                let weight = self.reals.mul(&s, &Real::whole(*k))?;
                let weight = self.reals.sub(&weight, &Real::whole(w * (n - k)))?;
                let term = self.reals.mul(c, &weight)?;
                let term = self.reals.mul(&term, &y[n - k])?;
                total = self.reals.add(&total, &term)?;
            }
            total = self.reals.div(&total, &Real::whole(n))?;
            if is_logarithm {
                total = self.reals.add(&total, &f.coefficient(n)?)?;
            }
            y.push(total);
        }
        let mut result = TaylorModel::polynomial(y);
        if polynomial_degree.is_none() {
            let log_scale = self.log_scale_of(f, &s)?;
            // Cauchy's estimate, with 2e < 6.
            result.rest = Ball::whole(6).doubled(i128::from(log_scale) * length as i128);
        }
        Ok(result)
    }

    /// A whole e such that the radius `2^−e` serves for [`apply`](Self::apply).
    fn log_scale_of(&mut self, f: &TaylorModel, s: &Real) -> Result<i64> {
        let weight = self.reals.ball(s)?.magnitude();
        let allowed_top = -1 - (weight.top() - 1).max(0);
        // Start from the radius that the terms allow one by one, and halve it until their sum fits.
        let mut log_scale = 0;
        for (i, c) in f.terms().into_iter().filter(|&(i, _)| i > 0) {
            let top = Reals::new(self.bounding(), 0).ball(&c)?.top();
            log_scale = log_scale.max((top - allowed_top - 1) / i as i128);
        }
        loop {
            if 1 - log_scale < self.reach.top() + 2 {
                return Err(UNKNOWN);
            }
            let radius = Ball::whole(1).doubled(-log_scale);
            let over_z =
                self.majorant(f.coefficients.get(1..).ok_or(UNKNOWN)?, &f.rest, &radius)?;
            let bound = over_z.doubled(-log_scale);
            let half = Ball::whole(1).doubled(-1);
            let weighted = self.bounding().mul(&bound, &weight)?.magnitude();
            if bound.compare_middles(&half).is_le() && weighted.compare_middles(&half).is_le() {
                self.log_scale = self.log_scale.max(log_scale as i64);
                return Ok(log_scale as i64);
            }
            log_scale += 1;
        }
    }
}
