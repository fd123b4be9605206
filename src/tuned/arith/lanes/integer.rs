//! Lanes of integers, for any processor. Their product is Montgomery's, or else takes its quotient
//! from doubles and needs only the low halves of products.

use core::array::from_fn;
use core::hint::black_box;

use super::constants::{MODULUS_BITS, nearest_integer};
use super::contract::{Cpu, Lanes};
use crate::target::SIMD128;
use crate::tuned::arith::word::inverse::inverse_modulo_word_size;

/// Any processor. `BY_DOUBLES` is for one that is slow to give the high half of a product.
#[derive(Clone, Copy)]
pub struct AnyCpu<const BY_DOUBLES: bool>;

impl<const BY_DOUBLES: bool> Cpu for AnyCpu<BY_DOUBLES> {
    type Wide = IntegerLanes<BY_DOUBLES>;

    type Narrow = IntegerLanes<BY_DOUBLES>;

    fn narrow(self, moduli: &[u64]) -> Self::Narrow {
        IntegerLanes::new(moduli)
    }

    fn wide(self, moduli: &[u64]) -> Self::Wide {
        IntegerLanes::new(moduli)
    }
}

/// Independent moduli are interleaved so that one product need not wait for the last.
const WIDTH: usize = 4;

type IntegerVector = [i64; WIDTH];

/// Moduli p, with 1/p modulo R and R² modulo p, for R = 2^64. By doubles, R is 1.
#[derive(Clone, Copy)]
pub struct IntegerLanes<const BY_DOUBLES: bool> {
    p: IntegerVector,
    p_inverse: IntegerVector,
    r_squared: IntegerVector,
    p_double: [f64; WIDTH],
}

impl<const BY_DOUBLES: bool> IntegerLanes<BY_DOUBLES> {
    fn new(moduli: &[u64]) -> Self {
        Self {
            p: from_fn(|i| moduli[i] as i64),
            p_inverse: from_fn(|i| inverse_modulo_word_size(moduli[i]) as i64),
            r_squared: from_fn(|i| (u128::MAX % u128::from(moduli[i])) as i64 + 1),
            p_double: from_fn(|i| moduli[i] as f64),
        }
    }

    /// With k ≡ ab/p (mod R) and |k| ≤ R/2, the low words of ab and kp are equal. The difference
    /// of their high words is then (ab − kp)/R exactly, which is at most p/2 + |ab|/R.
    #[inline(always)]
    fn montgomery(&self, i: usize, a: i64, b: i64) -> i64 {
        let ab = i128::from(a) * i128::from(b);
        let k = (ab as i64).wrapping_mul(self.p_inverse[i]);
        (ab >> 64) as i64 - ((i128::from(k) * i128::from(self.p[i])) >> 64) as i64
    }

    /// a, b and p are exact as doubles. b/p, which a loop can keep, and its product by a each round
    /// by at most 2^-53. So the quotient is within 2^-52·(1 + 2^-54)·|ab|/p of ab/p, and below 2^51.
    /// With k the integer nearest to it, |ab − kp| ≤ p/2 + |ab|/(8p). That fits a word, so the low
    /// halves of the two products give it exactly.
    #[inline(always)]
    fn by_doubles(&self, i: usize, a: i64, b: i64) -> i64 {
        let k = nearest_integer(a as f64 * (b as f64 / self.p_double[i]));
        let product = a.wrapping_mul(b).wrapping_sub(k.wrapping_mul(self.p[i]));
        // simd128 converts and multiplies words more slowly in vectors than one by one, so this
        // keeps the compiler from pairing the lanes.
        if SIMD128 { black_box(product) } else { product }
    }
}

impl<const BY_DOUBLES: bool> Lanes for IntegerLanes<BY_DOUBLES> {
    type Vector = IntegerVector;

    type Scalar = i64;

    const WIDTH: usize = WIDTH;

    const PRODUCT_PRICE: f64 = crate::tuned::prices::INTEGER_PRODUCT;

    #[inline(always)]
    fn enter<R>(&self, body: impl FnOnce() -> R) -> R {
        body()
    }

    #[inline(always)]
    fn scalar(value: i64) -> i64 {
        value
    }

    #[inline(always)]
    fn load(&self, value: impl Fn(usize) -> i64) -> IntegerVector {
        from_fn(value)
    }

    #[inline(always)]
    fn unload(&self, a: &IntegerVector, lane: usize) -> i64 {
        a[lane]
    }

    #[inline(always)]
    fn lane(&self, a: &IntegerVector, lane: usize) -> i64 {
        a[lane]
    }

    #[inline(always)]
    fn lift(&self, a: IntegerVector) -> IntegerVector {
        if BY_DOUBLES {
            a
        } else {
            self.mul(a, self.r_squared)
        }
    }

    #[inline(always)]
    fn add(&self, a: IntegerVector, b: IntegerVector) -> IntegerVector {
        from_fn(|i| a[i] + b[i])
    }

    #[inline(always)]
    fn sub(&self, a: IntegerVector, b: IntegerVector) -> IntegerVector {
        from_fn(|i| a[i] - b[i])
    }

    #[inline(always)]
    fn where_within<const SIGNED: bool>(
        &self,
        x: IntegerVector,
        reach: IntegerVector,
        y: IntegerVector,
    ) -> IntegerVector {
        from_fn(|i| {
            // Products stand in for branches, which would be mispredicted.
            let sign = if SIGNED { x[i] >> 63 | 1 } else { 1 };
            i64::from(x[i].abs() <= reach[i]) * (sign * y[i])
        })
    }

    #[inline(always)]
    fn mul(&self, a: IntegerVector, b: IntegerVector) -> IntegerVector {
        let wide =
            |x: IntegerVector, y: IntegerVector, i: usize| i128::from(x[i]) * i128::from(y[i]);
        debug_assert!(
            (0..WIDTH).all(|i| wide(a, b, i).abs() <= 4 * wide(self.p, self.p, i)),
            "a product is over 4p²"
        );
        let mut product = [0; WIDTH];
        for i in 0..WIDTH {
            product[i] = if BY_DOUBLES {
                self.by_doubles(i, a[i], b[i])
            } else {
                self.montgomery(i, a[i], b[i])
            };
        }
        product
    }

    /// With k the integer nearest to a/2^49, |a − kp| ≤ 2^48 + |k|·(2^49 − p) ≤ 2^48 + 9·2^39 <
    /// 0.51p.
    #[inline(always)]
    fn reduce(&self, a: IntegerVector) -> IntegerVector {
        debug_assert!(
            (0..WIDTH).all(|i| a[i].abs() <= 8 * self.p[i]),
            "a residue is over 8p"
        );
        from_fn(|i| {
            let k = (a[i] + (1 << (MODULUS_BITS - 1))) >> MODULUS_BITS;
            a[i] - k * self.p[i]
        })
    }

    /// Each term goes through at most ten roundings, so the quotient is off by under
    /// `1/2 + 10·3·2^(49−53) < 3`. The remainder then fits a word, so the low halves give it.
    #[inline(always)]
    fn divide_sum(
        &self,
        a: &[IntegerVector; 8],
        b: &[IntegerVector; 8],
        divisor: i64,
    ) -> (IntegerVector, IntegerVector) {
        let mut quotient = [0; WIDTH];
        let mut remainder = [0i64; WIDTH];
        for i in 0..WIDTH {
            let mut rounded = -0.0;
            for (a, b) in a.iter().zip(b) {
                rounded += a[i] as f64 * b[i] as f64;
                remainder[i] = remainder[i].wrapping_add(a[i].wrapping_mul(b[i]));
            }
            quotient[i] = nearest_integer(rounded * (1.0 / divisor as f64));
            remainder[i] = remainder[i].wrapping_sub(quotient[i].wrapping_mul(divisor));
            debug_assert!(remainder[i].abs() < 3 * divisor);
        }
        (quotient, remainder)
    }

    /// Euclid's algorithm, keeping `r ≡ t·a` and `next_r ≡ next_t·a`.
    fn inverse(&self, a: IntegerVector) -> IntegerVector {
        from_fn(|i| {
            let mut r = self.p[i] as u64;
            let mut next_r = a[i].unsigned_abs();
            let mut t = 0;
            let mut next_t = a[i].signum();
            while next_r != 0 {
                let quotient = (r / next_r) as i64;
                (r, next_r) = (next_r, r % next_r);
                (t, next_t) = (next_t, t - quotient * next_t);
            }
            t
        })
    }
}
