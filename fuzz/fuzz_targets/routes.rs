//! The tuned routes and back ends against each other. Debug assertions check every lane's bounds.

#![no_main]

use arbitrary::Arbitrary;
use powersum::internals::{Backend, by_every_route, in_blocks};
use powersum::{BigInt, Error, Options, Sum};
use powersum_fuzz::Number;

#[derive(Arbitrary, Debug)]
struct Input {
    power: u16,
    halvings: u8,
    block_length: u16,
    n: Number,
    /// Near nodes take only an n of one word, and work hardest where it is near the power.
    short_n: Option<(u64, u8)>,
}

libfuzzer_sys::fuzz_target!(|input: Input| {
    let m = 1 + (u32::from(input.power % 2400) >> (input.halvings % 8));
    let n = match input.short_n {
        Some((n, halvings)) => (n >> (halvings % 64)).into(),
        None => input.n.value().into_parts().1,
    };
    let sum = Sum::new(m, BigInt::ONE..=n.into());
    let brief = Options::new().threads(1).max_work(20_000_000);
    let mut first = None;
    let compute = |options: &Options| sum.compute(options);
    let mut results = by_every_route(&brief, compute);
    // The lengths run from one step to more than all of them.
    let length = 1 + u32::from(input.block_length) % (m / 2 + 3);
    for backend in 0..Backend::all().len() {
        results.push(("blocks", in_blocks(length, backend, &brief, compute)));
    }
    for (route, result) in results {
        if matches!(result, Err(Error::TooMuchWork { .. })) {
            continue;
        }
        let value = result.unwrap();
        assert_eq!(
            first.get_or_insert_with(|| value.clone()),
            &value,
            "{route}"
        );
    }
    if let Some(value) = first {
        sum.verify(&value, &Options::new()).unwrap();
    }
});
