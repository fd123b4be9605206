//! Horner's rule on bare words. A step on short numbers would otherwise be mostly allocation.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint, Sign};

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
        BigInt::from_biguint(
            if self.negative {
                Sign::Minus
            } else {
                Sign::Plus
            },
            from_words(&self.words),
        )
    }

    /// Becomes `self·x + c`. An x of one or two words works in place, and a longer one in `spare`.
    pub fn step(&mut self, x: &Self, c: &Self, spare: &mut Vec<u64>) {
        if let [factor] = x.words[..] {
            let mut carry = 0;
            self.words
                .iter_mut()
                .for_each(|word| (*word, carry) = mul_add(*word, factor, carry, 0));
            self.words.push(carry);
        } else if let [low, high] = x.words[..] {
            let mut carries = (0, 0);
            for word in &mut self.words {
                let (new, carry) = mul_add(*word, low, carries.0, 0);
                carries = mul_add(*word, high, carries.1, carry);
                *word = new;
            }
            self.words.extend([carries.0, carries.1]);
        } else {
            multiply(spare, &self.words, &x.words);
            core::mem::swap(&mut self.words, spare);
        }
        self.negative ^= x.negative;
        self.add(c);
    }

    pub fn add(&mut self, other: &Self) {
        self.words
            .resize(self.words.len().max(other.words.len()) + 1, 0);
        if self.negative == other.negative {
            ripple(&mut self.words, &other.words, u64::overflowing_add);
        } else if ripple(&mut self.words, &other.words, u64::overflowing_sub) {
            // The difference went below zero, so take it from zero.
            self.words.iter_mut().for_each(|word| *word = !*word);
            ripple(&mut self.words, &[1], u64::overflowing_add);
            self.negative = other.negative;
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
    carry
        && high.iter_mut().all(|word| {
            (*word, carry) = operation(*word, 1);
            carry
        })
}

/// `x·y + u + v` always fits two words.
fn mul_add(x: u64, y: u64, u: u64, v: u64) -> (u64, u64) {
    let wide = super::wide::mul(x, y) + u128::from(u) + u128::from(v);
    (wide as u64, (wide >> 64) as u64)
}

/// The schoolbook product, two words of `b` to a pass.
fn multiply(product: &mut Vec<u64>, a: &[u64], b: &[u64]) {
    product.clear();
    product.resize(a.len() + b.len() + 1, 0);
    for (pair, offset) in b.chunks(2).zip((0..).step_by(2)) {
        let (low, high, mut carries) = (pair[0], pair.get(1).copied().unwrap_or(0), (0, 0));
        let (body, top) = product[offset..].split_at_mut(a.len());
        for (word, &x) in body.iter_mut().zip(a) {
            let carry;
            (*word, carry) = mul_add(x, low, *word, carries.0);
            carries = mul_add(x, high, carries.1, carry);
        }
        (top[0], top[1]) = carries;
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
pub fn trim(words: &mut Vec<u64>) {
    words.truncate(
        words
            .iter()
            .rposition(|&word| word != 0)
            .map_or(0, |top| top + 1),
    );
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
