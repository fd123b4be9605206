//! Polynomials in Newton's form, `f(t) = Σ_j Δ^j f(0)·C(t,j)`, on big integers. For a low degree,
//! or a long range.
//!
//! With `r = u/v ≠ 1` and f of degree below n, one polynomial G has `r·G(t+1) − G(t) = f(t)`, and
//! so `r^t·G(t)` has the differences `r^t·f(t)`. Its multiple `X = (u−v)^n·G/v` has whole values,
//! since
//!
//! ```text
//! (u−v)·X + u·ΔX = (u−v)^n·f        X = Σ_(j<n) (−u)^j·(u−v)^(n−1−j)·Δ^j f
//! ```

use alloc::vec::Vec;

use num_bigint::BigInt;

use crate::arith::lanes::Backend;
use crate::arith::long::context::Context;
use crate::arith::word::classical;
use crate::engine::sequence::polynomial_tree::PolynomialTree;
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::prices::NUMBER_BITS;

/// `Δ^j f(0)` for j below n.
pub fn differences(f: &PolynomialTree, n: u64, cx: &mut Context) -> Result<Vec<BigInt>> {
    let mut table = Vec::with_capacity(n as usize);
    for t in 0..n {
        table.push(f.at(&t.into(), cx)?);
    }
    for i in (1..table.len()).flat_map(|level| (level..n as usize).rev()) {
        let (before, after) = table.split_at_mut(i);
        cx.meter.spend(classical::pass(after[0].bits() as f64))?;
        after[0] -= &before[i - 1];
    }
    Ok(table)
}

/// The differences of X, from those of f. `scale` is `(u−v)^n`.
pub fn solve(
    f: &[BigInt],
    u: &BigInt,
    v: &BigInt,
    scale: &BigInt,
    cx: &mut Context,
) -> Result<Vec<BigInt>> {
    let (mut x, gap) = (Vec::with_capacity(f.len()), u - v);
    for f in f.iter().rev() {
        let multiple =
            cx.mul_signed(f, scale)? - cx.mul_signed(x.last().unwrap_or(&BigInt::ZERO), u)?;
        x.push(cx.divide_exactly(&multiple, &gap)?);
    }
    x.reverse();
    Ok(x)
}

/// `Σ_j differences[j]·C(t,j)`.
pub fn evaluate(differences: &[BigInt], t: &BigInt, cx: &mut Context) -> Result<BigInt> {
    let (mut total, mut binomial) = (BigInt::ZERO, BigInt::ONE);
    for (j, difference) in (0u64..).zip(differences) {
        if j > 0 {
            let multiple = cx.mul_signed(&binomial, &(t - (j - 1)))?;
            binomial = cx.divide_exactly(&multiple, &j.into())?;
        }
        total += cx.mul_signed(difference, &binomial)?;
    }
    Ok(total)
}

/// The cost of all three, for n values of f that have `bits`, a scale of `scale` bits, and t of
/// `log_t` bits.
pub fn cost(f: &PolynomialTree, n: f64, [bits, scale, log_t]: [f64; 3], backend: Backend) -> Cost {
    let (product, x) = (
        |a, b| Context::product_price(backend, a, b),
        bits + 2.0 * n + scale,
    );
    let solving = if scale > 0.0 {
        product(bits, scale) + 2.0 * Context::division_price(backend, x, scale / n)
    } else {
        0.0
    };
    let binomial = n * log_t / 2.0;
    let evaluating =
        product(binomial, log_t) + classical::division(binomial, 0.0) + product(x, binomial);
    let work = n
        * (f.value_price(bits, backend)
            + n / 2.0 * classical::pass(bits + n)
            + solving
            + evaluating);
    let longest = x + 2.0 * binomial;
    let rows = n * (bits + n + NUMBER_BITS + 64.0) + n * (x + NUMBER_BITS);
    Cost {
        work,
        memory: rows + 4.0 * longest + Context::product_memory(backend, longest),
    }
}
