//! The coefficients that rows of a table share.
//!
//! A sum with a small N may need only a few of its power's coefficients, so preparing them all may
//! never pay. The rows of a power are therefore summed alone until they have cost a good share of
//! what the coefficients would, or for good if the coefficients are over the limits.

use std::collections::HashMap;

use powersum::{BigInt, Error, Method, Options, PowerSum, Term};

use crate::differences::{Differences, PolynomialSeries};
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
pub enum SharedSum {
    Power { power: u32, modulus: Option<BigInt> },
    Polynomial(PolynomialSeries),
}

impl SharedSum {
    /// About the bytes that its longest parts hold.
    fn bytes(&self) -> f64 {
        let (modulus, term) = match self {
            Self::Power { modulus, .. } => (modulus, 0),
            Self::Polynomial(series) => (&series.modulus, term_bytes(&series.term)),
        };
        (modulus.as_ref().map_or(0, |q| q.bits() / 8) + term) as f64
    }
}

/// A term holds at most about so many bytes for each character of its text.
pub fn term_bytes(term: &Term) -> u64 {
    32 * term.to_string().len() as u64
}

pub enum Prepared {
    Power(PowerSum),
    Polynomial(Differences),
}

impl Prepared {
    pub fn sum(&self, from: &BigInt, to: &BigInt, options: &Options) -> Result<BigInt, Error> {
        match self {
            Self::Power(sums) => sums.sum_range_with(from, to, options),
            Self::Polynomial(differences) => Ok(differences.sum(from, to)),
        }
    }
}

#[derive(Default)]
pub struct SharedCoefficients {
    powers: HashMap<SharedSum, PowerHistory>,
    /// The estimated size of all that has been prepared.
    bytes: f64,
}

/// What is kept for one power or polynomial, and one modulus.
#[derive(Default)]
struct PowerHistory {
    /// The operations that its rows so far would take without shared coefficients.
    work_alone: f64,
    prepared: Option<Prepared>,
}

impl SharedCoefficients {
    /// The coefficients, if an earlier row has had them prepared.
    pub fn at_hand(&self, key: &SharedSum) -> Option<&Prepared> {
        self.powers.get(key)?.prepared.as_ref()
    }

    /// The coefficients for a row that takes `work` operations alone. `None` if it should be summed
    /// alone.
    pub fn prepared(
        &mut self,
        method: Method,
        key: &SharedSum,
        work: f64,
        options: &Options,
    ) -> Result<Option<&Prepared>, Error> {
        let is_full = self.powers.len() >= MOST_POWERS || self.bytes > MOST_BYTES;
        if is_full && !self.powers.contains_key(key) {
            *self = Self::default();
        }

        if !self.powers.contains_key(key) {
            self.bytes += key.bytes();
        }
        let history = self.powers.entry(key.clone()).or_default();
        history.work_alone += work + ROW_WORK;
        let is_due = |price: f64| PREPARING_SHARE * price <= history.work_alone;
        match key {
            _ if history.prepared.is_some() => {}
            SharedSum::Power { power, modulus } => {
                let prepare = |options: &Options| match modulus {
                    Some(q) => PowerSum::modulo_with(*power, q, options),
                    None => PowerSum::new_with(method, *power, options),
                };
                match options.estimate(prepare) {
                    Ok(estimate) if is_due(estimate.operations()) => {
                        history.prepared = Some(Prepared::Power(prepare(options)?));
                        self.bytes += estimate.bytes();
                    }
                    Err(error) if !is_too_big(&error) => return Err(error),
                    _ => {}
                }
            }
            // Each of the first terms is a sum of its own.
            SharedSum::Polynomial(series) if is_due(f64::from(series.degree + 1) * ROW_WORK) => {
                match series.differences(options)? {
                    Some(differences) => {
                        self.bytes += differences.bytes();
                        history.prepared = Some(Prepared::Polynomial(differences));
                    }
                    None => history.work_alone = f64::NEG_INFINITY,
                }
            }
            SharedSum::Polynomial(_) => {}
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
            &SharedSum::Power {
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
