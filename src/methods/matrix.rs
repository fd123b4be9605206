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

type TriangularMatrix<T> = Vec<Vec<Int<T>>>;

pub fn sum<T: Integer>(
    m: u32,
    _row: &ScaledRow<T>,
    n: &Int<T>,
    meter: &mut Meter,
) -> Result<Int<T>> {
    // The last row of A is row m again, and then the 1 that carries S_m(i) over.
    let mut a: TriangularMatrix<T> = (0..=m).chain([m]).map(|r| binomials(r.into())).collect();
    a[m as usize + 1].push(1.into());
    let mut v = vec![Int::from(0); a.len()];
    v[0] = 1.into();

    // For bit i of n, the matrix is A^(2^i).
    let bits = binary_digits(n)?;
    let squarings = bits.len() as u64 - 1;
    for (i, &bit) in (0..).zip(&bits) {
        if i > 0 {
            a = square(&a, i - 1, squarings, meter)?;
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

/// The square of a matrix. The meter is told that `done` of all the `squarings` came before it.
fn square<T: Integer>(
    a: &TriangularMatrix<T>,
    done: u64,
    squarings: u64,
    meter: &mut Meter,
) -> Result<TriangularMatrix<T>> {
    let size = a.len() as u64;
    let mut square = Vec::new();
    for (r, row) in a.iter().enumerate() {
        meter.reach(done * size + r as u64, squarings * size, 2)?;
        let entries = (0..=r).map(|c| {
            // Column c is zero above the diagonal.
            let column = a[c..].iter().map(|lower_row| &lower_row[c]);
            dot(&row[c..], column, meter)
        });
        let entries = entries.collect::<Result<Vec<_>>>()?;
        check(&entries)?;
        square.push(entries);
    }
    Ok(square)
}

fn dot<'a, T: Integer>(
    row: &[Int<T>],
    column: impl Iterator<Item = &'a Int<T>>,
    meter: &mut Meter,
) -> Result<Int<T>> {
    let mut total = Int::from(0);
    for (i, (a, b)) in row.iter().zip(column).enumerate() {
        meter.ask_at(i)?;
        total += &(a * b);
    }
    Ok(total)
}

/// The bits that an entry gains with each step from the diagonal, beyond the length of n. They are
/// those of its binomial coefficient.
const BINOMIAL_GROWTH: f64 = 2.0;

/// Setting up an entry, in steps of a dot product.
const SETUP_STEPS: f64 = 4.0;

pub fn cost(size: SumSize) -> MethodCosts {
    let entries = (size.m + 3.0) * (size.m + 3.0) / 2.0;
    // The average entry is m/3 from the diagonal, which is also the length of its dot product.
    let distance = size.m / 3.0;
    let entry_bits = distance * (size.log_n + BINOMIAL_GROWTH);
    let factor_bits = entry_bits / 2.0;
    let step = classical::product(GROWING_SHARE * factor_bits, factor_bits)
        + 2.0 * classical::pass(factor_bits);
    // Each bit of n takes a squaring, and a product with the vector.
    let steps_per_entry = distance * size.log_n + size.log_n + SETUP_STEPS;
    let sum = Cost {
        work: entries * steps_per_entry * step,
        // A matrix and its square are held together.
        memory: 2.0 * entries * (entry_bits + NUMBER_BITS),
    };
    MethodCosts {
        coefficients: Cost::default(),
        sum,
    }
}
