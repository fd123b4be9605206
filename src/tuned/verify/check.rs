//! The check of a claim modulo one modulus: its routes, their costs, and the choice among them.

use alloc::vec;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::claim::{InterpolationGrid, PowerSumClaim};
use crate::arith::logarithm::float;
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::job::choice::{Offer, choose};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::sum::range;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::{Arithmetic, Big, Ring, Word};
use crate::tuned::arith::word::sieve::{factorial_valuation, prime_count};
use crate::tuned::engine::modular::{CoprimePart, PrimePower};

/// The name of the route that interpolates.
pub const INTERPOLATION: &str = "Lagrange interpolation";

/// Interpolation rests on fewer theorems than whole periods do. So unless a route is forced, it is
/// used wherever it takes under this many operations.
const QUICK_INTERPOLATION: f64 = 1e9;

/// With an exponent longer than a word, up to so many powers are kept, so that a composite base
/// takes one product.
const MOST_REMEMBERED: u64 = 1 << 16;

/// The spare factor of a check that needs none.
const NO_SPARE: PrimePower<u64> = PrimePower { p: 1, e: 0 };

/// One modulus to check by, and how.
pub struct ModulusCheck {
    pub modulus: BigUint,
    /// The check runs modulo the modulus times this. See [`in_strides`](Self::in_strides).
    spare: PrimePower<u64>,
    /// The exponent, or a smaller one that gives the same powers.
    m: BigUint,
    pub route: CheckRoute,
}

pub enum CheckRoute {
    /// Adding every term.
    Terms,
    Interpolation(InterpolationGrid),
    /// Whole periods, and the terms between each bound and the nearest multiple of the modulus.
    Periods {
        period_sum: BigInt,
        /// How many such terms there are, for the price.
        terms_left: f64,
    },
}

impl ModulusCheck {
    fn new(modulus: BigUint, m: &BigUint, route: CheckRoute) -> Self {
        Self {
            modulus,
            spare: NO_SPARE,
            m: m.clone(),
            route,
        }
    }

    pub fn by_terms(modulus: BigUint, m: &BigUint) -> Self {
        Self::new(modulus, m, CheckRoute::Terms)
    }

    /// Interpolates `S_m(n)` itself, which has degree m + 1. Every prime of the modulus must be
    /// above that.
    pub fn in_n(modulus: BigUint, m: &BigUint) -> Self {
        let grid = InterpolationGrid {
            stride: 1,
            degree: u64::try_from(m + 1u8).unwrap_or(u64::MAX),
            remembered: 0,
        };
        Self::new(modulus, m, CheckRoute::Interpolation(grid))
    }

    /// Interpolates `S_m(r + p·T)` in T, modulo `p^e`.
    ///
    /// A block of p terms is a polynomial in T of degree below e, since each power of T comes with
    /// a factor p. So the sum of the blocks has degree at most e, and at most m + 1.
    ///
    /// The check never divides. It keeps Lagrange's weights over the common denominator `degree!²`,
    /// whose factors p would hide an error, so the modulus is multiplied by those factors.
    fn in_strides(modulus: BigUint, m: &BigUint, PrimePower { p, e }: PrimePower<u64>) -> Self {
        let degree = u64::try_from(m + 1u8).unwrap_or(e).min(e);
        let remembered = if m.bits() > 64 {
            p.saturating_mul(degree + 1).min(MOST_REMEMBERED)
        } else {
            0
        };
        let grid = InterpolationGrid {
            stride: p,
            degree,
            remembered,
        };
        let spare = PrimePower {
            p,
            e: 2 * factorial_valuation(degree, p),
        };
        Self {
            spare,
            ..Self::new(modulus, m, CheckRoute::Interpolation(grid))
        }
    }

    /// The interpolation that suits a part, if any does.
    fn by_interpolation(part: &CoprimePart, m: &BigUint) -> Option<Self> {
        if part.has_only_primes_above(&(m + 1u8)) {
            return Some(Self::in_n(part.modulus.clone(), m));
        }
        let prime = part.word_prime()?;
        Some(Self::in_strides(part.modulus.clone(), m, prime))
    }

    /// Counts whole periods modulo `q = p^e`.
    fn by_periods(
        q: &BigUint,
        prime: &PrimePower<BigUint>,
        m: &BigUint,
        claim: &PowerSumClaim,
        cx: &mut Context,
    ) -> Result<Self> {
        let period_sum = period_sum(q, prime, m, cx)?;
        let (_, upper_gap) = cx.nearest_multiple(claim.to, q)?;
        let (_, lower_gap) = cx.nearest_multiple(&(claim.from - 1u8), q)?;
        let route = CheckRoute::Periods {
            period_sum,
            terms_left: float(upper_gap.magnitude()) + float(lower_gap.magnitude()),
        };
        Ok(Self::new(q.clone(), m, route))
    }

    /// The best check for a part, where the range is not empty and m ≥ 1.
    pub(crate) fn best_for(
        part: &CoprimePart,
        claim: &PowerSumClaim,
        options: &Options,
        cx: &mut Context,
    ) -> Result<Self> {
        let q = &part.modulus;
        let m = &part.reduce_exponent(claim.m, cx)?;
        let mut offers = vec![Self::by_terms(q.clone(), m).into_offer(claim)];
        if let Some(check) = Self::by_interpolation(part, m) {
            let offer = check.into_offer(claim);
            if offer.cost.work < QUICK_INTERPOLATION && !options.is_forcing() {
                return Ok(offer.route);
            }
            offers.push(offer);
        }
        if let Some(prime) = &part.prime {
            offers.push(Self::by_periods(q, prime, m, claim, cx)?.into_offer(claim));
        }
        // The limits are applied to the checks of all the parts together.
        Ok(choose(offers, &options.no_limit())?.route)
    }

    fn into_offer(self, claim: &PowerSumClaim) -> Offer<Self> {
        let name = match self.route {
            CheckRoute::Terms => "terms modulo a part",
            CheckRoute::Interpolation(_) => INTERPOLATION,
            CheckRoute::Periods { .. } => "whole periods",
        };
        let cost = self.cost(claim);
        Offer::new(name, self, cost)
    }

    /// Whether the claim is true modulo the modulus. [`Word`] and [`Big`] reduce by plain division.
    pub(crate) fn holds(&self, claim: &PowerSumClaim, cx: &mut Context) -> Result<bool> {
        let spare = cx.pow(&self.spare.p.into(), self.spare.e)?;
        let modulus = cx.mul(&self.modulus, &spare)?;
        if let Ok(word) = u64::try_from(&modulus) {
            return self.holds_in(&Word(word), claim, cx);
        }
        let ring = Big::new(&modulus, cx)?;
        let holds = self.holds_in(&ring, claim, cx);
        // If a product was cancelled, whatever followed it means nothing.
        ring.finish()?;
        holds
    }

    fn holds_in<R: Ring>(&self, ring: &R, claim: &PowerSumClaim, cx: &mut Context) -> Result<bool> {
        let claim = PowerSumClaim {
            m: &self.m,
            modulus: &self.modulus,
            ..*claim
        };
        let price = self.power_price();
        match &self.route {
            CheckRoute::Terms => claim.holds_by_terms(ring, price, cx),
            CheckRoute::Interpolation(grid) => claim.holds_by_interpolation(ring, *grid, price, cx),
            CheckRoute::Periods { period_sum, .. } => {
                claim.holds_by_periods(ring, period_sum, price, cx)
            }
        }
    }
}

/// The sum of `k^m` over one period modulo `q = p^e`. It is written apart from the engine's own, so
/// that a slip in one shows against the other.
///
/// It needs m ≥ 1. Write the sum as `S(p^e)`, and each base as `k + t·p^(e−1)` with t below p. For
/// e ≥ 2 the binomial theorem gives
///
/// ```text
/// S(p^e) ≡ p·S(p^(e−1)) + m·p^(e−1)·(p(p−1)/2)·Σ_k k^(m−1)   (mod p^e)
/// ```
///
/// The last term vanishes if p is odd or m is even, and then `S(p^e) ≡ p^(e−1)·S(p)`. Modulo p,
/// the sum is −1 if p − 1 divides m, by Fermat's theorem. Otherwise multiplying the bases by a
/// generator shows that it is 0. That leaves p = 2 with an odd m. For m = 1 the sum is
/// `q(q+1)/2 ≡ q/2`. For a higher m and e > 1, the bases k and q − k cancel, and `(q/2)^m ≡ 0`.
fn period_sum(
    q: &BigUint,
    PrimePower { p, e }: &PrimePower<BigUint>,
    m: &BigUint,
    cx: &mut Context,
) -> Result<BigInt> {
    let cancels_in_pairs = *p == BigUint::from(2u8) && *e > 1 && m.bit(0) && m.bits() > 1;
    if cancels_in_pairs {
        return Ok(BigInt::ZERO);
    }
    let (_, remainder) = cx.div_rem(m, &(p - 1u8))?;
    if !remainder.is_zero() {
        return Ok(BigInt::ZERO);
    }
    let (q_over_p, _) = cx.div_rem(q, p)?;
    Ok(-BigInt::from(q_over_p))
}

/// How many times slower a product is by plain division than in the routes' rings.
const PLAIN_DIVISION_FACTOR: f64 = 2.0;

/// A remembered prime's power is priced at this share of another power, since it is taken modulo
/// the modulus without its spare factor. A remembered composite is priced as free.
const REMEMBERED_PRIME_SHARE: f64 = 1.0 / 4.0;

/// The copies of its modulus and its exponent that are allowed for each check.
const NUMBER_COPIES: f64 = 3.0;

impl ModulusCheck {
    /// The prices in the ring that it runs in.
    fn prices(&self) -> RingPrices {
        let prime_bits = u64::from(self.spare.p.next_power_of_two().ilog2());
        RingPrices::new(self.modulus.bits() + prime_bits * self.spare.e)
    }

    /// The price of one power, and of the steps that go with it.
    fn power_price(&self) -> f64 {
        PLAIN_DIVISION_FACTOR * self.prices().power(PowerSumClaim::priced_bits(&self.m))
    }

    /// How many powers it takes.
    fn powers(&self, claim: &PowerSumClaim) -> f64 {
        match self.route {
            CheckRoute::Terms => range::count(claim.from, claim.to),
            // A degree that does not fit a word is out of the question.
            CheckRoute::Interpolation(grid) if grid.degree == u64::MAX => f64::INFINITY,
            CheckRoute::Interpolation(grid) => {
                let ends = if claim.from == &BigInt::ONE { 1.0 } else { 2.0 };
                let bases = grid.stride as f64 * (grid.degree as f64 + 1.0);
                let remembered = grid.remembered as f64;
                ends * (bases - remembered + prime_count(remembered) * REMEMBERED_PRIME_SHARE)
            }
            CheckRoute::Periods { terms_left, .. } => terms_left,
        }
    }

    pub fn cost(&self, claim: &PowerSumClaim) -> Cost {
        let prices = self.prices();
        let reducing = prices.element(claim.from.bits())
            + prices.element(claim.to.bits())
            + prices.element(claim.value.bits());
        let raising = Cost::work(self.power_price() * self.powers(claim));
        let mut held = prices.scratch_bits;
        if let CheckRoute::Interpolation(grid) = self.route {
            held += grid.remembered as f64 * prices.element_bits;
        }
        (reducing + raising).holding(held)
    }

    /// The bits that it holds before it runs.
    pub fn memory(&self) -> f64 {
        let numbers_bits = (self.modulus.bits() + self.m.bits()) as f64;
        8.0 * size_of::<Self>() as f64 + NUMBER_COPIES * numbers_bits
    }
}
