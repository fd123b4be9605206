//! The [recurrence](crate::tuned::engine::power) in lanes. With `h = ⌈m/2⌉`, `N = n(n+1)`,
//! `d_j = N − j(j+1)` and `y_j = S_m(j)`, step j is `P ← P·a_j` and `R ← R·b_j + P·e_j·y_j`.
//!
//! A step takes four modular products: those three, and one for the power `j^m`. An odd m takes a
//! fifth, for `e_j = 2j+1`. `a_(j+1) = (j−h)·d_j` and `b_j = (h+j+1)·d_j` take none. The
//! coefficient of N in each grows by 1 a step. So i steps into a stretch, each is its value at the
//! stretch's start, plus i·N from a table, plus an integer that is the same in every lane.
//!
//! In units of the modulus p, which is just under 2^49, [`Lanes`] needs `|x·y| ≤ 4` of a product,
//! and makes it at most `1/2 + |x·y|/8`. A reduction gives 0.51, and a power from the table 0.54.
//! Every product here is within that bound:
//!
//! - a and b are below 0.57 + 0.51 + 0.26 < 1.4, by the three parts above.
//! - y takes at most eight steps after a reduction, so it is below 0.51 + 8·0.54 < 4.9.
//! - P ≤ 0.61 is kept, since 1/2 + 0.61·1.4/8 < 0.61.
//! - R ≤ 1.7 is kept, since 1/2 + 1.7·1.4/8 + 1/2 + 0.61·4.9/8 < 1.7.
//! - The largest product is P·y < 3.

use alloc::{vec, vec::Vec};
use core::sync::atomic::{Ordering, compiler_fence};

use super::power_table::PowerStep;
use crate::error::Result;
use crate::job::meter::Meter;
use crate::tuned::arith::lanes::{Lanes, Scaled};
use crate::tuned::prices::{STEP_PRODUCTS, TABLE_ENTRY};

/// y is reduced once in this many steps.
const LAZY_STEPS: usize = 8;

/// a and b are computed afresh at least once in this many steps.
const LONGEST_STRETCH: u128 = 64;

/// The integer parts of a and b stay within this, which is under 0.26p.
const LARGEST_OFFSET: u128 = 1 << 47;

/// The plan for the recurrence, which is the same for every modulus.
pub struct LaneRecurrence<L: Lanes> {
    h: i64,
    is_odd: bool,
    stretch_length: usize,
    /// One for each j from 0 to h.
    steps: Vec<RecurrenceStep<L::Scalar>>,
}

#[derive(Clone, Copy)]
struct RecurrenceStep<Scalar> {
    /// How to get `(j+1)^m`.
    term: PowerStep,
    /// The integer part of `a_(j+1)`.
    offset_a: Scalar,
    /// The integer part of `b_j`.
    offset_b: Scalar,
}

/// The longest stretch whose integer parts stay small. They are cubics with a slope below 5(h+2)².
fn stretch_length(h: u32) -> usize {
    let slope = 5 * (u128::from(h) + 2).pow(2);
    (1 + LARGEST_OFFSET / slope).min(LONGEST_STRETCH) as usize
}

/// What `a_(j+1)` and `b_j` gain from the start of j's block, apart from multiples of N.
fn offsets(h: u32, j: usize, stretch_length: usize) -> [i64; 2] {
    let h = i128::from(h);
    let start = j - j % stretch_length;
    // Each of the two is (j + shift)·N less this cubic.
    let cubic = |j: i128, shift: i128| (j + shift) * j * (j + 1);
    [-h, h + 1].map(|shift| (cubic(start as i128, shift) - cubic(j as i128, shift)) as i64)
}

impl<L: Lanes> LaneRecurrence<L> {
    /// `powers[j]` gives `(j+1)^m`, up to j = h.
    pub fn new(m: u32, powers: &[PowerStep], meter: &mut Meter) -> Result<Self> {
        Self::in_stretches(m, powers, stretch_length(m.div_ceil(2)), meter)
    }

    fn in_stretches(
        m: u32,
        powers: &[PowerStep],
        stretch_length: usize,
        meter: &mut Meter,
    ) -> Result<Self> {
        let h = m.div_ceil(2);
        let step = |j: usize| {
            let [offset_a, offset_b] = offsets(h, j, stretch_length);
            RecurrenceStep {
                term: powers[j],
                offset_a: L::scalar(offset_a),
                offset_b: L::scalar(offset_b),
            }
        };
        let mut steps = Vec::with_capacity(powers.len());
        meter.strips(powers.len(), TABLE_ENTRY, |strip| {
            steps.extend(strip.map(step))
        })?;
        Ok(Self {
            h: h.into(),
            is_odd: m % 2 == 1,
            stretch_length,
            steps,
        })
    }

    /// The R of each block of so many steps, where each starts afresh from P = 1 and R = 0. Here n
    /// is plain, and at most 0.6p.
    #[inline(always)]
    pub fn blocks(
        &self,
        lanes: &L,
        table: &[L::Vector],
        n: L::Vector,
        block_length: usize,
        meter: &mut Meter,
    ) -> Result<Vec<Scaled<L>>> {
        let zero = lanes.splat(0);
        let big_n = lanes.reduce(lanes.mul(n, lanes.lift(lanes.add(n, lanes.splat(1)))));
        let longest = self.stretch_length.min(self.steps.len());

        // This is the table of i·N.
        let mut multiples = vec![zero; longest];
        for (i, multiple) in (0..).zip(&mut multiples) {
            *multiple = lanes.reduce(lanes.mul(big_n, lanes.lifted(i)));
        }

        let mut y = zero;
        let mut blocks = Vec::with_capacity(self.steps.len().div_ceil(block_length));
        let mut j = 0;
        for block in self.steps.chunks(block_length) {
            let block_end = j + block.len();
            let mut state = RecurrenceState {
                p: Scaled::lifted(lanes.lifted(1)),
                r: Scaled::lifted(zero),
                y,
            };
            while j < block_end {
                let stretch_start = j - j % self.stretch_length;
                let steps = &self.steps[j..block_end.min(stretch_start + self.stretch_length)];
                meter.spend(L::price(STEP_PRODUCTS * steps.len() as f64))?;

                let start = stretch_start as i64;
                let d = lanes.sub(
                    big_n,
                    lanes.mul(lanes.splat(start), lanes.lifted(start + 1)),
                );
                let stretch = StretchSteps {
                    a: lanes.mul(d, lanes.lifted(start - self.h)),
                    b: lanes.mul(d, lanes.lifted(self.h + start + 1)),
                    steps,
                    first: j,
                    multiples: &multiples[j - stretch_start..],
                };
                // Each kind of step gets a loop with no branch in it.
                state = match self.is_odd {
                    false => stretch.run(lanes, table, state, false),
                    true => stretch.run(lanes, table, state, true),
                };
                j += steps.len();
            }
            y = state.y;
            blocks.push(state.r);
        }
        Ok(blocks)
    }
}

#[derive(Clone, Copy)]
struct RecurrenceState<L: Lanes> {
    p: Scaled<L>,
    r: Scaled<L>,
    y: L::Vector,
}

/// Some consecutive steps within one stretch.
struct StretchSteps<'s, L: Lanes> {
    /// a and b at the start of the stretch.
    a: L::Vector,
    b: L::Vector,
    steps: &'s [RecurrenceStep<L::Scalar>],
    /// The j of the first of these steps.
    first: usize,
    /// The i·N of each step.
    multiples: &'s [L::Vector],
}

impl<L: Lanes> StretchSteps<'_, L> {
    /// Takes the steps, and leaves y reduced.
    #[inline(always)]
    fn run(
        &self,
        lanes: &L,
        table: &[L::Vector],
        state: RecurrenceState<L>,
        is_odd: bool,
    ) -> RecurrenceState<L> {
        let RecurrenceState {
            mut p,
            mut r,
            mut y,
        } = state;
        let mut i = 0;
        for steps in self.steps.chunks(LAZY_STEPS) {
            for step in steps {
                let mut value = Scaled::lifted(y);
                if is_odd {
                    let e = lanes.splat(2 * (self.first + i) as i64 + 1);
                    value = value.times(lanes, Scaled::plain(e));
                }
                let multiple = self.multiples[i];

                // R is a step behind P, so that no product here waits for another.
                free_registers();
                let term = p.times(lanes, value);
                free_registers();
                p = p.times(lanes, factor(lanes, self.a, step.offset_a, multiple));
                free_registers();
                r = r.times(lanes, factor(lanes, self.b, step.offset_b, multiple));
                r = r.plus(lanes, term);
                free_registers();
                y = lanes.add(y, step.term.power(lanes, table));
                i += 1;
            }
            y = lanes.reduce(y);
        }
        RecurrenceState { p, r, y }
    }
}

/// A step's a or b, from its value at the start of the stretch, its integer part, and i·N.
#[inline(always)]
fn factor<L: Lanes>(
    lanes: &L,
    start: L::Vector,
    offset: L::Scalar,
    multiple: L::Vector,
) -> Scaled<L> {
    let sum = lanes.add(start, lanes.broadcast(offset));
    Scaled::plain(lanes.add(sum, multiple))
}

/// Makes the next product read the moduli from memory afresh. It compiles to no instruction.
///
/// AVX2 has too few registers for both the moduli and P, R and y. Left to itself, the compiler
/// keeps the moduli and spills the others, which puts a store and a load into each step's chain.
#[inline(always)]
fn free_registers() {
    compiler_fence(Ordering::SeqCst);
}

/// The bits that a [`LaneRecurrence`] holds.
pub fn plan_bits(h: f64) -> f64 {
    8.0 * size_of::<RecurrenceStep<i64>>() as f64 * (h + 1.0)
}

/// The bits of the table of i·N, in `width` lanes.
pub fn scratch_bits(h: f64, width: f64) -> f64 {
    64.0 * width * (h + 1.0).min(LONGEST_STRETCH as f64)
}

#[cfg(test)]
mod tests {
    use super::super::power_table::PowerTable;
    use super::*;
    use crate::tuned::arith::lanes::{Backend, Cpu, LanesTask, coprime};

    struct ShortStretches;

    impl LanesTask for ShortStretches {
        type Output = ();

        fn run<C: Cpu>(self, cpu: C, (): &mut ()) {
            let meter = &mut Meter::default();
            let lanes = cpu.wide(&coprime::moduli(C::Wide::WIDTH, 300, meter).unwrap());
            for (m, length) in [(200u32, 1), (201, 2), (201, 9), (200, 63)] {
                let powers = PowerTable::new(m, m.div_ceil(2) + 1, meter).unwrap();
                let table = &mut Vec::new();
                powers.fill(&lanes, table, meter).unwrap();
                let [short, usual] = [length, 64].map(|length| {
                    let plan =
                        LaneRecurrence::in_stretches(m, &powers.steps, length, meter).unwrap();
                    let blocks = plan.blocks(&lanes, table, lanes.splat(1234), 999, meter);
                    blocks.unwrap()[0].settle(&lanes)
                });
                let error = lanes.reduce(lanes.sub(short, usual));
                assert!((0..C::Wide::WIDTH).all(|lane| lanes.lane(&error, lane) == 0));
            }
        }
    }

    /// Only powers in the millions shorten the stretches by themselves.
    #[test]
    fn shorter_stretches_give_the_same_sum() {
        for backend in Backend::all() {
            backend.run(ShortStretches, &mut ());
        }
    }

    #[test]
    fn integer_parts_stay_small_as_stretches_shorten() {
        for (h, length) in [
            (1, 64),
            (668_418, 64),
            (668_419, 63),
            (5_305_419, 2),
            (5_305_420, 1),
            (u32::MAX / 2, 1),
        ] {
            assert_eq!(stretch_length(h), length);
            for j in (0..=h as usize).rev().take(200) {
                assert!(
                    offsets(h, j, length)
                        .iter()
                        .all(|offset| u128::from(offset.unsigned_abs()) <= LARGEST_OFFSET)
                );
            }
        }
    }
}
