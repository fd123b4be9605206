//! The rational roots of a polynomial, found modulo a prime and lifted, as K. Hensel describes.
//!
//! Let a be the leading coefficient, and p a prime above the degree that does not divide a. A
//! rational root ρ has a whole `a·ρ`, and is a root modulo p. If it has multiplicity μ there, it is
//! a simple root of the derivative of order μ − 1, and Newton's method lifts it to any power of p.
//! Once that power exceeds `2·|a·ρ|`, the residue nearest to zero is `a·ρ` itself. Each candidate
//! is confirmed by an exact division, so no root is ever wrong.
//!
//! Two roots that differ may look like a double one modulo p. Then another prime is tried.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_traits::{ToPrimitive, Zero};

use crate::arith::polynomial::DensePolynomial;
use crate::error::{Error, Result};
use crate::job::prices::WORD_DIVISION;
use crate::numbers::is_prime;
use crate::term::arith::guard::Guard;

/// The primes are above this, so that short roots seldom meet.
const LEAST_PRIME: usize = 64;

/// The search gives up after so many primes.
const PRIMES_TRIED: usize = 8;

/// A polynomial as its linear factors times the rest.
pub struct RootSplit {
    /// Each is primitive with a positive slope, and comes with its multiplicity.
    pub factors: Vec<(DensePolynomial, u64)>,
    pub rest: DensePolynomial,
    /// Whether the rest is proved to have no rational root.
    pub is_complete: bool,
}

/// Splits a polynomial whose content is 1.
pub(crate) fn split(f: DensePolynomial, guard: &mut Guard) -> Result<RootSplit> {
    // The root 0 can be read off, and often has a high multiplicity.
    let zeros = f.0.iter().take_while(|c| c.is_zero()).count();
    let mut split = RootSplit {
        factors: Vec::new(),
        rest: DensePolynomial(f.0[zeros..].to_vec()),
        is_complete: false,
    };
    split.note(BigInt::ONE, BigInt::ZERO, zeros as u64);

    let mut primes = (f.degree().max(LEAST_PRIME) as u64 + 1..).filter(|&p| is_prime(p));
    let mut tried = 0;
    while !split.is_complete && tried < PRIMES_TRIED {
        let p = primes.next().unwrap_or_default();
        let (_, leading) = guard.div_floor(split.rest.leading(), &p.into())?;
        if !leading.is_zero() {
            split.is_complete = split.remove_roots_seen_modulo(p, guard)?;
            tried += 1;
        }
    }
    Ok(split)
}

impl RootSplit {
    fn note(&mut self, slope: BigInt, offset: BigInt, multiplicity: u64) {
        if multiplicity > 0 {
            let factor = DensePolynomial::linear(&slope, &offset);
            self.factors.push((factor, multiplicity));
        }
    }

    /// Says whether each root modulo p is accounted for. One is if it has been divided out
    /// altogether, or if it is simple, since then it has only the one lift.
    fn remove_roots_seen_modulo(&mut self, p: u64, guard: &mut Guard) -> Result<bool> {
        let mut is_complete = true;
        for (residue, multiplicity) in roots_modulo(&self.rest, p, guard)? {
            let mut simple = self.rest.clone();
            for _ in 1..multiplicity {
                guard.admit_memory(simple.memory())?;
                simple = simple.derivative();
            }
            let bits = self.rest.leading().bits() + root_bits(&self.rest) + 1;
            let (lift, modulus) = lifted(&simple, residue, p, bits, guard)?;
            let multiple = guard.mul(&lift, self.rest.leading())?;
            let (_, multiple) = guard.cx.nearest_multiple(&multiple, &modulus)?;
            let (offset, slope) = guard.fraction(&-multiple, self.rest.leading())?.into_raw();

            let mut removed = 0;
            while removed < multiplicity
                && let Some(quotient) = self.rest.over_linear(&slope, &offset, guard)?
            {
                self.rest = quotient;
                removed += 1;
            }
            self.note(slope, offset, removed);
            is_complete &= multiplicity == 1 || removed == multiplicity;
        }
        Ok(is_complete)
    }
}

/// A b with `|ρ| ≤ 2^b` for every root ρ.
///
/// With `M = max |c_(d−i)/c_d|^(1/i)`, the leading term outweighs all the others together at any x
/// beyond 2M. That bound is M. Fujiwara's. Each quotient is below `2^(bits − leading bits + 1)`.
fn root_bits(f: &DensePolynomial) -> u64 {
    let below_leading = f.0.iter().rev().skip(1);
    let each = below_leading.zip(1..).map(|(c, i)| {
        let quotient_bits = (c.bits() + 1).saturating_sub(f.leading().bits());
        quotient_bits.div_ceil(i)
    });
    each.max().unwrap_or(0) + 1
}

/// Each root modulo p with its multiplicity, by trying every residue.
fn roots_modulo(f: &DensePolynomial, p: u64, guard: &mut Guard) -> Result<Vec<(u64, u64)>> {
    let mut residues = Vec::with_capacity(f.0.len());
    for coefficient in f.0.iter().rev() {
        let (_, residue) = guard.div_floor(coefficient, &p.into())?;
        residues.push(residue.to_u64().unwrap_or_default());
    }
    let mut roots = Vec::new();
    let mut quotient = Vec::new();
    for x in 0..p {
        let mut multiplicity = 0;
        while residues.len() > 1 {
            // Horner's rule leaves the quotient by the root's factor, and then the remainder.
            guard
                .cx
                .meter
                .spend(WORD_DIVISION * residues.len() as f64)?;
            quotient.clear();
            let mut value = 0;
            for &residue in &residues {
                value = (value * x + residue) % p;
                quotient.push(value);
            }
            if quotient.pop() != Some(0) {
                break;
            }
            core::mem::swap(&mut residues, &mut quotient);
            multiplicity += 1;
        }
        if multiplicity > 0 {
            roots.push((x, multiplicity));
        }
    }
    guard.admit(0.0, 0.0, WORD_DIVISION * p as f64 * f.0.len() as f64)?;
    Ok(roots)
}

/// A simple root modulo p, lifted to a power of p of more than so many bits. It gives the root and
/// that power.
fn lifted(
    f: &DensePolynomial,
    root: u64,
    p: u64,
    bits: u64,
    guard: &mut Guard,
) -> Result<(BigInt, BigUint)> {
    let mut root = BigInt::from(root);
    let mut modulus = BigUint::from(p);
    while modulus.bits() <= bits {
        modulus = guard.cx.mul(&modulus, &modulus)?;
        let mut value = BigInt::ZERO;
        let mut derivative = BigInt::ZERO;
        for coefficient in f.0.iter().rev() {
            let unreduced = guard.mul(&derivative, &root)? + &value;
            derivative = guard.div_floor(&unreduced, &modulus)?.1.into();
            let unreduced = guard.mul(&value, &root)? + coefficient;
            value = guard.div_floor(&unreduced, &modulus)?.1.into();
        }
        let inverse = guard.cx.inverse(derivative.magnitude(), &modulus)?;
        let correction = guard.mul(&value, &inverse.ok_or(Error::NO_INVERSE)?.into())?;
        root = guard.div_floor(&(root - correction), &modulus)?.1.into();
    }
    Ok((root, modulus))
}

#[cfg(test)]
#[test]
fn roots_are_found_even_where_they_meet_modulo_a_prime() {
    use crate::tuned::arith::long::context::Context;
    let cx = &mut Context::default();
    let guard = &mut Guard::new(&crate::Options::new(), cx);
    // 67 is the first prime to be tried, and 71 the second.
    let factors = [
        (1i64, 0i64, 2u64),
        (1, 1, 1),
        (1, 68, 3),
        (71, -5, 1),
        (3, 1 << 50, 2),
    ];
    let factors = factors.map(|(slope, offset, multiplicity)| {
        (
            DensePolynomial::linear(&slope.into(), &offset.into()),
            multiplicity,
        )
    });
    let rootless = DensePolynomial::new([-2, 0, 1].map(BigInt::from).into());
    let mut f = rootless.clone();
    for (base, multiplicity) in &factors {
        let power = base.power(&(*multiplicity).into(), guard).unwrap();
        f = f.times(&power, guard).unwrap();
    }
    let split = split(f, guard).unwrap();
    assert!(split.is_complete);
    assert_eq!(split.rest, rootless);
    assert_eq!(split.factors.len(), factors.len());
    assert!(factors.iter().all(|factor| split.factors.contains(factor)));
}
