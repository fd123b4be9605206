//! The table of a function's forward differences.

use crate::error::Result;

/// Turns the values `f(0), f(1), …` into `f(0), Δf(0), Δ²f(0), …`, where `subtract` takes its second
/// number from its first.
pub fn to_differences<T>(
    table: &mut [T],
    mut subtract: impl FnMut(&mut T, &T) -> Result<()>,
) -> Result<()> {
    // After the pass for an order j, each entry i ≥ j holds Δ^j f(i − j).
    for order in 1..table.len() {
        for i in (order..table.len()).rev() {
            let (before, after) = table.split_at_mut(i);
            subtract(&mut after[0], &before[i - 1])?;
        }
    }
    Ok(())
}
