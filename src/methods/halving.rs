//! Divide and conquer. `S_0` to `S_m` are carried together along the bits of n, in O(m² log n)
//! operations:
//!
//! ```text
//! S_k(2r)   = S_k(r) + Σ_(i=0..k) C(k,i)·r^(k−i)·S_i(r)
//! S_k(2r+1) = S_k(2r) + (2r+1)^k
//! ```

pub use super::prelude::no_coefficients as coefficients;
use super::prelude::*;
use crate::numbers::check;

pub fn sum<T: Integer>(
    m: u32,
    _row: &ScaledRow<T>,
    n: &Int<T>,
    meter: &mut Meter,
) -> Result<Int<T>> {
    let (m, bits) = (m as usize, binary_digits(n)?);
    // n begins with a one, and S_k(1) = 1.
    let (mut r, mut s) = (Int::from(1), vec![Int::from(1); m + 1]);
    for (done, &bit) in (0..).zip(bits.iter().rev().skip(1)) {
        // The sum over i, by Pascal's rule: each pass adds r times the entry before.
        let mut upper_half = s.clone();
        for pass in 1..=m {
            meter.reach(
                done * m as u64 + pass as u64,
                (bits.len() as u64 - 1) * m as u64,
                2,
            )?;
            for k in (pass..=m).rev() {
                meter.ask_at(k)?;
                let from_left = &upper_half[k - 1] * &r;
                upper_half[k] += from_left;
            }
        }
        s.iter_mut()
            .zip(upper_half)
            .for_each(|(lower_half, upper_half)| *lower_half += upper_half);
        r *= 2;
        if bit {
            r += 1;
            let mut power = Int::from(1);
            for (k, s_k) in s.iter_mut().enumerate() {
                meter.ask_at(k)?;
                *s_k += &power;
                power *= &r;
            }
        }
        check(&s)?;
    }
    Ok(s.swap_remove(m))
}

pub fn cost(size: SumSize) -> MethodCosts {
    let entry = size.bits() / 3.0;
    let step = classical::product(entry, GROWING_SHARE * size.log_n) + 2.0 * classical::pass(entry);
    let work = (size.m + 1.0) * (size.m / 2.0 * size.log_n + 2.0 * size.log_n + 1.0) * step;
    MethodCosts {
        coefficients: Cost::default(),
        sum: Cost {
            work,
            memory: size.m * (size.bits() + 2.0 * NUMBER_BITS),
        },
    }
}
