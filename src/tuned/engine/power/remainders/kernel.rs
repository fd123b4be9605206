//! `S_m(n)`, or a sum of [ends](super::ends), modulo one vector of moduli.

use alloc::{vec, vec::Vec};

use super::ends::{End, EndResidues};
use super::factorials::FactorialDenominator;
use super::power_table::PowerTable;
use super::recurrence::{LAZY_STEPS, LaneRecurrence};
use crate::error::Result;
use crate::job::meter::Meter;
use crate::tuned::arith::lanes::Lanes;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::ResidueFractions;

/// The plan for one sum, made once for all its moduli.
pub struct PowerSumKernel<'e, L: Lanes> {
    powers: PowerTable<L>,
    /// Without this, the sum is that of all the powers in the table.
    interpolation: Option<InterpolationPlan<'e, L>>,
}

struct InterpolationPlan<'e, L: Lanes> {
    m: u32,
    ends: &'e [End],
    recurrence: LaneRecurrence<L>,
    denominator: FactorialDenominator,
}

impl<'e, L: Lanes> PowerSumKernel<'e, L> {
    /// A kernel that adds the n terms.
    pub fn terms(m: u32, n: u32, meter: &mut Meter) -> Result<Self> {
        Ok(Self {
            powers: PowerTable::new(m, n, meter)?,
            interpolation: None,
        })
    }

    /// A kernel that runs the [recurrence](crate::tuned::engine::power), for m < 2^32 − 1.
    pub fn interpolation(m: u32, ends: &'e [End], meter: &mut Meter) -> Result<Self> {
        let h = m.div_ceil(2);
        let denominator = FactorialDenominator::of(&[h, 2 * h + 1], meter)?;
        let powers = PowerTable::new(m, h + 1, meter)?;
        let plan = InterpolationPlan {
            m,
            ends,
            recurrence: LaneRecurrence::new(m, ends, &powers.steps, meter)?,
            denominator,
        };
        Ok(Self {
            powers,
            interpolation: Some(plan),
        })
    }

    /// The sum as a numerator and a denominator, lifted, and each at most p. `table` is scratch
    /// space.
    pub(crate) fn run(
        &self,
        lanes: &L,
        table: &mut Vec<L::Vector>,
        cx: &mut Context,
    ) -> Result<ResidueFractions<L::Vector>> {
        lanes.enter(
            #[inline(always)]
            || {
                self.powers.fill(lanes, table, &mut cx.meter)?;
                let Some(plan) = &self.interpolation else {
                    return Ok(ResidueFractions {
                        numerators: vec![self.add_terms(lanes, table, &mut cx.meter)?],
                        denominator: lanes.lifted(1),
                    });
                };
                // Every end has the same denominator, so the numerators are added.
                let mut total = lanes.splat(0);
                for end in plan.ends {
                    let EndResidues { n, step } = end.residues(lanes, cx)?;
                    let numerator = plan.recurrence.numerator(lanes, table, n, &mut cx.meter)?;
                    let step_power = lanes.pow(step, plan.m.into());
                    let factor = lanes.mul(step_power, lanes.lifted(end.multiple.into()));
                    let share = lanes.mul(numerator.settle(lanes), factor);
                    total = lanes.reduce(lanes.add(total, share));
                }
                Ok(ResidueFractions {
                    numerators: vec![total],
                    denominator: plan.denominator.product(lanes, &mut cx.meter)?,
                })
            },
        )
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
            let cx = &mut Context::default();
            let lanes = cpu.wide(&coprime::moduli(C::Wide::WIDTH, 300, meter).unwrap());
            let ends = [End::plain(&1234u32.into())];
            for (m, length) in [(200, 1), (201, 2), (201, 9), (200, 63)] {
                let mut kernel = PowerSumKernel::interpolation(m, &ends, meter).unwrap();
                let adding = PowerSumKernel::terms(m, 1234, meter).unwrap();
                let sum = adding.run(&lanes, &mut Vec::new(), cx).unwrap().numerators[0];
                for short_n in [None, Some(1234)] {
                    let steps = &kernel.powers.steps;
                    let recurrence = LaneRecurrence::in_stretches(m, short_n, steps, length, meter);
                    kernel.interpolation.as_mut().unwrap().recurrence = recurrence.unwrap();
                    let found = kernel.run(&lanes, &mut Vec::new(), cx).unwrap();
                    let expected = lanes.mul(sum, found.denominator);
                    let error = lanes.reduce(lanes.sub(found.numerators[0], expected));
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
