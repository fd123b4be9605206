//! Telling primes from composite numbers, and finding factors.

mod curves;
pub mod prime;
mod rho;

use num_bigint::BigUint;

use super::long::context::Context;
use super::ring::{Ring, RingPrices, RingTask, in_scalar_ring};
use crate::error::Result;
use crate::target::SMALL;

/// Perfect powers are looked for up to this length.
const ROOT_BITS: u64 = 8192;

/// Past one word, the rho method gives way to elliptic curves after this many steps.
const RHO_STEPS: u64 = 1 << 16;

/// A proper factor of an odd composite number, if one turns up before the `budget` of operations is
/// spent.
pub(crate) fn find(n: &BigUint, budget: &mut f64, cx: &mut Context) -> Result<Option<BigUint>> {
    // The power of a long prime has no short factor to find.
    for e in [2, 3, 5, 7, 11, 13]
        .into_iter()
        .filter(|_| !SMALL && n.bits() <= ROOT_BITS)
    {
        if n.nth_root(e).pow(e) == *n {
            return Ok(Some(n.nth_root(e)));
        }
    }
    in_scalar_ring(n, Search(n, budget), cx)
}

struct Search<'a>(&'a BigUint, &'a mut f64);

impl RingTask<Context<'_>> for Search<'_> {
    type Output = Option<BigUint>;

    fn run<R: Ring>(
        self,
        ring: &R,
        prices: RingPrices,
        cx: &mut Context,
    ) -> Result<Option<BigUint>> {
        let Self(n, budget) = self;
        let mut attempt = Attempt {
            ring,
            n,
            budget,
            price: prices.product + prices.pass,
            cx,
        };
        match attempt.by_rho(if n.bits() > 64 && !SMALL {
            RHO_STEPS
        } else {
            u64::MAX
        })? {
            None if !SMALL => attempt.by_curves(),
            found => Ok(found),
        }
    }
}

struct Attempt<'s, 'a, R> {
    ring: &'s R,
    n: &'s BigUint,
    budget: &'s mut f64,
    /// That of a product and a sum.
    price: f64,
    cx: &'s mut Context<'a>,
}

impl<R: Ring> Attempt<'_, '_, R> {
    /// Counts so many products, and says whether the budget allows more.
    fn spend(&mut self, products: f64) -> Result<bool> {
        *self.budget -= products * self.price;
        self.ring
            .finish()
            .and(self.cx.meter.spend(products * self.price))?;
        Ok(*self.budget > 0.0)
    }

    fn gcd(&mut self, x: &R::Element) -> Result<BigUint> {
        self.cx.gcd(&self.ring.value(x), self.n)
    }
}

#[cfg(test)]
#[test]
fn factors_are_found_by_each_method_and_within_the_budget() {
    let cx = &mut Context::unwatched(super::lanes::Backend::fastest());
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
