//! `Σ_(t<T) r^t·f(t)` modulo one part of Q, where r is a unit.
//!
//! Modulo the primes that divide r − 1, the binomial theorem makes `r^t` a polynomial in t. Modulo
//! the others, the sum has an [antidifference](crate::engine::summand::antidifference). Both need
//! every prime to be above the degree, so a small prime takes the terms in
//! [strides](super::strided).

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::Part;
use super::powers::Job as Powers;
use super::sequence_sums::{self, Interpolated};
use super::strided::Strided;
use crate::arith::long::context::Context;
use crate::arith::ring::{RingPrices, side_by_side};
use crate::arith::word::logarithm::float;
use crate::engine::choice::Offer;
use crate::engine::sequence::polynomial_tree::{Linear, PolynomialTree};
use crate::engine::sequence::{self, Interpolation, interpolation_cost};
use crate::error::Result;
use crate::job::meter::Cost;

#[derive(Clone)]
pub enum Route {
    Terms,
    /// Through n values.
    Polynomial(u64),
    Geometric(u64),
    Strided(Strided),
    /// A plain sum of powers, times a constant.
    Powers(Powers, BigUint),
}

pub struct Job {
    f: PolynomialTree,
    ratio: BigUint,
    count: BigInt,
    pub modulus: BigUint,
    /// Each that applies, and its cost.
    pub routes: Vec<Offer<Route>>,
}

/// The bound up to which the primes of a modulus must be split off, for f of this degree. It leaves
/// room for `r^t`.
pub fn bound(degree: f64, modulus_bits: u64) -> u64 {
    (degree as u64).saturating_add(2 * modulus_bits + 3)
}

impl Job {
    /// So many terms, added one by one. The ratio need not be a unit.
    pub(crate) fn terms(
        f: &PolynomialTree,
        ratio: &BigUint,
        count: BigInt,
        part: &Part,
        cx: &mut Context,
    ) -> Result<Self> {
        let q = &part.modulus;
        let nearest = |x: &BigInt, cx: &mut Context| {
            cx.residue(x, q).map(|x| {
                if &x * 2u8 > *q {
                    BigInt::from(x) - BigInt::from(q.clone())
                } else {
                    x.into()
                }
            })
        };
        let line = |line: &Linear, cx: &mut Context| {
            Ok(Linear::new(
                nearest(&line.slope, cx)?,
                nearest(&line.offset, cx)?,
            ))
        };
        let (f, ratio) = (
            f.mapped(&line, &|m, cx| part.shrink(m, cx), cx)?,
            cx.div_rem(ratio, q)?.1,
        );
        let cost = sequence::cost(
            &f,
            true,
            float(&count),
            RingPrices::side_by_side(q, cx.backend),
        );
        Ok(Self {
            f,
            ratio,
            count,
            modulus: q.clone(),
            routes: vec![Offer::new("values", Route::Terms, cost)],
        })
    }

    /// The jobs for a part: two if only some of its primes divide r − 1.
    pub(crate) fn all(
        f: &PolynomialTree,
        r: &BigUint,
        count: &BigInt,
        part: &Part,
        cx: &mut Context,
    ) -> Result<Vec<Self>> {
        let (near_one, rest) = cx.split_by(&part.modulus, &(r + &part.modulus - 1u8))?;
        let pieces = [(near_one, true), (rest, false)]
            .into_iter()
            .filter(|(modulus, _)| *modulus != BigUint::ONE);
        let job = |(modulus, is_near_one)| {
            let part = Part {
                modulus,
                prime: part.prime.clone(),
            };
            Self::terms(f, r, count.clone(), &part, cx)?.with_other_routes(&part, is_near_one, cx)
        };
        pieces.map(job).collect()
    }

    fn with_other_routes(
        mut self,
        part: &Part,
        is_near_one: bool,
        cx: &mut Context,
    ) -> Result<Self> {
        let Self {
            f,
            ratio,
            count,
            modulus: q,
            routes,
        } = &mut self;
        let prices = RingPrices::side_by_side(q, cx.backend);
        let (mut n, mut kind) = (f.degree() + 1.0, Interpolation::Geometric);
        if is_near_one {
            // r^t has a degree below the first power of r − 1 that is zero.
            let (mut power, mut exponent) = (&*ratio - 1u8, 1.0);
            while !power.is_zero() {
                (power, exponent) = (cx.mul_modulo(&power, &power, q)?, 2.0 * exponent);
            }
            (n, kind) = (n + exponent - 1.0, Interpolation::Polynomial);
        }
        if part.is_rough_past(&(n as u64).into()) {
            let route = if is_near_one {
                Route::Polynomial(n as u64)
            } else {
                Route::Geometric(n as u64)
            };
            let finish = prices.element(count.bits())
                + Cost::work(prices.width * prices.power(count.bits()) + prices.inverse);
            routes.push(Offer::new(
                "interpolation",
                route,
                interpolation_cost(kind, f, n, 1.0, prices) + finish,
            ));
        }
        if let Some(strided) = part.word_prime().map(|(p, e)| Strided::new(f, p, e)) {
            routes.push(Offer::new(
                "strides",
                Route::Strided(strided),
                strided.cost(f, count, q, cx.backend),
            ));
        }
        // (s·t + a)^m = s^m·(t + a/s)^m.
        if let Some((Linear { slope, offset }, m)) = f.as_power().filter(|_| *ratio == BigUint::ONE)
            && let Some(inverse) = cx.pow_modulo(slope, &(-1).into(), q)?
        {
            let from = cx.mul_signed(offset, &inverse.into())?;
            let (from, scale) = (
                BigInt::from(cx.residue(&from, q)?),
                cx.pow_modulo(slope, &m.clone().into(), q)?,
            );
            for job in Powers::all(&m, &from, &(&from + &*count - 1u8), part, cx)? {
                let cost = job.cost;
                routes.push(Offer::new(
                    "plain powers",
                    Route::Powers(job, scale.clone().unwrap_or_default()),
                    cost,
                ));
            }
        }
        Ok(self)
    }

    /// The bits that it holds before it runs.
    pub fn memory(&self) -> f64 {
        let routes = self.routes.capacity() * size_of::<(Route, Cost)>() + size_of::<Self>();
        self.f.memory()
            + (16 * routes) as f64
            + 6.0 * (self.modulus.bits() + self.count.bits()) as f64
    }

    pub(crate) fn sum(&self, route: &Route, cx: &mut Context) -> Result<BigUint> {
        let Self {
            f,
            ratio,
            count,
            modulus: q,
            ..
        } = self;
        let all = 0..u64::try_from(count).unwrap_or(u64::MAX);
        let through = |n, is_polynomial| Interpolated {
            f,
            ratio,
            count,
            n,
            is_polynomial,
        };
        match *route {
            Route::Terms => Ok(sequence_sums::totals(f, ratio, &[all], q, cx)?.remove(0)),
            Route::Polynomial(n) => side_by_side(q, through(n, true), cx),
            Route::Geometric(n) => side_by_side(q, through(n, false), cx),
            Route::Strided(strided) => strided.sum(f, ratio, count, q, cx),
            Route::Powers(ref job, ref scale) => {
                job.sum(cx).and_then(|sum| cx.mul_modulo(&sum, scale, q))
            }
        }
    }
}
