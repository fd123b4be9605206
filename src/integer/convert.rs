//! Between any integer type and `BigInt`.

use alloc::vec::Vec;
use core::any::Any;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive};

use super::{Integer, is_unsigned};
use crate::error::{Error, Result};

pub fn to_big<T: Integer>(x: &T) -> BigInt {
    if let Some(x) = (x as &dyn Any).downcast_ref::<BigInt>() {
        return x.clone();
    }
    if let Some(x) = (x as &dyn Any).downcast_ref::<BigUint>() {
        return x.clone().into();
    }
    if let Some(x) = x.to_i128() {
        return x.into();
    }
    // The radices 2^32, 2^64, 2^128, …, squared only while the square is sure to fit.
    let mut radices: Vec<T> = T::from_u64(1 << 32).into_iter().collect();
    while let Some(radix) = radices
        .last()
        .filter(|&radix| !x.div_rem(radix).0.div_rem(radix).0.is_zero())
    {
        // A negative x may be one further from zero than any positive value.
        if x < &T::zero()
            && (x.clone() + T::one())
                .div_rem(radix)
                .0
                .div_rem(radix)
                .0
                .is_zero()
        {
            break;
        }
        radices.push(radix.clone() * radix.clone());
    }
    by_halves(x, &radices)
}

/// For |x| up to the square of the last radix.
fn by_halves<T: Integer>(x: &T, radices: &[T]) -> BigInt {
    match (x.to_i128(), radices) {
        (None, [smaller @ .., radix]) => {
            let (high, low) = x.div_rem(radix);
            (by_halves(&high, smaller) << (32u64 << smaller.len())) + by_halves(&low, smaller)
        }
        (small, _) => small.unwrap_or_default().into(),
    }
}

pub fn from_big<T: Integer>(x: BigInt) -> Result<T> {
    let mut slot = Some(x);
    if let Some(same) = (&mut slot as &mut dyn Any)
        .downcast_mut::<Option<T>>()
        .and_then(Option::take)
    {
        return Ok(same);
    }
    let x = slot.unwrap_or_default();
    if x.is_negative() && is_unsigned::<T>() {
        return Err(Error::NeedsSign);
    }
    // Reading hexadecimal digits is the one way in that `Num` has for any length, and it reports
    // overflow.
    x.to_i128()
        .and_then(T::from_i128)
        .or_else(|| T::from_str_radix(&x.to_str_radix(16), 16).ok())
        .ok_or(Error::Overflow)
}
