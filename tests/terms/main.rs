//! Sums of terms: every route on every back end, against a loop over num-rational's fractions.

mod case;
#[path = "../common/mod.rs"]
mod common;
mod digits;
mod estimates;
mod expression;
mod floors;
mod formulas;
mod infinite;
mod parse;
mod random;
mod real;
mod refusals;
mod routes;
mod small_jobs;
mod steps;
mod thresholds;

use case::Case;
use common::{Tally, check, number};
use num_integer::Integer;
use num_traits::{One, Signed};
use powersum::internals::by_every_route;
use powersum::{BigInt, Error, Method, Options, Ratio, Term};

const OPTIONS: Options = Options::new();

type Fraction = Ratio<BigInt>;

/// The largest of the Chinese remainder theorem's moduli.
const FIRST_MODULUS: u64 = (1 << 49) - 1;

/// Fractions that are written alike, and so are both in lowest terms if one is.
fn same(a: &Fraction, b: &Fraction) -> bool {
    (a.numer(), a.denom()) == (b.numer(), b.denom())
}

fn is_refusal(error: &Error) -> bool {
    error.is_over_limit() || matches!(error, Error::OutOfReach { .. })
}

fn is_refusal_or_undefined(error: &Error) -> bool {
    is_refusal(error) || has_no_fraction(error)
}

/// Whether a term has no value, or a real one, which has no residue either.
fn has_no_fraction(error: &Error) -> bool {
    match error {
        Error::InvalidRequest { reason, .. } => reason.contains("a real number has no residue"),
        _ => matches!(error, Error::Undefined { .. } | Error::NeedsDigits),
    }
}

fn term(text: &str) -> Term {
    text.parse().expect(text)
}

/// These are long enough for tables of powers, several stretches and threads, and the octaves of a
/// harmonic sum.
#[test]
fn high_degrees_and_many_terms_are_right() {
    let exact = [
        "(3k-7)^301",
        "(-1)^k*(5-2k)^200",
        "k^90*(700-k)^80",
        "k^150*(-2/3)^k",
        "1/k",
        "(-1)^k*k/(2k-701)^2",
        "1/k!",
    ];
    let sums = exact
        .map(|text| term(text).sum(1..=700))
        .into_iter()
        .chain([term("k^120").sum(-9..=800).step(3).fold(4)]);
    let modular = [
        ("k^30000*3^k", "998244353"),
        ("k^3000*10008^k", "10007^3"),
        ("(k+9)^(10^30)*k/6^k", "7^3*10007"),
        ("(70001-k)!/k", "2^61-1"),
    ];
    let residues = modular.map(|(text, q)| term(text).sum(1..=70_001).modulo(number(q)));
    let tally = Tally::new();
    for sum in sums.chain(residues) {
        let value = sum.compute(&OPTIONS).unwrap();
        assert!(
            by_every_route(&OPTIONS, |options| sum.compute(options))
                .into_iter()
                .all(|(_, found)| same(&found.unwrap(), &value)),
            "{sum:?}"
        );
        assert!(value.numer().gcd(value.denom()).is_one());
        let check = sum.verify(&value, &OPTIONS.max_work(1_000_000_000));
        tally.unless(check, Error::is_over_limit);
    }
    tally.assert_most_ran();
}

#[test]
fn ratios_may_be_zero_or_one_modulo_the_moduli() {
    // Every odd number near the moduli divides it.
    let all: BigInt = (0..150)
        .map(|i| BigInt::from(FIRST_MODULUS - 2 * i))
        .product();
    let k = Term::index();
    for ratio in [
        Term::from(all.clone()),
        Term::from(&all + 1),
        1 / Term::from(all.clone()),
    ] {
        for sum in [
            (k.pow(3) * ratio.pow(&k)).sum(0..=6),
            (&k * all.clone() + 1).pow(4).sum(0..=9),
        ] {
            let expected = sum.clone().method(Method::Naive).compute(&OPTIONS).unwrap();
            assert!(
                by_every_route(&OPTIONS, |options| sum.compute(options))
                    .into_iter()
                    .all(|(_, found)| same(&found.unwrap(), &expected))
            );
        }
    }
}

#[test]
fn a_modulus_may_share_factors_with_the_ratio_and_the_denominators() {
    let far = number("10^30");
    let residue = |text, q| {
        term(text)
            .sum(BigInt::ONE..=far.clone())
            .modulo(number(q))
            .compute(&OPTIONS)
    };
    assert_eq!(
        residue("k(k+1)/2", "6^40"),
        Ok((&far * (&far + 1u8) * (&far + 2u8) / 6u8 % number("6^40")).into())
    );
    assert_eq!(
        residue("2^(10^30-k)", "2^64"),
        Ok(BigInt::from(u64::MAX).into())
    );
    assert_eq!(residue("6^k/2^k", "2^64"), residue("3^k", "2^64"));
    assert_eq!(residue("0^(k-1)*5", "10"), Ok(BigInt::from(5).into()));
    for (text, k) in [
        ("k^3/2^k", BigInt::ONE),
        ("(k^2+k+2^(10^30-k))/2", far.clone()),
    ] {
        assert!(
            matches!(residue(text, "2^64"), Err(Error::Undefined { index, .. }) if index == k),
            "{text}"
        );
    }
}

#[test]
fn closed_forms_read_back_as_the_sum() {
    static TALLY: Tally = Tally::new();
    fn has_no_formula(error: &Error) -> bool {
        use Error::{FormulaTooLong, NoClosedForm, NoSingleFormula};
        is_refusal_or_undefined(error)
            || matches!(
                error,
                NoClosedForm | NoSingleFormula { .. } | FormulaTooLong
            )
    }
    fn property(case: Case) -> bool {
        let term = case.expression.term();
        let case = Case {
            step: 1,
            count: case.count.max(1),
            ..case
        };
        let formula = term.folded_closed_form(case.fold, case.from, &OPTIONS.max_bits(100_000));
        let Some(formula) = TALLY.unless(formula, has_no_formula) else {
            return true;
        };
        let n = case.from + case.count - 1;
        let printed = crate::term(&formula.to_string());
        match printed.sum(n..=n).compute(&OPTIONS) {
            Err(error) if has_no_fraction(&error) => case.expected(false).is_none(),
            found => Some(found.unwrap()) == case.expected(false),
        }
    }
    check(property as fn(_) -> _);
    TALLY.assert_most_ran();
    assert_eq!(
        term("k^k").closed_form(1, &OPTIONS).err(),
        Some(Error::NoClosedForm)
    );
    assert_eq!(
        term("(k+2^k)^2").folded_closed_form(0, 1, &OPTIONS).err(),
        Some(Error::ZeroFold)
    );
}

#[test]
fn terms_print_and_read_back() {
    fn property(case: Case) -> bool {
        let term = case.expression.term();
        let text = term.to_string();
        // A term with n and no index gains one in print.
        let gains_an_index = !term.has_index() && text.ends_with(" + 0*k");
        text.parse()
            == Ok(if gains_an_index {
                term + Term::from(0) * Term::index()
            } else {
                term
            })
    }
    check(property as fn(_) -> _);
    let spellings = [
        ("2k", "2*k"),
        ("n(n+1)(2n+1)/6", "k*(k + 1)*(2*k + 1)/6"),
        ("2^i i^3", "2^k*k^3"),
        ("k^2 3^k", "k^2*3^k"),
        ("x²·2ˣ", "k^2*2^k"),
        ("-k^2(10-k)!", "-k^2*(10 - k)!"),
        ("1.05^j", "(105*10^(-2))^k"),
        ("1 000 k", "1000*k"),
    ];
    spellings
        .into_iter()
        .for_each(|(text, printed)| assert_eq!(term(text).to_string(), printed));
    for text in ["1/k(k+1)", "2^2k", "k2", "k^2 100^k", "k!!"] {
        assert!(
            text.parse::<Term>()
                .unwrap_err()
                .to_string()
                .contains("ambiguous"),
            "{text}"
        );
    }
}

#[test]
fn the_deepest_term_works_and_a_deeper_one_is_an_error() {
    let nested = |depth| (0..depth).fold(Term::index(), |term, _| -term);
    assert_eq!(nested(64).to_string().parse(), Ok(nested(64)));
    assert_eq!(
        nested(64).sum(1..=3).compute(&OPTIONS),
        Ok(BigInt::from(6).into())
    );
    assert!(matches!(
        nested(100_000).sum(1..=3).compute(&OPTIONS),
        Err(Error::TooDeep)
    ));
    let long = (1..=3000).fold(Term::index(), |sum, i| {
        sum + Term::index().pow(2) / (i % 7 + 1)
    });
    assert!(long.sum(1..=1).compute(&OPTIONS).unwrap().is_positive());
}
