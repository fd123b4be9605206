//! Add the terms. This is the oracle for the routes, so it shares only the tree with them: all its
//! arithmetic is num-bigint's own.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Pow, Signed, ToPrimitive, Zero};

use super::steps::Steps;
use super::termwise::sample;
use super::termwise::value::{
    BAD_FACTORIAL, DIVISION_BY_ZERO, FRACTIONAL_EXPONENT, NO_INVERSE, undefined,
};
use crate::arith::long::guard::Guard;
use crate::arith::word::classical;
use crate::arith::word::logarithm::{float, log2_big};
use crate::arith::word::quotient;
use crate::error::Result;
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::job::prices::{EXACT_NODE, MODPOW_PRODUCTS, NUMBER_BITS};
use crate::methods::naive::modular_power;
use crate::parse::{Join, Tree};

/// A numerator and a denominator.
type Quotient = (BigInt, BigInt);

/// The guard only admits and counts each step.
pub(crate) struct Naive<'n, 'c, 'a> {
    guard: &'n mut Guard<'c, 'a>,
    /// Some numbers and their factorials: exact ones, and residues.
    factorials: [Vec<(BigInt, BigInt)>; 2],
}

impl<'n, 'c, 'a> Naive<'n, 'c, 'a> {
    pub fn new(guard: &'n mut Guard<'c, 'a>) -> Self {
        Self {
            guard,
            factorials: Default::default(),
        }
    }

    /// The sum in lowest terms, or its residue.
    pub fn sum(&mut self, tree: &Tree, steps: &Steps, q: Option<&BigInt>) -> Result<Fraction> {
        // The running totals share one denominator.
        let (mut totals, mut denominator) = (vec![BigInt::ZERO; steps.fold as usize], BigInt::ONE);
        let (mut k, mut left) = (steps.index.offset.clone(), steps.count.clone());
        while left.is_positive() {
            let term = if let Some(q) = q {
                self.residue(tree, &k, q)?
            } else {
                self.value(tree, &k, None)?.unwrap_or_default()
            };
            let common = if q.is_some() {
                BigInt::ONE
            } else {
                self.gcd(&denominator, &term.1)?
            };
            let (scale, mut carried) = (
                &term.1 / &common,
                self.mul(&term.0, &(&denominator / &common), q)?,
            );
            for total in &mut totals {
                *total = self.mul(total, &scale, q)? + carried;
                carried = total.clone();
            }
            (denominator, k, left) = (
                self.mul(&denominator, &scale, q)?,
                k + &steps.index.slope,
                left - 1u8,
            );
        }
        let numerator = totals.pop().unwrap_or_default();
        if let Some(q) = q {
            return Ok((numerator * denominator.modinv(q).unwrap_or_default())
                .mod_floor(q)
                .into());
        }
        let common = self.gcd(&numerator, &denominator)?;
        Ok(Fraction::new_raw(numerator / &common, denominator / common))
    }

    /// The term modulo q, over a denominator that has an inverse.
    pub fn residue(&mut self, tree: &Tree, k: &BigInt, q: &BigInt) -> Result<Quotient> {
        if let Some(value) = self.value(tree, k, Some(q))? {
            return Ok(value);
        }
        let (numerator, denominator) = self.value(tree, k, None)?.unwrap_or_default();
        let common = self.gcd(&numerator, &denominator)?;
        let (numerator, denominator) = (numerator / &common % q, denominator / common % q);
        if self.gcd(&denominator, q)? == BigInt::ONE {
            Ok((numerator, denominator))
        } else {
            Err(undefined(k, NO_INVERSE))
        }
    }

    /// `None` if it divides by something that has no inverse modulo q.
    fn value(&mut self, tree: &Tree, k: &BigInt, q: Option<&BigInt>) -> Result<Option<Quotient>> {
        let mut result = (BigInt::ONE, BigInt::ONE);
        match tree {
            Tree::Number(x) => result.0 = x.clone().into(),
            Tree::Index => result.0 = k.clone(),
            Tree::Sum(terms) => {
                result.0 = BigInt::ZERO;
                for (join, term) in terms {
                    let Some((numerator, denominator)) = self.value(term, k, q)? else {
                        return Ok(None);
                    };
                    let (left, right) = (
                        self.mul(&result.0, &denominator, q)?,
                        self.mul(&numerator, &result.1, q)?,
                    );
                    result = (
                        if *join == Join::Direct {
                            left + right
                        } else {
                            left - right
                        },
                        self.mul(&result.1, &denominator, q)?,
                    );
                }
            }
            Tree::Product(factors) => {
                for (join, factor) in factors {
                    let Some((numerator, denominator)) =
                        self.factor(factor, *join == Join::Inverse, k, q)?
                    else {
                        return Ok(None);
                    };
                    result = (
                        self.mul(&result.0, &numerator, q)?,
                        self.mul(&result.1, &denominator, q)?,
                    );
                }
            }
            Tree::Power(pair) => {
                let exponent = self
                    .whole(&pair[1], k)?
                    .ok_or_else(|| undefined(k, FRACTIONAL_EXPONENT))?;
                let Some((numerator, denominator)) =
                    self.factor(&pair[0], exponent.is_negative(), k, q)?
                else {
                    return Ok(None);
                };
                result = (
                    self.pow(&numerator, exponent.magnitude(), q)?,
                    self.pow(&denominator, exponent.magnitude(), q)?,
                );
            }
            Tree::Factorial(n) => {
                let n = self
                    .whole(n, k)?
                    .filter(|n| !n.is_negative())
                    .ok_or_else(|| undefined(k, BAD_FACTORIAL))?;
                result.0 = self.factorial(n, q)?;
            }
        }
        Ok(Some(result))
    }

    /// A value, or its inverse.
    fn factor(
        &mut self,
        tree: &Tree,
        inverts: bool,
        k: &BigInt,
        q: Option<&BigInt>,
    ) -> Result<Option<Quotient>> {
        Ok(match (self.value(tree, k, q)?, q) {
            (value, _) if !inverts => value,
            (Some((numerator, _)), None) if numerator.is_zero() => {
                return Err(undefined(k, DIVISION_BY_ZERO));
            }
            (Some((numerator, _)), Some(q))
                if numerator.is_zero()
                    || (&numerator % q).is_zero()
                    || self.gcd(&numerator, q)? != BigInt::ONE =>
            {
                None
            }
            (value, _) => value.map(|(numerator, denominator)| {
                (denominator * numerator.signum(), numerator.abs())
            }),
        })
    }

    fn whole(&mut self, tree: &Tree, k: &BigInt) -> Result<Option<BigInt>> {
        let (numerator, denominator) = self.value(tree, k, None)?.unwrap_or_default();
        Ok((&numerator % &denominator)
            .is_zero()
            .then(|| numerator / denominator))
    }

    fn step(&mut self, bits: f64, work: f64) -> Result<()> {
        self.guard.admit(bits, 0.0, 0.0)?;
        self.guard
            .holding(8 * bits as u64, |guard| guard.admit(bits, 0.0, work))?;
        self.guard.cx.meter.spend(work)
    }

    fn mul(&mut self, a: &BigInt, b: &BigInt, q: Option<&BigInt>) -> Result<BigInt> {
        match a.bits() + b.bits() {
            0..=128 => self.guard.cx.meter.spend(EXACT_NODE)?,
            bits => self.step(
                bits as f64 - 2.0,
                classical::product(a.bits() as f64, b.bits() as f64),
            )?,
        }
        Ok(if let Some(q) = q { a * b % q } else { a * b })
    }

    fn pow(&mut self, base: &BigInt, m: &BigUint, q: Option<&BigInt>) -> Result<BigInt> {
        if base.bits() <= 1 || m.bits() <= 1 {
            return Ok(if m.is_zero() {
                BigInt::ONE
            } else if m.is_odd() {
                base.clone()
            } else {
                base.abs()
            });
        }
        let Some(q) = q else {
            let bits = log2_big(base.magnitude());
            self.step(
                bits * float(m),
                classical::power(bits, float(m), classical::product),
            )?;
            return Ok(Pow::pow(base, m));
        };
        let price = MODPOW_PRODUCTS
            * classical::product(q.bits() as f64, q.bits() as f64)
            * m.bits() as f64;
        modular_power(base, m, q, price, &mut self.guard.cx.meter)
    }

    /// From the nearest below it of the last few.
    fn factorial(&mut self, n: BigInt, q: Option<&BigInt>) -> Result<BigInt> {
        let (which, n) = (
            usize::from(q.is_some()),
            q.map_or(n.clone(), |q| n.min(q.clone())),
        );
        let known = &mut self.factorials[which];
        let nearest = (0..known.len())
            .filter(|&i| known[i].0 <= n)
            .max_by_key(|&i| &known[i].0);
        let (mut i, mut product) =
            nearest.map_or((BigInt::ZERO, BigInt::ONE), |i| known[i].clone());
        known.truncate(7);
        self.step(
            if q.is_some() { 0.0 } else { float(&n) },
            float(&(&n - &i)) * EXACT_NODE,
        )?;
        while i < n {
            i += 1u8;
            product = self.mul(&product, &i, q)?;
        }
        self.factorials[which].insert(0, (n, product.clone()));
        Ok(product)
    }

    /// Euclid's algorithm as he gave it.
    fn gcd(&mut self, a: &BigInt, b: &BigInt) -> Result<BigInt> {
        let (mut a, mut b) = (a.abs(), b.abs());
        while !b.is_zero() {
            if let (Some(a), Some(b)) = (a.to_u64(), b.to_u64()) {
                return Ok(a.gcd(&b).into());
            }
            self.step(
                0.0,
                classical::division(a.bits().saturating_sub(b.bits()) as f64, b.bits() as f64),
            )?;
            let (_, remainder) = quotient::div_rem(a.magnitude(), b.magnitude());
            a = b;
            b = remainder.into();
        }
        Ok(a)
    }
}

/// The cost of one term, in a range that has such terms: exactly, or modulo a number of so many
/// bits.
pub fn term_cost(size: sample::Samples, modulus_bits: Option<u64>) -> Cost {
    let Some(bits) = modulus_bits.map(|bits| bits as f64) else {
        let (bits, most) = (size.mean.bits(), size.most.bits());
        let work = 2.0 * size.mean.exact.min(1e3 * EXACT_NODE)
            + 2.0 * classical::product(bits / 2.0, bits / 2.0);
        return Cost {
            work,
            memory: if size.most.factorial > 0.0 {
                20.0
            } else {
                12.0
            } * most,
        };
    };
    let product = classical::product(bits, bits) + classical::division(bits, bits);
    let work = (size.mean.products + 4.0) * product
        + size.mean.exponents
        + classical::pass(bits) * bits / 8.0;
    Cost {
        work,
        memory: 48.0 * (bits + NUMBER_BITS),
    }
}

/// The cost of [`Naive::sum`].
pub(crate) fn cost(
    tree: &Tree,
    steps: &Steps,
    modulus_bits: Option<u64>,
    guard: &mut Guard,
) -> Result<Cost> {
    let (size, count, fold) = (
        sample::range(&[(Join::Direct, tree)], steps, guard)?,
        float(&steps.count),
        steps.fold as f64,
    );
    let denominator = modulus_bits.map_or(
        (count * size.mean.denominator).min(size.most.denominator + 32.0 * count),
        |bits| bits as f64,
    );
    let total = denominator
        + if modulus_bits.is_some() {
            0.0
        } else {
            size.most.numerator + steps.weight_bits()
        };
    let scale = modulus_bits.map_or(size.mean.denominator, |bits| bits as f64);
    let adding = Cost {
        work: (fold + 3.0) * classical::division(total / 2.0, scale),
        memory: 8.0 * total,
    };
    let reducing = Cost::work(
        denominator * classical::pass(denominator) + size.most.factorial.min(1e300) * EXACT_NODE,
    );
    let held = fold * (total + NUMBER_BITS) + steps.memory() + tree.memory();
    Ok(((term_cost(size, modulus_bits) + adding).times(count) + reducing).holding(held))
}
