//! Between any integer type and `BigInt`.

use alloc::vec::Vec;
use core::any::Any;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive};

use super::{Integer, is_unsigned};
use crate::error::{Error, Result};

/// The same number as a `BigInt`. The traits offer no digits, so a long one is cut up by division.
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
    by_halves(x, &radices_for(x))
}

/// The radices 2^32, 2^64, 2^128, …, until the square of the last is at least |x|.
fn radices_for<T: Integer>(x: &T) -> Vec<T> {
    // A square is taken only if it is sure to fit `T`. A negative x may be one further from zero
    // than any positive value, so it is moved one nearer.
    let mut reach = x.clone();
    if reach < T::zero() {
        reach += T::one();
    }
    let square_fits = |radix: &T| {
        let (once, _) = reach.div_rem(radix);
        let (twice, _) = once.div_rem(radix);
        !twice.is_zero()
    };
    let mut radices: Vec<T> = T::from_u64(1 << 32).into_iter().collect();
    while let Some(radix) = radices.last()
        && square_fits(radix)
    {
        radices.push(radix.clone() * radix.clone());
    }
    radices
}

/// For |x| up to the square of the last radix.
fn by_halves<T: Integer>(x: &T, radices: &[T]) -> BigInt {
    match (x.to_i128(), radices) {
        (None, [smaller @ .., radix]) => {
            let radix_bits = 32u64 << smaller.len();
            let (high, low) = x.div_rem(radix);
            (by_halves(&high, smaller) << radix_bits) + by_halves(&low, smaller)
        }
        (small, _) => small.unwrap_or_default().into(),
    }
}

/// The same number as a `T`, if it fits.
pub fn from_big<T: Integer>(x: BigInt) -> Result<T> {
    // Where `T` is `BigInt`, the option lets the number be moved out without a copy.
    let mut slot = Some(x);
    let as_same_type = (&mut slot as &mut dyn Any).downcast_mut::<Option<T>>();
    if let Some(same) = as_same_type.and_then(Option::take) {
        return Ok(same);
    }
    let x = slot.unwrap_or_default();
    if x.is_negative() && is_unsigned::<T>() {
        return Err(Error::NeedsSign);
    }
    if let Some(small) = x.to_i128().and_then(T::from_i128) {
        return Ok(small);
    }
    // Reading digits is the one way in that `Num` has for any length, and it reports overflow.
    T::from_str_radix(&x.to_str_radix(16), 16).map_err(|_| Error::Overflow)
}

/// The same for a machine integer.
#[inline]
pub fn from_machine<T: Integer>(x: u128) -> Result<T> {
    let direct = match u64::try_from(x) {
        Ok(word) => T::from_u64(word),
        Err(_) => T::from_u128(x),
    };
    direct.map_or_else(|| from_big(x.into()), Ok)
}
