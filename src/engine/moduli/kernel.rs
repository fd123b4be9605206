//! `S_m(n)` modulo one vector of moduli.

use alloc::vec::Vec;

use num_bigint::BigUint;

use super::factorials::Factorials;
use super::powers::Powers;
use super::recurrence::{LAZY_STEPS, Recurrence};
use crate::arith::lanes::Lanes;

/// A job, prepared once for all its moduli.
pub struct Kernel<L: Lanes> {
    powers: Powers<L>,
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
    pub fn terms(m: u32, n: u32) -> Self {
        Self { powers: Powers::new(m, n), interpolation: None }
    }

    /// Runs the [recurrence](crate::engine), for m < 2^32 − 1.
    pub fn interpolation(m: u32, n: &BigUint) -> Self {
        let h = m.div_ceil(2);
        let powers = Powers::new(m, h + 1);
        let (recurrence, n) = (Recurrence::new(m, n, &powers.steps), n.iter_u32_digits().rev().collect());
        let interpolation = Interpolation { recurrence, n, denominator: Factorials::new(h) };
        Self { powers, interpolation: Some(interpolation) }
    }

    /// The sum as a numerator and a denominator, each at most p. `table` is scratch space.
    #[inline(always)]
    pub fn run(&self, lanes: &L, table: &mut Vec<L::Vector>) -> (L::Vector, L::Vector) {
        self.powers.fill(lanes, table);
        let Some(job) = &self.interpolation else {
            let mut y = lanes.splat(0);
            for steps in self.powers.steps.chunks(LAZY_STEPS) {
                for step in steps {
                    y = lanes.add(y, step.power(lanes, table));
                }
                y = lanes.reduce(y);
            }
            return (y, lanes.lifted(1));
        };
        let (mut n, radix) = (lanes.splat(0), lanes.lifted(1 << 32));
        for &digit in &job.n {
            n = lanes.add(lanes.mul(n, radix), lanes.splat(digit.into()));
        }
        let (numerator, strays) = job.recurrence.numerator(lanes, table, n);
        (numerator, lanes.mul(job.denominator.product(lanes), lanes.stray_factor(strays)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::coprime;
    use crate::arith::lanes::{Backend, Cpu, Task};

    struct ShortBlocks;

    impl Task for ShortBlocks {
        type Output = ();

        fn run<C: Cpu>(self, cpu: C) {
            let lanes = cpu.wide(&coprime::moduli(C::Wide::WIDTH, 300));
            for (m, block) in [(200, 1), (201, 2), (201, 9), (200, 63)] {
                let mut kernel = Kernel::interpolation(m, &1234u32.into());
                for short_n in [None, Some(1234)] {
                    let recurrence = Recurrence::in_blocks(m, short_n, &kernel.powers.steps, block);
                    kernel.interpolation.as_mut().unwrap().recurrence = recurrence;
                    let ((numerator, denominator), (sum, _)) =
                        (kernel.run(&lanes, &mut Vec::new()), Kernel::terms(m, 1234).run(&lanes, &mut Vec::new()));
                    let error = lanes.reduce(lanes.sub(numerator, lanes.mul(sum, denominator)));
                    assert!((0..C::Wide::WIDTH).all(|lane| lanes.lane(&error, lane) == 0), "{m} {block}");
                }
            }
        }
    }

    /// Only powers in the millions shorten the blocks by themselves.
    #[test]
    fn shorter_blocks_give_the_same_sum() {
        Backend::all().into_iter().for_each(|backend| backend.run(ShortBlocks));
    }
}
