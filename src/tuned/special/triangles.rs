//! The choice of a route for one Stirling or Eulerian number.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_traits::{ToPrimitive, Zero};

use super::alternating::{AlternatingSum, LONGEST_PRICED};
use super::modulus::{is_worth_searching, known, reduced, reducing, small_primes};
use super::remainders::{self, LaneSum};
use super::weighted::{self, WeightedTotals};
use super::{NumberRequest, diagonal, whole};
use crate::arith::logarithm::float;
use crate::error::Result;
use crate::fraction::Fraction;
use crate::job::choice::{Offer, TERM_BY_TERM, choose};
use crate::job::options::Options;
use crate::numbers::triangles::Triangle;
use crate::tuned::arith::lanes::Backend;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::word::bound::Log2Bound;
use crate::tuned::rows::bounds;

/// s(n,k).
pub fn stirling(request: &NumberRequest, options: &Options) -> Result<Fraction> {
    let NumberRequest { n, k, modulus, .. } = *request;
    let Some(k) = k.to_biguint().filter(|k| k <= n) else {
        return known(whole(0), modulus, options);
    };
    if k == *n || k == BigUint::ONE {
        return known(whole(1), modulus, options);
    }
    if k.is_zero() {
        return known(whole(0), modulus, options);
    }
    if let Some(number) = in_words(Triangle::Stirling, request, &k, options) {
        return number;
    }
    let bound = stirling_bound(n, &k);
    let sum = AlternatingSum {
        n,
        terms: k,
        is_stirling: true,
    };
    compute(&sum, bound, modulus, options)
}

/// a(n,k).
pub fn eulerian(request: &NumberRequest, options: &Options) -> Result<Fraction> {
    let NumberRequest { n, k, modulus, .. } = *request;
    if k.is_zero() {
        return known(whole(1), modulus, options);
    }
    let Some(k) = k.to_biguint().filter(|k| k < n) else {
        return known(whole(0), modulus, options);
    };
    // The row is symmetric, and its nearer end has the shorter sum.
    let terms = (n - &k).min(k + 1u8);
    if terms == BigUint::ONE {
        return known(whole(1), modulus, options);
    }
    if let Some(number) = in_words(Triangle::Eulerian, request, &terms, options) {
        return number;
    }
    let bound = match n.to_u64().zip(terms.to_u64()) {
        Some((n, terms)) => bounds::eulerian(n, terms - 1),
        None => Log2Bound::of(&terms).pow_big(n),
    };
    let sum = AlternatingSum {
        n,
        terms,
        is_stirling: false,
    };
    compute(&sum, bound, modulus, options)
}

/// Entry k of the row n, if that is a tiny job.
fn in_words(
    triangle: Triangle,
    request: &NumberRequest,
    k: &BigUint,
    options: &Options,
) -> Option<Result<Fraction>> {
    options.try_tiny(|| {
        let number = triangle.row_in_words(request.n.to_u64()?)?[k.to_usize()?];
        Some(whole(match request.modulus {
            Some(q) => number % q.to_u64()?,
            None => number,
        }))
    })
}

/// Bounds `s(n,k)` by [`bounds::stirling`], whose two parts are at most `k^n` and `n^(2(n−k))`.
/// These serve for any n, and lose nothing to rounding where k is near a huge n.
fn stirling_bound(n: &BigUint, k: &BigUint) -> Log2Bound {
    let near_diagonal = Log2Bound::of(n).pow_big(&((n - k) * 2u8));
    near_diagonal.min(match n.to_u64().zip(k.to_u64()) {
        Some((n, k)) => bounds::stirling(n, k),
        None => Log2Bound::of(k).pow_big(n),
    })
}

enum TriangleRoute<'a> {
    Terms,
    Diagonal(BigUint),
    Remainders(LaneSum),
    /// With Q, and its primes up to K.
    ModularTerms(&'a BigUint, Vec<u64>),
    /// With Q.
    Weighted(&'a BigUint),
}

fn compute(
    sum: &AlternatingSum,
    bound: Log2Bound,
    modulus: Option<&BigUint>,
    options: &Options,
) -> Result<Fraction> {
    let backend = Backend::of(options);
    let mut offers = exact_offers(sum, bound, modulus, backend);
    match modulus {
        Some(q) => add_modular_offers(&mut offers, sum, q, options)?,
        None => options.admit_bits(bound.log2())?,
    }
    let offer = choose(offers, options)?;
    Context::run(options, offer.cost, |cx| {
        let exact: BigInt = match offer.route {
            TriangleRoute::Terms => sum.exactly(cx)?,
            TriangleRoute::Diagonal(d) => diagonal::stirling(sum.n, &d, cx)?,
            TriangleRoute::Remainders(lanes) => lanes.find(bound, cx)?,
            TriangleRoute::ModularTerms(q, primes) => return sum.modulo(q, &primes, cx).map(whole),
            TriangleRoute::Weighted(q) => {
                return WeightedTotals::Alternating(sum).modulo(q, cx).map(whole);
            }
        };
        reduced(whole(exact), modulus, cx)
    })
}

/// The routes to the number itself, with the price of reducing it.
fn exact_offers<'a>(
    sum: &AlternatingSum,
    bound: Log2Bound,
    modulus: Option<&BigUint>,
    backend: Backend,
) -> Vec<Offer<TriangleRoute<'a>>> {
    let mut offers = Vec::new();
    let bits = bound.log2();
    if bits >= LONGEST_PRICED {
        return offers;
    }
    let mut offer = |name, route, cost| {
        offers.push(Offer::new(name, route, reducing(cost, bits, modulus)));
    };
    offer("exact terms", TriangleRoute::Terms, sum.exact_cost(backend));
    if let Some(lanes) = LaneSum::alternating(sum) {
        let cost = lanes.cost(bound, backend);
        offer(remainders::NAME, TriangleRoute::Remainders(lanes), cost);
    }
    let d = sum.n - &sum.terms;
    if sum.is_stirling && float(&d) <= bits {
        let cost = diagonal::cost(sum.n, &d, backend);
        offer("diagonal", TriangleRoute::Diagonal(d), cost);
    }
    offers
}

fn add_modular_offers<'a>(
    offers: &mut Vec<Offer<TriangleRoute<'a>>>,
    sum: &AlternatingSum,
    q: &'a BigUint,
    options: &Options,
) -> Result<()> {
    let backend = Backend::of(options);
    let cost = WeightedTotals::Alternating(sum).cost(q, backend);
    let linear = Offer::new(weighted::NAME, TriangleRoute::Weighted(q), cost);
    if !is_worth_searching(&sum.terms, &linear, offers, options) {
        // It will lose or be refused, so it need not apply.
        offers.push(linear);
        return Ok(());
    }
    let primes = small_primes(q, &sum.terms, &mut Context::planning(options))?;
    if primes.is_empty() {
        offers.push(linear);
    }
    let cost = sum.modular_cost(q, &primes, backend);
    let route = TriangleRoute::ModularTerms(q, primes);
    offers.push(Offer::new(TERM_BY_TERM, route, cost));
    Ok(())
}
