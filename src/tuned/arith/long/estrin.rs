//! Estrin's scheme: a polynomial's value from few, long, balanced products.
//!
//! For example, `a + b·x + c·x² + d·x³ = (a + b·x) + (c + d·x)·x²`.

use alloc::vec::Vec;

/// [`evaluate`] leaves at most this many values to Horner's rule.
const HORNER_VALUES: usize = 4;

/// `Σ values[i]·x^i`, or `None` for no values. Each level pairs neighbours and squares x.
/// Within a level, `mul` always has x on the right.
///
/// Horner's rule takes the place of the last two levels. That saves the last squaring, and the
/// three products share their right factor. A transform that takes the left one in blocks does
/// about as much work as it would on those levels, in tables of half the size.
pub fn evaluate<V, E>(
    mut values: Vec<V>,
    mut x: V,
    mut mul: impl FnMut(&V, &V) -> Result<V, E>,
    add: impl Fn(V, V) -> V,
) -> Result<Option<V>, E> {
    while values.len() > HORNER_VALUES {
        let mut level = values.into_iter();
        values = Vec::with_capacity(level.len().div_ceil(2));
        while let Some(low) = level.next() {
            values.push(match level.next() {
                Some(high) => add(mul(&high, &x)?, low),
                None => low,
            });
        }
        x = mul(&x, &x)?;
    }
    let Some(mut sum) = values.pop() else {
        return Ok(None);
    };
    while let Some(low) = values.pop() {
        sum = add(mul(&sum, &x)?, low);
    }
    Ok(Some(sum))
}

/// The power of x by which [`evaluate`] ends on so many values, if that takes more
/// than one product. Twice the exponent is less than the count.
pub fn horner_exponent(count: usize) -> Option<u64> {
    (count > 2).then(|| (count.next_power_of_two() / HORNER_VALUES) as u64)
}

/// The length, at most `longest`, of the pieces that cut `total` into nearly a power of two of
/// them. Every level of [`evaluate`] then pairs values of about the same length.
pub fn piece_length(total: usize, longest: usize) -> usize {
    let pieces = total.div_ceil(longest).next_power_of_two();
    total.div_ceil(pieces).max(1)
}
