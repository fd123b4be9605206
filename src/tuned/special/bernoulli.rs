//! The choice of a route for one Bernoulli number.
//!
//! The exact number is in a table, or comes from [ζ](euler_product) and from
//! [residues](lehmer). Modulo Q, it is a [weighted total](weighted).
//!
//! For `n = 2h ≥ 2`, `B_n` is the slope of `S_n(x)` at 0. `S_n(x)/(x(x+1)(2x+1))` is a polynomial
//! of degree h − 1 in x(x+1), so Lagrange's interpolation through `y_j = S_n(j)` gives
//!
//! ```text
//! B_n = Σ_(j=1..h) w_j·y_j      w_1 = h/(2h+4)      w_j/w_(j−1) = (j−h−1)(j−1)/((j+h+1)(j+1))
//! ```
//!
//! For example, `B_4 = 1/4 − 17/60 = −1/30`.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{ToPrimitive, Zero};

use super::kummer::{self, Congruences};
use super::modulus::{SmallPrimeSplit, known, reduced, reducing};
use super::remainders::INDEX_LIMIT;
use super::weighted::{self, WeightedTotals};
use super::{NumberRequest, euler_product, lehmer, whole};
use crate::arith::logarithm::{float, log2_big};
use crate::error::{Error, Result};
use crate::fraction::Fraction;
use crate::job::choice::{Offer, choose};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::{CALL, WORD_DIVISION};
use crate::tuned::arith::factor::prime::is_probable_prime;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::word::bound::{Log2Bound, Log2Floor};
use crate::tuned::arith::word::horner::from_words;
use crate::tuned::numbers::small_bernoulli;

/// The denominator is found for any n up to this, which takes a million divisions.
const LAST_FACTORED: u64 = 1 << 40;

/// The residues always find at least so many bits of a numerator, and so check the others.
const LEAST_RESIDUE_BITS: u64 = 64;

/// The bits that are left to the residues are tried in steps of n over this.
const STEPS_PER_HALVING: u64 = 4;

/// No more than this many times n bits are left to them.
const MOST_HALVINGS: u64 = 8;

/// The bits held while an entry of the table is reduced.
const TABLE_BITS: f64 = 4096.0;

enum BernoulliRoute<'a> {
    /// With n.
    Table(u32),
    /// With n, and how many of the last bits the residues find. `None` is all of them.
    Exact(u32, Option<u64>),
    /// With Q.
    Weighted(&'a BigUint),
    Kummer(Congruences),
}

/// `B_n`.
pub fn compute(request: &NumberRequest, options: &Options) -> Result<Fraction> {
    let NumberRequest { n, modulus, .. } = *request;
    match n.to_u8() {
        Some(0) => return known(whole(1), modulus, options),
        Some(1) => return known(Fraction::new_raw((-1).into(), 2.into()), modulus, options),
        _ if n.bit(0) => return known(whole(0), modulus, options),
        _ => {}
    }
    // |B_n| is about (n/(2πe))^n.
    let bits = float(n) * (log2_big(n) - LOG2_TAU_E).max(0.0);
    if modulus.is_none() {
        options.admit_bits(bits)?;
    }

    let denominator = denominator(n, &mut Context::planning(options))?;
    let mut offers = Vec::new();
    if let Some(n) = n.to_u32().filter(|&n| n < INDEX_LIMIT) {
        offers = exact_offers(n, &denominator, modulus, options);
    }
    if let Some(q) = modulus {
        add_modular_offers(&mut offers, n, &denominator, q, options)?;
    }
    if offers.is_empty() {
        return Err(Error::OutOfReach { bits });
    }

    let offer = choose(offers, options)?;
    Context::run(options, offer.cost, |cx| match offer.route {
        BernoulliRoute::Table(n) => reduced(from_table(n, denominator, cx)?, modulus, cx),
        BernoulliRoute::Exact(n, residue_bits) => {
            reduced(exactly(n, denominator, residue_bits, cx)?, modulus, cx)
        }
        BernoulliRoute::Weighted(q) => WeightedTotals::Bernoulli(n).modulo(q, cx).map(whole),
        BernoulliRoute::Kummer(parts) => parts.residue(n, cx).map(whole),
    })
}

/// The logarithm of 2πe.
const LOG2_TAU_E: f64 = 4.094;

/// The denominator of `B_n`, for even n ≥ 2. By von Staudt and Clausen, it is the product of the
/// primes p with `p − 1 | n`. Past [`LAST_FACTORED`], this gives only its factor 6.
fn denominator(n: &BigUint, cx: &mut Context) -> Result<BigUint> {
    let Some(n) = n.to_u64().filter(|&n| n <= LAST_FACTORED) else {
        return Ok(6u8.into());
    };
    let mut product = BigUint::ONE;
    for d in 1..=n.isqrt() {
        cx.meter.spend(WORD_DIVISION)?;
        if !n.is_multiple_of(d) {
            continue;
        }
        for divisor in core::iter::once(d).chain((d * d < n).then_some(n / d)) {
            // The test is a proof for numbers of one word.
            if is_probable_prime(&(divisor + 1).into(), cx)? {
                product *= divisor + 1;
            }
        }
    }
    Ok(product)
}

/// Bounds the numerator, since `|B_n| = 2·ζ(n)·n!/(2π)^n` and `ζ(n) < 2`.
fn numerator_bound(n: u32, denominator: &BigUint) -> Log2Bound {
    Log2Bound::factorial(n.into())
        .times(Log2Bound::of_word(4))
        .times(Log2Bound::of(denominator))
        .over(Log2Floor::power_of_tau(n.into()))
}

/// Bounds the error of a numerator that is right to all but its last so many bits. That error is
/// under `1 + 2^residue_bits`.
fn error_bound(residue_bits: u64) -> Log2Bound {
    Log2Bound::of_word(2).pow(residue_bits + 1)
}

fn exactly(
    n: u32,
    denominator: BigUint,
    residue_bits: Option<u64>,
    cx: &mut Context,
) -> Result<Fraction> {
    let mut bound = numerator_bound(n, &denominator);
    let mut magnitude = BigUint::ZERO;
    if let Some(residue_bits) = residue_bits {
        magnitude = euler_product::numerator(n, &denominator, bound.bits() - residue_bits, cx)?;
        bound = error_bound(residue_bits);
    }
    let guess = BigInt::from_biguint(sign(n), magnitude);
    let numerator = lehmer::numerator(n, &denominator, guess, bound, cx)?;
    Ok(Fraction::new_raw(numerator, denominator.into()))
}

fn sign(n: u32) -> Sign {
    if n.is_multiple_of(4) {
        Sign::Minus
    } else {
        Sign::Plus
    }
}

fn from_table(n: u32, denominator: BigUint, cx: &mut Context) -> Result<Fraction> {
    let table = small_bernoulli::scaled(n);
    let scaled = BigInt::from_biguint(sign(n), from_words(&table[n as usize / 2]) * &denominator);
    let numerator = cx.divide_exactly(&scaled, &from_words(&table[0]).into())?;
    Ok(Fraction::new_raw(numerator, denominator.into()))
}

/// The table, the residues alone, and ζ with each share of the bits left to them.
fn exact_offers<'a>(
    n: u32,
    denominator: &BigUint,
    modulus: Option<&BigUint>,
    options: &Options,
) -> Vec<Offer<BernoulliRoute<'a>>> {
    let bound = numerator_bound(n, denominator);
    let bits = bound.log2();
    let mut offers = Vec::new();
    if n <= small_bernoulli::LARGEST {
        let cost = reducing(Cost::work(10.0 * CALL).holding(TABLE_BITS), bits, modulus);
        offers.push(Offer::new("table", BernoulliRoute::Table(n), cost));
        if n < euler_product::LEAST_INDEX || !options.is_forcing() {
            return offers;
        }
    }
    let offer = |name, residue_bits, cost| {
        let route = BernoulliRoute::Exact(n, residue_bits);
        Offer::new(name, route, reducing(cost, bits, modulus))
    };
    let by_zeta = |residue_bits: u64| {
        let leading = euler_product::cost(n, bound.bits() - residue_bits);
        // The transform's tables from the first phase are still held in the second.
        let last = lehmer::cost(n, bits, error_bound(residue_bits));
        let cost = Cost::work(last.work) + leading.holding(last.memory);
        offer("zeta", Some(residue_bits), cost)
    };
    let best_by_zeta = (0..=MOST_HALVINGS * STEPS_PER_HALVING)
        .map(|step| LEAST_RESIDUE_BITS + step * u64::from(n) / STEPS_PER_HALVING)
        .take_while(|&residue_bits| residue_bits < bound.bits().min(lehmer::MOST_BITS))
        .map(by_zeta)
        .reduce(|best, rival| best.or(rival, options));
    if bound.bits() < lehmer::MOST_BITS {
        offers.push(offer(lehmer::NAME, None, lehmer::cost(n, 0.0, bound)));
    }
    offers.extend(best_by_zeta);
    offers
}

/// Also fails if the denominator is found to have no inverse.
fn add_modular_offers<'a>(
    offers: &mut Vec<Offer<BernoulliRoute<'a>>>,
    n: &BigUint,
    denominator: &BigUint,
    q: &'a BigUint,
    options: &Options,
) -> Result<()> {
    let cx = &mut Context::planning(options);
    // A denominator that is known only in part is not named.
    let no_inverse = || {
        Error::no_inverse(if *n <= LAST_FACTORED.into() {
            denominator.clone().into()
        } else {
            BigInt::ZERO
        })
    };
    if cx.gcd(denominator, q)? != BigUint::ONE {
        return Err(no_inverse());
    }

    let limit = n + 1u8;
    let cost = WeightedTotals::Bernoulli(n).cost(q);
    let linear = Offer::new(weighted::NAME, BernoulliRoute::Weighted(q), cost);
    let split = SmallPrimeSplit::new(q, &limit, &linear, offers, options)?;
    for power in &split.powers {
        if cx.div_rem(n, &(&power.p - 1u8))?.1.is_zero() {
            return Err(no_inverse());
        }
    }
    if split.is_complete && !split.powers.is_empty() {
        let parts = Congruences::new(n, q, split, options)?;
        let cost = parts.cost;
        offers.push(Offer::new(
            kummer::NAME,
            BernoulliRoute::Kummer(parts),
            cost,
        ));
    } else {
        // If the search was cut short, this offer will lose or be refused, and so need not apply.
        offers.push(linear);
    }
    Ok(())
}
