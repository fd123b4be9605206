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
    for bit in (0..m.bits() - 1).rev() {
        square_each(ring, &mut powers);
        if m.bit(bit) {
            multiply_each(ring, &mut powers, bases);
        }
        ring.finish()?;
        meter.ask_at(bit as usize | 1)?;
    }
    Ok(powers)
}
