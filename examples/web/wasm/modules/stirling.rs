//! How a row of Stirling numbers makes a sum, term by term:
//!
//! ```text
//! 0^m + 1^m + … + n^m = Σ_(k=0..m) k! · s(m,k) · C(n+1,k+1)
//! ```

use powersum::{BigInt, Ratio, to_decimal};
use powersum_wasm::MAX_BITS;
use wasm_bindgen::prelude::*;

/// Each list has an entry for every k from 0 to the lesser of m and n. The later terms are zero.
#[wasm_bindgen(getter_with_clone)]
#[derive(Default)]
pub struct Steps {
    pub n: String,
    /// n + 1, the top of each binomial coefficient.
    pub top: String,
    pub factorials: Vec<String>,
    pub binomials: Vec<String>,
    pub products: Vec<String>,
    /// `1^m + … + n^m`.
    pub total: String,
}

/// `row` is s(m,0) to s(m,m).
pub fn steps(row: &[Ratio<BigInt>], n: &BigInt) -> Result<Steps, String> {
    if *n < BigInt::ZERO {
        return Err("n: the steps need an n of 0 or more".into());
    }
    let m = row.len() - 1;
    let last = usize::try_from(n).map_or(m, |n| n.min(m));
    let row = &row[..=last];
    let top = n + 1u32;
    if bits(row, &top) > MAX_BITS {
        return Err(
            "n: the steps would be too large to show. For the total alone, use the Sum panel"
                .into(),
        );
    }

    let mut steps = Steps {
        n: to_decimal(n),
        top: to_decimal(&top),
        ..Steps::default()
    };
    let mut factorial = BigInt::ONE;
    let mut binomial = BigInt::ONE;
    let mut total = BigInt::ZERO;
    for (k, stirling) in (0u32..).zip(row) {
        factorial *= k.max(1);
        binomial = binomial * (&top - k) / (k + 1);
        let product = &factorial * stirling.numer() * &binomial;
        steps.factorials.push(to_decimal(&factorial));
        steps.binomials.push(to_decimal(&binomial));
        steps.products.push(to_decimal(&product));
        total += product;
    }
    if m == 0 {
        // The terms count 0^0 = 1, and the sum starts at 1.
        total -= 1u32;
    }
    steps.total = to_decimal(&total);
    Ok(steps)
}

/// About how many bits the factors and the products have together, known before any is computed.
fn bits(row: &[Ratio<BigInt>], top: &BigInt) -> u64 {
    // k!·C(n+1,k+1) is at most (n+1)^(k+1), and a product is as long as its factors.
    (1u64..)
        .zip(row)
        .map(|(count, stirling)| 2 * (count * top.bits() + stirling.numer().bits()))
        .sum()
}
