//! Finding a factor, by H. W. Lenstra's elliptic curves, in P. L. Montgomery's form with H.
//! Suyama's parameters.
//!
//! A curve finds p if its order modulo p has only small primes, and at most one of middling size.
//! For p near 10^12 that takes a twentieth of the products that the rho method does, which counts
//! where the modulus is long.

use alloc::vec::Vec;

use num_bigint::BigUint;
use num_integer::Integer;

use super::Attempt;
use crate::arith::ring::Ring;
use crate::arith::word::sieve::Sieve;
use crate::error::Result;

/// The bounds on the small primes, and on the middling one.
const SMALL: u32 = 1000;
const MIDDLING: u32 = 60_000;

/// A middling prime is a multiple of this, plus or minus a number that is coprime to it.
const WHEEL: u32 = 210;

/// `[x, z]`, for the point with the abscissa x/z.
type Point<E> = [E; 2];

/// `b·y² = x³ + a·x² + x`, where `(a + 2)/4` is `above/below`.
struct Curve<'r, R: Ring> {
    ring: &'r R,
    above: R::Element,
    below: R::Element,
}

impl<R: Ring> Curve<'_, R> {
    /// The curve for σ, and a point on it. Its order is a multiple of 12.
    fn suyama(ring: &R, sigma: u64) -> (Curve<'_, R>, Point<R::Element>) {
        let (u, v) = (sigma * sigma - 5, 4 * sigma);
        let cube = |x: &R::Element| ring.mul_cold(x, &ring.mul_cold(x, x));
        let above = ring.mul_cold(
            &cube(&ring.sub_cold(&ring.small(v), &ring.small(u))),
            &ring.small(3 * u + v),
        );
        let point = [cube(&ring.small(u)), cube(&ring.small(v))];
        (
            Curve {
                ring,
                above,
                below: ring.mul_cold(&point[0], &ring.small(16 * v)),
            },
            point,
        )
    }

    fn double(&self, [x, z]: &Point<R::Element>) -> Point<R::Element> {
        let ring = self.ring;
        let [plus, minus] =
            [ring.add_cold(x, z), ring.sub_cold(x, z)].map(|x| ring.mul_cold(&x, &x));
        let (gap, scaled) = (
            ring.sub_cold(&plus, &minus),
            ring.mul_cold(&minus, &self.below),
        );
        [
            ring.mul_cold(&plus, &scaled),
            ring.mul_cold(
                &gap,
                &ring.add_cold(&scaled, &ring.mul_cold(&gap, &self.above)),
            ),
        ]
    }

    /// P + Q, from those two and P − Q.
    fn add(
        &self,
        p: &Point<R::Element>,
        q: &Point<R::Element>,
        gap: &Point<R::Element>,
    ) -> Point<R::Element> {
        let ring = self.ring;
        let cross = |p: &Point<_>, q: &Point<_>| {
            ring.mul_cold(&ring.sub_cold(&p[0], &p[1]), &ring.add_cold(&q[0], &q[1]))
        };
        let (a, b) = (cross(p, q), cross(q, p));
        let [plus, minus] =
            [ring.add_cold(&a, &b), ring.sub_cold(&a, &b)].map(|x| ring.mul_cold(&x, &x));
        [
            ring.mul_cold(&plus, &gap[1]),
            ring.mul_cold(&minus, &gap[0]),
        ]
    }

    /// k·P for k ≥ 1, by the ladder.
    fn times(&self, p: &Point<R::Element>, k: u32) -> Point<R::Element> {
        let (mut low, mut high) = (p.clone(), self.double(p));
        for bit in (0..k.ilog2()).rev() {
            let sum = self.add(&low, &high, p);
            (low, high) = if k >> bit & 1 == 1 {
                (sum, self.double(&high))
            } else {
                (self.double(&low), sum)
            };
        }
        low
    }
}

impl<R: Ring> Attempt<'_, '_, R> {
    pub(super) fn by_curves(&mut self) -> Result<Option<BigUint>> {
        let (ring, sieve) = (self.ring, Sieve::new(SMALL));
        for (curve, mut point) in (6..1 << 30).map(|sigma| Curve::suyama(ring, sigma)) {
            for power in sieve.primes().map(|p| p.pow(SMALL.ilog(p))) {
                if !self.spend(12.0 * f64::from(power.ilog2() + 1))? {
                    return Ok(None);
                }
                point = curve.times(&point, power);
            }
            let mut common = self.gcd(&point[1])?;
            if common == BigUint::ONE {
                let product = self.middling(&curve, &point)?;
                common = self.gcd(&product)?;
            }
            if common != BigUint::ONE && common != *self.n {
                return Ok(Some(common));
            }
        }
        Ok(None)
    }

    /// A product that is zero modulo p if the point has a middling order there: then
    /// `i·WHEEL·P = ±j·P`.
    fn middling(&mut self, curve: &Curve<R>, point: &Point<R::Element>) -> Result<R::Element> {
        let (ring, wheel) = (self.ring, curve.times(point, WHEEL));
        let near: Vec<_> = (1..WHEEL / 2)
            .filter(|j| j.gcd(&WHEEL) == 1)
            .map(|j| curve.times(point, j))
            .collect();
        let (mut before, mut far, mut product) =
            (wheel.clone(), curve.double(&wheel), ring.small(1));
        for _ in 2..MIDDLING / WHEEL {
            for [x, z] in &near {
                product = ring.mul_cold(
                    &product,
                    &ring.sub_cold(&ring.mul_cold(&far[0], z), &ring.mul_cold(x, &far[1])),
                );
            }
            (far, before) = (curve.add(&far, &wheel, &before), far);
            if !self.spend(3.0 * near.len() as f64 + 12.0)? {
                break;
            }
        }
        Ok(product)
    }
}
