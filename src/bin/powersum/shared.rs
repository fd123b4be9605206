//! The coefficients that rows of a table share.
//!
//! A sum with a small N may need only a few of its power's coefficients, so preparing them all may
//! never pay. The rows of a power are therefore summed alone until they have cost a good share of
//! what the coefficients would, or for good if the coefficients are over the limits.

use std::collections::HashMap;

use powersum::{BigInt, Error, Method, Options, PowerSum};

use crate::failure::is_too_big;

/// All that is kept is forgotten when it passes so many powers, or so many bytes.
const MOST_POWERS: usize = 1 << 16;
const MOST_BYTES: f64 = 1e9;

/// The coefficients are prepared once a power's rows have taken this share of their price.
const PREPARING_SHARE: f64 = 0.5;

/// A row that is summed alone takes at least so many operations, to be priced and watched.
const ROW_WORK: f64 = 5000.0;

/// What rows must have in common to share their coefficients.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct PowerAndModulus {
    pub power: u32,
    pub modulus: Option<BigInt>,
}

#[derive(Default)]
pub struct SharedCoefficients {
    powers: HashMap<PowerAndModulus, PowerHistory>,
    /// The estimated size of all that has been prepared.
    bytes: f64,
}

/// What is kept for one power and one modulus.
#[derive(Default)]
struct PowerHistory {
    /// The operations that its rows so far would take without shared coefficients.
    work_alone: f64,
    prepared: Option<PowerSum>,
}

impl SharedCoefficients {
    /// The coefficients, if an earlier row has had them prepared.
    pub fn at_hand(&self, key: &PowerAndModulus) -> Option<&PowerSum> {
        self.powers.get(key)?.prepared.as_ref()
    }

    /// The coefficients for a row that takes `work` operations alone. `None` if it should be summed
    /// alone.
    pub fn prepared(
        &mut self,
        method: Method,
        key: &PowerAndModulus,
        work: f64,
        options: &Options,
    ) -> Result<Option<&PowerSum>, Error> {
        let is_full = self.powers.len() >= MOST_POWERS || self.bytes > MOST_BYTES;
        if is_full && !self.powers.contains_key(key) {
            *self = Self::default();
        }

        if !self.powers.contains_key(key) {
            self.bytes += key.modulus.as_ref().map_or(0, |q| q.bits() / 8) as f64;
        }
        let history = self.powers.entry(key.clone()).or_default();
        history.work_alone += work + ROW_WORK;
        if history.prepared.is_none() {
            let prepare = |options: &Options| match &key.modulus {
                Some(q) => PowerSum::modulo_with(key.power, q, options),
                None => PowerSum::new_with(method, key.power, options),
            };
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
    let price =
        options.estimate(|options| PowerSum::<BigInt>::new_with(Method::Stirling, 200, options));
    let work = price.unwrap().operations() / 5.0;
    let found = [200, 201, 200, 201, 200, 201].map(|m| {
        let prepared = shared.prepared(
            Method::Stirling,
            &PowerAndModulus {
                power: m,
                modulus: None,
            },
            work,
            &options,
        );
        prepared.unwrap().is_some()
    });
    assert_eq!(found, [false, false, false, false, true, true]);
}
