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

use crate::arith::classical;
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::prices::NUMBER_BITS;
use crate::term::arith::differences::to_differences;
use crate::tuned::arith::long::context::Context;
use crate::tuned::engine::sequence::polynomial_tree::PolynomialTree;

/// `Δ^j f(0)` for j below n.
pub fn differences(f: &PolynomialTree, n: u64, cx: &mut Context) -> Result<Vec<BigInt>> {
    let mut table = Vec::with_capacity(n as usize);
    for t in 0..n {
        table.push(f.at(&t.into(), cx)?);
    }
    to_differences(&mut table, |value, before| {
        *value -= before;
        cx.meter.spend(classical::pass(value.bits() as f64))
    })?;
    Ok(table)
}

/// The differences of X, from those of f. `scale` is `(u−v)^n`.
///
/// They are found from the highest order down, by `Δ^j X = (scale·Δ^j f − u·Δ^(j+1) X)/(u−v)`.
pub fn solve(
    differences: &[BigInt],
    u: &BigInt,
    v: &BigInt,
    scale: &BigInt,
    cx: &mut Context,
) -> Result<Vec<BigInt>> {
    let denominator = u - v;
    let zero = BigInt::ZERO;
    let mut solution = Vec::with_capacity(differences.len());
    for difference in differences.iter().rev() {
        let higher = solution.last().unwrap_or(&zero);
        let numerator = cx.mul_signed(difference, scale)? - cx.mul_signed(higher, u)?;
        solution.push(cx.divide_exactly(&numerator, &denominator)?);
    }
    solution.reverse();
    Ok(solution)
}

/// `Σ_j differences[j]·C(t,j)`.
pub fn evaluate(differences: &[BigInt], t: &BigInt, cx: &mut Context) -> Result<BigInt> {
    let mut total = BigInt::ZERO;
    let mut binomial = BigInt::ONE;
    for (j, difference) in (0u64..).zip(differences) {
        if j > 0 {
            // C(t,j) = C(t,j−1)·(t−j+1)/j.
            let multiple = cx.mul_signed(&binomial, &(t - (j - 1)))?;
            binomial = cx.divide_exactly(&multiple, &j.into())?;
        }
        total += cx.mul_signed(difference, &binomial)?;
    }
    Ok(total)
}

/// The sizes that set the cost of a sum in Newton's form.
#[derive(Clone, Copy)]
pub struct NewtonSizes {
    /// The number n of values of f.
    pub nodes: f64,
    /// The length of each of those values.
    pub value_bits: f64,
    /// The length of `(u−v)^n`, or 0 if there is nothing to [`solve`].
    pub scale_bits: f64,
    /// The length of the t to [`evaluate`] at.
    pub point_bits: f64,
}

/// The cost of [`differences`], [`solve`] and [`evaluate`] together.
pub fn cost(f: &PolynomialTree, sizes: NewtonSizes) -> Cost {
    /// The numbers that evaluating holds at once, in lengths of the longest.
    const COPIES: f64 = 4.0;

    let NewtonSizes {
        nodes: n,
        value_bits,
        scale_bits,
        point_bits,
    } = sizes;
    let product = Context::product_price;
    // A difference gains at most a bit with each order. The binomials average half the last one.
    let difference_bits = value_bits + n;
    let solution_bits = value_bits + 2.0 * n + scale_bits;
    let binomial_bits = n * point_bits / 2.0;

    // These prices are for each node.
    let subtracting = n / 2.0 * classical::pass(difference_bits);
    let solving = if scale_bits > 0.0 {
        // The product by u is priced like the division by u − v.
        let division = Context::division_price(solution_bits, scale_bits / n);
        product(value_bits, scale_bits) + 2.0 * division
    } else {
        0.0
    };
    let evaluating = product(binomial_bits, point_bits)
        + classical::division(binomial_bits, 0.0)
        + product(solution_bits, binomial_bits);
    let each_node = f.value_price(value_bits) + subtracting + solving + evaluating;

    let longest = solution_bits + 2.0 * binomial_bits;
    // A difference may keep a spare word from its subtractions.
    let tables = n * (difference_bits + NUMBER_BITS + 64.0) + n * (solution_bits + NUMBER_BITS);
    Cost {
        work: n * each_node,
        memory: tables + COPIES * longest + Context::product_memory(longest),
    }
}
