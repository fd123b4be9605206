//! Single Bernoulli, Stirling and Eulerian numbers, by every route, against their rows.

#![no_main]

use arbitrary::Arbitrary;
use powersum::internals::by_every_route;
use powersum::{BigInt, Error, Options, Ratio, SpecialNumber, rows};
use powersum_fuzz::Number;

#[derive(Arbitrary, Debug)]
enum Family {
    Bernoulli,
    Stirling,
    Eulerian,
}

#[derive(Arbitrary, Debug)]
struct Input {
    family: Family,
    n: Number,
    k: Number,
    modulus: Option<Number>,
}

/// Rows up to this one are quick enough to be the oracle. Past it, the routes check each other.
const LAST_ROW: u32 = 300;

fn from_row(family: &Family, n: &BigInt, k: &BigInt) -> Option<Ratio<BigInt>> {
    let n = u32::try_from(n).ok().filter(|&n| n <= LAST_ROW)?;
    let row: Vec<BigInt> = match family {
        Family::Bernoulli => return rows::bernoulli(n).unwrap().pop(),
        Family::Stirling => rows::stirling(n).unwrap(),
        Family::Eulerian => rows::eulerian(n).unwrap(),
    };
    let entry = usize::try_from(k).ok().and_then(|k| row.get(k));
    Some(Ratio::new_raw(
        entry.cloned().unwrap_or_default(),
        BigInt::ONE,
    ))
}

libfuzzer_sys::fuzz_target!(|input: Input| {
    let n = input.n.value();
    let k = input.k.value();
    let modulus = input.modulus.map(|q| q.value());
    let mut job = match input.family {
        Family::Bernoulli => SpecialNumber::bernoulli(n.clone()),
        Family::Stirling => SpecialNumber::stirling(n.clone(), k.clone()),
        Family::Eulerian => SpecialNumber::eulerian(n.clone(), k.clone()),
    };
    if let Some(q) = &modulus {
        job = job.modulo(q.clone());
    }
    let exact = from_row(&input.family, &n, &k);

    let brief = Options::new().threads(1).max_work(20_000_000);
    let mut results = by_every_route(&brief, |options| job.compute(options));
    results.push(("auto", job.compute(&brief)));
    let mut first = None;
    for (route, result) in results {
        match (result, &modulus) {
            (Ok(value), _) => {
                let parts = value.into_raw();
                assert_eq!(
                    first.get_or_insert_with(|| parts.clone()),
                    &parts,
                    "{route}"
                );
            }
            (Err(Error::NegativeIndex), _) => assert!(n < BigInt::ZERO),
            (Err(Error::InvalidModulus), Some(q)) => assert!(*q < BigInt::ONE),
            (Err(Error::NoInverse { .. }), Some(q)) => {
                assert!(exact.as_ref().is_none_or(|x| x.denom().modinv(q).is_none()));
            }
            (Err(Error::OutOfReach { .. }), _) => assert!(exact.is_none()),
            (Err(error), _) => assert!(error.is_over_limit(), "{route}: {error}"),
        }
    }
    if let (Some(found), Some(exact)) = (first, exact) {
        match &modulus {
            Some(q) => {
                assert!((BigInt::ZERO..q.clone()).contains(&found.0));
                assert_eq!((found.0 * exact.denom() - exact.numer()) % q, BigInt::ZERO);
            }
            None => assert_eq!(found, exact.into_raw()),
        }
    }
});
