//! How coefficients lie in vectors, and how two values of the transform multiply.
//!
//! A coefficient takes four lanes, one for each prime. A vector of eight lanes holds two
//! neighbours, `a₀ + a₁·x`. The transform is then in `y = x²`, and has half as many points. At the
//! point y, such a value and `b = b₀ + b₁·x` multiply as
//!
//! ```text
//! (a₀ + a₁·x)·b = a₀·b + a₁·(x·b)        x·b = y·b₁ + b₀·x
//! ```

use core::array::from_fn;

use super::radix::Radix;
use crate::error::Result;
use crate::job::meter::Meter;
use crate::tuned::arith::lanes::Lanes;
use crate::tuned::prices::VALUE_PASS;

/// The coefficients in a vector.
pub const fn coefficients<L: Lanes>() -> usize {
    assert!(L::WIDTH == 4 || L::WIDTH == 8);
    L::WIDTH / 4
}

/// Writes the coefficients that `limbs` make, and then zeros, to a power of two of vectors. Returns
/// that count. The vector after them may be overwritten too.
#[inline(always)]
pub fn fill<L: Lanes>(
    lanes: &L,
    limbs: &[i64],
    radix: Radix,
    vectors: &mut [L::Vector],
    meter: &mut Meter,
) -> Result<usize> {
    let length = 2 * coefficients::<L>();
    let whole = limbs.len() / length;
    let filled = limbs.len().div_ceil(length).next_power_of_two();
    let base = lanes.lifted(radix.base() as i64);
    meter.strips(
        whole,
        VALUE_PASS,
        #[inline(always)]
        |strip| {
            let groups = limbs[length * strip.start..].chunks_exact(length);
            for (vector, group) in vectors[strip].iter_mut().zip(groups) {
                *vector = pack(lanes, group, base);
            }
        },
    )?;
    vectors[whole..filled].fill(lanes.splat(0));
    let rest: [i64; 4] = from_fn(|i| limbs.get(length * whole + i).copied().unwrap_or(0));
    vectors[whole] = pack(lanes, &rest, base);
    Ok(filled)
}

/// Each two limbs make the coefficient `high·base + low`. It is plain, and below 0.6p.
#[inline(always)]
fn pack<L: Lanes>(lanes: &L, limbs: &[i64], base: L::Vector) -> L::Vector {
    let low = lanes.gather(|lane| limbs[lane / 4 * 2]);
    let high = lanes.gather(|lane| limbs[lane / 4 * 2 + 1]);
    lanes.add(lanes.mul(high, base), low)
}

/// `a·b/R` at the lifted point y, for a and b within 1.9p. Then `a₀·b` is within 0.96p, `x·b`
/// within 0.63p, and `a₁·(x·b)` within 0.65p. So the product is within 1.7p.
#[inline(always)]
pub fn mul<L: Lanes>(lanes: &L, a: &L::Vector, b: &L::Vector, y: L::Vector) -> L::Vector {
    if coefficients::<L>() == 1 {
        return lanes.mul(*a, *b);
    }
    let a_0 = lanes.shuffle([a, a], |lane| lane % 4);
    let a_1 = lanes.shuffle([a, a], |lane| lane % 4 + 4);
    let swapped = lanes.shuffle([b, b], |lane| lane + 4);
    let y_and_one = lanes.shuffle([&y, &lanes.lifted(1)], |lane| lane + lane / 4 * 8);
    let x_times_b = lanes.mul(swapped, y_and_one);
    lanes.add(lanes.mul(a_0, *b), lanes.mul(a_1, x_times_b))
}
