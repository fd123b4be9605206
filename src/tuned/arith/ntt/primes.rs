//! The four primes, and what the transform needs to know of them.

use crate::tuned::arith::lanes::MODULUS_BITS;

/// Each prime is 1 modulo 2 to this power, which is the longest transform.
pub const ORDER_BITS: u32 = 32;

pub const PRIMES: [u64; 4] = [prime(2), prime(4), prime(25), prime(31)];

/// A primitive root of each prime.
const GENERATORS: [u64; 4] = [13, 3, 3, 3];

const fn prime(k: u64) -> u64 {
    (1 << MODULUS_BITS) - (k << ORDER_BITS) + 1
}

const fn product(a: u64, b: u64, p: u64) -> u64 {
    (a as u128 * b as u128 % p as u128) as u64
}

const fn power(base: u64, exponent: u64, p: u64) -> u64 {
    if exponent == 0 {
        return 1;
    }
    let half = power(base, exponent / 2, p);
    let square = product(half, half, p);
    if exponent % 2 == 1 {
        product(square, base, p)
    } else {
        square
    }
}

/// A root of unity of order `2^ORDER_BITS` modulo each prime.
pub const ROOTS: [i64; 4] = [root(0), root(1), root(2), root(3)];

/// The assertion is Proth's test, so it proves both that p is prime and that the root has full
/// order.
const fn root(i: usize) -> i64 {
    let p = PRIMES[i];
    let root = power(GENERATORS[i], (p - 1) >> ORDER_BITS, p);
    assert!(power(root, 1 << (ORDER_BITS - 1), p) == p - 1);
    root as i64
}

/// Modulo each prime, the inverse of its *cofactor*, which is the product of the other three.
pub const COFACTOR_INVERSES: [i64; 4] = [
    cofactor_inverse(0),
    cofactor_inverse(1),
    cofactor_inverse(2),
    cofactor_inverse(3),
];

/// By Fermat's little theorem.
const fn cofactor_inverse(i: usize) -> i64 {
    let p = PRIMES[i];
    let two_others = product(PRIMES[(i + 1) % 4], PRIMES[(i + 2) % 4], p);
    let cofactor = product(two_others, PRIMES[(i + 3) % 4], p);
    power(cofactor, p - 2, p) as i64
}
