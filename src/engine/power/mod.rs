//! The tuned routes. Each computes `S_m(n) = 1^m + … + n^m` for m ≥ 1 and prices itself.
//!
//! [`remainders`] and [`splitting`] run the same recurrence. `S_m` is a polynomial in `N = n(n+1)`,
//! times 2n + 1 for even m, so `h = ⌈m/2⌉` values `y_j = S_m(j)` fix it. Lagrange's interpolation
//! through them, over a common denominator, needs no division until the end:
//!
//! ```text
//! d_j = N − j(j+1)      a_j = −(h−j+1)·d_(j−1)      b_j = (h+j+1)·d_j
//! P = 1, R = 0
//! for j = 1..h:   P = P·a_j,   R = R·b_j + P·e_j·y_j
//! S_m(n) = (−1)^h · g · R / (h!·(2h+1)!)
//! ```
//!
//! For odd m, `e_j = 2j+1` and `g = 1`. For even m, `e_j = 1` and `g = 2n+1`.

pub mod direct;
pub mod machine;
pub mod polynomial;
pub mod remainders;
pub mod route;
pub mod splitting;
