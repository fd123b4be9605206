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
    let m = m as usize;
    let bits = binary_digits(n)?;
    let all_passes = (bits.len() as u64 - 1) * m as u64;

    // r is the leading bits of n. It begins as 1, and S_k(1) = 1.
    let mut r = Int::from(1);
    let mut sums = vec![Int::from(1); m + 1];
    for (done, &bit) in (0..).zip(bits.iter().rev().skip(1)) {
        // The sum over i comes by Pascal's rule: each pass adds r times the entry before.
        let mut upper_halves = sums.clone();
        for pass in 1..=m {
            meter.reach(done * m as u64 + pass as u64, all_passes, 2)?;
            for k in (pass..=m).rev() {
                meter.ask_at(k)?;
                let from_left = &upper_halves[k - 1] * &r;
                upper_halves[k] += from_left;
            }
        }
        for (sum, upper_half) in sums.iter_mut().zip(upper_halves) {
            *sum += upper_half;
        }
        r *= 2;

        // A bit of one adds one more term to each sum.
        if bit {
            r += 1;
            let mut power = Int::from(1);
            for (k, sum) in sums.iter_mut().enumerate() {
                meter.ask_at(k)?;
                *sum += &power;
                power *= &r;
            }
        }
        check(&sums)?;
    }
    Ok(sums.swap_remove(m))
}

/// The average length of an entry, over all k and all r, as a share of the result's.
const ENTRY_SHARE: f64 = 1.0 / 3.0;

pub fn cost(size: SumSize) -> MethodCosts {
    let entry_bits = ENTRY_SHARE * size.bits();
    let step = classical::product(entry_bits, GROWING_SHARE * size.log_n)
        + 2.0 * classical::pass(entry_bits);
    // For each bit of n, an entry takes m/2 steps of Pascal's rule on average, and two more.
    let steps_per_entry = size.m / 2.0 * size.log_n + 2.0 * size.log_n + 1.0;
    let sum = Cost {
        work: (size.m + 1.0) * steps_per_entry * step,
        // There are two rows, whose entries end up half as long as the result on average.
        memory: size.m * (size.bits() + 2.0 * NUMBER_BITS),
    };
    MethodCosts {
        coefficients: Cost::default(),
        sum,
    }
}
