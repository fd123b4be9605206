//! The way back from residues to the columns of a long multiplication, with a column in each lane.
//!
//! A coefficient x has the weights `w_i ≡ x/c_i (mod p_i)`, where `c_i = M/p_i` is the cofactor. By
//! the Chinese remainder theorem, `x = Σ w_i·c_i − q·M` for some q. Since `M = p₃·c₃`,
//!
//! ```text
//! x = w₀·c₀ + w₁·c₁ + w₂·c₂ + (w₃ − q·p₃)·c₃
//! ```
//!
//! Each cofactor has four limbs, and *column* t of x adds up each factor times limb t of its
//! cofactor. Coefficients are two limbs apart, so x shares two columns with each neighbour.

use alloc::{vec, vec::Vec};

use super::radix::Radix;
use crate::error::Result;
use crate::job::meter::Meter;
use crate::tuned::arith::lanes::Lanes;
use crate::tuned::prices::COEFFICIENT;

/// The weights end in so many vectors of zeros: for the top columns, for their carry, and for one
/// that may be left without a partner.
pub const PADDING: usize = 3;

/// A column carries only multiples of this, so that the quotient fits a lane.
const CARRY_UNIT: i64 = 8;

/// The columns of `Σ x_j·base^(2j)`, lowest first. Each is a remainder plus the carry from below,
/// and so is within ±36p < 2^55. The `weights` are within 1.4p, and `lanes` has p₃ in every lane.
///
/// Three [`factors`] are within 1.4p, and the last within 4.6p. A column has those of two
/// coefficients, so its terms add up to under `18p·base`. That is under 3p times `8·base`.
pub fn recombine<L: Lanes>(
    lanes: L,
    weights: &[L::Vector],
    radix: Radix,
    meter: &mut Meter,
) -> Result<Vec<i64>> {
    // Two vectors of weights give one of columns.
    let (pairs, _) = weights.as_chunks::<2>();
    let mut columns = vec![0; pairs.len() * L::WIDTH];
    let cofactors = radix.cofactors().as_flattened();
    lanes.enter(
        #[inline(always)]
        || {
            // A column takes limb 0 or 1 of each cofactor, and for the coefficient below, 2 or 3.
            let zero = lanes.splat(0);
            let mut limbs = [zero; 8];
            for (i, limb) in limbs.iter_mut().enumerate() {
                *limb = lanes.gather(|lane| cofactors[2 * i + lane % 2]);
            }
            let divisor = CARRY_UNIT * radix.base() as i64;

            let mut last_factors = [zero; 4];
            let mut last_quotient = zero;
            meter.strips(
                pairs.len(),
                COEFFICIENT,
                #[inline(always)]
                |strip| {
                    let columns = columns[strip.start * L::WIDTH..].chunks_exact_mut(L::WIDTH);
                    for (columns, pair) in columns.zip(&pairs[strip]) {
                        let own = factors(&lanes, pair);
                        let mut both = [zero; 8];
                        for i in 0..4 {
                            both[2 * i] = own[i];
                            both[2 * i + 1] = shifted(&lanes, &own[i], 2, &last_factors[i]);
                        }
                        let (quotient, remainder) = lanes.divide_sum(&both, &limbs, divisor);
                        let carry = shifted(&lanes, &quotient, 1, &last_quotient);
                        for (i, column) in columns.iter_mut().enumerate() {
                            *column =
                                lanes.lane(&remainder, i) + CARRY_UNIT * lanes.lane(&carry, i);
                        }
                        last_factors = own;
                        last_quotient = quotient;
                    }
                },
            )
        },
    )?;
    Ok(columns)
}

/// `own` moved up by so many lanes, above the top of the `last` vector.
#[inline(always)]
fn shifted<L: Lanes>(lanes: &L, own: &L::Vector, by: usize, last: &L::Vector) -> L::Vector {
    lanes.shuffle([last, own], |lane| L::WIDTH + lane - by)
}

/// What multiplies each cofactor, for two vectors of coefficients. A coefficient takes two lanes.
///
/// `Σ w_i/p_i = q + x/M`, where `|x|/M < 1/3`. The primes differ by under 2^-10 of their size, so
/// `Σ w_i − q·p₃` is within 0.34p. No other residue of that sum is within 0.51p, so a reduction
/// gives it. Taking away the other three weights leaves `w₃ − q·p₃`.
#[inline(always)]
fn factors<L: Lanes>(lanes: &L, [low, high]: &[L::Vector; 2]) -> [L::Vector; 4] {
    let mut w = [*low; 4];
    for (i, weight) in w.iter_mut().enumerate() {
        *weight = lanes.shuffle([low, high], |lane| lane / 2 * 4 + i);
    }
    let others = lanes.add(lanes.add(w[0], w[1]), w[2]);
    w[3] = lanes.sub(lanes.reduce(lanes.add(others, w[3])), others);
    w
}
