//! Finding a factor, by H. W. Lenstra's elliptic curves, in P. L. Montgomery's form with H.
//! Suyama's parameters.
//!
//! A curve finds p if its order modulo p has only small primes, and at most one of middling size.

use alloc::vec::Vec;

use num_bigint::BigUint;
use num_integer::Integer;

use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::{Ring, RingTask, in_scalar_ring};
use crate::tuned::arith::word::sieve::Sieve;

/// The bound on the small primes, which the first stage finds. It is usually called B1.
const SMALL_PRIMES: u32 = 1000;

/// The bound on the middling prime, which the second stage finds. It is usually called B2.
const MIDDLING_PRIMES: u32 = 60_000;

/// A middling prime is a multiple of this, plus or minus a number that is coprime to it.
const WHEEL: u32 = 210;

/// Suyama's σ starts past those that give a singular curve, and ends before σ² could overflow.
const SIGMAS: core::ops::Range<u64> = 6..1 << 30;

/// The products in one step of the ladder, which is a sum of points and a doubling.
const LADDER_PRODUCTS: f64 = 12.0;

/// The products that comparing two points takes in the second stage.
const COMPARING_PRODUCTS: f64 = 3.0;

/// A proper factor of an odd composite number, if one turns up before the `budget` of operations is
/// spent.
pub(crate) fn find(n: &BigUint, budget: &mut f64, cx: &mut Context) -> Result<Option<BigUint>> {
    in_scalar_ring(n, FactorSearch { n, budget }, cx)
}

/// The arguments of [`find`].
struct FactorSearch<'a> {
    n: &'a BigUint,
    budget: &'a mut f64,
}

impl RingTask<Context<'_>> for FactorSearch<'_> {
    type Output = Option<BigUint>;

    fn run<R: Ring>(self, ring: &R, prices: RingPrices, cx: &mut Context) -> Result<Self::Output> {
        // This counts so many products, and says whether the budget allows more.
        let mut spend = |products: f64, cx: &mut Context| -> Result<bool> {
            let price = products * (prices.product + prices.pass);
            *self.budget -= price;
            ring.finish()?;
            cx.meter.spend(price)?;
            Ok(*self.budget > 0.0)
        };
        let gcd_products = prices.inverse / prices.product;
        let prime_powers = small_prime_powers();
        for sigma in SIGMAS {
            let (curve, mut point) = MontgomeryCurve::suyama(ring, sigma);

            // If the point's order modulo p has only small primes, the first stage takes it to
            // infinity, where p divides z. A gcd after each step parts primes that all get there.
            let mut common = BigUint::ONE;
            for &power in &prime_powers {
                if !spend(
                    LADDER_PRODUCTS * f64::from(power.ilog2() + 1) + gcd_products,
                    cx,
                )? {
                    return Ok(None);
                }
                point = curve.times(&point, power);
                common = cx.gcd(&ring.value(&point.z), self.n)?;
                if common != BigUint::ONE {
                    break;
                }
            }
            if common == BigUint::ONE {
                let product = second_stage(&curve, &point, |products| spend(products, cx))?;
                common = cx.gcd(&ring.value(&product), self.n)?;
            }
            if common != BigUint::ONE && common != *self.n {
                return Ok(Some(common));
            }
        }
        Ok(None)
    }
}

/// The highest power of each small prime that is itself within the bound.
fn small_prime_powers() -> Vec<u32> {
    let sieve = Sieve::new(SMALL_PRIMES);
    let highest_power = |p: u32| p.pow(SMALL_PRIMES.ilog(p));
    sieve.primes().map(highest_power).collect()
}

/// A product that is zero modulo p if the point P has a middling order there.
///
/// That order is `i·WHEEL ± j`, so the giant step `i·WHEEL·P` and the baby step `j·P` have the same
/// abscissa.
fn second_stage<R: Ring>(
    curve: &MontgomeryCurve<R>,
    point: &CurvePoint<R::Element>,
    mut spend: impl FnMut(f64) -> Result<bool>,
) -> Result<R::Element> {
    let ring = curve.ring;
    let mut baby_steps = Vec::new();
    for j in 1..WHEEL / 2 {
        if j.gcd(&WHEEL) == 1 {
            baby_steps.push(curve.times(point, j));
        }
    }
    let turn_products = COMPARING_PRODUCTS * baby_steps.len() as f64 + LADDER_PRODUCTS;

    let stride = curve.times(point, WHEEL);
    let mut previous = stride.clone();
    let mut giant = curve.double(&stride);
    let mut product = ring.small(1);
    for _ in 2..MIDDLING_PRIMES / WHEEL {
        for baby in &baby_steps {
            let left = ring.mul_cold(&giant.x, &baby.z);
            let right = ring.mul_cold(&baby.x, &giant.z);
            product = ring.mul_cold(&product, &ring.sub_cold(&left, &right));
        }
        let next = curve.add(&giant, &stride, &previous);
        previous = core::mem::replace(&mut giant, next);
        if !spend(turn_products)? {
            break;
        }
    }
    Ok(product)
}

/// The point with the abscissa x/z, or its negative. The ordinate is never needed.
#[derive(Clone)]
struct CurvePoint<E> {
    x: E,
    z: E,
}

/// `b·y² = x³ + a·x² + x`, where `(a + 2)/4` is `numerator/denominator`.
struct MontgomeryCurve<'r, R: Ring> {
    ring: &'r R,
    numerator: R::Element,
    denominator: R::Element,
}

impl<'r, R: Ring> MontgomeryCurve<'r, R> {
    /// The curve for σ, whose order is a multiple of 12, and a point on it.
    ///
    /// With u = σ² − 5 and v = 4σ, the point is `u³/v³`, and
    /// `(a + 2)/4 = (v − u)³·(3u + v)/(16u³v)`.
    fn suyama(ring: &'r R, sigma: u64) -> (Self, CurvePoint<R::Element>) {
        let u = sigma * sigma - 5;
        let v = 4 * sigma;
        let cube = |x: &R::Element| ring.mul_cold(x, &ring.mul_cold(x, x));
        let point = CurvePoint {
            x: cube(&ring.small(u)),
            z: cube(&ring.small(v)),
        };
        let v_less_u = ring.sub_cold(&ring.small(v), &ring.small(u));
        let curve = Self {
            ring,
            numerator: ring.mul_cold(&cube(&v_less_u), &ring.small(3 * u + v)),
            denominator: ring.mul_cold(&point.x, &ring.small(16 * v)),
        };
        (curve, point)
    }

    fn square(&self, x: &R::Element) -> R::Element {
        self.ring.mul_cold(x, x)
    }

    /// 2P is `(x + z)²·(x − z)²` over `4xz·((x − z)² + 4xz·(a + 2)/4)`.
    fn double(&self, p: &CurvePoint<R::Element>) -> CurvePoint<R::Element> {
        let ring = self.ring;
        let plus = self.square(&ring.add_cold(&p.x, &p.z));
        let minus = self.square(&ring.sub_cold(&p.x, &p.z));
        let four_xz = ring.sub_cold(&plus, &minus);

        // Both coordinates are multiplied by the curve's denominator.
        let scaled_minus = ring.mul_cold(&minus, &self.denominator);
        let bracket = ring.add_cold(&scaled_minus, &ring.mul_cold(&four_xz, &self.numerator));
        CurvePoint {
            x: ring.mul_cold(&plus, &scaled_minus),
            z: ring.mul_cold(&four_xz, &bracket),
        }
    }

    /// P + Q, from those two and their `difference` P − Q.
    fn add(
        &self,
        p: &CurvePoint<R::Element>,
        q: &CurvePoint<R::Element>,
        difference: &CurvePoint<R::Element>,
    ) -> CurvePoint<R::Element> {
        let ring = self.ring;
        let pq = ring.mul_cold(&ring.sub_cold(&p.x, &p.z), &ring.add_cold(&q.x, &q.z));
        let qp = ring.mul_cold(&ring.sub_cold(&q.x, &q.z), &ring.add_cold(&p.x, &p.z));
        CurvePoint {
            x: ring.mul_cold(&self.square(&ring.add_cold(&pq, &qp)), &difference.z),
            z: ring.mul_cold(&self.square(&ring.sub_cold(&pq, &qp)), &difference.x),
        }
    }

    /// k·P for k ≥ 1, by Montgomery's ladder, which keeps `high − low = P`.
    fn times(&self, p: &CurvePoint<R::Element>, k: u32) -> CurvePoint<R::Element> {
        let mut low = p.clone();
        let mut high = self.double(p);
        for bit in (0..k.ilog2()).rev() {
            let sum = self.add(&low, &high, p);
            if k >> bit & 1 == 1 {
                low = sum;
                high = self.double(&high);
            } else {
                low = self.double(&low);
                high = sum;
            }
        }
        low
    }
}

#[cfg(test)]
#[test]
fn factors_of_every_size_are_found_within_the_budget() {
    let cx = &mut Context::default();
    let long = (BigUint::ONE << 127u8) - 1u8;
    for (p, other) in [
        (3u64, 5u8.into()),
        (1009, 1013u16.into()),
        (1_048_583, 1_048_589u32.into()),
        (4_294_967_291, 4_294_967_279u32.into()),
        (65_537, long.clone()),
        (1_000_000_000_039, long.clone()),
    ] {
        let n: BigUint = &other * p;
        let factor = find(&n, &mut 1e8, cx).unwrap();
        assert!(factor == Some(p.into()) || factor == Some(other), "{n}");
    }
    let mut budget = 1e6;
    assert_eq!(
        find(&(long * ((1u128 << 107) - 1)), &mut budget, cx),
        Ok(None)
    );
    assert!((-1e5..=0.0).contains(&budget));
}
