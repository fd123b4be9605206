//! The coefficients that rows of a table share.

use std::collections::HashMap;

use powersum::{Error, Method, Options, PowerSum};

use crate::failure::is_too_big;

/// All that is kept is forgotten when it passes so many powers, or so many bytes.
const MOST_POWERS: usize = 1 << 16;
const MOST_BYTES: f64 = 1e9;

#[derive(Default)]
pub struct Shared {
    powers: HashMap<u32, Entry>,
    bytes: f64,
}

#[derive(Default)]
struct Entry {
    /// The operations that its rows so far have taken without shared coefficients.
    work_alone: f64,
    prepared: Option<PowerSum>,
}

impl Shared {
    /// The coefficients for a row that takes `work` operations alone. A small N may need only a few
    /// of them, so rows stand alone until that has cost half as much, or for good if the
    /// coefficients are over the limits.
    pub fn prepared(
        &mut self,
        method: Method,
        power: u32,
        work: f64,
        options: &Options,
    ) -> Result<Option<&PowerSum>, Error> {
        if !self.powers.contains_key(&power)
            && (self.powers.len() >= MOST_POWERS || self.bytes > MOST_BYTES)
        {
            *self = Self::default();
        }
        let entry = self.powers.entry(power).or_default();
        entry.work_alone += work;
        let prepare = |options: &Options| PowerSum::new_with(method, power, options);
        if entry.prepared.is_none() {
            match options.estimate(prepare) {
                Ok(estimate) if estimate.operations() <= 2.0 * entry.work_alone => {
                    entry.prepared = Some(prepare(options)?);
                    self.bytes += estimate.bytes();
                }
                Err(error) if !is_too_big(&error) => return Err(error),
                _ => {}
            }
        }
        Ok(entry.prepared.as_ref())
    }
}

#[test]
fn interleaved_powers_each_get_their_coefficients_once_that_pays() {
    let (mut shared, options) = (Shared::default(), Options::new());
    let price = options
        .estimate(|options| PowerSum::<powersum::BigInt>::new_with(Method::Stirling, 200, options));
    let work = price.unwrap().operations() / 5.0;
    let found = [200, 201, 200, 201, 200, 201].map(|m| {
        shared
            .prepared(Method::Stirling, m, work, &options)
            .unwrap()
            .is_some()
    });
    assert_eq!(found, [false, false, false, false, true, true]);
}
