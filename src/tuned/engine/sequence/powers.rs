//! A table of the powers `j^m`, in any ring.
//!
//! Powers are multiplicative, so only a prime needs an exponentiation. Any other odd j is a product
//! of two earlier entries, which a sieve finds, and an even j is an odd one times a power of two.
//!
//! This table serves a long exponent with many bases, where it saves all but one in `ln j` of the
//! exponentiations. It can be read in any order, which a linear base such as `3t + 1` needs.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use num_bigint::BigUint;

use super::block::raise_each;
use super::polynomial_tree::Linear;
use super::stretches::{Stretches, block_length};
use crate::arith::logarithm::{exp2, log2};
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::job::meter::{Cost, Meter};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::long::parallel;
use crate::tuned::arith::ring::Arithmetic;
use crate::tuned::arith::word::sieve::{Sieve, prime_count};
use crate::tuned::prices::POWER_ENTRY;

/// A table takes at most 256 MiB. Past it, every number is exponentiated.
const TABLE_BITS: f64 = (1u64 << 31) as f64;

/// Entries are sieved this many at a time.
const SEGMENT: usize = 2048;

/// The most segments in a round, which the threads share.
const SEGMENTS: usize = 128;

/// The base `slope·t + offset`, with coefficients of at most 32 bits.
pub type WordLinear = Linear<i64>;

impl WordLinear {
    #[inline(always)]
    fn at(self, t: u64) -> i64 {
        self.slope * t as i64 + self.offset
    }
}

/// `j^m` for every j from `−limit` to `limit`.
pub(crate) struct SievedPowers<A: Arithmetic> {
    limit: u64,
    /// `(2i+1)^m` at index i.
    odd: Vec<A::Entry>,
    /// `(2^i)^m` at index 2i and `(−2^i)^m` at index 2i + 1, and last 0.
    twos: Vec<A::Entry>,
}

impl<A: Arithmetic> SievedPowers<A> {
    /// For m ≥ 1.
    pub fn new(
        ring: &A,
        prices: RingPrices,
        m: &BigUint,
        limit: u32,
        cx: &mut Context,
    ) -> Result<Self> {
        let twos = powers_of_twos(ring, m, limit, &mut cx.meter)?;
        let sieve = PowerSieve::new(m, limit, prices);
        let odd = sieve.fill(twos[0].clone(), cx, &|known, indices, meter| {
            sieve.segment(ring, known, indices, meter)
        })?;
        Ok(Self {
            limit: limit.into(),
            odd,
            twos,
        })
    }

    /// The powers of `base(0)`, `base(1)`, … side by side. Each base must be within the limit.
    #[inline(always)]
    pub fn get(&self, ring: &A, base: impl Fn(usize) -> i64) -> A::Element {
        let odd = ring.gather(
            #[inline(always)]
            |place| {
                let j = base(place).unsigned_abs();
                let odd_part = j.wrapping_shr(j.trailing_zeros());
                &self.odd[(odd_part / 2) as usize]
            },
        );
        // The base 0 has 64 trailing zeros, and so takes the last entry, which is 0.
        let last = self.twos.len() - 1;
        let twos = ring.gather(
            #[inline(always)]
            |place| {
                let j = base(place);
                let index = 2 * j.trailing_zeros() as usize + usize::from(j < 0);
                &self.twos[last.min(index)]
            },
        );
        ring.mul(&odd, &twos)
    }

    /// Whether a base stays within the limit over a block. It is largest at one of the two ends.
    pub(super) fn covers(&self, base: WordLinear, block: Stretches) -> bool {
        let last = block.start(A::WIDTH - 1) + block.length - 1;
        base.at(block.first).unsigned_abs() <= self.limit
            && base.at(last).unsigned_abs() <= self.limit
    }

    /// The powers of a base over a block that the table [covers](Self::covers).
    pub(super) fn along(&self, ring: &A, base: WordLinear, block: Stretches) -> Vec<A::Element> {
        let mut values = Vec::with_capacity(block.length as usize);
        let between_places = base.slope * block.stride as i64;
        ring.enter(
            #[inline(always)]
            || {
                for t in block.first..block.first + block.length {
                    let first = base.at(t);
                    values.push(self.get(
                        ring,
                        #[inline(always)]
                        |place| first + between_places * place as i64,
                    ));
                }
            },
        );
        values
    }
}

/// The table's [`twos`](SievedPowers::twos).
fn powers_of_twos<A: Arithmetic>(
    ring: &A,
    m: &BigUint,
    limit: u32,
    meter: &mut Meter,
) -> Result<Vec<A::Entry>> {
    let zero = ring.small(0);
    let two_to_m = ring.pow(&ring.small(2), m, meter)?;
    let mut power = ring.small(1);
    let mut twos = Vec::new();
    for _ in 0..=limit.max(1).ilog2() {
        twos.push(ring.entry(&power, 0));
        twos.push(if m.bit(0) {
            ring.entry(&ring.sub_cold(&zero, &power), 0)
        } else {
            ring.entry(&power, 0)
        });
        power = ring.mul_cold(&power, &two_to_m);
    }
    twos.push(ring.entry(&zero, 0));
    Ok(twos)
}

/// Computes the entries at some indices from those that are already known.
type SegmentWork<'w, E> = &'w (dyn Fn(&[E], Range<usize>, &mut Meter) -> Result<Vec<E>> + Sync);

/// What building a table's [`odd`](SievedPowers::odd) entries needs, apart from the ring.
struct PowerSieve<'m> {
    m: &'m BigUint,
    /// The number of entries.
    length: usize,
    /// The odd primes up to the square root of the limit.
    primes: Vec<u32>,
    /// The mean price of an entry.
    entry_price: f64,
    prices: RingPrices,
}

impl<'m> PowerSieve<'m> {
    fn new(m: &'m BigUint, limit: u32, prices: RingPrices) -> Self {
        let length = (limit as usize).div_ceil(2);
        let building = cost(limit.into(), m.bits(), prices).building;
        Self {
            m,
            length,
            primes: Sieve::new(limit.isqrt()).primes().skip(1).collect(),
            entry_price: building.work / length.max(1) as f64,
            prices,
        }
    }

    /// All the entries, in rounds, from the first of them, which is 1.
    fn fill<E: Send + Sync>(
        &self,
        one: E,
        cx: &mut Context,
        segment: SegmentWork<E>,
    ) -> Result<Vec<E>> {
        let segment_cost = Cost {
            work: self.entry_price * SEGMENT as f64,
            memory: segment_memory(SEGMENT as f64, self.prices),
        };
        let mut odd = Vec::with_capacity(self.length.max(1));
        odd.push(one);
        while odd.len() < self.length {
            // An odd composite number's factors are at most a third of it, so a round that no more
            // than triples the table needs only the entries of earlier rounds.
            let known = odd.len();
            let end = self.length.min(3 * known).min(known + SEGMENT * SEGMENTS);
            let count = (end - known).div_ceil(SEGMENT);
            let mut segments = parallel::map(cx, count, segment_cost, |i, (): &mut (), cx| {
                let start = known + i * SEGMENT;
                segment(&odd, start..end.min(start + SEGMENT), &mut cx.meter)
            })?;
            for entries in &mut segments {
                odd.append(entries);
            }
        }
        Ok(odd)
    }

    /// For each entry of a segment, the indices of two entries whose product it is. A prime has
    /// `[0, 0]`, which is 1·1, and so has the padding up to a multiple of `width`.
    fn factor_indices(&self, indices: Range<usize>, width: usize) -> Vec<[u32; 2]> {
        let Range { start, end } = indices;
        let mut factors = vec![[0; 2]; (end - start).next_multiple_of(width)];
        for &p in &self.primes {
            let p = p as usize;
            if p * p >= 2 * end {
                break;
            }
            // p·(2i + 1) has the index p·i + ⌊p/2⌋. Start within the segment, and not before p².
            let first = start.saturating_sub(p / 2).div_ceil(p).max(p / 2);
            let mut cofactor = first as u32;
            let mut position = first * p + p / 2 - start;
            while position < end - start {
                factors[position] = [p as u32 / 2, cofactor];
                position += p;
                cofactor += 1;
            }
        }
        factors
    }

    /// The entries at these indices, from the `known` ones.
    fn segment<A: Arithmetic>(
        &self,
        ring: &A,
        known: &[A::Entry],
        indices: Range<usize>,
        meter: &mut Meter,
    ) -> Result<Vec<A::Entry>> {
        let start = indices.start as u64;
        let length = indices.len();
        let factors = self.factor_indices(indices, A::WIDTH);

        // Every entry is first taken as a product, which needs no branch.
        let mut entries = Vec::with_capacity(factors.len());
        ring.enter(
            #[inline(always)]
            || {
                for factors in factors.chunks_exact(A::WIDTH) {
                    let left = ring.gather(
                        #[inline(always)]
                        |place| &known[factors[place][0] as usize],
                    );
                    let right = ring.gather(
                        #[inline(always)]
                        |place| &known[factors[place][1] as usize],
                    );
                    let product = ring.mul(&left, &right);
                    entries.extend((0..A::WIDTH).map(|place| ring.entry(&product, place)));
                }
            },
        );
        entries.truncate(length);

        // Then the primes are exponentiated, a block at a time.
        let block = block_length(self.prices) as usize * A::WIDTH;
        for positions in prime_positions(&factors[..length]).chunks(block) {
            let mut primes = Vec::with_capacity(positions.len().div_ceil(A::WIDTH));
            ring.enter(
                #[inline(always)]
                || {
                    for positions in positions.chunks(A::WIDTH) {
                        primes.push(ring.numbers(|place| match positions.get(place) {
                            Some(&position) => 2 * (start + u64::from(position)) + 1,
                            None => 0,
                        }));
                    }
                },
            );
            let powers = raise_each(ring, &primes, self.m, meter)?;
            for (i, &position) in positions.iter().enumerate() {
                entries[position as usize] = ring.entry(&powers[i / A::WIDTH], i % A::WIDTH);
            }
        }
        meter.advance(self.entry_price * length as f64)?;
        Ok(entries)
    }
}

/// Where in a segment the primes are. Every position is written, and only a prime's is kept, since
/// a branch on that could not be predicted.
fn prime_positions(factors: &[[u32; 2]]) -> Vec<u32> {
    let mut positions = vec![0; factors.len() + 1];
    let mut count = 0;
    for (position, factors) in (0u32..).zip(factors) {
        positions[count] = position;
        count += usize::from(factors[0] == 0);
    }
    positions.truncate(count);
    positions
}

/// The highest limit that a table may have.
pub fn longest(prices: RingPrices) -> f64 {
    2.0 * TABLE_BITS / prices.element_bits
}

/// A segment has three 32-bit words for each entry: two factors' indices, and a position.
const SIEVING_BITS: f64 = 96.0;

/// Exponentiation holds two blocks: the bases and the powers.
pub const RAISING_BLOCKS: f64 = 2.0;

/// The share of [`RingPrices::power`] that a prime takes when a block is raised at once.
const BLOCK_POWER_SHARE: f64 = 0.85;

/// A round at most triples the table, so it has at most two thirds of the entries.
const ROUND_SHARE: f64 = 0.67;

/// The list of sieving primes and their sieve take at most this many times the sieve's memory.
const PRIME_LIST_COPIES: f64 = 4.0;

/// The bits that sieving so many entries holds, apart from the entries.
fn segment_memory(entries: f64, prices: RingPrices) -> f64 {
    let block = (block_length(prices) as f64 * prices.width).min(entries / 2.0 + prices.width);
    SIEVING_BITS * (entries + prices.width) + RAISING_BLOCKS * block * prices.element_bits
}

/// What a table of powers costs.
#[derive(Default)]
pub struct SievedPowersCost {
    /// Building it, apart from the table's own memory.
    pub building: Cost,
    /// The bits of the table, which it holds from the start.
    pub held: f64,
}

pub fn cost(limit: f64, exponent_bits: u64, prices: RingPrices) -> SievedPowersCost {
    let entries = limit / 2.0 + 1.0;
    let doublings = log2(limit) + 2.0;

    // There are fewer rounds than doublings, and each may fill a last element with padding.
    let exponentiations = prime_count(limit) * BLOCK_POWER_SHARE + prices.width * doublings;
    let work =
        entries * (prices.product + POWER_ENTRY) + exponentiations * prices.power(exponent_bits);

    // A round's segments are all held until it ends.
    let round = (entries * ROUND_SHARE).min((SEGMENT * SEGMENTS) as f64) + prices.width;
    let root = exp2(log2(limit) / 2.0);
    let memory = round * (prices.element_bits + 1.0)
        + segment_memory(round.min(SEGMENT as f64), prices)
        + PRIME_LIST_COPIES * Sieve::cost(root).memory;

    // Each power of two has two signs, in a vector that may be half empty.
    let twos = 4.0 * doublings;
    SievedPowersCost {
        building: Cost { work, memory },
        held: (entries + twos) * prices.element_bits,
    }
}

#[cfg(test)]
#[test]
fn a_table_is_right_across_its_segments_and_rounds() {
    use crate::tuned::arith::ring::Word;
    let ring = Word(1_000_003);
    let m = 77u8.into();
    let cx = &mut Context::unwatched(crate::tuned::arith::lanes::Backend::Integer);
    for limit in (0..40).chain([6 * SEGMENT as u32 + 1, 8 * (SEGMENT * SEGMENTS) as u32]) {
        let table = SievedPowers::new(&ring, RingPrices::new(20), &m, limit, cx).unwrap();
        for j in (-i64::from(limit)..=limit.into())
            .rev()
            .step_by(1 + limit as usize / 99_999)
        {
            let base = ring.element(&j.into(), cx).unwrap();
            assert_eq!(
                Ok(table.get(&ring, |_| j)),
                ring.pow(&base, &m, &mut cx.meter),
                "{j} of {limit}"
            );
        }
    }
}
