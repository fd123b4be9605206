//! `S_m(n)` modulo one vector of moduli.

use alloc::vec::Vec;

use num_bigint::BigUint;

use super::factorials::Factorials;
use super::power_table::PowerTable;
use super::recurrence::{LAZY_STEPS, Recurrence};
use crate::arith::lanes::{Lanes, Scaled};
use crate::error::Result;
use crate::job::meter::Meter;

/// A job, prepared once for all its moduli.
pub struct Kernel<L: Lanes> {
    powers: PowerTable<L>,
    interpolation: Option<Interpolation<L>>,
}

struct Interpolation<L: Lanes> {
    recurrence: Recurrence<L>,
    /// n in base 2^32, from the top.
    n: Vec<u32>,
    denominator: Factorials,
}

impl<L: Lanes> Kernel<L> {
    /// Adds the n terms.
    pub fn terms(m: u32, n: u32, meter: &mut Meter) -> Result<Self> {
        Ok(Self {
            powers: PowerTable::new(m, n, meter)?,
            interpolation: None,
        })
    }

    /// Runs the [recurrence](crate::engine::power), for m < 2^32 − 1.
    pub fn interpolation(m: u32, n: &BigUint, meter: &mut Meter) -> Result<Self> {
        let h = m.div_ceil(2);
        let (denominator, powers) = (
            Factorials::new(h, meter)?,
            PowerTable::new(m, h + 1, meter)?,
        );
        let (recurrence, n) = (
            Recurrence::new(m, Some(n), &powers.steps, meter)?,
            n.iter_u32_digits().rev().collect(),
        );
        Ok(Self {
            powers,
            interpolation: Some(Interpolation {
                recurrence,
                n,
                denominator,
            }),
        })
    }

    /// The sum as a numerator and a denominator, lifted, and each at most p. `table` is scratch
    /// space.
    #[inline(always)]
    pub fn run(
        &self,
        lanes: &L,
        table: &mut Vec<L::Vector>,
        meter: &mut Meter,
    ) -> Result<(Scaled<L>, L::Vector)> {
        self.powers.fill(lanes, table, meter)?;
        let Some(job) = &self.interpolation else {
            let mut y = lanes.splat(0);
            meter.strips(
                self.powers.steps.len(),
                L::price(1.0),
                #[inline(always)]
                |strip| {
                    for steps in self.powers.steps[strip].chunks(LAZY_STEPS) {
                        for step in steps {
                            y = lanes.add(y, step.power(lanes, table));
                        }
                        y = lanes.reduce(y);
                    }
                },
            )?;
            return Ok((Scaled::lifted(y), lanes.lifted(1)));
        };
        let (mut n, radix) = (lanes.splat(0), lanes.lifted(1 << 32));
        meter.strips(
            job.n.len(),
            L::price(2.0),
            #[inline(always)]
            |strip| {
                for &digit in &job.n[strip] {
                    n = lanes.add(lanes.mul(n, radix), lanes.splat(digit.into()));
                }
            },
        )?;
        Ok((
            job.recurrence.numerator(lanes, table, n, meter)?,
            job.denominator.product(lanes, meter)?,
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::lanes::coprime;
    use crate::arith::lanes::{Backend, Cpu, LanesTask};

    struct ShortBlocks;

    impl LanesTask for ShortBlocks {
        type Output = ();

        fn run<C: Cpu>(self, cpu: C) {
            let meter = &mut Meter::default();
            let lanes = cpu.wide(&coprime::moduli(C::Wide::WIDTH, 300, meter).unwrap());
            for (m, block) in [(200, 1), (201, 2), (201, 9), (200, 63)] {
                let mut kernel = Kernel::interpolation(m, &1234u32.into(), meter).unwrap();
                let (sum, _) = Kernel::terms(m, 1234, meter)
                    .unwrap()
                    .run(&lanes, &mut Vec::new(), meter)
                    .unwrap();
                for short_n in [None, Some(1234)] {
                    let recurrence =
                        Recurrence::in_blocks(m, short_n, &kernel.powers.steps, block, meter)
                            .unwrap();
                    kernel.interpolation.as_mut().unwrap().recurrence = recurrence;
                    let (numerator, denominator) =
                        kernel.run(&lanes, &mut Vec::new(), meter).unwrap();
                    let error = lanes.reduce(lanes.sub(
                        numerator.settle(&lanes),
                        lanes.mul(sum.settle(&lanes), denominator),
                    ));
                    assert!(
                        (0..C::Wide::WIDTH).all(|lane| lanes.lane(&error, lane) == 0),
                        "{m} {block}"
                    );
                }
            }
        }
    }

    /// Only powers in the millions shorten the blocks by themselves.
    #[test]
    fn shorter_blocks_give_the_same_sum() {
        Backend::all()
            .into_iter()
            .for_each(|backend| backend.run(ShortBlocks));
    }
}
