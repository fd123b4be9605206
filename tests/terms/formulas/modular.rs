//! Formulas that are printed modulo Q, against the naive sum.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use num_integer::Integer;
use powersum::{BigInt, Error, Method, Options, Term};
use quickcheck::{Arbitrary, Gen};

use super::{Fraction, term};
use crate::common::{check, number};

/// Each has a formula from any start at which it has a value. K stands for the index plus a shift.
const SHAPES: &[&str] = &[
    "K^2",
    "K^4*2^K",
    "K*6^K",
    "K*(2/3)^K",
    "(-3)^K",
    "K*5^(n-k)",
    "k*2^n",
    "1/(K*(K+1))",
    "1/K-1/(K+3)",
    "1/((2K-3)*(2K-1))",
    "(-1)^K*(2K+1)/(K*(K+1))",
    "K*2^K/((K+1)*(K+2))",
    "K*K!",
    "K/(K+1)!",
    "(K-9)/K!-(K-8)/(K+1)!",
    "C(2K,K)/4^K",
    "K^2/(K+3)",
    "1/(2K-1)^2",
    "K/(n+10)",
];

const MODULI: [&str; 14] = [
    "1", "2", "3", "5", "7", "11", "13", "17", "25", "77", "101", "2^64", "7^9", "10^9+7",
];

/// Enough values of n to pass a multiple of each small modulus.
const SPAN: i32 = 30;

fn residue(x: &Fraction, q: &BigInt) -> Option<BigInt> {
    let inverse = x.denom().mod_floor(q).modinv(q)?;
    Some((x.numer() * inverse).mod_floor(q))
}

/// Whether a formula is printed. If so, it has the sum's residue wherever there is one.
fn is_printed_and_right(text: &str, from: i32, q: &str) -> bool {
    let options = Options::new();
    let name = format!("{text} from {from} modulo {q}");
    let (summand, q) = (term(text), number(q));
    let formula = match summand.folded_closed_form_modulo(1, from, q.clone(), &options) {
        Ok(formula) => formula,
        Err(Error::NoInverse { .. }) => return false,
        Err(error) => panic!("{name}: {error}"),
    };
    let exact = summand.closed_form(from, &options).unwrap();
    let in_two_steps = exact.modulo(q.clone(), &options).unwrap();
    assert_eq!(in_two_steps.to_string(), formula.to_string(), "{name}");

    let factored = exact
        .factored(&options)
        .unwrap()
        .modulo(q.clone(), &options);
    let formulas = match factored {
        Ok(factored) => vec![formula, factored],
        Err(Error::NoInverse { .. }) => vec![formula],
        Err(error) => panic!("{name}: {error}"),
    };

    for n in from..from + SPAN {
        let naive = |term: &Term, from: i32| {
            let sum = term.sum(from..=n).method(Method::Naive);
            sum.compute(&options).expect(&name)
        };
        let Some(expected) = residue(&naive(&summand, from), &q) else {
            continue;
        };
        for formula in &formulas {
            let printed = residue(&naive(&term(&formula.to_string()), n), &q);
            assert_eq!(
                printed.as_ref(),
                Some(&expected),
                "{name}: {formula} at {n}"
            );
            assert_eq!(
                formula.at(n),
                Ok(expected.clone().into()),
                "{name}: {formula} at {n}"
            );
        }
    }
    true
}

#[test]
fn what_divides_by_a_prime_of_the_modulus_stays_right() {
    for (text, from, q) in [
        ("16*k^4*2^k", -4, "2^64"),
        ("4*2^k", -1, "8"),
        ("7/(k*(k+1))", 1, "7"),
        ("1/(k*(k+1))+k/(k+1)!", 1, "7"),
        ("1/((k-8)*(k-7))", 9, "7"),
        ("(k-10)/k!-(k-9)/(k+1)!", 0, "5"),
        ("7/k", 1, "7"),
        ("1/(2k-1)", 1, "2"),
        ("k/(k+1)!", 1, "2"),
        ("1/(k*(k+1))", 6, "7"),
        ("k*2^n", -3, "5*2"),
    ] {
        assert!(is_printed_and_right(text, from, q), "{text}");
    }
}

#[test]
fn only_what_divides_by_something_in_n_stays_exact() {
    for (text, from, q, expected) in [
        ("9/k+k", 1, 7, "9*harmonic(n) + 4*n^2 + 4*n"),
        ("9*k/(k+1)!", 1, 7, "-9/(n + 1)! + 2"),
        ("9*k*k!", 1, 7, "2*(n + 1)! + 5"),
        ("9*2^k", 0, 4, "2*2^n + 3"),
        ("18*2^k", -1, 4, "36*2^n + 3"),
        ("18*2^k", -1, 7, "2^n + 5"),
    ] {
        let formula = term(text).folded_closed_form_modulo(1, from, q, &Options::new());
        assert_eq!(formula.unwrap().to_string(), expected);
    }
}

/// A sum of one or two shapes, from a start that may be negative.
#[derive(Clone, Debug)]
struct ModularJob {
    text: String,
    from: i32,
    q: &'static str,
}

impl Arbitrary for ModularJob {
    fn arbitrary(g: &mut Gen) -> Self {
        let from = *g.choose(&[-9, -4, -1, 0, 1, 3]).unwrap();
        let q = *g.choose(&MODULI).unwrap();
        let mut summands = Vec::new();
        for _ in 0..*g.choose(&[1, 1, 2]).unwrap() {
            let shape = g.choose(SHAPES).unwrap();
            let factor = *g.choose(&["1", "-1", "3", "16", "6^9", q]).unwrap();
            let shift = g.choose(&[1, 1, 2, 4]).unwrap() - from;
            let shape = shape.replace('K', &format!("(k+{shift})"));
            summands.push(format!("({factor})*({shape})"));
        }
        let text = summands.join("+");
        Self { text, from, q }
    }
}

#[test]
fn a_printed_formula_has_the_residue_of_the_naive_sum() {
    fn property(ModularJob { text, from, q }: ModularJob) {
        let counter = if is_printed_and_right(&text, from, q) {
            &PRINTED
        } else {
            &REFUSED
        };
        counter.fetch_add(1, Relaxed);
    }
    static PRINTED: AtomicU32 = AtomicU32::new(0);
    static REFUSED: AtomicU32 = AtomicU32::new(0);

    check(property as fn(_));
    assert!(PRINTED.load(Relaxed) > REFUSED.load(Relaxed));
}
