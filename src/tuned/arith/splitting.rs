//! Binary splitting: joining many short things in a balanced tree, so that the long products have
//! factors of about the same length.

use core::ops::Range;

use crate::error::Result;

/// Makes a `single` for each index, and `join`s them in order. There must be an index.
///
/// Both work on `host`, which is whatever does the arithmetic.
pub fn split<Host, T>(
    indices: Range<u64>,
    host: &mut Host,
    single: &dyn Fn(&mut Host, u64) -> Result<T>,
    join: &dyn Fn(&mut Host, T, T) -> Result<T>,
) -> Result<T> {
    let Range { start, end } = indices;
    if end - start == 1 {
        return single(host, start);
    }
    let middle = start.midpoint(end);
    let earlier = split(start..middle, host, single, join)?;
    let later = split(middle..end, host, single, join)?;
    join(host, earlier, later)
}
