//! A modulus of any length.

use num_bigint::BigUint;

use super::Ring;

pub struct Big(pub BigUint);

impl Ring for Big {
    type Element = BigUint;

    fn modulus(&self) -> BigUint {
        self.0.clone()
    }

    fn small(&self, x: u64) -> BigUint {
        x % &self.0
    }

    fn reduced(&self, x: BigUint) -> BigUint {
        x
    }

    fn value(&self, a: &BigUint) -> BigUint {
        a.clone()
    }

    fn add(&self, a: &BigUint, b: &BigUint) -> BigUint {
        let sum = a + b;
        if sum < self.0 { sum } else { sum - &self.0 }
    }

    fn sub(&self, a: &BigUint, b: &BigUint) -> BigUint {
        if a < b { &self.0 - b + a } else { a - b }
    }

    fn mul(&self, a: &BigUint, b: &BigUint) -> BigUint {
        a * b % &self.0
    }
}
