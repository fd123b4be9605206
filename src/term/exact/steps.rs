//! The routes for the exact sum of one summand. Each sums it apart from a constant, which is built
//! last.
//!
//! | The product | Its routes |
//! |---|---|
//! | A polynomial times a ratio | Those of a [`GeometricSum`], and those of plain powers if it reduces to them |
//! | A polynomial over one linear power, with a ratio of ±1 | [`harmonic`] |
//! | Any | [Term by term](BalancedSum) |

use alloc::{boxed::Box, vec, vec::Vec};

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{Signed, ToPrimitive, Zero};

use super::plain_sums::plain_sums;
use crate::arith::classical;
use crate::arith::logarithm::{log2, log2_big};
use crate::error::{Error, Result};
use crate::fraction::Fraction;
use crate::job::choice::{Offer, TERM_BY_TERM, choose};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::sum::range::{Span, Spans};
use crate::term::arith::fractions::{Lengths, Unreduced};
use crate::term::arith::guard::Guard;
use crate::term::exact::geometric::{GeometricRoute, GeometricSum};
use crate::term::exact::harmonic;
use crate::term::exact::termwise::BalancedSum;
use crate::term::normal::{Constant, SHORT_BITS, ScaledPolynomial};
use crate::term::plan::is_too_big;
use crate::term::rewrite::{Summand, partial_fractions};
use crate::term::value;
use crate::term::value::range::Interval;
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::power::route::PowerRouter;
use crate::tuned::engine::sequence::polynomial_tree::{Linear, PolynomialTree};
use crate::tuned::sum::exact::{self as auto, SpanRoute};

/// The price of a weight of a harmonic sum that is only a sign.
const SIGN_PRICE: f64 = 10.0;

/// A fraction, and a number that has all the primes of its denominator. That may be far shorter
/// than the denominator, as 2 is for `2^1000000`.
pub struct SupportedFraction {
    pub value: Fraction,
    pub support: BigUint,
}

/// A constant times a sum, with the route to that.
pub struct ExactStep {
    constant: Constant,
    route: ExactRoute,
    /// About the lengths of the result, and of its support.
    pub lengths: Lengths,
    pub support_bits: f64,
    pub cost: Cost,
}

enum ExactRoute {
    Terms(Box<BalancedSum>),
    Geometric(Box<GeometricSum>, GeometricRoute),
    /// The sum with no end.
    GeometricLimit(Box<GeometricSum>, GeometricRoute),
    PlainPower {
        m: u32,
        span: Span,
        route: SpanRoute,
        /// The sum is multiplied by 2 to this power.
        shift: u64,
    },
    Harmonic(Box<NegativePower>),
}

type StepsOffer = Offer<Vec<ExactStep>>;

impl ExactStep {
    pub fn sum(&self, guard: &mut Guard) -> Result<SupportedFraction> {
        let cx = &mut *guard.cx;
        let mut sum = match &self.route {
            ExactRoute::Terms(terms) => terms.sum(guard)?,
            ExactRoute::Geometric(sum, route) => sum.sum(route, cx)?.into(),
            ExactRoute::GeometricLimit(sum, route) => sum.limit(route, cx)?,
            ExactRoute::PlainPower {
                m,
                span,
                route,
                shift,
            } => BigInt::from(route.sum(*m, span, &mut None, cx)? << shift).into(),
            ExactRoute::Harmonic(power) => power.sum(cx)?,
        };
        let Constant {
            numbers,
            factorials,
        } = &self.constant;
        if !factorials.runs.is_empty() && !sum.is_zero() {
            let factorials = factorials.value(guard)?;
            sum = guard.mul_fractions(&sum, &factorials)?;
        }
        let mut support = sum.denom().magnitude().clone();
        if numbers.is_one() || sum.is_zero() {
            return Ok(SupportedFraction {
                value: sum,
                support,
            });
        }

        // The powers may be long, but only the primes of their short bases can cancel.
        let mut cancelling = BigUint::ONE;
        for power in &numbers.powers {
            let is_divisor = power.exponent.offset.is_negative();
            if is_divisor {
                support = guard.cx.mul(&support, &power.base)?;
            }
            if is_divisor || *sum.denom() != BigInt::ONE {
                cancelling = guard.cx.mul(&cancelling, &power.base)?;
            }
        }
        let sum = Unreduced::from(sum);
        let scale = guard.holding(sum.bits(), |guard| numbers.value(guard))?;
        let value = value::times(&sum, &scale.into(), guard)?.reduced_by(&cancelling, guard.cx)?;
        Ok(SupportedFraction { value, support })
    }

    /// From a route, and the lengths and the cost of its sum. Scaling that adds to the cost.
    fn new(constant: Constant, route: ExactRoute, sum: Lengths, cost: Cost) -> Self {
        /// The two factors, their product and its reduced copy, in lengths of the product.
        const COPIES: f64 = 4.0;

        let product = Context::product_price;
        let scale = constant.lengths();
        let factorials = constant.factorials.lengths();
        let lengths = sum.times(scale);
        let mut scaling = Cost::default();
        if scale.total() > 64.0 {
            let powers = classical::power(constant.numbers.lengths().total() / 2.0, 2.0, product);
            let gcds = Context::euclid_price(factorials.denominator.min(sum.numerator))
                + Context::euclid_price(factorials.numerator.min(sum.denominator));
            scaling = Cost {
                work: powers + gcds + product(sum.total(), scale.total()),
                memory: COPIES * lengths.total() + Context::product_memory(lengths.total()),
            };
        }
        let bases = constant.numbers.denominator().powers;
        let base_bits: f64 = bases.iter().map(|power| log2_big(&power.base)).sum();
        Self {
            cost: cost + constant.factorials.cost().holding(sum.total()) + scaling,
            support_bits: sum.denominator + factorials.denominator + base_bits,
            constant,
            route,
            lengths,
        }
    }

    fn offered_as(self, name: &'static str) -> StepsOffer {
        let cost = self.cost;
        Offer::new(name, vec![self], cost)
    }

    /// The bits that it holds before it runs.
    pub fn memory(&self) -> f64 {
        let polynomial_bits = match &self.route {
            ExactRoute::Geometric(sum, _) | ExactRoute::GeometricLimit(sum, _) => sum.f.memory(),
            ExactRoute::Harmonic(power) => power.f.memory(),
            ExactRoute::Terms(_) | ExactRoute::PlainPower { .. } => 0.0,
        };
        32.0 * size_of::<Self>() as f64 + self.constant.numbers.memory() + polynomial_bits
    }

    pub fn by_terms(summand: &Summand, index: &Linear, guard: &mut Guard) -> Result<StepsOffer> {
        let constant = summand
            .product
            .constant_at(&summand.interval.first, guard.cx)?;
        let terms = BalancedSum::new(summand, index, guard)?;
        let (lengths, cost) = terms.size(guard)?;
        let route = ExactRoute::Terms(Box::new(terms));
        Ok(Self::new(constant, route, lengths, cost).offered_as(TERM_BY_TERM))
    }

    /// The sum of a polynomial times a ratio below 1 in magnitude, for every t from `first` on.
    pub fn as_limit(
        ScaledPolynomial { scale, f }: ScaledPolynomial,
        first: &BigInt,
        options: &Options,
        guard: &mut Guard,
    ) -> Result<Self> {
        let (u, v) = scale.numbers.ratio().value(guard)?.into_raw();
        let sum = GeometricSum {
            f: f.of(&Linear::new(1, first.clone()), guard.cx)?,
            u,
            v,
            count: BigInt::ONE,
        };
        let best = choose(sum.routes(options, guard.cx)?, options)?;
        let lengths = sum.limit_lengths(guard.cx)?;
        let constant = scale.constant_at(first, guard.cx)?;
        let route = ExactRoute::GeometricLimit(Box::new(sum), best.route);
        Ok(Self::new(constant, route, lengths, best.cost))
    }

    /// The offers for a polynomial times a ratio.
    pub fn as_polynomial(
        summand: &Summand,
        options: &Options,
        guard: &mut Guard,
    ) -> Result<Vec<StepsOffer>> {
        let interval = &summand.interval;
        let Some(ScaledPolynomial { scale, f }) = summand.product.as_scaled_polynomial(guard)?
        else {
            return Ok(Vec::new());
        };
        // With a ratio this long, the terms are few or the sum is out of reach.
        let ratio = scale.numbers.ratio();
        if ratio.lengths().total() > SHORT_BITS {
            return Ok(Vec::new());
        }
        // With each base at its lowest exponent, only whole numbers are left to sum.
        let constant = Constant {
            numbers: scale.numbers.lowest(interval, guard.cx)?,
            ..scale.constant_at(&interval.first, guard.cx)?
        };
        let mut offers = Vec::new();
        if scale.numbers.has_constant_magnitude() {
            let alternates = !ratio.is_one();
            offers.extend(Self::as_plain_powers(
                &f, alternates, interval, &constant, options,
            )?);
        }

        let (u, v) = ratio.value(guard)?.into_raw();
        let f = f.of(&interval.upwards(), guard.cx)?;
        let count = interval.count();
        let sum = GeometricSum { f, u, v, count };
        let lengths = Lengths::whole(sum.bits(guard.cx)?);
        for Offer { name, route, cost } in sum.routes(options, guard.cx)? {
            let route = ExactRoute::Geometric(Box::new(sum.clone()), route);
            let step = Self::new(constant.clone(), route, lengths, cost);
            offers.push(step.offered_as(name));
        }
        Ok(offers)
    }

    /// The offer for the power of a linear polynomial, where that is [a few plain sums](plain_sums).
    fn as_plain_powers(
        f: &PolynomialTree,
        alternates: bool,
        interval: &Interval,
        constant: &Constant,
        options: &Options,
    ) -> Result<Option<StepsOffer>> {
        let Some((base, m)) = f.as_power() else {
            return Ok(None);
        };
        let mut offer = Offer::new("plain power", Vec::new(), Cost::default());
        let Some(sums) = plain_sums(base, &m, alternates, interval) else {
            return Ok(None);
        };
        for sum in sums {
            let spans = match Spans::new::<BigInt>(&m, &sum.from, &sum.to, options) {
                Err(error) if is_too_big(&error) || error == Error::PowerTooHigh => {
                    return Ok(None);
                }
                other => other?,
            };
            let m = spans.m;
            let mut constant = constant.clone();
            if (spans.sign == Sign::Minus) != sum.is_negated {
                constant.numbers.negate();
            }
            for span in spans.iter() {
                let mut router = PowerRouter {
                    m,
                    has_polynomial: false,
                };
                let Offer { route, cost, .. } =
                    auto::best_offer(span, &mut router, spans.memory(), options);
                let bits = (f64::from(m) + 1.0) * log2_big(&span.high) + sum.shift as f64;
                let route = ExactRoute::PlainPower {
                    m,
                    span: span.clone(),
                    route,
                    shift: sum.shift,
                };
                let step = Self::new(constant.clone(), route, Lengths::whole(bits), cost);
                offer.cost = offer.cost + step.cost;
                offer.route.push(step);
            }
        }
        Ok(Some(offer))
    }

    /// The offer for a polynomial over one linear power.
    pub fn as_harmonic(summand: &Summand, guard: &mut Guard) -> Result<Option<StepsOffer>> {
        let Some(power) = NegativePower::of(summand, guard)? else {
            return Ok(None);
        };
        let m = power.m as f64;
        let largest = f64::from(power.largest_base);
        let weight_bits = power.f.log2_bound(&power.count.into(), guard.cx)?.log2();
        let weight_price = match power.f.as_constant() {
            Some(_) => SIGN_PRICE,
            None => power.f.value_price(weight_bits),
        };
        let cost = harmonic::cost(m, largest, weight_bits, weight_price);
        let denominator = harmonic::bits(m, largest).min(power.count as f64 * m * log2(largest));
        let lengths = Lengths {
            numerator: denominator + weight_bits,
            denominator,
        };
        let constant = summand
            .product
            .constant_at(&summand.interval.first, guard.cx)?;
        let route = ExactRoute::Harmonic(Box::new(power));
        Ok(Some(
            Self::new(constant, route, lengths, cost).offered_as("harmonic"),
        ))
    }
}

/// `(±1)^t·f(t)/(slope·t + offset)^m`, for t below `count`.
struct NegativePower {
    f: PolynomialTree,
    alternates: bool,
    slope: i64,
    offset: i64,
    m: u64,
    count: i64,
    /// The greatest magnitude of a base.
    largest_base: u32,
}

impl NegativePower {
    /// `None` unless the summand has this form, with short bases.
    fn of(summand: &Summand, guard: &mut Guard) -> Result<Option<Self>> {
        let Summand {
            product, interval, ..
        } = summand;
        let divisors = product.linears.denominator();
        let ([divisor], true) = (&divisors[..], partial_fractions::applies_to(product)) else {
            return Ok(None);
        };
        let first = divisor.base.at(&interval.first, guard.cx)?;
        let last = divisor.base.at(&interval.last, guard.cx)?;
        let f = product
            .numerator_tree(guard)?
            .of(&interval.upwards(), guard.cx)?;
        let with_short_numbers = || {
            Some(Self {
                f,
                alternates: !product.numbers.is_constant(),
                slope: divisor.base.slope.to_i64()?,
                offset: first.to_i64()?,
                m: divisor.exponent.to_u64()?,
                count: interval.count().to_i64()?,
                largest_base: first.magnitude().max(last.magnitude()).to_u32()?,
            })
        };
        Ok(with_short_numbers())
    }

    /// The weight of `1/x^m` gathers the terms whose bases are x and −x.
    fn sum(&self, cx: &mut Context) -> Result<Fraction> {
        let weight = |x: u32, cx: &mut Context| {
            let mut total = BigInt::ZERO;
            for base in [i64::from(x), -i64::from(x)] {
                let distance = base - self.offset;
                if distance < 0 {
                    continue;
                }
                let t = distance / self.slope;
                if t >= self.count || t * self.slope != distance {
                    continue;
                }
                let value = match self.f.as_constant() {
                    Some(constant) => constant.clone(),
                    None => self.f.at(&t.into(), cx)?,
                };
                let is_negated = (self.alternates && t % 2 == 1) != (base < 0 && self.m % 2 == 1);
                total += if is_negated { -value } else { value };
            }
            Ok(total)
        };
        harmonic::sum(self.m, self.largest_base, &weight, cx)
    }
}
