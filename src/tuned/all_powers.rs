//! The sums for every power up to m, together: the choice of a route.
//!
//! [Low powers](low_powers) need no plan. Where every prime of Q is above m + 1, the sums are one
//! product of series. Otherwise they come from a [triangle](SumTriangle), or one at a time.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::arith::long::context::Context;
use super::arith::ring::{Arithmetic, Big};
use super::arith::series;
use super::rows::modular::{series_apply, series_cost};
use super::rows::residues::ResidueRows;
use crate::arith::long::checked_modulus;
use crate::arith::ring_prices::RingPrices;
use crate::error::{Error, Result};
use crate::job::choice::{Offer, choose};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::methods::Form;
use crate::sum::Sum;
use crate::tuned::engine::power::{low_powers, triangle::SumTriangle};

/// `power_sum(0, n)` to `power_sum(power, n)`, far sooner than by so many calls. It needs the
/// feature `tuned`. [`Sum::all_powers`] has ranges and options.
///
/// # Errors
///
/// A refusal, if the job is over the default limits of [`Options`].
///
/// ```
/// assert_eq!(powersum::power_sums(3, 10)?, [10, 55, 385, 3025].map(Into::into));
/// # Ok::<(), powersum::Error>(())
/// ```
pub fn power_sums(power: u32, n: impl Into<BigInt>) -> Result<Vec<BigInt>> {
    Sum::new(power, BigInt::ONE..=n.into()).all_powers(&Options::new())
}

/// [`power_sums`] modulo any `modulus` ≥ 1. It needs the feature `tuned`.
///
/// Time is nearly linear in the power if every prime of the modulus is above `power + 1`, and
/// otherwise about quadratic at worst.
///
/// # Errors
///
/// A modulus below 1, or a job over the default limits of [`Options`].
///
/// ```
/// assert_eq!(powersum::power_sums_mod(3, 10, 100)?, [10, 55, 85, 25].map(Into::into));
/// # Ok::<(), powersum::Error>(())
/// ```
pub fn power_sums_mod(
    power: u32,
    n: impl Into<BigInt>,
    modulus: impl Into<BigInt>,
) -> Result<Vec<BigInt>> {
    let sum = Sum::new(power, BigInt::ONE..=n.into()).modulo(modulus);
    sum.all_powers(&Options::new())
}

/// It takes about so many operations to plan one sum.
const SUM_PLANNING: f64 = 3000.0;

enum AllPowersRoute<'q> {
    Series(&'q BigUint),
    Triangle,
    OneAtATime,
}

impl Sum {
    /// The sums over its range for each power from 0 to its own, whatever its method, and modulo
    /// its modulus if it has one. The size limit is for them all together. It needs the feature `tuned`.
    ///
    /// # Errors
    ///
    /// As for [`compute`](Self::compute), and [`Error::PowerTooHigh`] from 2^32 on.
    ///
    /// ```
    /// use powersum::{Options, Sum};
    ///
    /// let moments = Sum::new(2, -1..=3).all_powers(&Options::new())?;
    /// assert_eq!(moments, [5, 5, 15].map(Into::into));
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn all_powers(&self, options: &Options) -> Result<Vec<BigInt>> {
        let m = self.power()?.to_u32().ok_or(Error::PowerTooHigh)?;
        let modulus = self.modulus.as_ref().map(checked_modulus).transpose()?;
        let mut ends = [self.from.clone(), &self.to + 1u8];
        // An empty range costs the same wherever it lies.
        if self.from > self.to {
            ends = Default::default();
        }
        let triangle = SumTriangle::new(m, &ends, modulus);
        if modulus.is_none() {
            options.admit_bits(triangle.result_bits())?;
        }

        if let Some(sums) = options.try_tiny(|| low_powers::sums(m, &ends, modulus)) {
            return sums;
        }

        let mut offers = vec![Offer::new(
            "triangle",
            AllPowersRoute::Triangle,
            triangle.cost(),
        )];
        if let Some(q) = modulus {
            let cost = cost_by_series(m, &ends, q);
            // One that is over the limits is not tested, and can only give its price to a refusal.
            let is_refused = *q > BigUint::from(m) + 1u8 && options.admit(cost).is_err();
            if is_refused || series_apply(m, q, cost, options)? {
                offers.push(Offer::new("series", AllPowersRoute::Series(q), cost));
            }
        }
        // To price a sum is to plan it, which is worth while only if the loop could win.
        let count = f64::from(m) + 1.0;
        let held = triangle.result_memory();
        let could_win = |offer: &Offer<_>| offer.cost.work > count * SUM_PLANNING;
        if (options.is_forcing() || offers.iter().all(could_win))
            && let Ok(average) = self.average_cost(m, options)
        {
            let cost = average.times(count).holding(held);
            offers.push(Offer::new(
                "one at a time",
                AllPowersRoute::OneAtATime,
                cost,
            ));
        }

        let Offer { route, cost, .. } = choose(offers, options)?;
        Context::run(options, cost, |cx| match route {
            AllPowersRoute::Series(q) => by_series(m, &ends, q, cx),
            AllPowersRoute::Triangle => triangle.sums(cx),
            AllPowersRoute::OneAtATime => {
                let options = options.without_progress().holding(held);
                let one = |power| {
                    cx.meter.advance(cost.work / count)?;
                    self.with_power(power).compute(&options)
                };
                (0..=m).map(one).collect()
            }
        })
    }

    fn with_power(&self, power: u32) -> Self {
        let mut sum = Self::new(power, self.from.clone()..=self.to.clone());
        sum.modulus.clone_from(&self.modulus);
        sum
    }

    /// That of the sums up to the power m, by Simpson's rule.
    fn average_cost(&self, m: u32, options: &Options) -> Result<Cost> {
        let estimate = |power| options.estimate(|options| self.with_power(power).compute(options));
        let middle = estimate(m / 2)?;
        let last = estimate(m)?;
        Ok(Cost {
            work: SUM_PLANNING + (4.0 * middle.operations() + last.operations()) / 6.0,
            memory: 8.0 * last.bytes().max(middle.bytes()),
        })
    }
}

fn by_series(m: u32, ends: &[BigInt; 2], q: &BigUint, cx: &mut Context) -> Result<Vec<BigInt>> {
    let ring = Big::new(q, cx)?;
    let rows = ResidueRows::new(&ring, RingPrices::new(q.bits()), m as usize, cx)?;
    let ends = [ring.element(&ends[0], cx)?, ring.element(&ends[1], cx)?];
    let sums = rows.power_sums(&ends, cx)?;
    drop(rows);
    Ok(sums.into_iter().map(BigInt::from).collect())
}

/// The Bernoulli numbers, and one more product of series.
fn cost_by_series(m: u32, ends: &[BigInt; 2], q: &BigUint) -> Cost {
    let entries = f64::from(m) + 2.0;
    let reducing = RingPrices::new(q.bits()).element(ends[0].bits().max(ends[1].bits()));
    let product = series::cost(entries, q.bits());
    // The factorials and their inverses, the two series, and their product.
    let held = 5.0 * series::memory(entries, q.bits());
    reducing.times(2.0) + series_cost(Form::Bernoulli, m, q) + product.holding(held)
}
