//! An odd modulus of a few words, by Montgomery's product, with no allocation.

use num_bigint::{BigInt, BigUint};

use super::{Arithmetic, Ring, one_number};
use crate::arith::long::context::Context;
use crate::arith::word::horner::from_words;
use crate::arith::word::inverse::inverse_modulo_word_size;
use crate::error::Result;
use crate::target::SHORT_PRODUCTS;

/// The N that serves for q, if any does.
#[inline]
pub fn length(q: &BigUint) -> Option<u64> {
    (!SHORT_PRODUCTS && q.bit(0) && (65..=512).contains(&q.bits()))
        .then(|| q.bits().div_ceil(64).next_power_of_two())
}

/// q, with `−1/q` modulo 2^64 and R² modulo q, for `R = 2^(64·N)`.
pub struct Words<const N: usize> {
    q: [u64; N],
    q_inverse: u64,
    r_squared: Lifted<N>,
}

/// x·R modulo q, lowest word first.
#[derive(Clone, Copy)]
pub struct Lifted<const N: usize>([u64; N]);

fn words<const N: usize>(x: &BigUint) -> [u64; N] {
    let mut words = [0; N];
    words
        .iter_mut()
        .zip(x.iter_u64_digits())
        .for_each(|(word, digit)| *word = digit);
    words
}

/// `a − b`, and whether it borrows.
#[inline(always)]
fn difference<const N: usize>(mut a: [u64; N], b: &[u64; N]) -> ([u64; N], bool) {
    let mut borrow = false;
    for (a, &b) in a.iter_mut().zip(b) {
        let wide = u128::from(*a).wrapping_sub(u128::from(b) + u128::from(borrow));
        (*a, borrow) = (wide as u64, wide >> 64 != 0);
    }
    (a, borrow)
}

/// `a + b` in the bits of `mask`, and whether it carries.
#[inline(always)]
fn sum<const N: usize>(mut a: [u64; N], b: &[u64; N], mask: u64) -> ([u64; N], bool) {
    let mut carry = false;
    for (a, &b) in a.iter_mut().zip(b) {
        let wide = u128::from(*a) + u128::from(b & mask) + u128::from(carry);
        (*a, carry) = (wide as u64, wide >> 64 != 0);
    }
    (a, carry)
}

/// The two words of `a·b + c + d`.
#[inline(always)]
fn mul_add(a: u64, b: u64, c: u64, d: u64) -> (u64, u64) {
    let wide = u128::from(a) * u128::from(b) + u128::from(c) + u128::from(d);
    (wide as u64, (wide >> 64) as u64)
}

impl<const N: usize> Words<N> {
    pub fn new(q: &BigUint) -> Self {
        let r_squared = Lifted(words(&((BigUint::ONE << (128 * N)) % q)));
        Self {
            q: words(q),
            q_inverse: inverse_modulo_word_size(words::<1>(q)[0]).wrapping_neg(),
            r_squared,
        }
    }

    /// A number below 2q, with its carry, brought below q.
    #[inline(always)]
    fn settle(&self, (x, carry): ([u64; N], bool)) -> Lifted<N> {
        let (less, borrow) = difference(x, &self.q);
        Lifted(sum(less, &self.q, u64::from(borrow & !carry).wrapping_neg()).0)
    }
}

impl<const N: usize> Arithmetic for Words<N> {
    type Element = Lifted<N>;

    one_number!();

    const IS_INLINE: bool = false;

    fn small(&self, x: u64) -> Lifted<N> {
        let mut plain = [0; N];
        plain[0] = x;
        self.mul(&self.r_squared, &Lifted(plain))
    }

    fn element(&self, x: &BigInt, cx: &mut Context) -> Result<Lifted<N>> {
        Ok(self.mul(
            &self.r_squared,
            &Lifted(words(&cx.residue(x, &self.modulus())?)),
        ))
    }

    #[inline]
    fn add(&self, a: &Lifted<N>, b: &Lifted<N>) -> Lifted<N> {
        self.settle(sum(a.0, &b.0, u64::MAX))
    }

    #[inline]
    fn sub(&self, a: &Lifted<N>, b: &Lifted<N>) -> Lifted<N> {
        let (x, borrow) = difference(a.0, &b.0);
        Lifted(sum(x, &self.q, u64::from(borrow).wrapping_neg()).0)
    }

    /// For each word of b: add its multiple of a, add the multiple of q that clears the low word,
    /// and drop that word. With a below q, the total stays below 2q, since
    /// `(2q + (2^64 − 1)·2q)/2^64 = 2q`.
    fn mul(&self, a: &Lifted<N>, b: &Lifted<N>) -> Lifted<N> {
        let (mut total, mut top) = ([0; N], false);
        for &word in &b.0 {
            let (low, mut carry) = mul_add(a.0[0], word, total[0], 0);
            let k = low.wrapping_mul(self.q_inverse);
            let mut other = mul_add(self.q[0], k, low, 0).1;
            for i in 1..N {
                let partial;
                (partial, carry) = mul_add(a.0[i], word, total[i], carry);
                (total[i - 1], other) = mul_add(self.q[i], k, partial, other);
            }
            let last = u128::from(carry) + u128::from(other) + u128::from(top);
            (total[N - 1], top) = (last as u64, last >> 64 != 0);
        }
        self.settle((total, top))
    }
}

impl<const N: usize> Ring for Words<N> {
    fn modulus(&self) -> BigUint {
        from_words(&self.q)
    }

    fn value(&self, a: &Lifted<N>) -> BigUint {
        from_words(&self.mul(a, &Lifted(words(&BigUint::ONE))).0)
    }
}
