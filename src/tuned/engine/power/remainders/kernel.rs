//! `S_m(n)` modulo one vector of moduli.

use alloc::vec::Vec;

use num_bigint::BigUint;

use super::factorials::FactorialDenominator;
use super::power_table::PowerTable;
use super::recurrence::{LAZY_STEPS, LaneRecurrence};
use crate::error::Result;
use crate::job::meter::Meter;
use crate::tuned::arith::lanes::{Lanes, Scaled};

/// The plan for one sum, made once for all its moduli.
pub struct PowerSumKernel<L: Lanes> {
    powers: PowerTable<L>,
    /// Without this, the sum is that of all the powers in the table.
    interpolation: Option<InterpolationPlan<L>>,
}

struct InterpolationPlan<L: Lanes> {
    recurrence: LaneRecurrence<L>,
    /// n in base 2^32, from the top.
    n_digits: Vec<u32>,
    denominator: FactorialDenominator,
}

impl<L: Lanes> PowerSumKernel<L> {
    /// A kernel that adds the n terms.
    pub fn terms(m: u32, n: u32, meter: &mut Meter) -> Result<Self> {
        Ok(Self {
            powers: PowerTable::new(m, n, meter)?,
            interpolation: None,
        })
    }

    /// A kernel that runs the [recurrence](crate::tuned::engine::power), for m < 2^32 − 1.
    pub fn interpolation(m: u32, n: &BigUint, meter: &mut Meter) -> Result<Self> {
        let h = m.div_ceil(2);
        let denominator = FactorialDenominator::new(h, meter)?;
        let powers = PowerTable::new(m, h + 1, meter)?;
        let plan = InterpolationPlan {
            recurrence: LaneRecurrence::new(m, Some(n), &powers.steps, meter)?,
            n_digits: n.iter_u32_digits().rev().collect(),
            denominator,
        };
        Ok(Self {
            powers,
            interpolation: Some(plan),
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
        let Some(plan) = &self.interpolation else {
            let sum = self.add_terms(lanes, table, meter)?;
            return Ok((Scaled::lifted(sum), lanes.lifted(1)));
        };
        let n = reduce_digits(lanes, &plan.n_digits, meter)?;
        let numerator = plan.recurrence.numerator(lanes, table, n, meter)?;
        let denominator = plan.denominator.product(lanes, meter)?;
        Ok((numerator, denominator))
    }

    /// The sum of every power of the table, lifted.
    #[inline(always)]
    fn add_terms(
        &self,
        lanes: &L,
        table: &mut [L::Vector],
        meter: &mut Meter,
    ) -> Result<L::Vector> {
        let mut sum = lanes.splat(0);
        meter.strips(
            self.powers.steps.len(),
            L::price(1.0),
            #[inline(always)]
            |strip| {
                for steps in self.powers.steps[strip].chunks(LAZY_STEPS) {
                    for step in steps {
                        sum = lanes.add(sum, step.power(lanes, table));
                    }
                    sum = lanes.reduce(sum);
                }
            },
        )?;
        Ok(sum)
    }
}

/// The plain residues of a number, by Horner's rule on its digits in base 2^32.
#[inline(always)]
fn reduce_digits<L: Lanes>(lanes: &L, digits: &[u32], meter: &mut Meter) -> Result<L::Vector> {
    let mut residues = lanes.splat(0);
    meter.strips(
        digits.len(),
        L::price(2.0),
        #[inline(always)]
        |strip| residues = lanes.with_digits(residues, digits[strip].iter().copied()),
    )?;
    Ok(residues)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tuned::arith::lanes::coprime;
    use crate::tuned::arith::lanes::{Backend, Cpu, LanesTask};

    struct ShortStretches;

    impl LanesTask for ShortStretches {
        type Output = ();

        fn run<C: Cpu>(self, cpu: C) {
            let meter = &mut Meter::default();
            let lanes = cpu.wide(&coprime::moduli(C::Wide::WIDTH, 300, meter).unwrap());
            for (m, length) in [(200, 1), (201, 2), (201, 9), (200, 63)] {
                let mut kernel = PowerSumKernel::interpolation(m, &1234u32.into(), meter).unwrap();
                let (sum, _) = PowerSumKernel::terms(m, 1234, meter)
                    .unwrap()
                    .run(&lanes, &mut Vec::new(), meter)
                    .unwrap();
                for short_n in [None, Some(1234)] {
                    let recurrence = LaneRecurrence::in_stretches(
                        m,
                        short_n,
                        &kernel.powers.steps,
                        length,
                        meter,
                    )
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
                        "{m} {length}"
                    );
                }
            }
        }
    }

    /// Only powers in the millions shorten the stretches by themselves.
    #[test]
    fn shorter_stretches_give_the_same_sum() {
        Backend::all()
            .into_iter()
            .for_each(|backend| backend.run(ShortStretches));
    }
}
