//! What the kernel for `S_m(n)` costs. These are guesses, and no digit depends on them.

use super::ends::End;
use super::{power_table, recurrence};
use crate::arith::logarithm::{exp2, log2};
use crate::job::meter::Cost;
use crate::tuned::arith::lanes::Backend;
use crate::tuned::prices::{
    POLYNOMIAL_CALL, PRIME_SHARE, STEP_PRODUCTS, TABLE_ENTRY, TERM_PRODUCTS,
};

/// Lane products to reduce n, for each of its bits: two for each digit of 32.
const PRODUCTS_PER_BIT: f64 = 2.0 / 32.0;

/// The share of the plain sum's kernel that fills the table of powers, once for all the ends.
const TABLE_SHARE: f64 = 0.2;

/// The share that runs the recurrence, once for each end.
const RECURRENCE_SHARE: f64 = 0.8;

/// An end is priced as an n of at least this many bits, since it is always interpolated.
const LEAST_END_BITS: f64 = 64.0;

/// The sizes that set a kernel's cost.
pub struct KernelSize {
    m: u32,
    log_m: f64,
    log_n: f64,
    /// Whether the kernel adds the n terms, as it does up to n = m. Otherwise it interpolates.
    adds_terms: bool,
    /// How many powers it goes through: the n terms, or the recurrence's h + 1.
    powers: f64,
    /// How many ends share them.
    ends: usize,
}

impl KernelSize {
    pub fn new(m: u32, log_n: f64, ends: usize) -> Self {
        let log_m = log2(m.into());
        let adds_terms = log_n <= log_m;
        let powers = if adds_terms {
            exp2(log_n)
        } else {
            f64::from(m / 2 + 2)
        };
        Self {
            m,
            log_m,
            log_n,
            adds_terms,
            powers,
            ends,
        }
    }

    /// For a kernel that interpolates at all these ends.
    pub fn interpolating(m: u32, ends: &[End]) -> Self {
        let bits = ends
            .iter()
            .map(|end| end.term.bits() as f64)
            .fold(LEAST_END_BITS, f64::max);
        Self::new(m, bits, ends.len())
    }

    /// The price of planning the kernel, once for all moduli. The plan passes twice over the
    /// powers.
    pub fn setup_price(&self) -> f64 {
        POLYNOMIAL_CALL + 2.0 * TABLE_ENTRY * self.powers
    }

    /// The bits of the plan and of n, which all threads share.
    pub fn shared_bits(&self) -> f64 {
        let mut bits = power_table::plan_bits(self.m.into(), self.powers);
        if !self.adds_terms {
            bits += recurrence::plan_bits(self.powers);
        }
        bits + self.log_n
    }

    /// The cost of running the kernel on one vector of moduli.
    pub fn vector_cost(&self, backend: Backend) -> Cost {
        let width = backend.width() as f64;
        let mut memory = power_table::table_bits(self.powers, width);
        if !self.adds_terms {
            memory += recurrence::scratch_bits(self.powers, width);
        }
        let share = TABLE_SHARE + RECURRENCE_SHARE * self.ends as f64;
        Cost {
            work: width * backend.product_price() * self.products() * share,
            memory,
        }
    }

    /// The products for one modulus.
    fn products(&self) -> f64 {
        if self.adds_terms {
            // Raising a prime takes about log m products, and about one term in log n is a prime.
            let primes_share = PRIME_SHARE * self.log_m / (self.log_n + 1.0);
            TERM_PRODUCTS * self.powers * (1.0 - PRIME_SHARE + primes_share)
        } else {
            // An odd power has one more factor in each step.
            let step_products = STEP_PRODUCTS + f64::from(self.m % 2);
            step_products * self.powers + PRODUCTS_PER_BIT * self.log_n
        }
    }
}
