//! Estrin's scheme: a polynomial's value from few, long, balanced products.
//!
//! For example, `a + b·x + c·x² + d·x³ = (a + b·x) + (c + d·x)·x²`.

use alloc::vec::Vec;

/// `Σ values[i]·x^i`. Each level pairs neighbours and squares x. `mul_add(a, x, b)` is `a·x + b`,
/// and the default value is zero.
pub fn evaluate<V: Default, E>(
    mut values: Vec<V>,
    mut x: V,
    mut mul_add: impl FnMut(&V, &V, V) -> Result<V, E>,
) -> Result<V, E> {
    while values.len() > 1 {
        let mut level = values.into_iter();
        values = Vec::with_capacity(level.len().div_ceil(2));
        while let Some(low) = level.next() {
            values.push(match level.next() {
                Some(high) => mul_add(&high, &x, low)?,
                None => low,
            });
        }
        if values.len() > 1 {
            x = mul_add(&x, &x, V::default())?;
        }
    }
    Ok(values.pop().unwrap_or_default())
}

/// The length, at most `longest`, of the pieces that cut `total` into nearly a power of two of
/// them. Every level of [`evaluate`] then pairs values of about the same length.
pub fn piece_length(total: usize, longest: usize) -> usize {
    let pieces = total.div_ceil(longest).next_power_of_two();
    total.div_ceil(pieces).max(1)
}
