//! Exact rows: the residues for many primes in lanes, and then the Chinese remainder theorem.
//!
//! The entries of a row differ greatly in length, so it would be a waste to give each as many
//! primes as the longest needs. It would also be a waste to give each its own set of primes, which
//! would need its own cofactors and its own tree of products. So the entries fall into a few
//! *classes*: those of class c take the first `c·step` primes, and share both.
//!
//! For example, with a step of 8, entries that need 3, 14, 20 and 9 primes are in the classes 1, 2,
//! 3 and 2. The primes in places 8 to 15 then serve the last three entries only.

use alloc::{vec, vec::Vec};
use core::slice;

use num_bigint::BigInt;

use super::bounds;
use super::residues::{FAULHABER_PRODUCTS, ResidueRows};
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::prices::NUMBER_BITS;
use crate::tuned::arith::crt::cofactors::{self, product_of_others, weight_price};
use crate::tuned::arith::crt::reconstruction;
use crate::tuned::arith::crt::{self, ProductTree};
use crate::tuned::arith::lanes::{Backend, Cpu, LanesTask, MODULUS_BITS};
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::long::parallel;
use crate::tuned::arith::ring::{Arithmetic, ResidueFractions};
use crate::tuned::arith::series::transformed::{self, TransformPrimes};
use crate::tuned::arith::word::bound::Log2Bound;
use crate::tuned::prices::{ROW_PRODUCTS, TRANSFORM_PRIME};

/// About the most classes that a row is cut into.
const CLASSES: f64 = 16.0;

/// The rows that can be found from their residues.
#[derive(Clone, Copy, PartialEq)]
pub enum RowKind {
    /// `s(m,0)` to `s(m,m)`.
    Stirling,
    /// The first half of the Eulerian numbers, which are symmetric.
    Eulerian,
    /// `f_1` to `f_h`. They are fractions, so they must be scaled by a common denominator.
    Faulhaber,
}

/// A row for m ≥ 2.
#[derive(Clone, Copy)]
pub struct ExactRow {
    pub kind: RowKind,
    pub m: u32,
}

impl ExactRow {
    /// The entries, each times `scale`, which must make them all integers.
    pub(crate) fn entries(self, scale: &BigInt, cx: &mut Context) -> Result<Vec<BigInt>> {
        let plan = RowReconstruction::new(self, scale, cx.backend.width(), cx)?;
        let batches = cx.backend.run(&plan, cx)?;
        plan.combine(&batches, cx)
    }

    fn entry_count(self) -> u32 {
        match self.kind {
            RowKind::Stirling => self.m.saturating_add(1),
            RowKind::Eulerian | RowKind::Faulhaber => self.m.div_ceil(2),
        }
    }

    /// The most coefficients in a product of series.
    fn product_length(self) -> f64 {
        2.0 * f64::from(self.entry_count())
    }

    /// Bounds entry k times a number within `scale`.
    fn bound(self, k: usize, scale: Log2Bound) -> Log2Bound {
        let m = u64::from(self.m);
        let k = k as u64;
        match self.kind {
            RowKind::Stirling => bounds::stirling(m, k).times(scale),
            RowKind::Eulerian => bounds::eulerian(m, k).times(scale),
            RowKind::Faulhaber => bounds::faulhaber(m, k + 1, scale),
        }
    }
}

/// Which primes each entry takes.
struct EntryClasses {
    /// Class c takes the first `c·step` primes. This is a whole number of vectors.
    step: usize,
    /// The class of each entry, from 1 up.
    of_entry: Vec<usize>,
    highest: usize,
}

impl EntryClasses {
    fn new(row: ExactRow, scale: Log2Bound, width: usize) -> Self {
        let bounds = (0..row.entry_count() as usize).map(|k| row.bound(k, scale));
        let longest = bounds.clone().fold(Log2Bound::ONE, Log2Bound::max);
        let step = reconstruction::modulus_count(longest.log2() / CLASSES, width) as usize;
        let of_entry: Vec<usize> = bounds
            .map(|bound| reconstruction::modulus_count(bound.bits() as f64, step) as usize / step)
            .collect();
        Self {
            step,
            highest: of_entry.iter().copied().max().unwrap_or(1),
            of_entry,
        }
    }

    fn prime_count(&self, class: usize) -> usize {
        class * self.step
    }

    /// The lowest class that takes the prime in this place. Every higher class takes it too.
    fn lowest_taking(&self, prime: usize) -> usize {
        prime / self.step + 1
    }

    /// The length of the row up to the last entry that takes the prime in this place.
    fn entries_taking(&self, prime: usize) -> usize {
        let lowest = self.lowest_taking(prime);
        let last = self.of_entry.iter().rposition(|&class| class >= lowest);
        last.map_or(1, |k| k + 1)
    }

    /// The items of a row that belong to one class, in order.
    fn members<T: Copy>(&self, class: usize, row: &[T]) -> Vec<T> {
        row.iter()
            .zip(&self.of_entry)
            .filter_map(|(&item, &own)| (own == class).then_some(item))
            .collect()
    }

    /// The place of each entry among the members of its class.
    fn places(&self) -> Vec<usize> {
        let mut seen = vec![0; self.highest + 1];
        let mut places = Vec::with_capacity(self.of_entry.len());
        for &class in &self.of_entry {
            places.push(seen[class]);
            seen[class] += 1;
        }
        places
    }
}

/// The CRT's weights for one vector of primes. For each class it lists the members in order, with
/// a weight for each lane. The list is empty for a class that does not take these primes.
type WeightsByClass = Vec<Vec<u64>>;

/// A row with its primes chosen.
struct RowReconstruction<'a> {
    row: ExactRow,
    scale: &'a BigInt,
    scale_bound: Log2Bound,
    classes: EntryClasses,
    primes: TransformPrimes,
    /// The primes in a vector.
    width: usize,
}

impl<'a> RowReconstruction<'a> {
    fn new(row: ExactRow, scale: &'a BigInt, width: usize, cx: &mut Context) -> Result<Self> {
        let scale_bound = Log2Bound::of(scale.magnitude());
        let classes = EntryClasses::new(row, scale_bound, width);
        let prime_count = classes.prime_count(classes.highest);
        let primes = TransformPrimes::new(prime_count, row.product_length() as usize, cx)?;
        Ok(Self {
            row,
            scale,
            scale_bound,
            classes,
            primes,
            width,
        })
    }

    /// The primes of one class.
    fn moduli(&self, class: usize) -> &[u64] {
        &self.primes.moduli[..self.classes.prime_count(class)]
    }

    /// Computes the row modulo the vector of primes that begins in place `first`.
    fn weights<C: Cpu>(&self, cpu: C, first: usize, cx: &mut Context) -> Result<WeightsByClass> {
        let own_primes = &self.primes.moduli[first..][..self.width];
        let ring = self.primes.ring(cpu.wide(own_primes), first, cx)?;
        let lanes = &ring.0;

        let prices = RingPrices::moduli();
        let rows = ResidueRows::new(&ring, prices, self.row.m as usize, cx)?;
        let residues = match self.row.kind {
            // The last Stirling numbers are short, so the later primes need not compute them.
            RowKind::Stirling => rows.stirling(self.classes.entries_taking(first), cx),
            RowKind::Eulerian => rows.eulerian(cx),
            RowKind::Faulhaber => rows.faulhaber(1, cx),
        }?;

        // The CRT takes fractions over one denominator, so 1/scale there scales every entry.
        let denominator = ring.quotient(&ring.small(1), &ring.element(self.scale, cx)?);

        // A weight depends on all the primes of its class, through their cofactors.
        let mut by_class = vec![Vec::new(); self.classes.highest + 1];
        for (class, weights) in by_class
            .iter_mut()
            .enumerate()
            .skip(self.classes.lowest_taking(first))
        {
            let moduli = self.moduli(class);
            let fractions = ResidueFractions {
                numerators: self.classes.members(class, &residues),
                denominator,
            };
            let cofactors = product_of_others(lanes, moduli, first);
            *weights = cofactors::weights(lanes, fractions, cofactors, own_primes)?;
            let price = self.width as f64 * weight_price(moduli.len() as f64, false);
            cx.meter.spend(price)?;
        }
        Ok(by_class)
    }

    /// Finds every entry, given the weights for each vector of primes.
    fn combine(&self, batches: &[WeightsByClass], cx: &mut Context) -> Result<Vec<BigInt>> {
        let trees = (0..=self.classes.highest)
            .map(|class| ProductTree::new(self.moduli(class), cx))
            .collect::<Result<Vec<_>>>()?;
        let places = self.classes.places();

        let entry = |k: usize, weights: &mut Vec<u64>, cx: &mut Context| {
            let class = self.classes.of_entry[k];
            let moduli = self.moduli(class);
            weights.clear();
            for batch in &batches[..moduli.len() / self.width] {
                weights.extend_from_slice(&batch[class][places[k] * self.width..][..self.width]);
            }
            let bound = self.row.bound(k, self.scale_bound);
            let entry = crt::combine(
                slice::from_ref(weights),
                moduli,
                Some(&trees[class]),
                &BigInt::ZERO,
                bound,
                cx,
            );
            Ok(entry?.remove(0))
        };
        parallel::map(cx, places.len(), self.entry_cost(), entry)
    }

    /// The work of combining an average entry, which takes half of the primes, and the memory for
    /// the longest.
    fn entry_cost(&self) -> Cost {
        let primes = self.primes.moduli.len();
        let average = crt::cost((primes / 2) as f64, 1.0, true);
        let longest = crt::cost(primes as f64, 1.0, true);
        Cost {
            work: average.work,
            memory: longest.memory + WEIGHT_BITS * primes as f64,
        }
    }
}

impl LanesTask<Context<'_>> for &RowReconstruction<'_> {
    /// The weights for each vector of primes.
    type Output = Result<Vec<Vec<Vec<u64>>>>;

    fn run<C: Cpu>(self, cpu: C, cx: &mut Context) -> Self::Output {
        let batches = self.primes.moduli.len() / self.width;
        parallel::map(
            cx,
            batches,
            self.row.batch_cost(),
            |batch, (): &mut (), cx| self.weights(cpu, batch * self.width, cx),
        )
    }
}

/// The evenly spaced entries whose lengths stand for a whole row's in its cost.
const SAMPLES: u32 = 16;

/// The longest entry, in units of the longest sample.
const LONGEST_OVER_SAMPLES: f64 = 1.1;

/// A guess at the units of m for each bit in the common denominator of Faulhaber's coefficients.
const POWERS_PER_DENOMINATOR_BIT: u32 = 8;

/// Bits that are added to the guess at an entry's length, so that it errs on the long side.
const LENGTH_MARGIN: f64 = 4.0;

/// Bits of memory for a weight.
const WEIGHT_BITS: f64 = 64.0;

/// Bits of memory for the lists that keep track of each entry, and of each prime.
const BOOKKEEPING_BITS: f64 = 512.0;

impl ExactRow {
    /// The cost of [`entries`](Self::entries), or `None` if there may be too few primes.
    pub fn cost(self) -> Option<Cost> {
        let width = Backend::fastest().width();
        let entries = f64::from(self.entry_count());
        // Faulhaber's denominator is not known until the job runs.
        let scale_bits = match self.kind {
            RowKind::Faulhaber => self.m.div_ceil(POWERS_PER_DENOMINATOR_BIT),
            RowKind::Stirling | RowKind::Eulerian => 0,
        };
        let scale = Log2Bound::of_word(2).pow(scale_bits.into());
        let samples = (0..SAMPLES).map(|i| {
            let k = u64::from(self.entry_count() - 1) * u64::from(i) / u64::from(SAMPLES - 1);
            LENGTH_MARGIN + self.bound(k as usize, scale).log2()
        });
        let longest = LONGEST_OVER_SAMPLES * samples.clone().fold(0.0, f64::max);
        let primes = reconstruction::modulus_count(longest, width);
        let batches = primes / width as f64;

        // Its class gives an entry half a step more primes than it needs, on average.
        let rounding = primes / CLASSES / 2.0;
        let sampled_primes =
            samples.map(|bits| reconstruction::modulus_count(bits, width) + rounding);

        // The average class takes half of the primes, so all the classes together count as half as
        // many of the highest.
        let full_classes = CLASSES.min(batches) / 2.0;
        let tree_price = ProductTree::price(primes);
        let cofactors = primes * weight_price(primes, false);
        let setting_up =
            Cost::work(primes * TRANSFORM_PRIME + full_classes * (tree_price + cofactors));

        let residues = self.batch_cost().times(batches);
        let combining = sampled_primes
            .clone()
            .map(|count| crt::cost(count, 1.0, true))
            .fold(Cost::default(), |total, cost| total + cost)
            .times(entries / f64::from(SAMPLES));

        // Each weight is kept to the end, and becomes a modulus's worth of bits in the result.
        let weights = entries * sampled_primes.sum::<f64>() / f64::from(SAMPLES);
        let kept = weights * (WEIGHT_BITS + f64::from(MODULUS_BITS))
            + entries * (NUMBER_BITS + BOOKKEEPING_BITS)
            + full_classes * ProductTree::memory(primes)
            + primes * BOOKKEEPING_BITS;

        let cost = (setting_up + residues + combining).holding(kept);
        TransformPrimes::suffice(primes, self.product_length()).then_some(cost)
    }

    /// The cost of the row for one vector of primes.
    fn batch_cost(self) -> Cost {
        let prices = RingPrices::moduli();
        let factorials = f64::from(self.m) + 2.0;
        let products = match self.kind {
            RowKind::Faulhaber => FAULHABER_PRODUCTS,
            RowKind::Stirling | RowKind::Eulerian => 1.0,
        };
        let series = transformed::cost(self.product_length()).times(products);
        let passes = Cost::work(ROW_PRODUCTS * factorials * prices.product);
        // It holds the factorials and their inverses, two factors, and a row for each product.
        let elements = 2.0 * factorials + (products + 2.0) * f64::from(self.entry_count());
        (series + passes).holding(elements * prices.element_bits)
    }
}
