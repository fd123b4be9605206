//! Sums of terms: every route on every back end, against a loop over num-rational's fractions.

mod common;

use common::{Long, UpTo, check, number};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};
use powersum::internals::by_every_route;
use powersum::{BigInt, Error, Method, Options, Ratio, Term, TermSum};
use quickcheck::{Arbitrary, Gen};

const OPTIONS: Options = Options::new();

type Fraction = Ratio<BigInt>;

/// The largest of the Chinese remainder theorem's moduli.
const FIRST_MODULUS: u64 = (1 << 49) - 1;

/// A term, with its own evaluator.
#[derive(Clone, Debug)]
enum Expression {
    Number(BigInt),
    Index,
    Operation(char, Box<[Expression; 2]>),
    Factorial(Box<Expression>),
}

fn operation(sign: char, a: Expression, b: Expression) -> Expression {
    Expression::Operation(sign, Box::new([a, b]))
}

impl Expression {
    fn term(&self) -> Term {
        match self {
            Self::Number(x) => x.clone().into(),
            Self::Index => Term::index(),
            Self::Factorial(n) => n.term().factorial(),
            Self::Operation(sign, pair) => match (sign, pair[0].term(), pair[1].term()) {
                ('+', a, b) => a + b,
                ('-', a, b) => a - b,
                ('*', a, b) => a * b,
                ('/', a, b) => a / b,
                (_, a, b) => a.pow(b),
            },
        }
    }

    fn at(&self, k: &BigInt) -> Option<Fraction> {
        let whole = |x: Fraction| x.is_integer().then(|| x.numer().to_i32().unwrap());
        Some(match self {
            Self::Number(x) => x.clone().into(),
            Self::Index => k.clone().into(),
            Self::Factorial(n) => (1..=whole(n.at(k)?).filter(|&n| n >= 0)?)
                .map(BigInt::from)
                .product::<BigInt>()
                .into(),
            Self::Operation(sign, pair) => match (sign, pair[0].at(k)?, pair[1].at(k)?) {
                ('+', a, b) => a + b,
                ('-', a, b) => a - b,
                ('*', a, b) => a * b,
                ('/', a, b) => a / Some(b).filter(|b| !b.is_zero())?,
                (_, a, b) => a.pow(whole(b).filter(|&b| b >= 0 || !a.is_zero())?),
            },
        })
    }

    /// `closed` keeps to polynomials times ratios.
    fn random(g: &mut Gen, depth: u32, closed: bool) -> Self {
        let pick = |g: &mut Gen, among: &[i64]| Self::Number((*g.choose(among).unwrap()).into());
        let line = |g: &mut Gen| {
            operation(
                '+',
                operation('*', pick(g, &[1, 1, 1, 2, -1, 3]), Self::Index),
                pick(g, &[0, 0, 1, -1, 3, 41]),
            )
        };
        let inner = |g: &mut Gen| Self::random(g, depth.saturating_sub(1), closed);
        let kinds: Vec<u8> = (0..if depth == 0 {
            5
        } else if closed {
            13
        } else {
            18
        })
            .collect();
        match g.choose(&kinds).unwrap() {
            0 => pick(g, &[0, 1, 2, -3, 6, 10, 1 << 40]),
            1 => Self::Index,
            2 => line(g),
            3 => operation('^', line(g), pick(g, &[0, 2, 3, 7, 20])),
            4 => {
                let (p, below) = (FIRST_MODULUS as i64 - 80, pick(g, &[1, 1, 1, 2, 6]));
                operation(
                    '^',
                    operation(
                        '/',
                        pick(g, &[-1, -1, 0, 1, 2, -3, 4, 6, 8, p, p + 1]),
                        below,
                    ),
                    line(g),
                )
            }
            5 | 6 => operation('+', inner(g), inner(g)),
            7 => operation('-', inner(g), inner(g)),
            8 | 9 => operation('*', inner(g), inner(g)),
            10 => operation('^', inner(g), pick(g, &[0, 1, 2, 3])),
            11 => Some(inner(g))
                .map(|same| operation('-', same.clone(), same))
                .unwrap(),
            12 => operation('/', inner(g), pick(g, &[2, 3, -4, 7])),
            13 => operation('/', inner(g), inner(g)),
            14 | 15 => operation(
                '*',
                inner(g),
                operation('^', line(g), pick(g, &[-1, -2, -3])),
            ),
            16 => operation(
                *g.choose(&['*', '/']).unwrap(),
                inner(g),
                Self::Factorial(Box::new(line(g))),
            ),
            _ => operation(
                '^',
                line(g),
                operation('/', line(g), pick(g, &[1, 1, 1, 2])),
            ),
        }
    }
}

#[derive(Clone, Debug)]
struct Case {
    expression: Expression,
    from: i64,
    step: i64,
    count: i64,
    fold: u64,
    modulus: BigInt,
}

impl Arbitrary for Case {
    fn arbitrary(g: &mut Gen) -> Self {
        let (closed, depth) = (bool::arbitrary(g), *g.choose(&[0, 1, 1, 2, 2, 3]).unwrap());
        let moduli = [
            "1",
            "2",
            "7",
            "12",
            "2^64",
            "10^10",
            "3^45*43",
            "998244353",
            "1009^2",
            "2^61-1",
            "2^89-1",
            "2^49-81",
        ];
        Self {
            expression: Expression::random(g, depth, closed),
            from: *g.choose(&[1, 1, 0, 2, -5, 30]).unwrap(),
            step: *g.choose(&[1, 1, 1, 2, 3, -1, -2]).unwrap(),
            count: *g.choose(&[0, 1, 2, 5, 9, 14, 23]).unwrap(),
            fold: *g.choose(&[1, 1, 1, 2, 3, 9]).unwrap(),
            modulus: number(g.choose(&moduli).unwrap()),
        }
    }
}

impl Case {
    fn sum(&self) -> TermSum {
        let to = self.from + self.step * (self.count - 1) + (self.step - self.step.signum());
        self.expression
            .term()
            .sum(self.from..=to)
            .step(self.step)
            .fold(self.fold)
    }

    fn value(&self, k: &BigInt, modular: bool) -> Option<Fraction> {
        let value = self.expression.at(k)?;
        if modular {
            Some((value.numer() * value.denom().modinv(&self.modulus)?).into())
        } else {
            Some(value)
        }
    }

    fn expected(&self, modular: bool) -> Option<Fraction> {
        let mut totals = vec![Fraction::zero(); self.fold as usize];
        for t in 0..self.count {
            let mut carried = self.value(&(self.from + self.step * t).into(), modular)?;
            for total in &mut totals {
                *total += carried;
                carried = total.clone();
            }
        }
        totals.pop().map(|sum| {
            if modular {
                sum.numer().mod_floor(&self.modulus).into()
            } else {
                sum
            }
        })
    }
}

/// Fractions that are written alike, and so are both in lowest terms if one is.
fn same(a: &Fraction, b: &Fraction) -> bool {
    (a.numer(), a.denom()) == (b.numer(), b.denom())
}

#[test]
fn every_route_gives_the_naive_sum() {
    fn property(cases: (Case, Case, Case)) -> bool {
        for (case, modular) in [cases.0, cases.1, cases.2]
            .iter()
            .flat_map(|case| [(case, false), (case, true)])
        {
            let sum = if modular {
                case.sum().modulo(case.modulus.clone())
            } else {
                case.sum()
            };
            let (expected, public) = (case.expected(modular), [Method::Auto, Method::Naive]);
            let public =
                public.map(|method| (method.name(), sum.clone().method(method).compute(&OPTIONS)));
            for (route, found) in by_every_route(&OPTIONS, |options| sum.compute(options))
                .into_iter()
                .chain(public)
            {
                match (&found, &expected) {
                    (Ok(found), Some(expected)) if same(found, expected) => {}
                    (Err(Error::Undefined { index, .. }), None)
                        if case.value(index, modular).is_none() => {}
                    _ => panic!("{sum:?}, {route}: {found:?}, not {expected:?}"),
                }
            }
            let Some(value) = expected else { continue };
            sum.verify(&value, &OPTIONS)
                .unwrap_or_else(|error| panic!("{sum:?}: {error}"));
            for (route, verdict) in by_every_route(&OPTIONS, |options| sum.verify(&value, options))
            {
                assert!(verdict.is_ok(), "{sum:?}, {route}: {verdict:?}");
            }
            // The naive sum is checked by other code than its own.
            let naive = sum.clone().method(Method::Naive);
            naive
                .verify(&value, &OPTIONS)
                .unwrap_or_else(|error| panic!("{naive:?}: {error}"));
            let wrong = value + BigInt::ONE;
            assert_eq!(naive.verify(&wrong, &OPTIONS), Err(Error::Mismatch));
            for (route, verdict) in by_every_route(&OPTIONS, |options| sum.verify(&wrong, options))
            {
                assert_eq!(verdict, Err(Error::Mismatch), "{sum:?}, {route}");
            }
        }
        true
    }
    check(property as fn(_) -> _);
}

/// Beyond the reach of a loop, the routes check each other, and so does the recurrence.
#[test]
fn long_ranges_agree_and_verify() {
    fn property(case: Case, Long(count): Long<130>, UpTo(short): UpTo<3000>) -> bool {
        let term = case.expression.term();
        let sum = |count: &BigInt| {
            term.sum(case.from.into()..=count * case.step + case.from)
                .step(case.step)
                .fold(case.fold)
        };
        let options = OPTIONS.max_bits(100_000).max_work(30_000_000);
        for sum in [
            sum(&count),
            sum(&short.into()),
            sum(&count).modulo(case.modulus.clone()),
        ] {
            let Ok(value) = sum.compute(&options) else {
                continue;
            };
            for (_, found) in by_every_route(&options, |options| sum.compute(options)) {
                match found {
                    Ok(found) => assert!(same(&found, &value), "{sum:?}"),
                    Err(error) => {
                        assert!(
                            error.is_over_limit() || matches!(error, Error::OutOfReach { .. }),
                            "{sum:?}: {error}"
                        )
                    }
                }
            }
            let error = sum.verify(&value, &options).err();
            assert!(
                error
                    .as_ref()
                    .is_none_or(|e| e.is_over_limit() || matches!(e, Error::OutOfReach { .. })),
                "{sum:?}: {error:?}"
            );
        }
        true
    }
    check(property as fn(_, _, _) -> _);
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
        assert!(
            check.as_ref().err().is_none_or(Error::is_over_limit),
            "{sum:?}: {check:?}"
        );
    }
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
    fn property(case: Case) -> bool {
        let (term, case) = (
            case.expression.term(),
            Case {
                step: 1,
                count: case.count.max(1),
                ..case
            },
        );
        let Ok(formula) = term.folded_closed_form(case.fold, case.from, &OPTIONS) else {
            return true;
        };
        let n = case.from + case.count - 1;
        formula
            .to_string()
            .parse::<Term>()
            .unwrap()
            .sum(n..=n)
            .compute(&OPTIONS)
            .ok()
            == case.expected(false)
    }
    check(property as fn(_) -> _);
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
    check(
        (|case: Case| case.expression.term().to_string().parse() == Ok(case.expression.term()))
            as fn(_) -> _,
    );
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
