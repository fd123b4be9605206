//! Sums over a progression, as values of the polynomial `S_m`.
//!
//! The [recurrence](crate::tuned::engine::power) evaluates the polynomial `S_m`, so it holds at fractions
//! too. With the first term a and the step s,
//!
//! ```text
//! Σ_(t<T) (a + s·t)^m = s^m·S_m((a + s·T − s)/s) − s^m·S_m((a − s)/s)
//! ```
//!
//! Each of the two parts on the right is called an *end*.
//! With alternating signs, the sum is all the terms less twice the odd ones, or twice the even ones
//! less all.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use crate::error::Result;
use crate::tuned::arith::lanes::Lanes;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::ring::{Arithmetic, Moduli};
use crate::tuned::engine::sequence::polynomial_tree::Linear;

/// `multiple·step^m·S_m(term/step)`.
pub struct End {
    pub multiple: i8,
    pub term: BigInt,
    pub step: BigInt,
}

/// An end modulo one vector of moduli.
pub struct EndResidues<L: Lanes> {
    /// `term/step`, plain and reduced.
    pub n: L::Vector,
    /// The step, lifted.
    pub step: L::Vector,
}

impl End {
    /// `S_m(n)` itself.
    pub fn plain(n: &BigUint) -> Self {
        Self {
            multiple: 1,
            term: n.clone().into(),
            step: BigInt::ONE,
        }
    }

    #[inline(always)]
    pub(crate) fn residues<L: Lanes>(&self, lanes: &L, cx: &mut Context) -> Result<EndResidues<L>> {
        let ring = Moduli(*lanes, ());
        let term = ring.element(&self.term, cx)?;
        let step = ring.element(&self.step, cx)?;
        let inverse = if self.step == BigInt::ONE {
            lanes.splat(1)
        } else {
            lanes.lift(lanes.inverse(step))
        };
        let n = lanes.reduce(lanes.mul(term, inverse));
        Ok(EndResidues { n, step })
    }
}

/// The ends that add up to `multiple·Σ_(t<count) base(t)^m`, for a base that is not constant.
pub(crate) fn ends(
    multiple: i8,
    base: &Linear,
    count: &BigInt,
    cx: &mut Context,
) -> Result<Vec<End>> {
    let last = base.at(&(count - 1u8), cx)?;
    let before_first = &base.offset - &base.slope;
    let mut ends = Vec::new();
    for (multiple, term) in [(multiple, last), (-multiple, before_first)] {
        // S_m is zero at 0 and at −1, so such an end is left out.
        if !term.is_zero() && term != -&base.slope {
            ends.push(End {
                multiple,
                term,
                step: base.slope.clone(),
            });
        }
    }
    Ok(ends)
}

/// The ends that add up to `Σ_(t<count) (−1)^t·base(t)^m`, by whichever identity has fewer.
pub(crate) fn alternating_ends(
    base: &Linear,
    count: &BigInt,
    cx: &mut Context,
) -> Result<Vec<End>> {
    let even_base = Linear::new(&base.slope * 2u8, base.offset.clone());
    let odd_base = Linear::new(&base.slope * 2u8, &base.offset + &base.slope);
    let twice_even = ends(2, &even_base, &((count + 1u8) / 2u8), cx)?;
    let less_twice_odd = ends(-2, &odd_base, &(count / 2u8), cx)?;
    let mut all;
    if less_twice_odd.len() <= twice_even.len() {
        all = ends(1, base, count, cx)?;
        all.extend(less_twice_odd);
    } else {
        all = ends(-1, base, count, cx)?;
        all.extend(twice_even);
    }
    Ok(all)
}
