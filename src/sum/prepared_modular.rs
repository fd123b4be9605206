//! One power and one modulus, many n.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};

use crate::error::Result;
use crate::integer::convert::{from_big, to_big};
use crate::integer::{Int, Integer};
use crate::job::choice::{Offer, choose};
use crate::job::meter::{Cost, LONGEST_STEP};
use crate::job::options::Options;
use crate::job::prices::{CALL, GROWTH, JOB_BITS, NUMBER_BITS};
use crate::job::tiny::TINY;
use crate::methods::Form;
use crate::numbers::small_polynomials::term_count;
use crate::numbers::{bernoulli, expanded};
use crate::rows::modular::{by_series, series_apply, series_cost};
use crate::sum::residue_polynomial::{self as polynomial, ResiduePolynomial};
use crate::tuned::arith::lanes::Backend;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::RingPrices;
use crate::tuned::sum::exact::WORTH_PREPARING;
use crate::tuned::sum::modular;

/// A polynomial's value is one step to the meter, so it is prepared only if that takes no more
/// operations than this. Past that, the routes that need no coefficients are about as quick.
const LONGEST_VALUE: f64 = 10.0 * LONGEST_STEP;

/// Sums of one power modulo one Q.
#[derive(Clone)]
pub(crate) struct ModularSummer {
    m: u32,
    pub q: BigUint,
    /// `None` if it was too dear, and each sum takes the fastest route on its own.
    polynomial: Option<ResiduePolynomial>,
    /// Whether the polynomial's value in words is a tiny job.
    is_tiny: bool,
}

/// Where the coefficients come from.
enum RowSource {
    /// A quotient of series modulo Q, which takes nearly linear time but needs `(m+1)!` to be a unit.
    Series,
    Exact,
}

impl ModularSummer {
    pub fn new(m: u32, q: BigUint, options: &Options) -> Result<Self> {
        let polynomial = prepare(m, &q, options)?;
        let is_tiny =
            |polynomial: &ResiduePolynomial| polynomial.sum_cost(m, 128).work <= TINY.work;
        Ok(Self {
            m,
            q,
            is_tiny: polynomial.as_ref().is_some_and(is_tiny),
            polynomial,
        })
    }

    /// `from^m + … + to^m`, in `0..q`, if that is a tiny job.
    #[inline]
    pub fn sum_in_words(&self, from: i128, to: i128) -> Option<u128> {
        let polynomial = self.polynomial.as_ref()?;
        (from <= to && self.is_tiny).then(|| polynomial.sum_in_words(from, to))?
    }

    /// The same for any job.
    pub fn sum<T: Integer>(&self, from: &T, to: &T, options: &Options) -> Result<T> {
        from_big(self.priced_sum(&to_big(from), &to_big(to), options)?.into())
    }

    fn priced_sum(&self, from: &BigInt, to: &BigInt, options: &Options) -> Result<BigUint> {
        match &self.polynomial {
            Some(polynomial) if from <= to => {
                let cost = polynomial.sum_cost(self.m, from.bits().max(to.bits()));
                Context::run(options, cost, |cx| polynomial.sum(from, to, cx))
            }
            _ => modular::sum(&self.q, &self.m.into(), from, to, options),
        }
    }
}

/// The polynomial, if it is cheap and within the limits.
fn prepare(m: u32, q: &BigUint, options: &Options) -> Result<Option<ResiduePolynomial>> {
    // A guess at the length of Q·D. D has only primes of Q, and is seldom longer than m bits.
    let modulus_bits = q.bits() + u64::from(m).min(q.bits());
    if polynomial::sum_cost(m, q.bits(), 0).work > LONGEST_VALUE {
        return Ok(None);
    }
    let is_affordable = |cost: Cost| cost.work <= WORTH_PREPARING && options.admit(cost).is_ok();
    let mut offers = Vec::new();
    let exact = expanded::cost(m.into(), Backend::of(options)).holding(JOB_BITS);
    let exact = exact
        + reduction_cost(m, bernoulli::bits(m.into()) as u64, modulus_bits)
            .holding(GROWTH * exact.memory);
    if is_affordable(exact) {
        offers.push(Offer::new("exact coefficients", RowSource::Exact, exact));
    }
    let series = series_cost(Form::Expanded, m, q);
    let series = series + reduction_cost(m, q.bits(), q.bits()).holding(series.memory / 2.0);
    if is_affordable(series) && series_apply(m, q, series, options)? {
        offers.push(Offer::new(
            "coefficients by series",
            RowSource::Series,
            series,
        ));
    }
    if offers.is_empty() {
        return Ok(None);
    }

    let offer = choose(offers, options)?;
    let polynomial = Context::run(options, offer.cost, |cx| match offer.route {
        RowSource::Series => {
            let residues = by_series(Form::Expanded, m, q, cx)?;
            ResiduePolynomial::new(m, &residues, &BigUint::ONE, q, cx)
        }
        RowSource::Exact => {
            let row = expanded::row(m, cx)?;
            let numerators = row.numerators.into_iter().map(Int::into_value);
            let numerators: Vec<BigInt> = numerators.collect::<Result<_>>()?;
            ResiduePolynomial::new(m, &numerators, row.denominator.value()?.magnitude(), q, cx)
        }
    });
    polynomial.map(Some)
}

/// The cost of [`ResiduePolynomial::new`], from numerators of so many bits.
fn reduction_cost(m: u32, numerator_bits: u64, modulus_bits: u64) -> Cost {
    /// Each coefficient goes through so many calls on big integers.
    const CALLS: f64 = 6.0;

    let count = term_count(m) as f64;
    let prices = RingPrices::new(modulus_bits);
    let product = Cost::work(prices.product + CALLS * CALL);
    let each = prices.element(numerator_bits) + product;
    let held = count * (NUMBER_BITS + modulus_bits as f64) + prices.scratch_bits;
    (each.times(count) + Cost::work(2.0 * prices.inverse)).holding(held)
}
