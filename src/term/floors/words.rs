//! The sum of a [polynomial](super::polynomial) over a stretch, in machine words.
//!
//! Write the polynomial as `P/(D·U)`, where D has the primes that its denominator shares with Q.
//! The sum of P is found modulo `Q·D`, if that fits a word. Otherwise it is found exactly, by the
//! Chinese remainder theorem.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::euclid::LinearFloors;
use super::kernel::FloorKernel;
use super::polynomial::{Exponents, FloorPolynomial};
use super::quotient::Quotient;
use super::stretch::{Stretch, Stride};
use crate::arith::reciprocal::MachineRing;
use crate::error::{Error, Result};
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::{NUMBER_BITS, RING_PRODUCT};
use crate::numbers::expanded;
use crate::term::arith::guard::Guard;
use crate::term::value::range::Interval;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::long::parallel;
use crate::tuned::engine::modular::JoinedResidue;

/// Each modulus of an exact sum is above 2 to this power.
const MODULUS_BITS: u64 = 62;

/// The moduli cover so many bits more than an exact sum needs, and those must come out zero.
const SPARE_BITS: u64 = 32;

pub struct WordSums {
    polynomial: FloorPolynomial,
    /// D, which is 1 if there is no Q.
    shared: BigUint,
    /// `Q·D`, if that is the one modulus.
    only_modulus: Option<u64>,
    /// Those that have been needed so far.
    kernels: Vec<FloorKernel>,
}

impl WordSums {
    /// Each value of the polynomial must have a residue modulo q.
    pub fn new(polynomial: FloorPolynomial, q: Option<&BigUint>, cx: &mut Context) -> Result<Self> {
        let mut sums = Self {
            polynomial,
            shared: BigUint::ONE,
            only_modulus: None,
            kernels: Vec::new(),
        };
        if let Some(q) = q {
            (sums.shared, _) = cx.split_by(sums.polynomial.denominator.magnitude(), q)?;
            sums.only_modulus = cx.mul(q, &sums.shared)?.to_u64();
        }
        Ok(sums)
    }

    /// The sum of P over an interval is below 2 to this power in magnitude. It is at most the number
    /// of all the monomials in it, times the largest of them.
    fn bits(&self, interval: &Interval, quotients: &[Quotient]) -> u64 {
        let mut letter_bits = vec![interval.first.bits().max(interval.last.bits())];
        letter_bits.extend(quotients.iter().map(|q| q.bound_on(interval).bits()));
        let monomials = &self.polynomial.monomials;
        let each = monomials.iter().map(|(exponents, c)| {
            let powers = exponents.powers.iter().zip(&letter_bits);
            c.bits()
                + powers
                    .map(|(&power, bits)| u64::from(power) * bits)
                    .sum::<u64>()
        });
        (interval.count() * monomials.len()).bits() + each.max().unwrap_or(0)
    }

    /// How many moduli a stretch needs.
    pub fn moduli(&self, interval: &Interval, quotients: &[Quotient]) -> usize {
        match self.only_modulus {
            Some(_) => 1,
            None => {
                (self.bits(interval, quotients) + 1 + SPARE_BITS).div_ceil(MODULUS_BITS) as usize
            }
        }
    }

    /// Prepares so many moduli. Those of an exact sum are pairwise coprime. They are also coprime to
    /// (m + 1)!, and so to the denominator of each prepared sum, which keeps it in one word.
    pub fn prepare(&mut self, count: usize, options: &Options, guard: &mut Guard) -> Result<()> {
        let mut avoided = guard
            .factorial(&(self.highest_power() + 1).into())?
            .into_parts()
            .1;
        let mut candidates = (1 << MODULUS_BITS) + 1..u64::MAX;
        while self.kernels.len() < count {
            let modulus = self.only_modulus.or_else(|| candidates.next()).unwrap_or(1);
            let remainder = guard.cx.div_rem(&avoided, &modulus.into())?.1;
            if self.only_modulus.is_some() || modulus.gcd(&remainder.to_u64().unwrap_or(0)) == 1 {
                avoided *= modulus;
                let kernel = FloorKernel::new(&self.polynomial, modulus, options, guard.cx)?;
                self.kernels.push(kernel);
            }
        }
        Ok(())
    }

    fn highest_power(&self) -> u32 {
        let monomials = self.polynomial.monomials.iter();
        monomials.map(|(e, _)| e.powers[0]).max().unwrap_or(0)
    }

    /// The sum over a stretch that fits machine integers, or its residue modulo q.
    pub fn sum(
        &self,
        stretch: &Stretch,
        quotients: &[Quotient],
        stride: Stride,
        pieces: usize,
        q: Option<&BigUint>,
        guard: &mut Guard,
    ) -> Result<Fraction> {
        let interval = &stretch.interval;
        let short = in_words(quotients, interval).ok_or(Error::Overflow)?;
        let price = self.step_price(stride);
        let cost = Cost::work(price * stretch.steps(stride) / pieces as f64);
        let mut joined = JoinedResidue::default();
        let mut product = BigUint::ONE;
        for kernel in &self.kernels[..self.moduli(interval, quotients)] {
            let sums = parallel::map(guard.cx, pieces, cost, |i, _: &mut (), cx| {
                kernel.sum(&stretch.piece(i, pieces), &short, stride, price, cx)
            })?;
            let sum = sums.iter().fold(0, |a, b| kernel.ring.add(a, *b));
            joined.join(sum.into(), &kernel.modulus.into(), guard.cx)?;
            product *= kernel.modulus;
        }

        let mut sum = BigInt::from(joined.value);
        if self.only_modulus.is_none() {
            (_, sum) = guard.cx.nearest_multiple(&sum, &product)?;
            if sum.bits() > self.bits(interval, quotients) {
                return Err(Error::Internal {
                    check: "the residues of a sum of floors disagree",
                });
            }
        }
        self.over_denominator(sum, q, guard)
    }

    /// The polynomial for Euclid's algorithm, which sums P modulo `Q·D`.
    pub fn linear_floors(
        &self,
        quotients: &[Quotient],
        q: Option<&BigUint>,
    ) -> Option<LinearFloors> {
        LinearFloors::of(&self.polynomial, quotients, q.map(|q| q * &self.shared))
    }

    /// The sum, or a number with its residue, from that of P.
    pub fn over_denominator(
        &self,
        sum: BigInt,
        q: Option<&BigUint>,
        guard: &mut Guard,
    ) -> Result<Fraction> {
        let denominator = &self.polynomial.denominator;
        let Some(q) = q else {
            return guard.fraction(&sum, denominator);
        };
        let shared = self.shared.clone().into();
        let unit = guard.divide_exactly(denominator, &shared)?;
        let inverse = guard.cx.pow_modulo(&unit, &-BigInt::ONE, q)?;
        let sum = guard.divide_exactly(&sum, &shared)?;
        Ok(guard
            .mul(&sum, &inverse.ok_or(Error::NO_INVERSE)?.into())?
            .into())
    }

    /// The price of one step modulo one word.
    pub fn step_price(&self, stride: Stride) -> f64 {
        /// A division, with the products and the reduction around it.
        const QUOTIENT: f64 = 6.0;
        /// What a prepared sum takes apart from Horner's rule, in products.
        const PREPARED_PRODUCTS: f64 = 6.0;

        let raising = |power: u32| 1.5 * f64::from(u32::BITS - power.leading_zeros());
        let mut price = 0.0;
        for (Exponents { alternates, powers }, _) in &self.polynomial.monomials {
            let mut products = match stride {
                Stride::Term => raising(powers[0]),
                Stride::Block => {
                    let sums = if *alternates { 2.0 } else { 1.0 };
                    sums * (PREPARED_PRODUCTS + f64::from(powers[0]) / 2.0)
                }
            };
            for &power in powers[1..].iter().filter(|&&power| power > 0) {
                products += raising(power);
                price += if stride == Stride::Term {
                    QUOTIENT
                } else {
                    2.0 * QUOTIENT
                };
            }
            price += (products + 1.0) * RING_PRODUCT / 2.0;
        }
        price
    }

    /// The cost of [`prepare`](Self::prepare), whose memory stays in use.
    pub fn preparing_cost(&self, count: usize) -> Cost {
        /// The calls that choose a modulus, or prepare a low power.
        const SETTING_UP: f64 = 5000.0;

        let mut cost = Cost::default();
        let mut held = 0.0;
        for (exponents, _) in &self.polynomial.monomials {
            let m = f64::from(exponents.powers[0]);
            cost = cost + expanded::cost(m) + Cost::work(SETTING_UP + 200.0 * m);
            held += 8.0 * NUMBER_BITS + 64.0 * m;
        }
        cost.times(count as f64).holding((count + 1) as f64 * held)
    }
}

/// The quotients in machine integers, each with its B positive at the first x.
pub fn in_words(quotients: &[Quotient], interval: &Interval) -> Option<Vec<Quotient<i128>>> {
    let short = |quotient: &Quotient| quotient.turned_at(&interval.first).in_words(interval);
    quotients.iter().map(short).collect()
}
