//! Telling primes from composite numbers, and finding factors.

mod curves;
mod perfect_power;
pub mod prime;
mod rho;
mod search;

use num_bigint::BigUint;

pub(crate) use self::perfect_power::root as perfect_root;
use self::search::FactorSearch;
use super::long::context::Context;
use super::ring::{Ring, RingTask, in_scalar_ring};
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;

/// Past one word, the rho method gives way to elliptic curves after this many steps.
const RHO_STEPS: u64 = 1 << 16;

/// A proper factor of an odd composite number, if one turns up before the `budget` of operations is
/// spent.
pub(crate) fn find(n: &BigUint, budget: &mut f64, cx: &mut Context) -> Result<Option<BigUint>> {
    in_scalar_ring(n, FindFactor { n, budget }, cx)
}

/// The arguments of [`find`].
struct FindFactor<'a> {
    n: &'a BigUint,
    budget: &'a mut f64,
}

impl RingTask<Context<'_>> for FindFactor<'_> {
    type Output = Option<BigUint>;

    fn run<R: Ring>(self, ring: &R, prices: RingPrices, cx: &mut Context) -> Result<Self::Output> {
        let mut search = FactorSearch {
            n: self.n,
            budget: self.budget,
            price: prices.product + prices.pass,
            cx,
        };
        // A word has a factor below 2^32, for which the rho method is the faster.
        if self.n.bits() <= 64 {
            return rho::find(ring, u64::MAX, &mut search);
        }
        match rho::find(ring, RHO_STEPS, &mut search)? {
            None => curves::find(ring, &mut search),
            found => Ok(found),
        }
    }
}

#[cfg(test)]
#[test]
fn factors_are_found_by_each_method_and_within_the_budget() {
    let cx = &mut Context::default();
    let long = (BigUint::ONE << 127u8) - 1u8;
    for (p, other) in [
        (3u64, 5u8.into()),
        (1009, 1013u16.into()),
        (4_294_967_291, 4_294_967_279u32.into()),
        (65_537, long.clone()),
        (1_000_000_000_039, long.clone()),
    ] {
        let n: BigUint = &other * p;
        let factor = find(&n, &mut 1e8, cx).unwrap();
        assert!(factor == Some(p.into()) || factor == Some(other), "{n}");
    }
    let mut budget = 1e6;
    assert_eq!(
        find(&(long * ((1u128 << 107) - 1)), &mut budget, cx),
        Ok(None)
    );
    assert!((-1e5..=0.0).contains(&budget));
}
