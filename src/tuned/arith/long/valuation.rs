//! How often one number divides another.

use num_bigint::BigUint;
use num_traits::Zero;

use super::context::Context;
use crate::error::Result;

impl Context<'_> {
    /// Divides `x > 0` by `factor > 1` as often as it goes, and says how often.
    ///
    /// After the first division it removes the powers of `factor²` in the same way, which leaves at
    /// most one more. So an exponent e takes O(log e) divisions.
    pub fn remove_powers(&mut self, x: &mut BigUint, factor: &BigUint) -> Result<u64> {
        if !self.divide_if_exact(x, factor)? {
            return Ok(0);
        }
        let mut exponent = 1;
        let square_may_divide = 2 * factor.bits() - 1 <= x.bits();
        if square_may_divide {
            let square = self.mul(factor, factor)?;
            exponent += 2 * self.remove_powers(x, &square)?;
        }
        if self.divide_if_exact(x, factor)? {
            exponent += 1;
        }
        Ok(exponent)
    }

    /// Divides `x` by `factor` if that leaves no remainder, and says whether it did.
    fn divide_if_exact(&mut self, x: &mut BigUint, factor: &BigUint) -> Result<bool> {
        let (quotient, remainder) = self.div_rem(x, factor)?;
        if remainder.is_zero() {
            *x = quotient;
        }
        Ok(remainder.is_zero())
    }
}
