//! Exact rows: the residues for many primes in lanes, and then the Chinese remainder theorem.
//!
//! The entries fall into a few classes by their length. A class takes the first so many primes, and
//! its entries share their cofactors and their tree of products.

use alloc::{vec, vec::Vec};

use num_bigint::BigInt;

use super::ResidueRows;
use crate::arith::crt::cofactors::cofactors;
use crate::arith::crt::{self, ProductTree, reconstruction};
use crate::arith::lanes::{Backend, Cpu, Lanes, LanesTask};
use crate::arith::long::context::Context;
use crate::arith::long::{factorial, parallel};
use crate::arith::ring::{Arithmetic, RingPrices};
use crate::arith::series::transformed::{self, Primes};
use crate::arith::word::logarithm::log2;
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::prices::{NUMBER_BITS, ROW_PRODUCTS, TRANSFORM_PRIME};

/// The most classes.
const CLASSES: f64 = 16.0;

/// The entries whose lengths stand for a whole row's in its cost.
const SAMPLES: u32 = 16;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Stirling,
    /// The first half of the row.
    Eulerian,
    /// `f_1` to `f_h`, times a multiple of their denominators that has at most so many bits.
    Faulhaber(f64),
}

/// A row for m ≥ 2.
#[derive(Clone, Copy)]
pub struct Exact {
    pub kind: Kind,
    pub m: u32,
}

impl Exact {
    fn count(self) -> u32 {
        if self.kind == Kind::Stirling {
            self.m.saturating_add(1)
        } else {
            self.m.div_ceil(2)
        }
    }

    /// At least the length of entry k. The last 4 bits cover the roundings, and the step from a
    /// logarithm to a length.
    fn bits(self, k: u32) -> f64 {
        let (m, k) = (f64::from(self.m), f64::from(k));
        let (above, below) = (factorial::bits, |n: f64| {
            (factorial::bits(n) - 1.0).max(0.0)
        });
        4.0 + match self.kind {
            // Put each thing in one of k sets, in any order. Or choose each set's least member, and
            // place the rest.
            Kind::Stirling => {
                (m * log2(k) - below(k)).min(above(m) - below(k) - below(m - k) + (m - k) * log2(k))
            }
            // A permutation with k ascents has k + 1 falling runs, and is fixed by the run that
            // each thing is in.
            Kind::Eulerian => (m * log2(k + 1.0)).min(above(m)),
            // Since |β_i| ≤ 2/(2π)^2i, the term for y^j is at most 4·m!/((2j)!·(2π)^(2h−2j)). The
            // shift by ¼ adds the higher terms, and the bound on the i-th of those is at most
            // (π²/6)^i/i! of that. So they add a factor 6 at most.
            Kind::Faulhaber(scale) => {
                let (j, h) = (k + 1.0, f64::from(self.count()));
                scale + 5.0 + above(m)
                    - below(2.0 * j)
                    - 2.0 * (h - j) * log2(core::f64::consts::TAU)
            }
        }
        .max(0.0)
    }

    /// The most coefficients in a product.
    fn length(self) -> f64 {
        2.0 * f64::from(self.count())
    }

    /// The entries, each times `scale`.
    pub(crate) fn row(self, scale: &BigInt, cx: &mut Context) -> Result<Vec<BigInt>> {
        cx.backend.run(Job(self, scale, cx))
    }

    /// `None` if there may be too few primes.
    pub fn cost(self, backend: Backend) -> Option<Cost> {
        let (width, count) = (backend.width() as f64, f64::from(self.count()));
        let sample = |i| {
            self.bits((u64::from(self.count() - 1) * u64::from(i) / u64::from(SAMPLES - 1)) as u32)
        };
        let most = reconstruction::modulus_count(
            1.1 * (0..SAMPLES).map(sample).fold(0.0, f64::max),
            backend.width(),
        );
        let moduli =
            |i| reconstruction::modulus_count(sample(i), backend.width()) + most / CLASSES / 2.0;
        let combining = (0..SAMPLES)
            .map(|i| crt::cost(moduli(i), true, backend))
            .fold(Cost::default(), |a, b| a + b);
        let (weights, tree) = (
            count * (0..SAMPLES).map(moduli).sum::<f64>() / f64::from(SAMPLES),
            (ProductTree::price(most, backend), ProductTree::memory(most)),
        );
        let classes = CLASSES.min(most / width);
        let work = most * TRANSFORM_PRIME
            + classes / 2.0
                * (tree.0 + most / width * reconstruction::overhead(most, false, backend));
        let residues = self.batch_cost(backend).times(most / width);
        let kept = weights * (64.0 + 49.0)
            + count * (NUMBER_BITS + 512.0)
            + classes / 2.0 * tree.1
            + most * 512.0;
        let cost = Cost::work(work) + residues + combining.times(count / f64::from(SAMPLES));
        Primes::suffice(most, self.length()).then_some(cost.holding(kept))
    }

    /// The cost of the row for one vector of primes.
    fn batch_cost(self, backend: Backend) -> Cost {
        let (prices, m) = (RingPrices::moduli(backend), f64::from(self.m) + 2.0);
        let products = if matches!(self.kind, Kind::Faulhaber(_)) {
            3.5
        } else {
            1.0
        };
        let cost = transformed::cost(self.length(), backend).times(products)
            + Cost::work(ROW_PRODUCTS * m * prices.product);
        cost.holding((2.0 * m + (products + 2.0) * f64::from(self.count())) * prices.element_bits)
    }
}

struct Job<'a, 'b>(Exact, &'a BigInt, &'a mut Context<'b>);

impl LanesTask for Job<'_, '_> {
    type Output = Result<Vec<BigInt>>;

    fn run<C: Cpu>(self, cpu: C) -> Self::Output {
        let (Self(row, scale, cx), width) = (self, C::Wide::WIDTH);
        let longest = (0..row.count()).map(|k| row.bits(k)).fold(0.0, f64::max);
        let step = reconstruction::modulus_count(longest / CLASSES, width) as usize;
        // Entry k takes `classes[k]·step` primes.
        let classes: Vec<usize> = (0..row.count())
            .map(|k| reconstruction::modulus_count(row.bits(k), step) as usize / step)
            .collect();
        let top = classes.iter().copied().max().unwrap_or(1);
        let primes = Primes::new(top * step, row.length() as usize, cx)?;
        let (moduli, prices) = (&primes.moduli, RingPrices::moduli(cx.backend));

        // For each vector of primes, and each class that takes it, the weights of that class's
        // entries in order.
        let batches = parallel::map(
            cx,
            moduli.len() / width,
            row.batch_cost(cx.backend),
            |batch, (): &mut (), cx| {
                let (first, own) = (batch * width, &moduli[batch * width..][..width]);
                let ring = primes.ring(cpu.wide(own), first, cx)?;
                let rows = ResidueRows::new(&ring, prices, row.m as usize, cx)?;
                let residues = match row.kind {
                    Kind::Stirling => rows.stirling(
                        classes
                            .iter()
                            .rposition(|class| class * step > first)
                            .map_or(1, |k| k + 1),
                        cx,
                    ),
                    Kind::Eulerian => rows.eulerian(cx),
                    Kind::Faulhaber(_) => rows.faulhaber(1, cx),
                }?;
                let (below, mut all) = (
                    ring.quotient(&ring.small(1), &ring.element(scale, cx)?),
                    vec![Vec::new(); top + 1],
                );
                for class in first / step + 1..=top {
                    let members = residues
                        .iter()
                        .zip(&classes)
                        .filter(|(_, own)| **own == class)
                        .map(|(residue, _)| *residue);
                    let cofactors = cofactors(&ring.0, &moduli[..class * step], first);
                    all[class] = reconstruction::weights(
                        &ring.0,
                        reconstruction::LaneFractions {
                            numerators: members.collect(),
                            denominator: below,
                        },
                        cofactors,
                        own,
                    )?;
                    cx.meter.spend(reconstruction::overhead(
                        (class * step) as f64,
                        false,
                        cx.backend,
                    ))?;
                }
                Ok(all)
            },
        )?;

        let trees = (0..=top)
            .map(|class| ProductTree::new(&moduli[..class * step], cx))
            .collect::<Result<Vec<_>>>()?;
        let mut next = vec![0..; top + 1];
        let places: Vec<usize> = classes
            .iter()
            .filter_map(|&class| next[class].next())
            .collect();
        let each = crt::cost((moduli.len() / 2) as f64, true, cx.backend);
        let each = Cost {
            memory: crt::cost(moduli.len() as f64, true, cx.backend).memory
                + 64.0 * moduli.len() as f64,
            ..each
        };
        parallel::map(cx, classes.len(), each, |k, weights: &mut Vec<u64>, cx| {
            let (class, count) = (classes[k], classes[k] * step);
            weights.clear();
            weights.extend(
                batches[..count / width]
                    .iter()
                    .flat_map(|batch| &batch[class][places[k] * width..][..width]),
            );
            crt::combine(
                weights,
                &moduli[..count],
                Some(&trees[class]),
                row.bits(k as u32) as u64,
                cx,
            )
        })
    }
}
