//! `Term` and `TermSum`.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Add, Div, Mul, Neg, RangeInclusive, Sub};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

use powersum::num_bigint::BigUint;
use powersum::{BigInt, ClosedForm, Error, Method, Options, Ratio, Term, TermSum, Verification};

use crate::Answer;

fn term(text: &str) -> Term {
    text.parse().unwrap()
}

fn value(sum: TermSum) -> String {
    sum.compute(&Options::new()).unwrap().to_string()
}

#[test]
fn signatures_and_traits() {
    fn plain_data<
        T: Clone + Debug + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static,
    >() {
    }
    fn text<T: Display + FromStr<Err = Error> + Hash>() {}
    plain_data::<Term>();
    plain_data::<TermSum>();
    text::<Term>();

    let _: fn() -> Term = Term::index;
    let _: fn(&Term, i8) -> Term = Term::pow;
    let _: fn(&Term, Term) -> Term = Term::pow;
    let _: fn(&Term) -> Term = Term::factorial;
    let _: fn(&Term) -> bool = Term::has_index;
    let _: fn(&Term, RangeInclusive<i8>) -> TermSum = Term::sum;
    let _: fn(&Term, RangeInclusive<BigInt>) -> TermSum = Term::sum;
    let _: fn(&Term, i8, &Options) -> Answer<ClosedForm> = Term::closed_form;
    let _: fn(&Term, u64, BigInt, &Options) -> Answer<ClosedForm> = Term::folded_closed_form;

    let _: fn(TermSum, i8) -> TermSum = TermSum::step;
    let _: fn(TermSum, BigInt) -> TermSum = TermSum::step;
    let _: fn(TermSum, u64) -> TermSum = TermSum::fold;
    let _: fn(TermSum, u8) -> TermSum = TermSum::modulo;
    let _: fn(TermSum, BigInt) -> TermSum = TermSum::modulo;
    let _: fn(TermSum, Method) -> TermSum = TermSum::method;
    let _: fn(&TermSum, &Options) -> Answer<Ratio<BigInt>> = TermSum::compute;
    let _: fn(&TermSum, &Ratio<BigInt>, &Options) -> Answer<Verification> = TermSum::verify;
}

#[test]
fn operators_and_conversions() {
    fn arithmetic<Left, Right>()
    where
        Left: Add<Right, Output = Term> + Sub<Right, Output = Term>,
        Left: Mul<Right, Output = Term> + Div<Right, Output = Term>,
    {
    }
    fn negation<T: Neg<Output = Term>>() {}
    fn operand<T>()
    where
        Term: From<T>,
    {
        arithmetic::<Term, T>();
        arithmetic::<&Term, T>();
    }
    negation::<Term>();
    negation::<&Term>();
    arithmetic::<i32, Term>();
    arithmetic::<i32, &Term>();
    let _ = [
        operand::<i8>,
        operand::<i16>,
        operand::<i32>,
        operand::<i64>,
        operand::<i128>,
        operand::<isize>,
    ];
    let _ = [
        operand::<u8>,
        operand::<u16>,
        operand::<u32>,
        operand::<u64>,
        operand::<u128>,
        operand::<usize>,
    ];
    let _ = [
        operand::<BigInt>,
        operand::<BigUint>,
        operand::<Term>,
        operand::<&Term>,
    ];
}

#[test]
fn a_built_term_equals_its_text() {
    let k = Term::index();
    for (built, text) in [
        (2 * &k + 1, "2*k + 1"),
        (10 - &k - 1, "10 - k - 1"),
        (1 / (&k * (&k + 1)), "1/(k*(k + 1))"),
        (-&k, "-k"),
        (-(&k + 1), "-(k + 1)"),
        (k.pow(-2), "k^(-2)"),
        (Term::from(-1).pow(&k) / k.factorial(), "(-1)^k/k!"),
        ((2 * &k).factorial(), "(2*k)!"),
    ] {
        assert_eq!(built.to_string(), text);
        assert_eq!(built, term(text));
    }
}

#[test]
fn a_term_displays_as_it_was_written() {
    for (text, shown) in [
        ("k*2^k+3^k", "k*2^k + 3^k"),
        ("3^k+k*2^k", "3^k + k*2^k"),
        ("k-k", "k - k"),
        ("k*k", "k*k"),
        ("2i(i+1)", "2*k*(k + 1)"),
        ("((n))**2", "k^2"),
        ("x²", "k^2"),
        ("2^3^j", "2^(3^k)"),
        ("0xff*k", "255*k"),
        ("2u8*k", "2*k"),
        ("2n", "2*k"),
    ] {
        assert_eq!(term(text).to_string(), shown, "{text}");
    }
    assert_eq!(format!("{:>5}", term("2k")), "  2*k");
}

#[test]
fn an_index_counts_even_where_it_cancels() {
    assert!(term("k-k").has_index());
    assert!(term("n").has_index());
    assert!(!term("2^10/3").has_index());
    assert!(!Term::from(7).has_index());
}

#[test]
fn sums_of_terms() {
    assert_eq!(value(term("1/k").sum(1..=10)), "7381/2520");
    assert_eq!(
        value(term("1/k").sum(1..=10).method(Method::Naive)),
        "7381/2520"
    );
    assert_eq!(value(term("1/k").sum(1..=6).modulo(343)), "294");
    assert_eq!(value(term("k^4").sum(1..=11).step(2)), "24310");
    assert_eq!(
        value(term("k^4").sum(RangeInclusive::new(11, 0)).step(-2)),
        "24310"
    );
    assert_eq!(value(term("k^4").sum(1..=100).fold(2)), "35375333830");
    assert_eq!(
        value(term("k^2").sum(1..=100).method(Method::Stirling)),
        "338350"
    );
    assert_eq!(value(term("1/k").sum(RangeInclusive::new(0, -1))), "0");
    assert_eq!(value(Term::from(7).sum(1..=3)), "21");
}

#[test]
fn a_verification_displays_its_route() {
    let options = Options::new();
    let route = |sum: TermSum| {
        let value = sum.compute(&options).unwrap();
        sum.verify(&value, &options).unwrap().to_string()
    };
    assert_eq!(
        route(term("k^2").sum(1..=100)),
        "Lagrange interpolation in n, modulo three fresh primes"
    );
    assert_eq!(
        route(term("k^k").sum(1..=10)),
        "term-by-term summation, modulo three fresh primes"
    );
    assert_eq!(
        route(term("k*2^k").sum(1..=1u64 << 60).modulo(1001)),
        "a linear recurrence, modulo Q"
    );
}
