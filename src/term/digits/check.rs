//! A second opinion on the digits of a sum that is not known exactly.
//!
//! Its first terms are added from the tree as it was written, with no normal form and no formula. The
//! rest is planned afresh from there, so an expansion is taken at another place and to another order.

use alloc::vec;

use super::series::SeriesSum;
use super::terms::Terms;
use super::{Approximation, DigitsPlan, OpenSummand};
use crate::error::{Error, Result};
use crate::job::choice::{Offer, TERM_BY_TERM};
use crate::job::meter::Cost;
use crate::term::arith::guard::Guard;
use crate::term::exact::plan::ExactPlanner;
use crate::term::plan::is_too_big;
use crate::term::real::decimal::Decimal;
use crate::tuned::Verification;

/// How many terms are added as written, for a sum of so many bits. It is more than most routes add.
pub fn checked_terms(bits: u64) -> u64 {
    bits.saturating_mul(2).saturating_add(1000)
}

/// What was checked, if the terms added as written were all that there are.
pub const ADDED_AGAIN: Verification = Verification {
    route: "adding every term again as it is written, at a higher precision",
    extent: "to every digit, but with the same arithmetic as the sum",
};

/// The verdict on a claim, given the digits that the check found.
pub fn verdict(found: Result<Decimal>, claim: &Decimal) -> Result<Verification> {
    match found {
        Ok(digits) if digits == *claim => Ok(Verification {
            route: "adding the first terms as they are written, and summing the rest from there",
            extent: "to every digit",
        }),
        Ok(_) => Err(Error::Mismatch),
        Err(Error::Unsettled { .. } | Error::Indeterminate { .. }) => Err(Error::Unverifiable),
        Err(error) if is_too_big(&error) => Err(Error::Unverifiable),
        Err(error) => Err(error),
    }
}

impl DigitsPlan {
    /// Adds every term of a summand that has an end.
    pub fn add_as_written(
        &mut self,
        summand: &OpenSummand,
        planner: &ExactPlanner,
        guard: &mut Guard,
    ) -> Result<()> {
        let terms = Terms::new(summand, planner.index, guard)?;
        let route = Approximation::Series(SeriesSum::whole(terms.into()).into());
        self.add(
            None,
            vec![Offer::new(TERM_BY_TERM, route, Cost::default())],
            planner.options,
        )
    }
}
