//! The binomial's factors that a [block](super::blocks) takes from the other blocks.

use alloc::{vec, vec::Vec};

use crate::error::Result;
use crate::job::meter::Meter;
use crate::tuned::arith::lanes::{Lanes, MODULUS_FLOOR, Scaled};
use crate::tuned::prices::TABLE_ENTRY;

/// The factors that turn what the kernel leaves for each block into `h!` times its C.
///
/// Step j multiplies P by `(j − h)·d_j`, and R by `(h + j + 1)·d_j`. A block lacks the first of
/// those short factors from each earlier step, and the second from each later one.
pub struct BlockScales<Scalar> {
    /// For each block, its factors `j − h` other than 0, packed into products below every modulus.
    earlier: Vec<Vec<Scalar>>,
    /// The same for its factors `h + j + 1`. The first block's are never needed.
    later: Vec<Vec<Scalar>>,
}

/// The product of some numbers that are not 0, as fewer numbers.
fn packed(factors: &mut dyn Iterator<Item = i64>, meter: &mut Meter) -> Result<Vec<i64>> {
    let mut products = vec![1i64];
    for factor in factors {
        meter.spend(TABLE_ENTRY / 4.0)?;
        match products.last_mut() {
            Some(last)
                if last.unsigned_abs().saturating_mul(factor.unsigned_abs()) <= MODULUS_FLOOR =>
            {
                *last *= factor
            }
            _ => products.push(factor),
        }
    }
    Ok(products)
}

impl<Scalar: Copy> BlockScales<Scalar> {
    pub fn new<L: Lanes<Scalar = Scalar>>(h: i64, length: i64, meter: &mut Meter) -> Result<Self> {
        let scalars = |products: Vec<i64>| products.into_iter().map(L::scalar).collect();
        let mut scales = Self {
            earlier: Vec::new(),
            later: Vec::new(),
        };
        for first in (0..=h).step_by(length as usize) {
            let end = (first + length).min(h + 1);
            let mut earlier = (first..end.min(h)).map(|j| j - h);
            let mut later = (first..end).filter(|_| first > 0).map(|j| h + j + 1);
            scales.earlier.push(scalars(packed(&mut earlier, meter)?));
            scales.later.push(scalars(packed(&mut later, meter)?));
        }
        Ok(scales)
    }

    /// Scales each block, and returns `(−1)^h·h!`, which is the product of all the earlier factors.
    ///
    /// Each packed factor is below p, so the running products stay below 0.58p. A block is at most
    /// 1.7p, and so is within the bounds of the lanes too.
    #[inline(always)]
    pub fn apply<L: Lanes<Scalar = Scalar>>(
        &self,
        lanes: &L,
        blocks: &mut [Scaled<L>],
        meter: &mut Meter,
    ) -> Result<Scaled<L>> {
        let one = Scaled::lifted(lanes.lifted(1));
        let mut before = one;
        let mut after = one;
        for (up, down) in (0..blocks.len()).zip((0..blocks.len()).rev()) {
            blocks[up] = blocks[up].times(lanes, before);
            blocks[down] = blocks[down].times(lanes, after);
            // The two chains go side by side, so that neither waits for its own last product.
            let earlier = &self.earlier[up];
            let later = &self.later[down];
            meter.strips(
                earlier.len().max(later.len()),
                L::price(2.0),
                #[inline(always)]
                |strip| {
                    for i in strip {
                        if let Some(&factor) = earlier.get(i) {
                            before = before.times(lanes, Scaled::plain(lanes.broadcast(factor)));
                        }
                        if let Some(&factor) = later.get(i) {
                            after = after.times(lanes, Scaled::plain(lanes.broadcast(factor)));
                        }
                    }
                },
            )?;
        }
        Ok(before)
    }
}
