//! The coefficients that rows of a table share.
//!
//! A sum with a small N may need only a few of its power's coefficients, so preparing them all may
//! never pay. The rows of a power are therefore summed alone until they have cost a good share of
//! what the coefficients would, or for good if the coefficients are over the limits.

use std::collections::HashMap;

use powersum::{Error, Method, Options, PowerSum};

use crate::failure::is_too_big;

/// All that is kept is forgotten when it passes so many powers, or so many bytes.
const MOST_POWERS: usize = 1 << 16;
const MOST_BYTES: f64 = 1e9;

/// The coefficients are prepared once a power's rows have taken this share of their price.
const PREPARING_SHARE: f64 = 0.5;

#[derive(Default)]
pub struct SharedCoefficients {
    powers: HashMap<u32, PowerHistory>,
    /// The estimated size of all that has been prepared.
    bytes: f64,
}

/// What is kept for one power.
#[derive(Default)]
struct PowerHistory {
    /// The operations that its rows so far would take without shared coefficients.
    work_alone: f64,
    prepared: Option<PowerSum>,
}

impl SharedCoefficients {
    /// The coefficients for a row that takes `work` operations alone. `None` if it should be summed
    /// alone.
    pub fn prepared(
        &mut self,
        method: Method,
        power: u32,
        work: f64,
        options: &Options,
    ) -> Result<Option<&PowerSum>, Error> {
        let is_full = self.powers.len() >= MOST_POWERS || self.bytes > MOST_BYTES;
        if is_full && !self.powers.contains_key(&power) {
            *self = Self::default();
        }

        let history = self.powers.entry(power).or_default();
        history.work_alone += work;
        if history.prepared.is_none() {
            let prepare = |options: &Options| PowerSum::new_with(method, power, options);
            match options.estimate(prepare) {
                Ok(estimate) if PREPARING_SHARE * estimate.operations() <= history.work_alone => {
                    history.prepared = Some(prepare(options)?);
                    self.bytes += estimate.bytes();
                }
                Err(error) if !is_too_big(&error) => return Err(error),
                _ => {}
            }
        }
        Ok(history.prepared.as_ref())
    }
}

#[test]
fn interleaved_powers_each_get_their_coefficients_once_that_pays() {
    let mut shared = SharedCoefficients::default();
    let options = Options::new();
    let price = options
        .estimate(|options| PowerSum::<powersum::BigInt>::new_with(Method::Stirling, 200, options));
    let work = price.unwrap().operations() / 5.0;
    let found = [200, 201, 200, 201, 200, 201].map(|m| {
        let prepared = shared.prepared(Method::Stirling, m, work, &options);
        prepared.unwrap().is_some()
    });
    assert_eq!(found, [false, false, false, false, true, true]);
}
