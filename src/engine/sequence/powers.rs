//! A table of the powers `j^m`. They are multiplicative, so only a prime needs an exponentiation.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use num_bigint::BigUint;

use super::values::combine;
use super::{Stretches, block_length};
use crate::arith::long::context::Context;
use crate::arith::long::parallel;
use crate::arith::ring::{Arithmetic, RingPrices};
use crate::arith::word::logarithm::{exp2, log2};
use crate::arith::word::sieve::{Sieve, prime_count};
use crate::error::Result;
use crate::job::meter::{Cost, Meter};
use crate::job::prices::POWER_ENTRY;
use crate::target::SMALL;

/// A table takes at most 256 MiB. Past it, every number is exponentiated.
const TABLE_BITS: f64 = (1u64 << 31) as f64;

/// Entries are sieved this many at a time, and this many such segments are shared among threads at
/// a time.
const SEGMENT: usize = 2048;
const SEGMENTS: usize = 128;

pub(crate) struct Powers<A: Arithmetic> {
    limit: u64,
    /// `(2i+1)^m` at index i.
    odd: Vec<A::Entry>,
    /// `(2^i)^m` at index 2i and `(−2^i)^m` at index 2i + 1, and last 0.
    twos: Vec<A::Entry>,
}

impl<A: Arithmetic> Powers<A> {
    /// For m ≥ 1, and bases from `−limit` to `limit`.
    pub fn new(
        ring: &A,
        prices: RingPrices,
        m: &BigUint,
        limit: u32,
        cx: &mut Context,
    ) -> Result<Self> {
        let (two, mut twos) = (ring.pow(&ring.small(2), m, &mut cx.meter)?, Vec::new());
        let mut pair = [
            ring.small(1),
            ring.element(&if m.bit(0) { -1 } else { 1 }.into(), cx)?,
        ];
        for _ in 0..=limit.max(1).ilog2() {
            twos.extend(pair.iter().map(|power| ring.entry(power, 0)));
            combine(ring, &mut pair, &[two.clone(), two.clone()], false);
        }
        twos.push(ring.entry(&ring.small(0), 0));

        let (length, primes) = (
            (limit as usize).div_ceil(2),
            Sieve::new(limit.isqrt())
                .primes()
                .skip(1)
                .collect::<Vec<_>>(),
        );
        let mut odd = Vec::with_capacity(length.max(1));
        odd.push(twos[0].clone());
        let entry_price = cost(limit.into(), m.bits(), prices).0.work / length.max(1) as f64;
        while odd.len() < length {
            // An odd composite number has its factors within a third of it.
            let (known, end) = (
                odd.len(),
                length
                    .min(3 * odd.len())
                    .min(odd.len() + SEGMENT * SEGMENTS),
            );
            let cost = Cost {
                work: entry_price * SEGMENT as f64,
                memory: segment_memory(SEGMENT as f64, prices),
            };
            let segments = parallel::map(
                cx,
                (end - known).div_ceil(SEGMENT),
                cost,
                |i, (): &mut (), cx| {
                    let indices = known + i * SEGMENT..end.min(known + (i + 1) * SEGMENT);
                    segment(
                        (ring, prices),
                        m,
                        &odd,
                        &primes,
                        indices,
                        entry_price,
                        &mut cx.meter,
                    )
                },
            )?;
            segments.into_iter().for_each(|segment| odd.extend(segment));
        }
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
            |i| {
                let j = base(i).unsigned_abs();
                &self.odd[(j.wrapping_shr(j.trailing_zeros()) / 2) as usize]
            },
        );
        let last = self.twos.len() - 1;
        let twos = ring.gather(
            #[inline(always)]
            |i| {
                &self.twos
                    [last.min(2 * base(i).trailing_zeros() as usize + usize::from(base(i) < 0))]
            },
        );
        ring.mul(&odd, &twos)
    }

    /// The powers of a line over a block, if it stays within the limit.
    pub(super) fn along(
        &self,
        ring: &A,
        [slope, offset]: [i64; 2],
        block: Stretches,
    ) -> Option<Vec<A::Element>> {
        let base = |t: u64| slope * t as i64 + offset;
        let ends = [block.first, block.start(A::WIDTH - 1) + block.length - 1];
        ends.iter()
            .all(|&t| base(t).unsigned_abs() <= self.limit)
            .then(|| {
                let (mut values, gap) = (
                    Vec::with_capacity(block.length as usize),
                    slope * block.stride as i64,
                );
                ring.enter(
                    #[inline(always)]
                    || {
                        for t in block.first..block.first + block.length {
                            let first = base(t);
                            values.push(self.get(
                                ring,
                                #[inline(always)]
                                |i| first + gap * i as i64,
                            ));
                        }
                    },
                );
                values
            })
    }
}

/// The entries at these indices, from the `known` ones and the odd primes up to the root.
fn segment<A: Arithmetic>(
    (ring, prices): (&A, RingPrices),
    m: &BigUint,
    known: &[A::Entry],
    primes: &[u32],
    Range { start, end }: Range<usize>,
    entry_price: f64,
    meter: &mut Meter,
) -> Result<Vec<A::Entry>> {
    // The indices of two factors. A prime keeps 1·1 for now.
    let mut factors = vec![[0u32; 2]; (end - start).next_multiple_of(A::WIDTH)];
    for p in primes
        .iter()
        .map(|&p| p as usize)
        .take_while(|&p| p * p < 2 * end)
    {
        let first = (start.saturating_sub(p / 2).div_ceil(p)).max(p / 2);
        let (mut index, mut other) = (first * p + p / 2 - start, first as u32);
        while index < end - start {
            factors[index] = [p as u32 / 2, other];
            (index, other) = (index + p, other + 1);
        }
    }
    let (mut entries, mut bases, mut count) = (
        Vec::with_capacity(factors.len()),
        vec![0; factors.len() + 1],
        0,
    );
    ring.enter(
        #[inline(always)]
        || {
            for factors in factors.chunks_exact(A::WIDTH) {
                let left = ring.gather(
                    #[inline(always)]
                    |i| &known[factors[i][0] as usize],
                );
                let product = ring.mul(
                    &left,
                    &ring.gather(
                        #[inline(always)]
                        |i| &known[factors[i][1] as usize],
                    ),
                );
                entries.extend((0..A::WIDTH).map(|i| ring.entry(&product, i)));
            }
        },
    );
    entries.truncate(end - start);
    for (index, factors) in (0u32..).zip(&factors[..end - start]) {
        bases[count] = index;
        count += usize::from(factors[0] == 0);
    }
    for indices in bases[..count].chunks(block_length(prices) as usize * A::WIDTH) {
        let mut primes = Vec::with_capacity(indices.len().div_ceil(A::WIDTH));
        ring.enter(
            #[inline(always)]
            || {
                for some in indices.chunks(A::WIDTH) {
                    primes.push(ring.numbers(|i| {
                        some.get(i)
                            .map_or(0, |&i| 2 * (start as u64 + u64::from(i)) + 1)
                    }));
                }
            },
        );
        let powers = raise(ring, primes, m, meter)?;
        for (i, &index) in indices.iter().enumerate() {
            entries[index as usize] = ring.entry(&powers[i / A::WIDTH], i % A::WIDTH);
        }
    }
    meter.advance(entry_price * (end - start) as f64)?;
    Ok(entries)
}

/// Each base to the power m ≥ 1. The caller counts the work. The meter is only asked.
pub fn raise<A: Arithmetic>(
    ring: &A,
    bases: Vec<A::Element>,
    m: &BigUint,
    meter: &mut Meter,
) -> Result<Vec<A::Element>> {
    let square = |powers: &mut [A::Element]| {
        ring.enter(
            #[inline(always)]
            || {
                for power in powers {
                    *power = ring.mul(power, power);
                }
            },
        );
    };
    // Two ones in a row take one product, by the cube. That is the power so far, if m begins with
    // them.
    let (mut powers, mut cubes, mut bit) = (bases.clone(), None, m.bits() - 1);
    while bit > 0 {
        bit -= 1;
        square(&mut powers);
        match &cubes {
            _ if !m.bit(bit) => {}
            Some(cubes) if bit > 0 && m.bit(bit - 1) => {
                bit -= 1;
                square(&mut powers);
                combine(ring, &mut powers, Vec::as_slice(cubes), false);
            }
            _ => combine(ring, &mut powers, &bases, false),
        }
        if bit + 2 == m.bits() && m.bit(bit) {
            cubes = Some(powers.clone());
        }
        ring.finish().and(meter.ask_at(bit as usize | 1))?;
    }
    Ok(powers)
}

/// The highest limit that a table may have. A small target has no room for one that would save
/// much.
pub fn longest(prices: RingPrices) -> f64 {
    if SMALL {
        0.0
    } else {
        2.0 * TABLE_BITS / prices.element_bits
    }
}

/// The bits that sieving so many entries holds, apart from the entries.
fn segment_memory(entries: f64, prices: RingPrices) -> f64 {
    let block = (block_length(prices) as f64 * prices.width).min(entries / 2.0 + prices.width);
    96.0 * (entries + prices.width) + 3.0 * block * prices.element_bits
}

/// The cost of building a table, and the bits that it holds from the start.
pub fn cost(limit: f64, exponent_bits: u64, prices: RingPrices) -> (Cost, f64) {
    let (entries, twos) = (limit / 2.0 + 1.0, 4.0 * log2(limit) + 8.0);
    let raising =
        (prime_count(limit) * 0.85 + prices.width * twos / 4.0) * prices.power(exponent_bits);
    let round = (entries * 0.67).min((SEGMENT * SEGMENTS) as f64) + prices.width;
    let memory =
        round * (prices.element_bits + 1.0) + segment_memory(round.min(SEGMENT as f64), prices);
    let memory = memory + 4.0 * Sieve::cost(exp2(log2(limit) / 2.0)).memory;
    (
        Cost {
            work: entries * (prices.product + POWER_ENTRY) + raising,
            memory,
        },
        (entries + twos) * prices.element_bits,
    )
}

#[cfg(test)]
#[test]
fn a_table_is_right_across_its_segments_and_rounds() {
    use crate::arith::ring::Word;
    let (ring, m, cx) = (
        Word(1_000_003),
        77u8.into(),
        &mut Context::unwatched(crate::arith::lanes::Backend::Integer),
    );
    for limit in (0..40).chain([6 * SEGMENT as u32 + 1, 8 * (SEGMENT * SEGMENTS) as u32]) {
        let table = Powers::new(&ring, RingPrices::new(20), &m, limit, cx).unwrap();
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
