//! An odd modulus of a few words, by Montgomery's product, with no allocation.
//!
//! It serves moduli of 65 to 512 bits on 64-bit targets, where a `BigUint` would spend most of its
//! time allocating and dividing. N is 2, 4 or 8, since every task is compiled once for each.

use num_bigint::{BigInt, BigUint};

use super::traits::{Arithmetic, Ring, one_number};
use crate::error::Result;
use crate::target::SHORT_PRODUCTS;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::word::horner::{from_words, mul_add};
use crate::tuned::arith::word::inverse::inverse_modulo_word_size;

/// The N that serves for q, if any does.
#[inline]
pub fn length(q: &BigUint) -> Option<u64> {
    let is_served = !SHORT_PRODUCTS && q.bit(0) && (65..=512).contains(&q.bits());
    is_served.then(|| q.bits().div_ceil(64).next_power_of_two())
}

/// q, with `−1/q` modulo 2^64 and R² modulo q, for `R = 2^(64·N)`.
pub struct MultiwordRing<const N: usize> {
    q: [u64; N],
    minus_q_inverse: u64,
    r_squared: LiftedWords<N>,
}

/// x·R modulo q, lowest word first.
#[derive(Clone, Copy)]
pub struct LiftedWords<const N: usize>([u64; N]);

/// The lowest N words of x.
fn words<const N: usize>(x: &BigUint) -> [u64; N] {
    let mut words = [0; N];
    for (word, digit) in words.iter_mut().zip(x.iter_u64_digits()) {
        *word = digit;
    }
    words
}

/// `a − b`, and whether it borrows.
#[inline(always)]
fn difference<const N: usize>(mut a: [u64; N], b: &[u64; N]) -> ([u64; N], bool) {
    let mut borrow = false;
    for (a, &b) in a.iter_mut().zip(b) {
        let wide = u128::from(*a).wrapping_sub(u128::from(b) + u128::from(borrow));
        *a = wide as u64;
        borrow = wide >> 64 != 0;
    }
    (a, borrow)
}

/// `a + b` if `mask` is all ones, or a if it is 0, and whether that carries. It takes no branch.
#[inline(always)]
fn sum<const N: usize>(mut a: [u64; N], b: &[u64; N], mask: u64) -> ([u64; N], bool) {
    let mut carry = false;
    for (a, &b) in a.iter_mut().zip(b) {
        let wide = u128::from(*a) + u128::from(b & mask) + u128::from(carry);
        *a = wide as u64;
        carry = wide >> 64 != 0;
    }
    (a, carry)
}

impl<const N: usize> MultiwordRing<N> {
    pub fn new(q: &BigUint) -> Self {
        let r_squared = LiftedWords(words(&((BigUint::ONE << (128 * N)) % q)));
        Self {
            q: words(q),
            minus_q_inverse: inverse_modulo_word_size(words::<1>(q)[0]).wrapping_neg(),
            r_squared,
        }
    }

    /// A number below 2q, with its carry, brought below q.
    #[inline(always)]
    fn reduce_once(&self, x: [u64; N], carry: bool) -> LiftedWords<N> {
        let (less_q, borrow) = difference(x, &self.q);
        self.add_q_if(less_q, borrow & !carry)
    }

    #[inline(always)]
    fn add_q_if(&self, x: [u64; N], is_negative: bool) -> LiftedWords<N> {
        let mask = u64::from(is_negative).wrapping_neg();
        LiftedWords(sum(x, &self.q, mask).0)
    }
}

impl<const N: usize> Arithmetic for MultiwordRing<N> {
    type Element = LiftedWords<N>;

    one_number!();

    const IS_INLINE: bool = false;

    fn small(&self, x: u64) -> LiftedWords<N> {
        let mut plain = [0; N];
        plain[0] = x;
        self.mul_cold(&self.r_squared, &LiftedWords(plain))
    }

    fn element(&self, x: &BigInt, cx: &mut Context) -> Result<LiftedWords<N>> {
        let residue = cx.residue(x, &self.modulus())?;
        Ok(self.mul_cold(&self.r_squared, &LiftedWords(words(&residue))))
    }

    #[inline]
    fn add(&self, a: &LiftedWords<N>, b: &LiftedWords<N>) -> LiftedWords<N> {
        let (x, carry) = sum(a.0, &b.0, u64::MAX);
        self.reduce_once(x, carry)
    }

    #[inline]
    fn sub(&self, a: &LiftedWords<N>, b: &LiftedWords<N>) -> LiftedWords<N> {
        let (x, borrow) = difference(a.0, &b.0);
        self.add_q_if(x, borrow)
    }

    /// For each word of b: add its multiple of a, add the multiple of q that clears the low word,
    /// and drop that word. With a below q, the total stays below 2q, since
    /// `(2q + (2^64 − 1)·2q)/2^64 = 2q`.
    #[inline(always)]
    fn mul(&self, a: &LiftedWords<N>, b: &LiftedWords<N>) -> LiftedWords<N> {
        let mut total = [0; N];
        let mut overflow = false;
        for &word in &b.0 {
            let (low, mut carry) = mul_add(a.0[0], word, total[0], 0);
            let k = low.wrapping_mul(self.minus_q_inverse);
            let mut q_carry = mul_add(self.q[0], k, low, 0).1;
            for i in 1..N {
                let partial;
                (partial, carry) = mul_add(a.0[i], word, total[i], carry);
                (total[i - 1], q_carry) = mul_add(self.q[i], k, partial, q_carry);
            }
            let last = u128::from(carry) + u128::from(q_carry) + u128::from(overflow);
            total[N - 1] = last as u64;
            overflow = last >> 64 != 0;
        }
        self.reduce_once(total, overflow)
    }
}

impl<const N: usize> Ring for MultiwordRing<N> {
    fn modulus(&self) -> BigUint {
        from_words(&self.q)
    }

    fn value(&self, a: &LiftedWords<N>) -> BigUint {
        from_words(&self.mul_cold(a, &LiftedWords(words(&BigUint::ONE))).0)
    }
}
