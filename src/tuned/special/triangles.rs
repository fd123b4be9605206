//! The choice of a route for one Stirling or Eulerian number.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::{ToPrimitive, Zero};

use super::alternating::{AlternatingSum, LONGEST_PRICED};
use super::lucas::{self, LucasProduct};
use super::modulus::{SmallPrimeSplit, known, reduced, reducing};
use super::remainders::{self, LaneSum};
use super::weighted::{self, WeightedTotals};
use super::{NumberRequest, diagonal, whole};
use crate::arith::logarithm::float;
use crate::error::Result;
use crate::fraction::Fraction;
use crate::job::choice::{BY_PARTS, Offer, TERM_BY_TERM, choose};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::numbers::triangles::{self, Triangle, row_in_words};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::word::bound::Log2Bound;
use crate::tuned::engine::modular::JoinedResidue;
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
    if let Some(number) = in_words(triangles::STIRLING, request, &k, options) {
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
    if let Some(number) = in_words(triangles::EULERIAN, request, &terms, options) {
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
        let number = row_in_words(triangle, request.n.to_u32()?)?[k.to_usize()?];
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

enum TriangleRoute {
    Terms,
    Diagonal(BigUint),
    Remainders(LaneSum),
    /// The coprime parts of Q, each with its route.
    Parts(Vec<(BigUint, PartRoute)>),
}

enum PartRoute {
    /// With the part's primes up to K.
    Terms(Vec<u64>),
    Weighted,
    Lucas(LucasProduct),
}

fn compute(
    sum: &AlternatingSum,
    bound: Log2Bound,
    modulus: Option<&BigUint>,
    options: &Options,
) -> Result<Fraction> {
    let mut offers = exact_offers(sum, bound, modulus);
    match modulus {
        Some(q) => add_modular_offers(&mut offers, sum, q, options)?,
        None => options.admit_bits(bound.log2())?,
    }
    let offer = choose(offers, options)?;
    // A table too large for any memory would be taken for the size of the number. Its work is the cause.
    options.admit(Cost::work(offer.cost.work))?;
    Context::run(options, offer.cost, |cx| {
        let exact: BigInt = match offer.route {
            TriangleRoute::Terms => sum.exactly(cx)?,
            TriangleRoute::Diagonal(d) => diagonal::stirling(sum.n, &d, cx)?,
            TriangleRoute::Remainders(lanes) => lanes.find(bound, cx)?,
            TriangleRoute::Parts(parts) => return by_parts(sum, &parts, cx).map(whole),
        };
        reduced(whole(exact), modulus, cx)
    })
}

/// The routes to the number itself, with the price of reducing it.
fn exact_offers(
    sum: &AlternatingSum,
    bound: Log2Bound,
    modulus: Option<&BigUint>,
) -> Vec<Offer<TriangleRoute>> {
    let mut offers = Vec::new();
    let bits = bound.log2();
    if bits >= LONGEST_PRICED {
        return offers;
    }
    let mut offer = |name, route, cost| {
        offers.push(Offer::new(name, route, reducing(cost, bits, modulus)));
    };
    offer("exact terms", TriangleRoute::Terms, sum.exact_cost());
    if let Some(lanes) = LaneSum::alternating(sum) {
        let cost = lanes.cost(bound);
        offer(remainders::NAME, TriangleRoute::Remainders(lanes), cost);
    }
    let d = sum.n - &sum.terms;
    if sum.is_stirling && float(&d) <= bits {
        let cost = diagonal::cost(sum.n, &d);
        offer("diagonal", TriangleRoute::Diagonal(d), cost);
    }
    offers
}

fn by_parts(
    sum: &AlternatingSum,
    parts: &[(BigUint, PartRoute)],
    cx: &mut Context,
) -> Result<BigUint> {
    let mut joined = JoinedResidue::default();
    for (q, route) in parts {
        let residue = match route {
            PartRoute::Terms(primes) => sum.modulo(q, primes, cx)?,
            PartRoute::Weighted => WeightedTotals::Alternating(sum).modulo(q, cx)?,
            PartRoute::Lucas(product) => product.residue(cx)?,
        };
        joined.join(residue, q, cx)?;
    }
    Ok(joined.value)
}

/// Offers Q whole, and Q with its small primes apart.
fn add_modular_offers(
    offers: &mut Vec<Offer<TriangleRoute>>,
    sum: &AlternatingSum,
    q: &BigUint,
    options: &Options,
) -> Result<()> {
    let cx = &mut Context::planning(options);
    let weighted = |q: &BigUint| {
        let cost = WeightedTotals::Alternating(sum).cost(q);
        Offer::new(weighted::NAME, (q.clone(), PartRoute::Weighted), cost)
    };
    let by_terms = |q: &BigUint, primes: Vec<u64>| {
        let cost = sum.modular_cost(q, &primes);
        Offer::new(TERM_BY_TERM, (q.clone(), PartRoute::Terms(primes)), cost)
    };
    let alone = |offer: Offer<_>| offer.map(|part| TriangleRoute::Parts(vec![part]));

    let linear = alone(weighted(q));
    let split = SmallPrimeSplit::new(q, &sum.terms, &linear, offers, options)?;
    let primes: Option<Vec<u64>> = split.powers.iter().map(|power| power.p.to_u64()).collect();
    let Some(primes) = primes.filter(|_| split.is_complete) else {
        // It will lose or be refused, so it need not apply.
        offers.push(linear);
        return Ok(());
    };
    offers.push(alone(by_terms(q, primes.clone())));
    if primes.is_empty() {
        offers.push(linear);
        return Ok(());
    }

    let mut parts = Vec::new();
    let mut held = 0.0;
    for (p, power) in primes.into_iter().zip(&split.powers) {
        let modulus = cx.pow(&power.p, power.e)?;
        held += PART_BITS + modulus.bits() as f64;
        parts.push(
            if sum.is_stirling && power.e == 1 && sum.n.bits() <= lucas::LONGEST_INDEX {
                let product = LucasProduct::new(sum.n, &sum.terms, p, cx)?;
                held += product.memory();
                let cost = product.cost();
                Offer::new(lucas::NAME, (modulus, PartRoute::Lucas(product)), cost)
            } else {
                by_terms(&modulus, vec![p])
            },
        );
    }
    parts.extend((split.cofactor != BigUint::ONE).then(|| weighted(&split.cofactor)));
    let joining = |part: &Offer<_>| reducing(part.cost, q.bits() as f64, Some(q));
    let cost = parts
        .iter()
        .map(joining)
        .fold(Cost::default(), |total, own| total + own);
    let has_lucas = parts.iter().any(|part| part.name == lucas::NAME);
    let name = if has_lucas { lucas::NAME } else { BY_PARTS };
    let route = TriangleRoute::Parts(parts.into_iter().map(|part| part.route).collect());
    offers.push(Offer::new(name, route, cost.holding(held)));
    Ok(())
}

/// What the plan holds for each part, besides its numbers.
const PART_BITS: f64 = 16.0 * size_of::<Offer<(BigUint, PartRoute)>>() as f64;
