//! The sum of `k^m` modulo one part q of Q, for m ≥ 1.
//!
//! First the exponent is [reduced](CoprimePart::reduce_exponent) and the [whole
//! periods](super::periods) are taken out. That leaves at most two runs of terms, each no longer
//! than q/2. The [routes](ModularPowerRoute) differ in how they sum those runs.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};

use super::part::{CoprimePart, PrimePower};
use super::periods::{self, ReducedRange};
use super::sequence_sums::{self, powers_after};
use super::{prime_power, walk};
use crate::arith::logarithm::float;
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::job::choice::Offer;
use crate::job::meter::Cost;
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::sequence::{self, Interpolation, interpolation_cost};

/// How the runs of terms are summed.
#[derive(Clone, Copy)]
enum ModularPowerRoute {
    /// The terms of one run, which begins wherever the range does.
    Terms,
    /// The terms of runs that begin at 1, so that a table gives a composite base's power by one
    /// product.
    Sieve,
    /// The [recurrence](crate::tuned::engine::power) in O(m), where every prime is above m + 2.
    Interpolation,
    /// By the [residues](prime_power) of the bases modulo p, in O(p·e).
    Residues(PrimePower<u64>),
    /// By a [walk] through all the units modulo a prime, in O(p).
    Walk { p: u64 },
}

impl ModularPowerRoute {
    fn name(self) -> &'static str {
        match self {
            Self::Terms => "terms less whole periods",
            Self::Sieve => "sieved powers",
            Self::Interpolation => "symmetric interpolation",
            Self::Residues(_) => "residues of the bases",
            Self::Walk { .. } => "walk",
        }
    }
}

/// A sum over a range that is not empty, ready to be run by one route.
#[derive(Clone)]
pub struct ModularPowerSum {
    /// The exponent, or a smaller one that gives the same powers.
    m: BigUint,
    range: ReducedRange,
    route: ModularPowerRoute,
    pub modulus: BigUint,
    pub cost: Cost,
}

/// The smallest bound for splitting Q that leaves every route right: interpolation divides by the
/// numbers up to m + 2. A bound past a word is cut to the largest word, which no search reaches.
pub fn prime_bound(m: &BigUint) -> u64 {
    u64::try_from(m).map_or(u64::MAX, |m| m.saturating_add(2))
}

impl ModularPowerSum {
    /// Adds every term of the range. It is right for any q, whatever its factors.
    pub fn term_by_term(m: &BigUint, from: &BigInt, to: &BigInt, q: &BigUint) -> Self {
        Self::by_terms(m, ReducedRange::unreduced(from, to), q)
    }

    /// Adds the terms of a range that has one run.
    fn by_terms(m: &BigUint, range: ReducedRange, q: &BigUint) -> Self {
        Self {
            cost: terms_cost(m, &range, RingPrices::side_by_side(q)),
            m: m.clone(),
            range,
            route: ModularPowerRoute::Terms,
            modulus: q.clone(),
        }
    }

    /// The sum modulo a part, once for each route that applies.
    pub(crate) fn by_each_route(
        m: &BigUint,
        from: &BigInt,
        to: &BigInt,
        part: &CoprimePart,
        cx: &mut Context,
    ) -> Result<Vec<Self>> {
        let q = &part.modulus;
        let m = part.reduce_exponent(m, cx)?;
        let period_sum = periods::period_sum(&m, part, cx)?;

        // Most routes give `S_m(s)`, so they need runs that begin at the base 1.
        let range = ReducedRange::by_bounds(&m, from, to, q, &period_sum, cx)?;
        let prices = RingPrices::side_by_side(q);
        let routes = routes_from_one(&m, &range, part, prices);
        let inverting = Cost::work(INVERSES * prices.inverse);
        let held = held_bits(&m, from, to, prices);
        let mut sums = Vec::with_capacity(routes.len() + 1);
        for (route, cost) in routes {
            sums.push(Self {
                m: m.clone(),
                range: range.clone(),
                route,
                modulus: q.clone(),
                cost: (cost + inverting).holding(held),
            });
        }

        // A range that is short, or nearly whole periods, has few terms however far out it lies.
        let range = ReducedRange::by_length(from, to, q, &period_sum, cx)?;
        sums.push(Self::by_terms(&m, range, q));
        Ok(sums)
    }

    pub fn into_offer(self) -> Offer<Self> {
        let name = self.route.name();
        let cost = self.cost;
        Offer::new(name, self, cost)
    }

    /// The sum, in `0..q`.
    pub(crate) fn sum(&self, cx: &mut Context) -> Result<BigUint> {
        let run_sums = self.run_sums(cx)?;
        let mut total = self.range.periods_sum.clone();
        for (run, sum) in self.range.runs.iter().zip(run_sums) {
            total += run.signed(sum);
        }
        cx.residue(&total, &self.modulus)
    }

    /// The sum of each run, without its sign.
    fn run_sums(&self, cx: &mut Context) -> Result<Vec<BigUint>> {
        let m = &self.m;
        let q = &self.modulus;
        let runs = self.range.runs.iter();
        let lengths: Vec<BigInt> = runs.map(|run| run.length.clone()).collect();
        if lengths.is_empty() {
            return Ok(Vec::new());
        }
        match self.route {
            ModularPowerRoute::Terms | ModularPowerRoute::Sieve => self.add_terms(&lengths, cx),
            ModularPowerRoute::Interpolation => sequence_sums::power_sums(m, &lengths, q, cx),
            ModularPowerRoute::Residues(prime) => prime_power::sums(q, prime, m, &lengths, cx),
            ModularPowerRoute::Walk { p } => {
                let mut sums = Vec::new();
                for length in &lengths {
                    sums.push(walk::sum(p, m, saturated(length), cx)?);
                }
                Ok(sums)
            }
        }
    }

    /// The runs begin at the same base, so each is the one before it and some more terms.
    fn add_terms(&self, lengths: &[BigInt], cx: &mut Context) -> Result<Vec<BigUint>> {
        let mut extensions = Vec::new();
        let mut covered = 0;
        for length in lengths {
            let length = saturated(length);
            extensions.push(covered..length);
            covered = length;
        }
        let terms = powers_after(&self.m, &self.range.start);
        let mut sums =
            sequence_sums::totals(&terms, &BigUint::ONE, &extensions, &self.modulus, cx)?;
        if let [shorter, longer] = &mut sums[..] {
            *longer += &*shorter;
        }
        Ok(sums)
    }
}

/// A length as a word. One that does not fit is refused later, as too many terms.
fn saturated(length: &BigInt) -> u64 {
    u64::try_from(length).unwrap_or(u64::MAX)
}

/// The inverses that a part is charged for: one within its route, and one to join its residue.
const INVERSES: f64 = 2.0;

/// The copies of the bounds and the exponent that are allowed for while a sum runs.
const ARGUMENT_COPIES: f64 = 4.0;

/// The routes that can sum runs that begin at the base 1, and what the runs cost by each.
fn routes_from_one(
    m: &BigUint,
    range: &ReducedRange,
    part: &CoprimePart,
    prices: RingPrices,
) -> Vec<(ModularPowerRoute, Cost)> {
    let terms = powers_after(m, &BigInt::ZERO);
    let run_count = range.runs.len() as f64;

    let longest_run = range.longest_run().map_or(0.0, float);
    let cost = sequence::cost(&terms, false, longest_run, prices);
    let mut routes = vec![(ModularPowerRoute::Sieve, cost)];

    if part.has_only_primes_above(&(m + 2u8)) {
        // The symmetry of `S_m` halves the number of nodes.
        let nodes = float(m) / 2.0 + 0.5;
        let kind = Interpolation::Symmetric(m.bit(0));
        let cost = interpolation_cost(kind, &terms, nodes, run_count, prices);
        routes.push((ModularPowerRoute::Interpolation, cost));
    }
    if let Some(prime @ PrimePower { p, e }) = part.word_prime() {
        let cost = prime_power::cost(prime, m, &part.modulus, run_count);
        routes.push((ModularPowerRoute::Residues(prime), cost));
        if e == 1 && walk::PRIMES.contains(&p) {
            let cost = walk::cost(p, m).times(run_count);
            routes.push((ModularPowerRoute::Walk { p }, cost));
        }
    }
    routes
}

/// The cost of reducing the first base of a range's one run, and adding the run's terms.
fn terms_cost(m: &BigUint, range: &ReducedRange, prices: RingPrices) -> Cost {
    let start = &range.start;
    let length = &range.runs[0].length;
    let adding = sequence::cost(&powers_after(m, start), false, float(length), prices);
    let reducing = prices.element(start.bits());
    (adding + reducing).holding(held_bits(m, &(start + 1u8), &(start + length), prices))
}

/// The bits that any route holds beside its own.
fn held_bits(m: &BigUint, from: &BigInt, to: &BigInt, prices: RingPrices) -> f64 {
    prices.scratch_bits + ARGUMENT_COPIES * (from.bits() + to.bits() + m.bits()) as f64
}
