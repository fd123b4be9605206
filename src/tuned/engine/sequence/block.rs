//! One operation on a whole block of elements. Each loop is compiled once for a ring, and every
//! caller shares it.

use alloc::vec::Vec;

use num_bigint::BigUint;

use crate::error::Result;
use crate::job::meter::Meter;
use crate::tuned::arith::ring::Arithmetic;

/// Adds each of `others` to its value.
#[inline(never)]
pub fn add_each<A: Arithmetic>(ring: &A, values: &mut [A::Element], others: &[A::Element]) {
    ring.enter(
        #[inline(always)]
        || {
            for (value, other) in values.iter_mut().zip(others) {
                *value = ring.add(value, other);
            }
        },
    );
}

/// Multiplies each value by its own of `others`.
#[inline(never)]
pub fn multiply_each<A: Arithmetic>(ring: &A, values: &mut [A::Element], others: &[A::Element]) {
    ring.enter(
        #[inline(always)]
        || {
            for (value, other) in values.iter_mut().zip(others) {
                *value = ring.mul(value, other);
            }
        },
    );
}

#[inline(never)]
fn square_each<A: Arithmetic>(ring: &A, values: &mut [A::Element]) {
    ring.enter(
        #[inline(always)]
        || {
            for value in values {
                *value = ring.mul(value, value);
            }
        },
    );
}

/// Each base to the power m ≥ 1, by squaring from the top bit of m down.
///
/// The caller counts the work, and the meter is only asked whether to stop.
pub fn raise_each<A: Arithmetic>(
    ring: &A,
    bases: &[A::Element],
    m: &BigUint,
    meter: &mut Meter,
) -> Result<Vec<A::Element>> {
    let mut powers = bases.to_vec();
    let mut cubes: Option<Vec<A::Element>> = None;
    let top = m.bits() - 1;
    let mut bit = top;
    while bit > 0 {
        bit -= 1;
        square_each(ring, &mut powers);
        if m.bit(bit) {
            match &cubes {
                // Two ones in a row take one product by the cube, in place of two by the base.
                Some(cubes) if bit > 0 && m.bit(bit - 1) => {
                    bit -= 1;
                    square_each(ring, &mut powers);
                    multiply_each(ring, &mut powers, cubes);
                }
                _ => multiply_each(ring, &mut powers, bases),
            }
            // The cubes are used only where they come free, which is when m begins with two ones.
            if bit + 1 == top {
                cubes = Some(powers.clone());
            }
        }
        ring.finish()?;
        meter.ask_at(bit as usize | 1)?;
    }
    Ok(powers)
}
