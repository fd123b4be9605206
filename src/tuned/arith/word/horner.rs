//! Horner's rule on bare words. A step on short numbers would otherwise be mostly allocation.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::Zero;

/// A sign and a magnitude, lowest word first, with no zero on top.
#[derive(Clone, Default)]
pub struct SignedWords {
    negative: bool,
    words: Vec<u64>,
}

impl SignedWords {
    pub fn from_big(x: &BigInt) -> Self {
        Self {
            negative: x.sign() == Sign::Minus,
            words: x.magnitude().to_u64_digits(),
        }
    }

    /// `a·b`, with this sign.
    pub fn product(negative: bool, a: &[u64], b: &[u64]) -> Self {
        let mut words = Vec::new();
        multiply(&mut words, a, b);
        Self { negative, words }
    }

    pub fn to_big(&self) -> BigInt {
        let sign = if self.negative {
            Sign::Minus
        } else {
            Sign::Plus
        };
        BigInt::from_biguint(sign, from_words(&self.words))
    }

    /// Becomes `self·x + c`. An x of one or two words works in place, and a longer one in `spare`.
    pub fn step(&mut self, x: &Self, c: &Self, spare: &mut Vec<u64>) {
        if let [factor] = x.words[..] {
            let mut carry = 0;
            for word in &mut self.words {
                (*word, carry) = mul_add(*word, factor, carry, 0);
            }
            self.words.push(carry);
        } else if let [low, high] = x.words[..] {
            let mut carry = TwoWordCarry::default();
            for word in &mut self.words {
                *word = carry.next_word(*word, low, high, 0);
            }
            self.words.extend([carry.low, carry.high]);
        } else {
            multiply(spare, &self.words, &x.words);
            core::mem::swap(&mut self.words, spare);
        }
        self.negative ^= x.negative;
        self.add(c);
    }

    pub fn add(&mut self, other: &Self) {
        let length = self.words.len().max(other.words.len()) + 1;
        self.words.resize(length, 0);
        if self.negative == other.negative {
            ripple(&mut self.words, &other.words, u64::overflowing_add);
        } else {
            let has_borrowed = ripple(&mut self.words, &other.words, u64::overflowing_sub);
            if has_borrowed {
                // The difference is negative, in two's complement. Its magnitude is !x + 1.
                for word in &mut self.words {
                    *word = !*word;
                }
                ripple(&mut self.words, &[1], u64::overflowing_add);
                self.negative = other.negative;
            }
        }
        trim(&mut self.words);
    }
}

/// Adds or subtracts `other`, which is no longer, and says whether a carry is left over.
#[inline(always)]
fn ripple(words: &mut [u64], other: &[u64], operation: impl Fn(u64, u64) -> (u64, bool)) -> bool {
    let (low, high) = words.split_at_mut(other.len());
    let mut carry = false;
    for (word, &other) in low.iter_mut().zip(other) {
        let (first, carried) = operation(*word, other);
        (*word, carry) = operation(first, carry.into());
        carry |= carried;
    }
    for word in high {
        if !carry {
            break;
        }
        (*word, carry) = operation(*word, 1);
    }
    carry
}

/// The low and the high word of `x·y + u + v`, which always fits two words.
#[inline(always)]
pub fn mul_add(x: u64, y: u64, u: u64, v: u64) -> (u64, u64) {
    let wide = crate::arith::wide::mul(x, y) + u128::from(u) + u128::from(v);
    (wide as u64, (wide >> 64) as u64)
}

/// What is carried along a product with a factor of two words.
#[derive(Default)]
struct TwoWordCarry {
    low: u64,
    high: u64,
}

impl TwoWordCarry {
    /// The lowest word of `x·(low + 2^64·high) + addend` and the carry. The rest is carried on.
    #[inline(always)]
    fn next_word(&mut self, x: u64, low: u64, high: u64, addend: u64) -> u64 {
        let (word, middle) = mul_add(x, low, addend, self.low);
        (self.low, self.high) = mul_add(x, high, self.high, middle);
        word
    }
}

/// The schoolbook product, two words of `b` to a pass.
fn multiply(product: &mut Vec<u64>, a: &[u64], b: &[u64]) {
    product.clear();
    product.resize(a.len() + b.len() + 1, 0);
    for (i, pair) in b.chunks(2).enumerate() {
        let low = pair[0];
        let high = pair.get(1).copied().unwrap_or(0);
        let (body, top) = product[2 * i..].split_at_mut(a.len());
        let mut carry = TwoWordCarry::default();
        for (word, &x) in body.iter_mut().zip(a) {
            *word = carry.next_word(x, low, high, *word);
        }
        top[0] = carry.low;
        top[1] = carry.high;
    }
    trim(product);
}

/// The number with these words, lowest first.
pub fn from_words(words: &[u64]) -> BigUint {
    let halves: Vec<[u32; 2]> = words
        .iter()
        .map(|&word| [word as u32, (word >> 32) as u32])
        .collect();
    BigUint::from_slice(halves.as_flattened())
}

/// Drops the zeros on top.
pub fn trim(words: &mut Vec<impl Zero>) {
    let top = words.iter().rposition(|word| !word.is_zero());
    words.truncate(top.map_or(0, |top| top + 1));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_agrees_with_bigint_through_every_carry_and_sign() {
        let powers = [0, 64, 128, 192, 320].map(|bits| BigInt::ONE << bits);
        let edges: Vec<BigInt> = powers
            .into_iter()
            .flat_map(|x| [&x - 1, 1 - &x, &x * 5 / 7, -&x, x])
            .collect();
        for (a, x) in edges.iter().flat_map(|a| edges.iter().map(move |x| (a, x))) {
            for c in &edges {
                let mut value = SignedWords::from_big(a);
                value.step(
                    &SignedWords::from_big(x),
                    &SignedWords::from_big(c),
                    &mut alloc::vec![7; 3],
                );
                assert_eq!(value.to_big(), a * x + c);
            }
        }
    }
}
