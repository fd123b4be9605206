//! Stirling, central factorial and Eulerian numbers. Each row is built in place from the one
//! before.
//!
//! Column k needs no column to its right, so each function stops at a `last` column.

use alloc::{vec, vec::Vec};

use super::check;
use crate::arith::classical;
use crate::arith::logarithm::log2;
use crate::error::Result;
use crate::integer::{Int, Integer};
use crate::job::meter::{Cost, Meter};
use crate::job::prices::{GROWING_SHARE, NUMBER_BITS};

/// Stirling numbers of the second kind: `s(m,k) = k·s(m−1,k) + s(m−1,k−1)`, with `s(0,0) = 1`.
pub fn stirling<T: Integer>(m: u32, last: u32, meter: &mut Meter) -> Result<Vec<Int<T>>> {
    weighted_triangle(m, last, |k| k, meter)
}

/// Central factorial numbers T(2h, 2k): `c(h,k) = k²·c(h−1,k) + c(h−1,k−1)`, with `c(0,0) = 1`.
pub fn central_factorial<T: Integer>(h: u32, last: u32, meter: &mut Meter) -> Result<Vec<Int<T>>> {
    weighted_triangle(h, last, |k| k * k, meter)
}

/// The last row of `t(r,k) = weight(k)·t(r−1,k) + t(r−1,k−1)`, with `t(0,0) = 1`.
fn weighted_triangle<T: Integer>(
    rows: u32,
    last: u32,
    weight: fn(u64) -> u64,
    meter: &mut Meter,
) -> Result<Vec<Int<T>>> {
    let mut row = vec![Int::from(1)];
    // The work so far grows as r³ while the rows lengthen, and as r² once they are cut short.
    let growth = if last < rows / 2 { 2 } else { 3 };
    for r in 1..=rows {
        meter.reach(r.into(), rows.into(), growth)?;
        if r <= last {
            row.push(0.into());
        }
        for k in (1..row.len()).rev() {
            meter.ask_at(k)?;
            let (left, right) = row.split_at_mut(k);
            right[0] *= weight(k as u64);
            right[0] += &left[k - 1];
        }
        row[0] = 0.into();
        check(&row)?;
    }
    Ok(row)
}

/// Eulerian numbers: `a(m,k) = (k+1)·a(m−1,k) + (m−k)·a(m−1,k−1)`, with `a(m,0) = 1`, for k < m.
pub fn eulerian<T: Integer>(m: u32, last: u32, meter: &mut Meter) -> Result<Vec<Int<T>>> {
    let m = u64::from(m);
    let last = u64::from(last);
    let growth = if last < m / 4 { 2 } else { 3 };

    // Only the left half of each row is kept, since a(m,k) = a(m, m−1−k).
    let mut row = vec![Int::from(1)];
    for r in 2..=m {
        meter.reach(r, m, growth)?;
        // An odd row has a new middle entry, and the two entries above that one are equal.
        if r % 2 == 1 && r / 2 <= last {
            row.push(row[row.len() - 1].clone());
        }
        for k in (1..row.len()).rev() {
            meter.ask_at(k)?;
            let from_left = &row[k - 1] * (r - k as u64);
            row[k] *= k as u64 + 1;
            row[k] += from_left;
        }
        check(&row)?;
    }

    // The right half mirrors the left.
    for k in row.len() as u64..m.min(last + 1) {
        meter.ask_at(k as usize)?;
        row.push(row[(m - 1 - k) as usize].clone());
    }
    Ok(row)
}

/// A triangle `t(r,k) = a·t(r−1,k) + b·t(r−1,k−1)` with `t(0,0) = 1`, as its a and b at r and k.
pub type Triangle = fn(u64, u64) -> [u64; 2];

pub const STIRLING: Triangle = |_, k| [k, 1];
pub const CENTRAL_FACTORIAL: Triangle = |_, k| [k * k, 1];
/// With k counted from 1.
pub const EULERIAN: Triangle = |r, k| [k, r + 1 - k];

/// The row from k = 0 to `last`, if it fits machine words. This is a [tiny job](crate::job::tiny).
#[inline]
pub fn row_in_words(triangle: Triangle, last: u32) -> Option<Vec<u64>> {
    /// No later row of any triangle fits.
    const LAST_IN_WORDS: u32 = 26;

    let mut row = (last <= LAST_IN_WORDS).then(|| vec![0u64; last as usize + 1])?;
    row[0] = 1;
    for r in 1..row.len() {
        for k in (1..=r).rev() {
            let [a, b] = triangle(r as u64, k as u64);
            row[k] = (a.checked_mul(row[k])?).checked_add(b.checked_mul(row[k - 1])?)?;
        }
        row[0] = 0;
    }
    Some(row)
}

pub fn stirling_cost(m: f64, last: f64) -> Cost {
    weighted_cost(m, last, 1.0)
}

pub fn central_factorial_cost(h: f64, last: f64) -> Cost {
    weighted_cost(h, last, 2.0)
}

/// With weights `k^degree`, entry (r, k) is about `k^(degree·(r−k))`.
fn weighted_cost(rows: f64, last: f64, degree: f64) -> Cost {
    let last = last.min(rows);
    let bits_per_row = degree * average_log2(last);
    // Column k is in `rows − k` of the rows, and grows in each of them.
    let column_height = rows - last / 2.0;
    // This is about the average of r − k over the whole triangle.
    let average_height = rows / 2.0 - last / 6.0;
    let step = classical::scale_and_add(average_height * bits_per_row);
    Cost {
        work: (last + 1.0) * column_height * step,
        memory: last * (column_height * bits_per_row + NUMBER_BITS),
    }
}

/// About the average of log2(k) for k from 1 to `last`.
pub fn average_log2(last: f64) -> f64 {
    (log2(last) - 1.0).max(log2(last) / 2.0)
}

/// Entry (r, k) is about `(k+1)^r`.
pub fn eulerian_cost(m: f64, last: f64) -> Cost {
    let columns = last.min(m / 2.0);
    // The middle column stands for them all, and each step scales two entries.
    let bits = m * log2(columns / 2.0 + 1.0);
    let step = 2.0 * classical::scale_and_add(GROWING_SHARE * bits);
    Cost {
        work: (columns + 1.0) * (m - columns) * step,
        memory: last.min(m) * (bits + NUMBER_BITS),
    }
}
