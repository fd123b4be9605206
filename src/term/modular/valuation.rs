//! How the primes of one part of Q divide a product.
//!
//! The *valuation* `v(x)` is the exponent of a prime p in x. It is negative if p is in the
//! denominator. A part is either a known `p^e`, or has only primes above the bound of the split.

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive, Zero};

use crate::error::Result;
use crate::term::arith::guard::Guard;
use crate::term::normal::{Affine, NumberPowers, Power, Product, SHORT_BITS};
use crate::term::value::range::Interval;
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::modular::{CoprimePart, PrimePower};
use crate::tuned::engine::sequence::polynomial_tree::Linear;

/// A part of Q, with what is known of its primes.
#[derive(Clone, Copy)]
pub struct PartPrimes<'p> {
    pub part: &'p CoprimePart,
    /// If the part is not a known `p^e`, its primes are all above this.
    pub bound: u64,
}

/// `v(x)`, for x > 0.
fn valuation(x: &BigUint, p: &BigUint, cx: &mut Context) -> Result<u64> {
    cx.remove_powers(&mut x.clone(), p)
}

/// `v(x!)`, by Legendre's formula.
fn factorial_valuation(x: &BigUint, p: &BigUint, guard: &mut Guard) -> Result<BigInt> {
    let mut total = BigInt::ZERO;
    let mut quotient = BigInt::from(x.clone());
    while quotient.is_positive() {
        (quotient, _) = guard.div_floor(&quotient, p)?;
        total += &quotient;
    }
    Ok(total)
}

/// The valuation of a product at t. `None` if it is zero there, or has a bracket or a tree.
pub fn valuation_at(
    product: &Product,
    t: &BigInt,
    p: &BigUint,
    guard: &mut Guard,
) -> Result<Option<BigInt>> {
    let mut total = BigInt::ZERO;
    for power in &product.numbers.powers {
        total += power.exponent.at(t, guard.cx)? * valuation(&power.base, p, guard.cx)?;
    }
    for Power { base, exponent } in product.factorials.iter() {
        let x = base.at(t, guard.cx)?;
        total += exponent * factorial_valuation(x.magnitude(), p, guard)?;
    }
    let Some(values) = product.polynomial_values(t, guard)? else {
        return Ok(None);
    };
    for Power {
        base: value,
        exponent,
    } in values
    {
        total += exponent * valuation(value.magnitude(), p, guard.cx)?;
    }
    Ok(product.trees.is_empty().then_some(total))
}

/// The first t of the interval at which p divides a primitive linear polynomial.
pub fn first_multiple(
    x: &Affine,
    interval: &Interval,
    p: &BigUint,
    cx: &mut Context,
) -> Result<Option<BigInt>> {
    // If p divides the slope, it does not divide the offset.
    let Some(inverse) = cx.pow_modulo(&x.slope, &-BigInt::ONE, p)? else {
        return Ok(None);
    };
    let start = x.at(&interval.first, cx)?;
    let shortfall = cx.residue(&-start, p)?;
    let t = &interval.first + BigInt::from(cx.mul_modulo(&shortfall, &inverse, p)?);
    Ok((t <= interval.last).then_some(t))
}

impl PartPrimes<'_> {
    /// Whether every number from 1 to x is a unit.
    pub fn are_above(&self, x: &BigUint) -> bool {
        match &self.part.prime {
            Some(prime) => prime.p > *x,
            None => *x <= self.bound.into(),
        }
    }

    fn shares_prime_with(&self, x: &BigUint, guard: &mut Guard) -> Result<bool> {
        Ok(guard.gcd(x, &self.part.modulus)? != BigUint::ONE)
    }

    /// Whether any of the primes divides a base of these powers.
    pub fn divide_a_base(&self, numbers: &NumberPowers, guard: &mut Guard) -> Result<bool> {
        for power in &numbers.powers {
            if self.shares_prime_with(&power.base, guard)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A D with only the part's primes, such that D times the product's numbers and factorials at t
    /// has a residue. `None` if no short one is known.
    pub fn denominator_of(
        &self,
        scale: &Product,
        t: &BigInt,
        guard: &mut Guard,
    ) -> Result<Option<BigUint>> {
        let mut shares = NumberPowers::default();
        let mut include = |base: BigUint, exponent: BigInt, guard: &mut Guard| {
            let power = NumberPowers::of(&base.into()).power(&Affine::constant(exponent), guard)?;
            shares.multiply(&power, guard)
        };
        if let Some(prime) = &self.part.prime {
            let valuation = valuation_at(&scale.without_polynomials(), t, &prime.p, guard)?;
            let exponent = -valuation.unwrap_or_default();
            include(prime.p.clone(), exponent.max(BigInt::ZERO), guard)?;
        } else {
            for power in scale.factorials.denominator().iter() {
                if !self.are_above(power.base.at(t, guard.cx)?.magnitude()) {
                    return Ok(None);
                }
            }
            for power in scale.numbers.at(t, guard.cx)?.denominator().powers {
                let (share, _) = guard.cx.split_by(&power.base, &self.part.modulus)?;
                include(share, power.exponent.offset, guard)?;
            }
        }
        if shares.lengths().total() > SHORT_BITS {
            return Ok(None);
        }
        Ok(Some(shares.value(guard)?.numer().magnitude().clone()))
    }

    /// Whether a linear denominator is proved to be a unit throughout the interval.
    pub fn is_unit(&self, x: &Affine, interval: &Interval, cx: &mut Context) -> Result<bool> {
        if let Some(prime) = &self.part.prime {
            return Ok(first_multiple(x, interval, &prime.p, cx)?.is_none());
        }
        let ends = x.extremes(interval, cx)?;
        Ok(ends.iter().all(|end| self.are_above(end.magnitude())))
    }

    /// Whether the product is proved to have a residue at every t of the interval.
    pub fn has_residues(
        &self,
        product: &Product,
        interval: &Interval,
        guard: &mut Guard,
    ) -> Result<bool> {
        let lowest = product.numbers.lowest(interval, guard.cx)?;
        if self.divide_a_base(&lowest.denominator(), guard)? {
            return Ok(false);
        }
        if self.has_residues_but_for_numbers(product, interval, guard)? {
            return Ok(true);
        }
        self.has_residues_but_for_numbers(&product.with_poles_absorbed(guard)?, interval, guard)
    }

    fn has_residues_but_for_numbers(
        &self,
        product: &Product,
        interval: &Interval,
        guard: &mut Guard,
    ) -> Result<bool> {
        if !product.trees.is_empty() || product.polynomials.has_denominator() {
            return Ok(false);
        }
        for power in product.linears.denominator().iter() {
            if !self.is_unit(&power.base, interval, guard.cx)? {
                return Ok(false);
            }
        }
        self.factorials_have_residues(product, interval, guard)
    }

    /// Each factorial below must be a unit, or be among some whose numbers add up to no more than
    /// that of one above. Their quotient is then whole, as a multinomial coefficient is. A constant
    /// one above may fall a little short, if the numbers that it lacks are units: `C(n,k)/(k+1)` is
    /// `C(n+1,k+1)/(n+1)`.
    pub fn factorials_have_residues(
        &self,
        product: &Product,
        interval: &Interval,
        guard: &mut Guard,
    ) -> Result<bool> {
        let mut dividing = Affine::default();
        for Power { base, exponent } in product.factorials.denominator().iter() {
            let [_, greatest] = base.extremes(interval, guard.cx)?;
            if !self.are_above(greatest.magnitude()) {
                dividing = dividing.plus(&base.times(exponent, guard)?);
            }
        }
        let mut is_covered = dividing.is_zero();
        for power in product.factorials.numerator().iter() {
            let [least_excess, _] = power.base.minus(&dividing).extremes(interval, guard.cx)?;
            is_covered |= !least_excess.is_negative();
            let shortfall = (-least_excess).to_u8().filter(|_| power.base.is_constant());
            if let Some(shortfall) = shortfall.filter(|_| !is_covered) {
                let lacking =
                    guard.rising(&(power.base.offset.magnitude() + 1u8), &shortfall.into())?;
                is_covered = !self.shares_prime_with(lacking.magnitude(), guard)?;
            }
        }
        Ok(is_covered)
    }

    /// The interval without those t at either end where the product is proved to be a multiple of
    /// the part. What is left may be empty.
    pub fn trimmed(
        &self,
        product: &Product,
        interval: &Interval,
        guard: &mut Guard,
    ) -> Result<Interval> {
        let mut live = interval.clone();
        if !product.trees.is_empty() {
            return Ok(live);
        }
        if let Some(prime) = &self.part.prime {
            for margin in self.margins(prime, product, interval, guard)? {
                keep_where_negative(&margin, &mut live, guard)?;
            }
            return Ok(live);
        }

        // Without its primes, only plain multiples of the part can be seen.
        let modulus = &self.part.modulus;
        if !self.has_residues_but_for_numbers(product, interval, guard)? {
            return Ok(live);
        }
        for power in &product.numbers.powers {
            // No prime is in the part as often as that has bits. The other bases are then units.
            if guard.cx.split_by(modulus, &power.base)?.1 == BigUint::ONE {
                let margin = power.exponent.plus_constant(-BigInt::from(modulus.bits()));
                keep_where_negative(&margin.in_t(), &mut live, guard)?;
            }
        }
        if !product.factorials.has_denominator() && self.has_residues(product, interval, guard)? {
            for power in product.factorials.iter() {
                let margin = power.base.plus_constant(-BigInt::from(modulus.clone()));
                keep_where_negative(&margin.in_t(), &mut live, guard)?;
            }
        }
        Ok(live)
    }

    /// Two linear polynomials in t. Wherever either is not negative, the product has `v ≥ e`.
    ///
    /// By Legendre's formula, `v(x!) = (x − s)/(p − 1)`, where s is the sum of the digits of x in
    /// base p. So it is at most `x/(p−1)`, and at least `x/(p−1) − digits`. It is also at least
    /// `⌊x/p⌋ ≥ (x − p + 1)/p`, which is sharper for a large p. The two lower bounds give the two
    /// polynomials. Each is `p·(p−1)·(w − (e − 1)) − 1`, where w is the bound on v.
    ///
    /// Take `t!` modulo 5³, for t up to 1000, which has at most 6 digits by its length in bits.
    /// The first bound is `w = t/4 − 6`, which gives `5t − 161`. The second is `w = (t − 4)/5`,
    /// which gives `4t − 57`. That is not negative from t = 15 on, and 15! is indeed the first
    /// factorial that 125 divides. So only the terms up to t = 14 need to be added.
    fn margins(
        &self,
        PrimePower { p, e }: &PrimePower<BigUint>,
        product: &Product,
        interval: &Interval,
        guard: &mut Guard,
    ) -> Result<[Linear; 2]> {
        // A number below 2^bits has fewer digits than this, and so fewer factors p.
        let digits = |bits: u64| BigInt::from(bits / (p.bits() - 1) + 1);

        // This is all of w − (e − 1) but for the factorials. A polynomial numerator adds at least
        // 0.
        let mut whole = Affine::constant(BigInt::ONE - *e);
        for power in &product.numbers.powers {
            let count = valuation(&power.base, p, guard.cx)?;
            whole = whole.plus(&power.exponent.times(&count.into(), guard)?);
        }
        for power in product.linears.denominator().iter() {
            if !self.is_unit(&power.base, interval, guard.cx)? {
                let ends = power.base.extremes(interval, guard.cx)?;
                let bits = ends[0].bits().max(ends[1].bits());
                whole = whole.plus_constant(-digits(bits) * &power.exponent);
            }
        }
        for power in product.polynomials.denominator().iter() {
            let f = power.base.tree(guard)?.of(&interval.upwards(), guard.cx)?;
            let bits = f.log2_bound(&interval.count(), guard.cx)?.bits();
            whole = whole.plus_constant(-digits(bits) * &power.exponent);
        }

        let p = BigInt::from(p.clone());
        let p_less_one = &p - 1u8;
        let scale = guard.mul(&p, &p_less_one)?;
        let mut by_digits = whole.times(&scale, guard)?.plus_constant(-1);
        let mut by_quotient = by_digits.clone();
        for Power { base, exponent } in product.factorials.iter() {
            let [_, greatest] = base.extremes(interval, guard.cx)?;
            if greatest < p {
                continue;
            }
            let mut first = base.times(&p, guard)?;
            let mut second = first.clone();
            if exponent.is_positive() {
                first = first.plus_constant(-digits(greatest.bits()) * &scale);
                second = base.plus_constant(-&p_less_one).times(&p_less_one, guard)?;
            }
            by_digits = by_digits.plus(&first.times(exponent, guard)?);
            by_quotient = by_quotient.plus(&second.times(exponent, guard)?);
        }
        Ok([by_digits.in_t(), by_quotient.in_t()])
    }
}

/// Cuts the interval down to the t at which x is negative.
fn keep_where_negative(x: &Linear, interval: &mut Interval, guard: &mut Guard) -> Result<()> {
    if x.slope.is_zero() {
        if !x.offset.is_negative() {
            interval.last = &interval.first - 1u8;
        }
    } else if x.slope.is_positive() {
        let (last, _) = guard.div_floor(&(-&x.offset - 1u8), x.slope.magnitude())?;
        interval.last = last.min(interval.last.clone());
    } else {
        let (before_first, _) = guard.div_floor(&x.offset, x.slope.magnitude())?;
        interval.first = (before_first + 1u8).max(interval.first.clone());
    }
    Ok(())
}
