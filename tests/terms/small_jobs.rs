//! Terms that are long to write and quick to sum. Normalising one must not cost more than its sum.

use powersum::{BigInt, Options};

use crate::{OPTIONS, term};

/// A few seconds even in wasm, and 500 MB. Normalising is metered, so these limits hold for it too.
const SMALL: Options = OPTIONS.max_work(3_000_000_000).max_memory(500_000_000);

fn nested(depth: usize, wrap: fn(String) -> String) -> String {
    (0..depth).fold("k".into(), |inner, _| wrap(inner))
}

fn joined(sign: &str, part: fn(u32) -> String) -> String {
    Vec::from_iter((1..=300).map(part)).join(sign)
}

#[test]
fn deep_calls_take_no_longer_than_their_values() {
    for depth in [24, 60] {
        let binomials = term(&nested(depth, |x| format!("C({x},2)")));
        assert_eq!(
            binomials.sum(1..=3).compute(&SMALL),
            Ok(BigInt::from(3).into())
        );
        let factorials = term(&nested(depth, |x| format!("({x})!")));
        assert_eq!(
            factorials.sum(1..=2).compute(&SMALL),
            Ok(BigInt::from(3).into())
        );
    }
}

#[test]
fn many_poles_are_not_brought_over_one_denominator() {
    let squares = term(&joined("+", |i| format!("1/(k+{i})^2")));
    let digits = squares.infinite_sum(1).digits(20, &SMALL).unwrap();
    assert_eq!(digits.to_string(), "5.6393927825829505836");

    // The sum is 1/(299·300!).
    let product = term(&format!("1/({})", joined("*", |i| format!("(k+{i})"))));
    let sum = product.infinite_sum(1).compute(&SMALL).unwrap();
    assert_eq!(
        sum.recip(),
        (1..=300)
            .chain([299])
            .map(BigInt::from)
            .product::<BigInt>()
            .into()
    );
}

#[test]
fn a_hidden_zero_has_the_formula_zero() {
    let formula = term("((k^13+1)*(k^13-1)-k^26+1)*k!").closed_form(1, &OPTIONS);
    assert_eq!(formula.unwrap().to_string(), "0");
}
