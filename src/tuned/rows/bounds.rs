//! Proved bounds on the entries of the exact rows. They fix how many primes each entry takes.

use crate::tuned::arith::word::bound::{Log2Bound, Log2Floor};

/// Bounds the Stirling number `s(m,k)`, for k ≤ m, by the smaller of `k^m/k!` and
/// `C(m,k)·k^(m−k)`.
///
/// It counts the ways to split m things into k sets. Putting each thing in one of k numbered sets
/// gives every such split k! times. Choosing the least member of each set, and then a set for each
/// other thing, gives every split at least once.
pub fn stirling(m: u64, k: u64) -> Log2Bound {
    let k_factorial = Log2Floor::factorial(k);
    let by_numbered_sets = Log2Bound::of_word(k).pow(m).over(k_factorial);
    let by_least_members = Log2Bound::factorial(m)
        .times(Log2Bound::of_word(k).pow(m - k))
        .over(k_factorial)
        .over(Log2Floor::factorial(m - k));
    by_numbered_sets.min(by_least_members)
}

/// Bounds the Eulerian number `a(m,k)` by the smaller of `(k+1)^m` and `m!`.
///
/// It counts the permutations of m things with k ascents. Such a permutation has k + 1 falling
/// runs, and is fixed by the run that each thing is in.
pub fn eulerian(m: u64, k: u64) -> Log2Bound {
    let by_runs = Log2Bound::of_word(k + 1).pow(m);
    by_runs.min(Log2Bound::factorial(m))
}

/// Bounds `scale·f_j`, for Faulhaber's coefficient with `1 ≤ j ≤ h = ⌈m/2⌉`, by
/// `scale·24·m!/((2j)!·(2π)^(2h−2j))`.
///
/// [`ResidueRows::faulhaber`](super::residues::ResidueRows::faulhaber) gives the polynomial in
/// `y = N + ¼`. Since `|β_k| ≤ 2/(2π)^(2k)`, its coefficient of `y^i` is at most
/// `b_i = 4·m!/((2i)!·(2π)^(2h−2i))`. Expanding `y^(j+t)` then adds at most `C(j+t, t)·b_(j+t)/4^t`
/// to `|f_j|`, which is at most `(π²/6)^t/t!` times `b_j`. These factors add up to `e^(π²/6) < 6`.
pub fn faulhaber(m: u64, j: u64, scale: Log2Bound) -> Log2Bound {
    let h = m.div_ceil(2);
    scale
        .times(Log2Bound::of_word(24))
        .times(Log2Bound::factorial(m))
        .over(Log2Floor::factorial(2 * j))
        .over(Log2Floor::power_of_tau(2 * (h - j)))
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;

    use super::*;
    use crate::integer::Int;
    use crate::job::meter::Meter;
    use crate::numbers::{self, triangles};

    fn assert_bounded(row: &[Int<BigInt>], bound: impl Fn(u64) -> Log2Bound) {
        for (k, entry) in (0..).zip(row) {
            assert!(entry.value().unwrap().bits() <= bound(k).bits(), "{k}");
        }
    }

    #[test]
    fn no_entry_is_over_its_bound() {
        let meter = &mut Meter::default();
        for m in (2..60).chain([200, 201]) {
            let row = triangles::stirling(m, m, meter).unwrap();
            assert_bounded(&row, |k| stirling(m.into(), k));

            let row = triangles::eulerian(m, m, meter).unwrap();
            assert_bounded(&row, |k| eulerian(m.into(), k));

            let row = numbers::faulhaber::row::<BigInt>(m, meter).unwrap();
            let scale = Log2Bound::of(row.denominator.value().unwrap().magnitude());
            assert_bounded(&row.numerators[1..], |k| faulhaber(m.into(), k + 1, scale));
        }
    }
}
