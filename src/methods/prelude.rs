//! What every method's file works with.

pub use alloc::{vec, vec::Vec};

pub(crate) use crate::arith::classical;
pub(crate) use crate::arith::logarithm::log2;
pub(crate) use crate::error::Result;
pub(crate) use crate::integer::{Int, Integer};
pub(crate) use crate::job::meter::{Cost, Meter};
pub(crate) use crate::job::prices::{BINOMIAL_EXCESS, GROWING_SHARE, MODPOW_PRODUCTS, NUMBER_BITS};
pub use crate::numbers::ScaledRow;

/// The numbers as long as the result that a plain sum of products holds at once.
pub const RESULT_COPIES: f64 = 4.0;

/// The numbers of the average length that Horner's rule holds at its last step.
const HORNER_COPIES: f64 = 5.0;

/// For a method that has nothing to compute before it knows n.
pub fn no_coefficients<T: Integer>(
    _m: u32,
    _largest_n: u32,
    _meter: &mut Meter,
) -> Result<ScaledRow<T>> {
    Ok(ScaledRow::of_integers(Vec::new()))
}

/// The binary digits of n ≥ 1, lowest first.
pub fn binary_digits<T: Integer>(n: &Int<T>) -> Result<Vec<bool>> {
    let n = crate::integer::convert::to_big(n.value()?);
    Ok((0..n.bits()).map(|i| n.bit(i)).collect())
}

/// The size of a job, for estimating it.
#[derive(Clone, Copy)]
pub struct SumSize {
    /// The power.
    pub m: f64,
    /// The smaller of m and n.
    pub terms: f64,
    /// The length of n in bits.
    pub log_n: f64,
}

/// What a method's two functions cost.
pub struct MethodCosts {
    pub coefficients: Cost,
    pub sum: Cost,
}

impl SumSize {
    /// About the length of the sum.
    pub fn bits(self) -> f64 {
        (self.m + 1.0) * self.log_n
    }

    /// The cost of Horner's rule in `steps` steps, each by a factor of `degree` in n.
    pub fn horner(self, steps: f64, degree: f64) -> Cost {
        let factor_bits = degree * self.log_n.max(log2(steps));
        // The value grows steadily, so on average it has half of its last length. That is taken as
        // the mean of two guesses: the sum's length, and that of all the factors.
        let value_bits = (self.bits() + steps * factor_bits) / 4.0;
        let step = classical::product(value_bits, factor_bits)
            + classical::pass(value_bits)
            + degree * classical::pass(factor_bits);
        Cost {
            work: (steps + 1.0) * step,
            memory: HORNER_COPIES * value_bits,
        }
    }

    /// About the length of `C(n + m, m + 1)`.
    pub fn binomial_bits(self) -> f64 {
        self.terms * (self.log_n - log2(self.m)).abs() + core::f64::consts::LOG2_E * self.terms
    }

    /// The price of moving such a binomial coefficient to its neighbour.
    pub fn binomial_step(self) -> f64 {
        classical::product(self.binomial_bits(), self.log_n)
            + classical::division(self.binomial_bits(), self.log_n)
    }

    /// The cost `row` of a row, and then of [`ScaledRow::of_quotients`] on it.
    pub fn over_one_denominator(self, row: Cost) -> Cost {
        let entries = self.terms + 1.0;
        let bits = row.memory / entries;
        // Each entry is divided by a word twice, and multiplied by a part of the denominator, which
        // has about a bit for each entry.
        let step = 2.0 * classical::division(bits, 0.0) + classical::product(bits, self.terms);
        row + Cost::work(entries * step)
    }
}
