//! The value of a term's formula. A formula reads back as a term in n, which is summed over one n.

use num_bigint::BigInt;
use num_rational::Ratio;

use crate::error::Result;
use crate::job::options::Options;
use crate::term::Term;
use crate::tuned::ClosedForm;

impl ClosedForm {
    /// Its value at n, in lowest terms, or its residue if it was taken modulo a number. From the
    /// first k on, that is the sum up to n. Below that it is just the formula's value.
    ///
    /// # Errors
    ///
    /// [`Error::Undefined`](crate::Error::Undefined) where it has no value, or a job over the
    /// default limits.
    ///
    /// ```
    /// use powersum::{Options, Term};
    ///
    /// let formula = "k*2^k".parse::<Term>()?.closed_form(1, &Options::new())?;
    /// assert_eq!(formula.at(10)?.to_string(), "18434");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn at(&self, n: impl Into<BigInt>) -> Result<Ratio<BigInt>> {
        self.at_with(n, &Options::new())
    }

    /// [`at`](Self::at) with limits, progress and cancellation.
    ///
    /// # Errors
    ///
    /// As for `at`, or a cancellation.
    pub fn at_with(&self, n: impl Into<BigInt>, options: &Options) -> Result<Ratio<BigInt>> {
        let n = n.into();
        let mut unpriced = options.without_progress();
        unpriced.probe = None;
        let term = Term::read(&self.to_string_with(&unpriced)?)?;
        let sum = term.sum(n.clone()..=n);
        match &self.modulus {
            Some(q) => sum.modulo(q.clone()).compute(options),
            None => sum.compute(options),
        }
    }
}
