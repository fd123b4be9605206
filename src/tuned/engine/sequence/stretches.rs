//! How a range of t is cut up.
//!
//! The threads share the *bundles* of a range. A bundle has one *stretch* of consecutive t for each
//! place of an element, and its stretches advance together, one *step* at a time. The steps are
//! taken a *block* at a time, so that walking the polynomial's tree costs little for each value.
//!
//! For example, with four places the range `0..10` is one bundle with the stretches `0..2`, `2..4`,
//! `4..6` and `6..8`, and a last bundle in which every place takes `8..10`.

use alloc::vec::Vec;
use core::ops::Range;

use crate::arith::ring_prices::RingPrices;

/// A stretch has at least this many steps where the range allows, so that setting it up counts for
/// little.
const SHORTEST_STRETCH: u64 = 2048;

/// A long range has about this many bundles for the threads to share.
const BUNDLES: u64 = 256;

/// Rounding down leaves at most this many more bundles at the end of a range.
const LEFTOVER_BUNDLES: f64 = 3.0;

/// A block of values fills about this many bits, so that a few blocks fit in the first-level cache.
const BLOCK_BITS: f64 = 65536.0;

/// Place i of an element takes `length` steps from `t = first + i·stride`.
#[derive(Clone, Copy)]
pub struct Stretches {
    pub(super) first: u64,
    pub(super) stride: u64,
    pub length: u64,
}

impl Stretches {
    /// The bundles of a range, in order, for elements with `width` places.
    pub fn covering(range: Range<u64>, width: usize) -> Vec<Self> {
        let width = width as u64;
        let Range { mut start, end } = range;
        let longest = SHORTEST_STRETCH.max((end - start) / width / BUNDLES);
        let mut bundles = Vec::new();
        while start < end {
            let stride = longest.min((end - start) / width);
            // What is too short to fill every place is taken by all of them alike.
            let length = if stride == 0 { end - start } else { stride };
            let bundle = Self {
                first: start,
                stride,
                length,
            };
            bundles.push(bundle);
            start += length * bundle.places(width as usize).end as u64;
        }
        bundles
    }

    /// The first t of a place.
    #[inline]
    pub fn start(self, place: usize) -> u64 {
        self.first + place as u64 * self.stride
    }

    /// The places that differ.
    #[inline]
    pub fn places(self, width: usize) -> Range<usize> {
        0..if self.stride == 0 { 1 } else { width }
    }

    /// The same steps, a block at a time.
    pub(super) fn blocks(self, prices: RingPrices) -> impl Iterator<Item = Self> {
        let block = block_length(prices);
        (0..self.length.div_ceil(block)).map(move |i| Self {
            first: self.first + i * block,
            stride: self.stride,
            length: block.min(self.length - i * block),
        })
    }
}

/// The steps in a whole block.
pub fn block_length(prices: RingPrices) -> u64 {
    ((BLOCK_BITS / prices.element_bits / prices.width) as u64).clamp(2, 64)
}

/// The most bundles that a range of `count` values has.
pub fn most_bundles(count: f64, prices: RingPrices) -> f64 {
    (count / prices.width / SHORTEST_STRETCH as f64).min(BUNDLES as f64) + LEFTOVER_BUNDLES
}
