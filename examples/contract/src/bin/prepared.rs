//! A prepared sum of squares in 256 bits, to be weighed.

use std::hint::black_box;

use powersum::{Method, PowerSum};
use ruint::aliases::U256;

fn main() {
    let squares = PowerSum::new(Method::Auto, black_box(2));
    let sum = squares.and_then(|squares| squares.sum(&black_box(U256::ONE << 80)));
    black_box(&sum);
}
