//! A matrix power. The vector `v(i) = (1, i, …, i^m, S_m(i))` obeys `v(i+1) = A·v(i)`, because
//!
//! ```text
//! (i+1)^r  =          Σ_c C(r,c)·i^c
//! S_m(i+1) = S_m(i) + Σ_c C(m,c)·i^c
//! ```
//!
//! So `v(n) = A^n·(1, 0, …, 0)`, and squaring takes O(m³ log n) operations.
//! A is lower triangular, and each row is stored up to its diagonal.

pub use super::prelude::no_coefficients as coefficients;
use super::prelude::*;
use crate::numbers::{binomials, check};

type Matrix<T> = Vec<Vec<Int<T>>>;

pub fn sum<T: Integer>(
    m: u32,
    _row: &ScaledRow<T>,
    n: &Int<T>,
    meter: &mut Meter,
) -> Result<Int<T>> {
    let mut a: Matrix<T> = (0..=m).chain([m]).map(|r| binomials(r.into())).collect();
    a[m as usize + 1].push(1.into());
    let mut v = vec![Int::from(0); a.len()];
    v[0] = 1.into();

    let (bits, size) = (binary_digits(n)?, a.len() as u64);
    for (i, &bit) in bits.iter().enumerate() {
        if i > 0 {
            let mut square = Matrix::new();
            for (r, row) in a.iter().enumerate() {
                meter.reach(
                    (i as u64 - 1) * size + r as u64,
                    (bits.len() as u64 - 1) * size,
                    2,
                )?;
                let entries =
                    (0..=r).map(|c| dot(&row[c..], a[c..].iter().map(|below| &below[c]), meter));
                square.push(entries.collect::<Result<_>>()?);
                check(&square[r])?;
            }
            a = square;
        }
        if bit {
            v = a
                .iter()
                .map(|row| dot(row, v.iter(), meter))
                .collect::<Result<_>>()?;
        }
    }
    Ok(v.swap_remove(m as usize + 1))
}

fn dot<'a, T: Integer>(
    row: &[Int<T>],
    column: impl Iterator<Item = &'a Int<T>>,
    meter: &mut Meter,
) -> Result<Int<T>> {
    let mut pairs = row.iter().zip(column).enumerate();
    pairs.try_fold(Int::from(0), |total, (i, (a, b))| {
        meter.ask_at(i).map(|()| total + a * b)
    })
}

pub fn cost(size: SumSize) -> MethodCosts {
    let (entries, entry) = (
        (size.m + 3.0) * (size.m + 3.0) / 2.0,
        size.m * (size.log_n + 2.0) / 3.0,
    );
    let step = classical::product(entry * GROWING_SHARE / 2.0, entry / 2.0)
        + 2.0 * classical::pass(entry / 2.0);
    let work = entries * (size.m / 3.0 * size.log_n + size.log_n + 4.0) * step;
    MethodCosts {
        coefficients: Cost::default(),
        sum: Cost {
            work,
            memory: 2.0 * entries * (entry + NUMBER_BITS),
        },
    }
}
