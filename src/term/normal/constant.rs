//! What the powers of numbers and the factorials of a product come to at one t.

use super::SHORT_BITS;
use super::numbers::NumberPowers;
use crate::error::Result;
use crate::fraction::Fraction;
use crate::term::arith::factorial_quotient::FactorialQuotient;
use crate::term::arith::fractions::Lengths;
use crate::term::arith::guard::Guard;

/// A constant that has not been built.
#[derive(Clone, Debug, Default)]
pub struct Constant {
    pub numbers: NumberPowers,
    pub factorials: FactorialQuotient,
}

impl Constant {
    pub fn lengths(&self) -> Lengths {
        self.numbers.lengths().times(self.factorials.lengths())
    }

    pub fn value(&self, guard: &mut Guard) -> Result<Fraction> {
        let numbers = self.numbers.value(guard)?;
        if self.factorials.runs.is_empty() {
            return Ok(numbers);
        }
        let factorials = self.factorials.value(guard)?;
        guard.mul_fractions(&numbers, &factorials)
    }

    /// Its value, if that is quick to build.
    pub fn short_value(&self, guard: &mut Guard) -> Result<Option<Fraction>> {
        let is_short = self.lengths().total() <= SHORT_BITS;
        is_short.then(|| self.value(guard)).transpose()
    }
}
