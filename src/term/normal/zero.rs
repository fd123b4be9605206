//! The proof that a bracket is not zero.
//!
//! A bracket is not written out, so its summands could cancel unseen, as those of
//! `(k^13 + 1)·(k^13 − 1) − (k^26 − 1)` do. A polynomial that is zero is so at every point and modulo
//! every prime. So one residue other than 0 proves that a bracket is not. Only where that residue
//! is 0 must the bracket be written out.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::powers::Power;
use super::product::{Polynomial, Product};
use crate::error::{Error, Result};
use crate::term::arith::guard::Guard;

/// It is short, so that its residues are quick to find.
const PRIME: u64 = 4_294_967_291;

/// The point. Any would do, but these are unlikely to be a root.
const T: u64 = 2_718_281_828;
const N: u64 = 3_141_592_653;

/// For a polynomial that was proved not to be zero, and then comes out as zero.
pub const HIDDEN_ZERO: Error = Error::Internal {
    check: "a factor of a product is zero",
};

/// Whether its residue at the point proves that a bracket with these summands is not zero.
pub fn is_proved_nonzero(summands: &[Product; 2], guard: &mut Guard) -> Result<bool> {
    Ok(!bracket_residue(summands, guard)?.is_zero())
}

fn bracket_residue([a, b]: &[Product; 2], guard: &mut Guard) -> Result<BigUint> {
    Ok((summand_residue(a, guard)? + summand_residue(b, guard)?) % PRIME)
}

/// A summand is a whole number times polynomials, so every exponent is a positive constant.
fn summand_residue(summand: &Product, guard: &mut Guard) -> Result<BigUint> {
    let mut powers = Vec::new();
    for Power { base: x, exponent } in summand.linears.iter() {
        powers.push((&x.slope * T + &x.bound * N + &x.offset, exponent));
    }
    for Power { base, exponent } in summand.polynomials.iter() {
        let value = match base {
            Polynomial::Bracket(summands) => bracket_residue(summands, guard)?.into(),
            Polynomial::WrittenOut(f) => f.at_fraction(&T.into(), &BigInt::ONE, guard)?,
        };
        powers.push((value, exponent));
    }
    let p = &PRIME.into();
    let mut product = summand.numbers.modulo(p, guard.cx)?.unwrap_or_default();
    for (value, exponent) in powers {
        // By Fermat's theorem, a positive exponent counts only modulo p − 1.
        let exponent = (exponent - 1u8) % (PRIME - 1) + 1u8;
        let power = guard.cx.pow_modulo(&value, &exponent, p)?;
        product = product * power.unwrap_or_default() % PRIME;
    }
    Ok(product)
}
