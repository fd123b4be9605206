//! Estrin's scheme: a polynomial's value from few, long, balanced products.
//!
//! For example, `a + b·x + c·x² + d·x³ = (a + b·x) + (c + d·x)·x²`.

use alloc::vec::Vec;

/// `Σ values[i]·x^i`, or `None` for no values. Each level pairs neighbours and squares x.
/// Within a level, `mul` always has x on the right.
pub fn evaluate<V, E>(
    mut values: Vec<V>,
    mut x: V,
    mut mul: impl FnMut(&V, &V) -> Result<V, E>,
    add: impl Fn(V, V) -> V,
) -> Result<Option<V>, E> {
    while values.len() > 1 {
        let mut level = values.into_iter();
        values = Vec::with_capacity(level.len().div_ceil(2));
        while let Some(low) = level.next() {
            values.push(match level.next() {
                Some(high) => add(mul(&high, &x)?, low),
                None => low,
            });
        }
        if values.len() > 1 {
            x = mul(&x, &x)?;
        }
    }
    Ok(values.pop())
}

/// The length, at most `longest`, of the pieces that cut `total` into nearly a power of two of
/// them. Every level of [`evaluate`] then pairs values of about the same length.
pub fn piece_length(total: usize, longest: usize) -> usize {
    let pieces = total.div_ceil(longest).next_power_of_two();
    total.div_ceil(pieces).max(1)
}
