//! What the powers of numbers and the factorials of a product come to at one t.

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

    /// The same number, with its factorials built and taken in as two more bases.
    pub fn into_numbers(mut self, guard: &mut Guard) -> Result<NumberPowers> {
        let factorials = NumberPowers::of_fraction(&self.factorials.value(guard)?);
        self.numbers.multiply(&factorials, guard)?;
        Ok(self.numbers)
    }
}
