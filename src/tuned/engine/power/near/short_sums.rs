//! The short sums of many nodes, in lanes.
//!
//! Let P(a) be the largest prime of a, and call `a/P(a)` its *rest*. Each k > 1 is a rest times a
//! prime that is at least the rest's largest, so
//!
//! ```text
//! S_m(r) = 1 + Σ_(a·P(a) ≤ r) a^m · Σ_(P(a) ≤ p ≤ r/a) p^m,      with P(1) = 1.
//! ```
//!
//! For example, `S_m(7) = 1 + (2^m + 3^m + 5^m + 7^m) + 2^m·(2^m + 3^m)`. Few numbers are rests, 351
//! for r = 8000, and each inner sum is a difference of two running totals. So nearly all the work is
//! in raising the primes. A vector does this for its least reach, and steps on to the others.
//!
//! # Bounds
//!
//! Each lane is [`padded`], and the bounds are in units of that modulus. A lane has no `reduce`
//! there, so it multiplies by 1, which takes any x ≤ 4 to at most `1/2 + 0.064·x`.
//!
//! | Number | At most | Since |
//! |---|---|---|
//! | A prime's power | 0.69 | See [`PrimePowers::raise`] |
//! | Every third total | 0.68 | It comes from 0.68 + 3·0.69 = 2.75 |
//! | Any total | 2.06 | 0.68 + 2·0.69 |
//! | The step between two totals | 2.74 | 0.68 + 2.06 |
//! | A rest's power, or a term | 0.77 | 1/2 + 2.74·0.77/8 |
//! | A rest's share | 0.9 | 1/2 + 4.12·0.77/8, and 4.12·0.77 < 4 |
//! | The sum | 3.43 | Every third is 0.73, from 0.73 + 3·0.9 |

use alloc::vec::Vec;

use super::nodes::Node;
use super::packing::{self, Lane};
use crate::arith::logarithm::log2;
use crate::error::Result;
use crate::job::meter::{Cost, Meter};
use crate::job::prices::WORD_DIVISION;
use crate::tuned::arith::crt::given_moduli::Residue;
use crate::tuned::arith::lanes::{Backend, Cpu, Lanes, LanesTask, padded};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::long::parallel;
use crate::tuned::arith::word::sieve::prime_count;
use crate::tuned::engine::power::remainders::factorings::{Factored, Factorings};
use crate::tuned::engine::power::remainders::prime_powers::{self, PrimePowers, SIDE_BY_SIDE};
use crate::tuned::prices::{POLYNOMIAL_CALL, TABLE_ENTRY};

/// A sum is made small again after so many additions.
const LAZY_STEPS: u32 = 3;

/// The residues that the nodes give, with one modulus for each lane. The nodes must be in order of
/// their reach, and m above [`prime_powers::LARGEST_DIGIT`].
pub(crate) fn residues(m: u32, nodes: Vec<Node>, cx: &mut Context) -> Result<Vec<Residue>> {
    let factors = Factorings::new(nodes.last().map_or(0, |node| node.reach), &mut cx.meter)?;

    // The lanes of one vector all sum the same terms.
    let (halved, whole): (Vec<Node>, Vec<Node>) =
        nodes.into_iter().partition(|node| node.is_halved);
    let mut nodes = Vec::with_capacity(whole.len() + halved.len());
    let whole = packing::pack(&whole, &mut nodes, &mut cx.meter)?;
    let halved = packing::pack(&halved, &mut nodes, &mut cx.meter)?;
    let width = cx.backend.width();
    let vectors: Vec<&[Lane]> = whole.chunks(width).chain(halved.chunks(width)).collect();

    let task = ShortSumsTask {
        m,
        factors: &factors,
        nodes: &nodes,
        vectors: &vectors,
    };
    cx.backend.run(task, cx)
}

struct ShortSumsTask<'a> {
    m: u32,
    factors: &'a Factorings,
    nodes: &'a [Node],
    vectors: &'a [&'a [Lane]],
}

/// A node, and the lane that it is in.
struct PlacedNode {
    lane: usize,
    node: Node,
}

impl LanesTask<Context<'_>> for ShortSumsTask<'_> {
    type Output = Result<Vec<Residue>>;

    fn run<C: Cpu>(self, cpu: C, cx: &mut Context) -> Self::Output {
        let factors = self.factors;
        let powers = PrimePowers::<C::Wide>::new(self.m, &factors.primes, &mut cx.meter)?;
        let vector = |i: usize, scratch: &mut Vec<_>, cx: &mut Context| {
            let own = self.vectors[i];
            let modulus = |lane: usize| padded(own[lane.min(own.len() - 1)].modulus);
            let lanes = cpu.wide(&(0..C::Wide::WIDTH).map(modulus).collect::<Vec<_>>());
            let stops = stops(own, self.nodes);
            let fractions = lanes.enter(
                #[inline(always)]
                || short_sums(&lanes, &powers, factors, &stops, scratch, &mut cx.meter),
            )?;
            Ok(joined(own, &stops, &fractions))
        };
        let reach = factors.numbers.len() as f64;
        let mean_cost = vector_cost(self.m, reach, reach / 2.0);
        Ok(parallel::map(cx, self.vectors.len(), mean_cost, vector)?.concat())
    }
}

/// The nodes of a vector, in order of their reach.
fn stops(lanes: &[Lane], nodes: &[Node]) -> Vec<PlacedNode> {
    let mut stops = Vec::new();
    for (lane, Lane { nodes: own, .. }) in lanes.iter().enumerate() {
        stops.extend(
            nodes[own.clone()]
                .iter()
                .map(|&node| PlacedNode { lane, node }),
        );
    }
    stops.sort_unstable_by_key(|stop| stop.node.reach);
    stops
}

/// A short sum modulo its node. Both parts are at most 4 times the padded modulus.
struct LiftedSum {
    numerator: i64,
    denominator: i64,
}

/// The sum for each stop. `scratch` may have been used before.
#[inline(always)]
fn short_sums<L: Lanes>(
    lanes: &L,
    powers: &PrimePowers<L>,
    factors: &Factorings,
    stops: &[PlacedNode],
    scratch: &mut Vec<L::Vector>,
    meter: &mut Meter,
) -> Result<Vec<LiftedSum>> {
    let Node {
        reach: least,
        is_halved,
        ..
    } = stops[0].node;
    let most = stops[stops.len() - 1].node.reach;
    let is_skipped = |k: u32| is_halved && k.is_multiple_of(2);
    let one = lanes.lifted(1);
    let zero = lanes.splat(0);

    // Total i is the sum of the first i primes' powers.
    let slots = 1 + factors.primes.len().next_multiple_of(SIDE_BY_SIDE);
    scratch.resize(slots + 1 + factors.rests.len(), zero);
    let (totals, rest_powers) = scratch.split_at_mut(slots);
    let raised = factors
        .prime_count(most.max(2))
        .next_multiple_of(SIDE_BY_SIDE);
    powers.raise(lanes, &mut totals[1..=raised], meter)?;
    let mut total = zero;
    for group in totals[1..=raised].as_chunks_mut::<3>().0 {
        for power in &mut *group {
            total = lanes.add(total, *power);
            *power = total;
        }
        total = lanes.mul(total, one);
        group[2] = total;
    }
    let totals = &*totals;

    // The formula, up to the least reach. Its 1 and its primes come first.
    let mut sum = LazySum::new(lanes, one);
    if least > 0 {
        let skipped = usize::from(is_halved && least > 1);
        let primes = lanes.sub(totals[factors.prime_count(least)], totals[skipped]);
        sum.add(one);
        sum.add(lanes.mul(primes, one));
    }
    rest_powers[0] = one;
    for (place, &a) in (1..).zip(&factors.rests) {
        let Factored { prime, rest, .. } = factors.numbers[a as usize];
        let first_multiple = a * factors.primes[prime as usize];
        if first_multiple > most {
            break;
        }
        if is_skipped(a) {
            continue;
        }
        let before = totals[prime as usize];
        let prime_power = lanes.sub(totals[prime as usize + 1], before);
        rest_powers[place] = lanes.mul(prime_power, rest_powers[rest as usize]);
        if first_multiple <= least {
            let primes = lanes.sub(totals[factors.prime_count(least / a)], before);
            sum.add(lanes.mul(primes, rest_powers[place]));
        }
    }

    // Then one term at a time. Both parts of a fraction are lifted, so their factors R cancel.
    let denominator = if is_halved { totals[1] } else { one };
    let mut fractions = Vec::with_capacity(stops.len());
    let mut k = least;
    for stop in stops {
        meter.spend(L::price(f64::from(stop.node.reach - k)) + 4.0 * WORD_DIVISION)?;
        while k < stop.node.reach {
            k += 1;
            if k == 1 {
                sum.add(one);
            } else if !is_skipped(k) {
                let Factored { prime, rest, .. } = factors.numbers[k as usize];
                let prime_power = lanes.sub(totals[prime as usize + 1], totals[prime as usize]);
                sum.add(lanes.mul(prime_power, rest_powers[rest as usize]));
            }
        }
        fractions.push(LiftedSum {
            numerator: lanes.lane(&sum.value, stop.lane),
            denominator: lanes.lane(&denominator, stop.lane),
        });
    }
    Ok(fractions)
}

/// A sum of terms of at most 0.9p.
struct LazySum<'a, L: Lanes> {
    lanes: &'a L,
    one: L::Vector,
    value: L::Vector,
    count: u32,
}

impl<'a, L: Lanes> LazySum<'a, L> {
    #[inline(always)]
    fn new(lanes: &'a L, one: L::Vector) -> Self {
        Self {
            lanes,
            one,
            value: lanes.splat(0),
            count: 0,
        }
    }

    #[inline(always)]
    fn add(&mut self, term: L::Vector) {
        self.value = self.lanes.add(self.value, term);
        self.count += 1;
        if self.count == LAZY_STEPS {
            self.value = self.lanes.mul(self.value, self.one);
            self.count = 0;
        }
    }
}

/// The residue of each lane. If `x ≡ a_i/b_i` modulo each `d_i`, and `c_i` is the product of the
/// others, then `x ≡ Σ a_i·c_i / Σ b_i·c_i` modulo them all.
fn joined(lanes: &[Lane], stops: &[PlacedNode], fractions: &[LiftedSum]) -> Vec<Residue> {
    let empty = |lane: &Lane| Residue {
        modulus: lane.modulus,
        numerator: 0,
        denominator: 0,
    };
    let mut residues: Vec<Residue> = lanes.iter().map(empty).collect();
    // A lane has under 49 nodes, and each adds less than 2^49.
    for (PlacedNode { lane, node }, fraction) in stops.iter().zip(fractions) {
        let residue = &mut residues[*lane];
        let d = node.modulus as i64;
        let others = residue.modulus as i64 / d;
        residue.numerator += fraction.numerator % d * i64::from(node.factor) % d * others;
        residue.denominator += fraction.denominator % d * others;
    }
    for residue in &mut residues {
        residue.numerator %= residue.modulus as i64;
        residue.denominator %= residue.modulus as i64;
    }
    residues
}

/// What sets the cost of [`residues`].
pub struct ShortSumsSize {
    pub nodes: f64,
    pub lanes: f64,
    /// The greatest reach.
    pub reach: f64,
    pub mean_reach: f64,
}

impl ShortSumsSize {
    pub fn cost(&self, m: u32) -> Cost {
        /// The lists of nodes, and the queues, in lengths of one list. The reach may have to grow.
        const NODE_COPIES: f64 = 5.0;
        /// A lane's entry, and two copies of its residue.
        const LANE_BITS: f64 = 12.0 * 64.0;
        /// The operations for one node: its stop, and its divisions.
        const STOP_PRICE: f64 = 50.0;

        // Each kind of node may leave a vector nearly empty.
        let vectors = self.lanes / Backend::priced_width() + 1.0;
        let summing = vector_cost(m, self.reach, self.mean_reach).times(vectors);
        let planning = TABLE_ENTRY * self.reach + (packing::NODE_PRICE + STOP_PRICE) * self.nodes;
        let held = 8.0 * size_of::<Node>() as f64 * NODE_COPIES * self.nodes
            + LANE_BITS * self.lanes
            + 8.0 * (size_of::<Factored>() + 1) as f64 * self.reach
            + prime_powers::plan_bits(m.into(), prime_count(self.reach));
        (Cost::work(10.0 * POLYNOMIAL_CALL + planning) + summing).holding(held)
    }
}

/// The cost of one vector of about the mean reach.
fn vector_cost(m: u32, reach: f64, mean_reach: f64) -> Cost {
    /// The products for a prime beyond one for each bit of m: its share of the totals and the rests.
    const EXTRA_PRODUCTS: f64 = 2.5;
    /// The true number of primes, as a share of the bound on it.
    const PRIME_SHARE: f64 = 0.9;
    /// The slots for each prime: its own, and its share of the rests.
    const SLOTS_PER_PRIME: f64 = 1.5;
    /// The bits of a lane's stops and fractions.
    const STOP_BITS: f64 = 4096.0;

    let width = Backend::priced_width();
    let products = PRIME_SHARE * prime_count(mean_reach) * (log2(m.into()) + EXTRA_PRODUCTS);
    Cost {
        work: width * Backend::product_price() * products,
        memory: width * (64.0 * SLOTS_PER_PRIME * (prime_count(reach) + 4.0) + STOP_BITS),
    }
}
