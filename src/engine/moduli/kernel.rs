//! The inner loop: `S_m(n)` modulo one vector of moduli.

use alloc::vec::Vec;

use num_bigint::BigUint;

use super::factorials::Factorials;
use super::powers::Powers;
use crate::arith::lanes::Lanes;

/// Running sums are reduced once in this many steps.
const LAZY_STEPS: usize = 4;

/// First differences are reduced once in this many steps.
const DRIFT_STEPS: usize = 1024;

/// A job, prepared once for all its moduli.
pub struct Kernel {
    powers: Powers,
    interpolation: Option<Interpolation>,
}

struct Interpolation {
    odd: bool,
    /// n in base 2^32, from the top.
    n: Vec<u32>,
    denominator: Factorials,
}

impl Kernel {
    /// Adds the n terms.
    pub fn terms(m: u32, n: u32) -> Self {
        Self { powers: Powers::new(m, n), interpolation: None }
    }

    /// Runs the [recurrence](crate::engine), for m < 2^32 − 1.
    pub fn interpolation(m: u32, n: &BigUint) -> Self {
        let h = m.div_ceil(2);
        let n = n.iter_u32_digits().rev().collect();
        let interpolation = Interpolation { odd: m % 2 == 1, n, denominator: Factorials::new(h) };
        Self { powers: Powers::new(m, h), interpolation: Some(interpolation) }
    }

    /// The sum as a numerator and a denominator, each at most 2.4p.
    #[inline(always)]
    pub fn run<L: Lanes>(&self, lanes: &L) -> (L::Vector, L::Vector) {
        let mut table = self.powers.table(lanes);
        let Some(job) = &self.interpolation else {
            let mut y = lanes.splat(0);
            for steps in self.powers.steps.chunks(LAZY_STEPS) {
                for step in steps {
                    y = lanes.add(y, step.power(lanes, &mut table));
                }
                y = lanes.reduce(y);
            }
            return (y, lanes.lifted(1));
        };

        let (mut n, radix) = (lanes.splat(0), lanes.lifted(1 << 32));
        for &digit in &job.n {
            n = lanes.add(lanes.mul(n, radix), lanes.splat(digit.into()));
        }
        let n_plus_1 = lanes.add(n, lanes.splat(1));
        let big_n = lanes.reduce(lanes.mul(n, lanes.lift(n_plus_1)));

        let r = self.recurrence(lanes, &mut table, big_n, job.odd);
        let h = self.powers.steps.len() as u64;
        let g = if job.odd { lanes.lifted(1) } else { lanes.lift(lanes.add(n, n_plus_1)) };
        let signed = if h.is_multiple_of(2) { r } else { lanes.sub(lanes.splat(0), r) };
        // Each step multiplied by a plain a_j or b_j, and each term by a plain e_j.
        let strays = lanes.stray_factor(h + u64::from(job.odd));
        (lanes.mul(signed, g), lanes.mul(job.denominator.product(lanes), strays))
    }

    /// R, for a plain N of at most 0.51p.
    ///
    /// `a_j` and `b_j` are cubics in j, so they move by differences and need no product:
    ///
    /// ```text
    /// a_0 = −(h+1)N     Δa_0 = N              Δ²a_j = 2h − 2 − 6j
    /// b_0 =  (h+1)N     Δb_0 = N − 2h − 4     Δ²b_j = −2h − 10 − 6j
    /// ```
    ///
    /// Every product is within the bound of 4 that [`Lanes`] sets. In units of p:
    ///
    /// - Second differences are below 2^35, so Δa and Δb stay below 0.51 + 1024·2^35/p < 0.58.
    /// - a and b take three steps after a reduction, and so stay below 0.51 + 3·0.58 = 2.25.
    ///   Likewise y stays below 0.51 + 3·0.63 = 2.4, and each is below 4 when it is reduced.
    /// - P ≤ 0.7 is kept, since 1/2 + 0.7·2.25/8 < 0.7.
    /// - R ≤ 1.7 is kept, since 1/2 + 1.7·2.25/8 + 1/2 + 0.7·2.4/8 < 1.7.
    /// - The largest product is R·b < 3.83.
    #[inline(always)]
    fn recurrence<L: Lanes>(&self, lanes: &L, table: &mut [L::Vector], big_n: L::Vector, odd: bool) -> L::Vector {
        const { assert!(LAZY_STEPS == 4 && DRIFT_STEPS == 1024, "the bounds above are proved for these") };
        let h = self.powers.steps.len() as i64;
        let zero = lanes.splat(0);
        let mut b = lanes.reduce(lanes.mul(big_n, lanes.lifted(h + 1)));
        let mut a = lanes.sub(zero, b);
        let (mut delta_a, mut delta_b) = (big_n, lanes.sub(big_n, lanes.splat(2 * h + 4)));
        let (mut p, mut r, mut y) = (lanes.lifted(1), zero, zero);
        let mut j = 0;
        for steps in self.powers.steps.chunks(DRIFT_STEPS) {
            (delta_a, delta_b) = (lanes.reduce(delta_a), lanes.reduce(delta_b));
            for step in steps {
                (a, b) = (lanes.add(a, delta_a), lanes.add(b, delta_b));
                delta_a = lanes.add(delta_a, lanes.splat(2 * h - 2 - 6 * j));
                delta_b = lanes.add(delta_b, lanes.splat(-2 * h - 10 - 6 * j));
                j += 1;
                y = lanes.add(y, step.power(lanes, table));
                if j % LAZY_STEPS as i64 == 0 {
                    (a, b, y) = (lanes.reduce(a), lanes.reduce(b), lanes.reduce(y));
                }
                let term = if odd { lanes.mul(y, lanes.splat(2 * j + 1)) } else { y };
                p = lanes.mul(p, a);
                r = lanes.add(lanes.mul(r, b), lanes.mul(p, term));
            }
        }
        r
    }
}
