//! `powersum sum M N --all-powers`.

use powersum::{BigInt, Options, Sum};

use super::SumRequest;
use crate::failure::{self, Failure};
use crate::summand::PowerOrTerm;
use crate::{output, progress};

impl SumRequest<'_> {
    /// Prints for each power from 0 to M the line that it would have by itself.
    pub(super) fn answer_all_powers(&mut self, place: &str) -> Result<(), Failure> {
        let (Some(last), Some(to)) = (self.summand.plain_power().cloned(), &self.to) else {
            let message = "--all-powers needs a whole power M of 0 or more, and a finite N";
            return Err(Failure::Refused(message.into()));
        };
        let mut sum = Sum::new(last, self.from.clone()..=to.clone());
        if let Some(q) = &self.modulus {
            sum = sum.modulo(q.clone());
        }
        let job = |options: &Options| sum.all_powers(options);
        let sums = progress::watch(self.common, "summing", job)
            .map_err(|error| failure::of_job(error, job))?;
        self.note_if_empty(place);

        // The summand ends as it began, ready for the next row of a table.
        for (power, sum) in (0u32..).zip(sums) {
            self.summand = PowerOrTerm::Power(BigInt::from(power));
            let text = self.notation.text(&sum.into(), &Options::new())?;
            output::result_soon(&self.line(text, None))?;
        }
        Ok(())
    }
}
