//! The layer `tuned`: every route on every back end, single numbers, and verification.

mod all_powers;
#[path = "../common/mod.rs"]
mod common;
mod modular;
mod routes;
mod special;

use common::{Long, UpTo, check};
use powersum::{BigInt, Error, Options, Sum};

const OPTIONS: Options = Options::new();

#[test]
fn verification_accepts_the_sum_and_nothing_near_it() {
    fn property(
        UpTo(m): UpTo<200>,
        Long(a): Long<300>,
        Long(b): Long<300>,
        signs: (bool, bool),
        UpTo(bit): UpTo<500>,
    ) -> bool {
        let sum = Sum::new(
            m,
            if signs.0 { -a } else { a }..=if signs.1 { -b } else { b },
        );
        let value = sum.compute(&OPTIONS).unwrap();
        let wrong = &value + (BigInt::ONE << bit);
        sum.verify(&value, &OPTIONS).is_ok() && sum.verify(&wrong, &OPTIONS) == Err(Error::Mismatch)
    }
    check(property as fn(_, _, _, _, _) -> _);
}
