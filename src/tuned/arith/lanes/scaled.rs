//! Vectors that know how many factors 1/R they have picked up.

use super::contract::Lanes;

/// A vector that stands for x and holds `x·R/R^strays`. A *stray* is a factor 1/R that has yet to
/// be undone. A lifted vector has none, and a plain one has one.
///
/// Multiplying by a plain vector is cheaper than lifting it first. This type keeps the count, so
/// that no caller does.
#[derive(Clone, Copy)]
pub struct Scaled<L: Lanes> {
    vector: L::Vector,
    strays: u64,
}

impl<L: Lanes> Scaled<L> {
    #[inline(always)]
    pub fn lifted(vector: L::Vector) -> Self {
        Self { vector, strays: 0 }
    }

    #[inline(always)]
    pub fn plain(vector: L::Vector) -> Self {
        Self { vector, strays: 1 }
    }

    #[inline(always)]
    pub fn times(self, lanes: &L, other: Self) -> Self {
        Self {
            vector: lanes.mul(self.vector, other.vector),
            strays: self.strays + other.strays,
        }
    }

    /// Both must have the same scale, unless `self` is zero, which fits any.
    #[inline(always)]
    pub fn plus(self, lanes: &L, other: Self) -> Self {
        debug_assert!(
            self.strays == other.strays || (0..L::WIDTH).all(|i| lanes.lane(&self.vector, i) == 0)
        );
        Self {
            vector: lanes.add(self.vector, other.vector),
            strays: other.strays,
        }
    }

    /// The lifted vector of a value of at most 4p. It is at most 0.8p.
    #[inline(always)]
    pub fn settle(self, lanes: &L) -> L::Vector {
        // Lifting 1 twice gives the lifted vector of R.
        let r = lanes.lift(lanes.lifted(1));
        lanes.mul(self.vector, lanes.pow(r, self.strays))
    }
}
