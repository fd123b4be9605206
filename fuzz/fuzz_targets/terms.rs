//! From text to a sum: a term reads back as it prints, and each route gives the naive sum. Digits
//! are those of the exact value, and a limit is its first terms and a later limit.

#![no_main]

use arbitrary::Arbitrary;
use powersum::internals::{Backend, by_every_route, forced, routes_offered};
use powersum::{BigInt, Decimal, Error, Method, Options, Ratio, Term, TermSum};
use powersum_fuzz::Number;

const TOKENS: &[&str] = &[
    "k",
    "k",
    "(",
    ")",
    "+",
    "-",
    "*",
    "/",
    "^",
    "!",
    " ",
    "0",
    "1",
    "2",
    "3",
    "6",
    "0.5",
    "(k+1)",
    "(2k-3)",
    "(-1)^k",
    "^2",
    "^-1",
    "2^k",
    "(9-k)",
    "n",
    "(n-k)",
    "C(",
    ",",
    "C(n,k)",
    "C(2k,k)",
    "C(-3,k)",
    "C(1/2,k)",
    "C(k,3)",
    "k!",
    "(k+65)!",
    "(2k+1)!",
    "/(k*(k+1))",
    "/(4k^2-1)",
    "(1/k-1/(k+2))",
    "(k^25-1)",
    "/(n+k)",
    "/n",
    "C(n+1,k+2)",
    "floor(",
    "ceil(",
    "%",
    "floor(n/k)",
    "floor((5k-3)/7)",
    "(k%2)",
    "mod(99,2k+1)",
    "sqrt(",
    "exp(",
    "log(",
    "pi",
    "^-0.99",
    "/(k^2+1)",
];

/// From 66 on, the weight of a fold is a quotient of factorials and not a polynomial.
const FOLDS: [u64; 8] = [0, 1, 1, 2, 3, 4, 65, 66];

#[derive(Arbitrary, Debug)]
struct Input<'a> {
    from: i8,
    count: u8,
    step: i8,
    fold: u8,
    route: u8,
    digits: u8,
    modulus: Option<Number>,
    text: Text<'a>,
}

#[derive(Arbitrary, Debug)]
enum Text<'a> {
    Any(&'a str),
    Tokens(&'a [u8]),
}

fn is_refusal(error: &Error) -> bool {
    error.is_over_limit() || matches!(error, Error::OutOfReach { .. })
}

/// Each route that gives digits must give those of the exact value.
fn check_digits(
    exact: &Ratio<BigInt>,
    digits: u64,
    options: &Options,
    job: impl Fn(&Options) -> Result<Decimal, Error>,
) {
    let expected = Decimal::nearest(exact, digits, &Options::new()).unwrap();
    for (route, found) in by_every_route(options, job) {
        match found {
            Ok(found) => assert_eq!(found, expected, "{route}"),
            Err(error) => assert!(
                is_refusal(&error) || matches!(error, Error::Unsettled { .. }),
                "{route}: {error}"
            ),
        }
    }
}

/// A real sum has the digits of its terms as they are written, by each route.
fn check_real(sum: &TermSum, digits: u64, options: &Options) {
    let is_open = |error: &Error| {
        is_refusal(error) || matches!(error, Error::Unsettled { .. } | Error::Indeterminate { .. })
    };
    let expected = sum.clone().method(Method::Naive).digits(digits, options);
    for (route, found) in by_every_route(options, |options| sum.digits(digits, options)) {
        match (&found, &expected) {
            (Err(error), _) | (_, Err(error)) if is_open(error) => {}
            (Err(Error::Undefined { .. }), Err(Error::Undefined { .. })) => {}
            _ => assert!(
                found.is_ok() && found == expected,
                "{sum:?}, {route}: {found:?}"
            ),
        }
    }
}

/// A formula and its factored form both have the value of the sum.
fn check_formula(term: &Term, from: i32, n: i32, options: &Options) {
    let sum = match term.sum(from..=n).method(Method::Naive).compute(options) {
        Ok(sum) => sum,
        Err(Error::Undefined { .. } | Error::Indeterminate { .. } | Error::NeedsDigits) => return,
        Err(Error::OutOfReach { .. } | Error::TooDeep) => return,
        Err(error) => return assert!(error.is_over_limit(), "{term}: {error}"),
    };
    let formula = term.closed_form(from, options);
    let factored = formula
        .clone()
        .and_then(|formula| formula.factored(options));
    for formula in [formula, factored] {
        match formula.and_then(|formula| formula.at_with(n, options)) {
            Ok(value) => assert_eq!(
                value.into_raw(),
                sum.clone().into_raw(),
                "{term} {from} {n}"
            ),
            Err(error) => assert!(!matches!(error, Error::Internal { .. }), "{term}: {error}"),
        }
    }
}

/// Checks the sum to infinity, given the sum of its terms before `later`.
fn check_limit(
    term: &Term,
    [from, later, step]: [i32; 3],
    first_terms: &TermSum,
    digits: u64,
    options: &Options,
) {
    let sum = term.infinite_sum(from).step(step);
    let limit = match sum.compute(options) {
        Ok(limit) => limit,
        Err(error) => {
            let errors = [Some(error), sum.digits(digits, options).err()];
            return assert!(
                !errors
                    .iter()
                    .flatten()
                    .any(|error| matches!(error, Error::Internal { .. })),
                "{errors:?}"
            );
        }
    };
    check_digits(&limit, digits, options, |options| {
        sum.digits(digits, options)
    });
    assert_ne!(sum.verify(&limit, options), Err(Error::Mismatch));
    let rest = term.infinite_sum(later).step(step).compute(options);
    if let (Ok(first), Ok(rest)) = (first_terms.compute(options), rest) {
        assert_eq!(limit.into_raw(), (first + rest).into_raw());
    }
}

libfuzzer_sys::fuzz_target!(|input: Input| {
    let text: String = match input.text {
        Text::Any(text) => text.into(),
        Text::Tokens(tokens) => tokens
            .iter()
            .take(40)
            .map(|&token| TOKENS[usize::from(token) % TOKENS.len()])
            .collect(),
    };
    let Ok(term) = text.parse::<Term>() else {
        return;
    };
    assert_eq!(term.to_string().parse().as_ref(), Ok(&term));

    let (from, step) = (i32::from(input.from), i32::from(input.step % 4));
    let options = Options::new().max_bits(20_000).max_work(5_000_000);
    let digits = u64::from(input.digits % 64) + 1;
    let last = from + step * i32::from(input.count % 40);
    let sum = term.sum(from..=last).step(step);
    check_limit(&term, [from, last + step, step], &sum, digits, &options);

    if step == 1 {
        check_formula(&term, from, last, &options);
    }
    // An expansion takes over only after some dozens of terms.
    if step != 0
        && sum
            .compute(&options)
            .is_err_and(|error| error.needs_digits())
    {
        let longer = term.sum(from..=last + 100 * step).step(step);
        return check_real(&longer, digits, &options.max_work(50_000_000));
    }

    let sum = sum.fold(FOLDS[usize::from(input.fold) % FOLDS.len()]);
    let sum = input
        .modulus
        .iter()
        .fold(sum, |sum, q| sum.modulo(q.value()));
    let routes = routes_offered(&options, |options| sum.compute(options));
    let choice = usize::from(input.route);
    let route = routes.get(choice % routes.len().max(1)).unwrap_or(&"");
    let backend = choice / 16 % Backend::all().len();
    match (
        forced(route, backend, &options, |options| sum.compute(options)).0,
        sum.clone().method(Method::Naive).compute(&options),
    ) {
        (Ok(found), Ok(expected)) => {
            assert_eq!(found.into_raw(), expected.clone().into_raw(), "{sum:?}");
            if input.modulus.is_none() {
                check_digits(&expected, digits, &options, |options| {
                    sum.digits(digits, options)
                });
            }
            assert!(
                sum.verify(&expected, &options)
                    .err()
                    .is_none_or(|error| is_refusal(&error)),
                "{sum:?}"
            );
        }
        (Err(error), _) | (_, Err(error)) if is_refusal(&error) => {}
        // A term may have several faults, and either may be met first.
        (
            Err(
                Error::Undefined { .. }
                | Error::Indeterminate { .. }
                | Error::NeedsDigits
                | Error::InvalidRequest { .. },
            ),
            Err(
                Error::Undefined { .. }
                | Error::Indeterminate { .. }
                | Error::NeedsDigits
                | Error::InvalidRequest { .. },
            ),
        ) => {}
        (found, expected) => {
            assert!(
                found == expected && !matches!(found, Err(Error::Internal { .. })),
                "{sum:?}: {found:?}"
            )
        }
    }
});
