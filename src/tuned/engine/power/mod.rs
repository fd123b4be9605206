//! The tuned routes. Each computes `S_m(n) = 1^m + … + n^m` for m ≥ 1 and prices itself.
//!
//! | Module | How | Best for |
//! |---|---|---|
//! | [`direct`] | Adding the terms | A few terms |
//! | [`polynomial`] | Bernoulli's coefficients | A low power, a long n, or many n |
//! | [`near`] | Short sums, modulo the numbers near n | A high power, with an n below 2^62 |
//! | [`remainders`] | The recurrence below, modulo many words, and in blocks for a long n | A high power, with a longer n |
//!
//! [`route`] chooses among them. [`low_powers`] and [`triangle`] give the sums for every power.
//!
//! # The recurrence
//!
//! `S_m` is a polynomial in `N = n(n+1)`, times 2n + 1 for even m, so `h = ⌈m/2⌉` values
//! `y_j = S_m(j)` fix it. Lagrange's interpolation through them, over a common denominator, needs
//! no division until the end:
//!
//! ```text
//! d_j = N − j(j+1)      a_j = −(h−j+1)·d_(j−1)      b_j = (h+j+1)·d_j
//! P = 1, R = 0
//! for j = 1..h:   P = P·a_j,   R = R·b_j + P·e_j·y_j
//! S_m(n) = (−1)^h · g · R / (h!·(2h+1)!)
//! ```
//!
//! For odd m, `e_j = 2j+1` and `g = 1`. For even m, `e_j = 1` and `g = 2n+1`.
//!
//! For example, m = 2 has h = 1 and `y_1 = 1`. Its one step gives `R = a_1 = −N`, and so
//! `S_2(n) = (2n+1)·N/3!`.

pub mod direct;
pub mod low_powers;
pub mod near;
pub mod polynomial;
pub mod remainders;
pub mod route;
pub mod triangle;
