//! `Σ_(t<T) r^t·f(t)` modulo one part of Q, where f is a polynomial and r is a unit.
//!
//! Modulo the primes that divide r − 1, the binomial theorem makes `r^t` a polynomial in t. Modulo
//! the others, the sum has an [antidifference](crate::term::exact::antidifference). Both need
//! every prime to be above the degree, so a small prime takes the terms in
//! [strides](super::strided).
//!
//! For example, take r = 12 modulo `11²·13`. Modulo 11², `12^t = (1 + 11)^t ≡ 1 + 11t`, so the
//! terms are a polynomial of one degree more than f. Modulo 13, r − 1 is a unit, and the sum is
//! `r^T·F(T) − F(0)` for a polynomial F of the degree of f.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::strided::Strides;
use crate::arith::logarithm::float;
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::job::choice::{Offer, choose};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::modular::powers::ModularPowerSum;
use crate::tuned::engine::modular::sequence_sums::{self, InterpolatedSum};
use crate::tuned::engine::modular::{CoprimePart, JoinedResidue};
use crate::tuned::engine::sequence::polynomial_tree::{Linear, PolynomialTree};
use crate::tuned::engine::sequence::{self, Interpolation, interpolation_cost};

pub enum ModularGeometricRoute {
    /// Adding the terms.
    Terms,
    /// Interpolation through the first so many terms.
    Interpolation {
        shape: Interpolation,
        nodes: u64,
    },
    Strides(Strides),
    /// A plain sum of powers, times a constant.
    Powers {
        sum: ModularPowerSum,
        scale: BigUint,
    },
}

/// `Σ_(t<count) ratio^t·f(t)` modulo one modulus.
pub struct ModularGeometricSum {
    f: PolynomialTree,
    ratio: BigUint,
    count: BigInt,
    modulus: BigUint,
    /// The best of the routes that apply.
    pub best: RouteOffer,
}

type RouteOffer = Offer<ModularGeometricRoute>;

/// The bound up to which the primes of a modulus must be split off, for f of this degree.
///
/// Interpolation divides by the numbers up to its number of nodes.
/// That is the degree and a power of two, which is the least at which a power of r − 1 is zero. No
/// prime's exponent in the modulus reaches its bits, so the power of two is under twice those. A
/// plain power needs only two more than the degree.
pub fn prime_bound(degree: f64, modulus_bits: u64) -> u64 {
    (degree as u64).saturating_add(2 * modulus_bits + 3)
}

impl ModularGeometricSum {
    /// The sum by adding its terms. The ratio need not be a unit.
    pub(crate) fn by_terms(
        f: &PolynomialTree,
        ratio: &BigUint,
        count: BigInt,
        part: &CoprimePart,
        cx: &mut Context,
    ) -> Result<Self> {
        let q = &part.modulus;
        let f = reduce_polynomial(f, part, cx)?;
        let (_, ratio) = cx.div_rem(ratio, q)?;
        let prices = RingPrices::side_by_side(q);
        let cost = sequence::cost(&f, true, float(&count), prices);
        Ok(Self {
            f,
            ratio,
            count,
            modulus: q.clone(),
            best: Offer::new("values", ModularGeometricRoute::Terms, cost),
        })
    }

    /// The sums that cover a part, each by its best route. There are two if only some of the
    /// part's primes divide r − 1.
    pub(crate) fn covering(
        f: &PolynomialTree,
        ratio: &BigUint,
        count: &BigInt,
        part: &CoprimePart,
        options: &Options,
        cx: &mut Context,
    ) -> Result<Vec<Self>> {
        let ratio_less_one = ratio + &part.modulus - 1u8;
        let (shared, coprime) = cx.split_by(&part.modulus, &ratio_less_one)?;
        drop(ratio_less_one);

        let mut sums = Vec::new();
        for (modulus, shape) in [
            (shared, Interpolation::Polynomial),
            (coprime, Interpolation::Geometric),
        ] {
            if modulus == BigUint::ONE {
                continue;
            }
            // A prime power goes whole to one side, so what is known of it stays true.
            let part = CoprimePart {
                modulus,
                prime: part.prime.clone(),
            };
            let mut sum = Self::by_terms(f, ratio, count.clone(), &part, cx)?;
            let mut rivals = Vec::from_iter(sum.by_interpolation(&part, shape, cx)?);
            rivals.extend(sum.by_strides(&part));
            rivals.extend(sum.as_plain_powers(&part, cx)?);
            sum.best = choose([sum.best].into_iter().chain(rivals), options)?;
            sums.push(sum);
        }
        Ok(sums)
    }

    /// How many more terms than f's own nodes determine all the others.
    ///
    /// If `(r − 1)^k ≡ 0`, then `r^t = Σ_(j<k) C(t,j)·(r − 1)^j` has a degree below k, and raises
    /// that of f by at most k − 1. Squaring finds such a k that is under twice the least.
    fn extra_nodes(&self, shape: Interpolation, cx: &mut Context) -> Result<u64> {
        if shape == Interpolation::Geometric {
            return Ok(0);
        }
        let mut power = &self.ratio - 1u8;
        let mut k = 1;
        while !power.is_zero() {
            power = cx.mul_modulo(&power, &power, &self.modulus)?;
            k *= 2;
        }
        Ok(k - 1)
    }

    /// Interpolation divides by the numbers up to its number of nodes, so they must be units.
    fn by_interpolation(
        &self,
        part: &CoprimePart,
        shape: Interpolation,
        cx: &mut Context,
    ) -> Result<Option<RouteOffer>> {
        let extra = self.extra_nodes(shape, cx)?;
        let nodes = self.f.nodes().saturating_add(extra);
        Ok(part.has_only_primes_above(&nodes.into()).then(|| {
            let rough_nodes = self.f.rough_degree() + 1.0 + extra as f64;
            let cost = self.interpolation_cost(shape, rough_nodes);
            let route = ModularGeometricRoute::Interpolation { shape, nodes };
            Offer::new("interpolation", route, cost)
        }))
    }

    fn by_strides(&self, part: &CoprimePart) -> Option<RouteOffer> {
        let strides = Strides::new(&self.f, part.word_prime()?);
        let cost = strides.cost(&self.f, &self.count, &self.modulus);
        Some(Offer::new(
            "strides",
            ModularGeometricRoute::Strides(strides),
            cost,
        ))
    }

    /// With r = 1 and a unit s, the term `(s·t + a)^m = s^m·(t + a/s)^m` is a plain power, and has
    /// all the routes of one.
    fn as_plain_powers(&self, part: &CoprimePart, cx: &mut Context) -> Result<Vec<RouteOffer>> {
        let q = &self.modulus;
        let power = self.f.as_power().filter(|_| self.ratio == BigUint::ONE);
        let Some((Linear { slope, offset }, m)) = power else {
            return Ok(Vec::new());
        };
        let Some(inverse) = cx.pow_modulo(slope, &(-1).into(), q)? else {
            return Ok(Vec::new());
        };
        let from = cx.mul_signed(offset, &inverse.into())?;
        let from = BigInt::from(cx.residue(&from, q)?);
        let to = &from + &self.count - 1u8;
        let scale = cx.pow_modulo(slope, &m.clone().into(), q)?;
        let scale = scale.unwrap_or_default();
        let offer = |sum: ModularPowerSum| {
            let cost = sum.cost;
            let scale = scale.clone();
            Offer::new(
                "plain powers",
                ModularGeometricRoute::Powers { sum, scale },
                cost,
            )
        };
        let sums = ModularPowerSum::by_each_route(&m, &from, &to, part, cx)?;
        Ok(sums.into_iter().map(offer).collect())
    }

    /// The sum, in `0..modulus`.
    fn sum(&self, cx: &mut Context) -> Result<BigUint> {
        let Self {
            f, ratio, count, ..
        } = self;
        let q = &self.modulus;
        match &self.best.route {
            ModularGeometricRoute::Terms => {
                let count = u64::try_from(count).unwrap_or(u64::MAX);
                sequence_sums::total(f, ratio, count, q, cx)
            }
            &ModularGeometricRoute::Interpolation { shape, nodes } => {
                let sum = InterpolatedSum {
                    f,
                    ratio,
                    count,
                    shape,
                    nodes,
                };
                sum.modulo(q, cx)
            }
            ModularGeometricRoute::Strides(strides) => strides.sum(f, ratio, count, q, cx),
            ModularGeometricRoute::Powers { sum, scale } => {
                let sum = sum.sum(cx)?;
                cx.mul_modulo(&sum, scale, q)
            }
        }
    }
}

/// The number that has each of these sums for its residue. Their moduli must be coprime.
pub fn joined(sums: &[ModularGeometricSum], cx: &mut Context) -> Result<BigUint> {
    let mut residue = JoinedResidue::default();
    for sum in sums {
        residue.join(sum.sum(cx)?, &sum.modulus, cx)?;
    }
    Ok(residue.value)
}

/// The cost of [`joined`], with what the sums hold before they run.
pub fn joined_cost(sums: &[ModularGeometricSum]) -> Cost {
    let cost = sums
        .iter()
        .fold(Cost::default(), |cost, sum| cost + sum.best.cost);
    cost.holding(sums.iter().map(ModularGeometricSum::memory).sum())
}

/// The same function modulo a part, with the shortest coefficients and exponents.
fn reduce_polynomial(
    f: &PolynomialTree,
    part: &CoprimePart,
    cx: &mut Context,
) -> Result<PolynomialTree> {
    let reduce_linear = |linear: &Linear, cx: &mut Context| {
        let slope = nearest_residue(&linear.slope, &part.modulus, cx)?;
        let offset = nearest_residue(&linear.offset, &part.modulus, cx)?;
        Ok(Linear::new(slope, offset))
    };
    f.mapped(&reduce_linear, &|m, cx| part.reduce_exponent(m, cx), cx)
}

/// The residue of `x` that is nearest to zero, so that a short negative number stays short.
fn nearest_residue(x: &BigInt, q: &BigUint, cx: &mut Context) -> Result<BigInt> {
    let residue = cx.residue(x, q)?;
    if &residue * 2u8 > *q {
        Ok(-BigInt::from(q - residue))
    } else {
        Ok(residue.into())
    }
}

/// The copies of each record that are allowed for. They cover the routes' names, and a vector that
/// is half empty.
const RECORD_COPIES: usize = 2;

/// The numbers as long as the modulus, and as the count, that are allowed for.
const NUMBER_COPIES: f64 = 6.0;

impl ModularGeometricSum {
    fn interpolation_cost(&self, shape: Interpolation, nodes: f64) -> Cost {
        let prices = RingPrices::side_by_side(&self.modulus);
        // At the end come the count's residue, `r^count` in every lane, and one division.
        let count_bits = self.count.bits();
        let finishing = prices.element(count_bits)
            + Cost::work(prices.width * prices.power(count_bits) + prices.inverse);
        interpolation_cost(shape, &self.f, nodes, 1.0, prices) + finishing
    }

    /// The bits that it holds before it runs.
    pub fn memory(&self) -> f64 {
        let records_bits = 8 * RECORD_COPIES * size_of::<Self>();
        let numbers_bits = NUMBER_COPIES * (self.modulus.bits() + self.count.bits()) as f64;
        self.f.memory() + records_bits as f64 + numbers_bits
    }
}
