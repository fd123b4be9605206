//! The price of tokens on a bonding curve, in 256 bits and with no heap.

use std::hint::black_box;

use powersum::checked_power_sum;
use ruint::aliases::U256;

/// The k-th token costs k². This is the price of `count` more, once `sold` are gone.
fn price(sold: U256, count: U256) -> Option<U256> {
    checked_power_sum(2, sold.checked_add(count)?)?.checked_sub(checked_power_sum(2, sold)?)
}

fn main() {
    black_box(price(black_box(U256::ONE << 80), black_box(U256::ONE)));
}
