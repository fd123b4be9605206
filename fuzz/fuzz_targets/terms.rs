//! From text to a sum: a term reads back as it prints, and each route gives the naive sum.

#![no_main]

use arbitrary::Arbitrary;
use powersum::internals::{Backend, forcing, routes_offered};
use powersum::{Error, Method, Options, Term};
use powersum_fuzz::Number;

const TOKENS: [&str; 40] = [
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
    let sum = term
        .sum(from..=from + step * i32::from(input.count % 40))
        .step(step)
        .fold(FOLDS[usize::from(input.fold) % FOLDS.len()]);
    let sum = input
        .modulus
        .iter()
        .fold(sum, |sum, q| sum.modulo(q.value()));
    let options = Options::new().max_bits(20_000).max_work(5_000_000);
    let routes = routes_offered(&options, |options| sum.compute(options));
    let choice = usize::from(input.route);
    let route = routes.get(choice % routes.len().max(1)).unwrap_or(&"");
    let backend = choice / 16 % Backend::all().len();
    match (
        forcing(route, backend, &options, |options| sum.compute(options)),
        sum.clone().method(Method::Naive).compute(&options),
    ) {
        (Ok(found), Ok(expected)) => {
            assert_eq!(found.into_raw(), expected.clone().into_raw(), "{sum:?}");
            assert!(
                sum.verify(&expected, &options)
                    .err()
                    .is_none_or(|error| is_refusal(&error)),
                "{sum:?}"
            );
        }
        (Err(error), _) | (_, Err(error)) if is_refusal(&error) => {}
        (Err(Error::Undefined { .. }), Err(Error::Undefined { .. })) => {}
        (found, expected) => {
            assert!(
                found == expected && !matches!(found, Err(Error::Internal { .. })),
                "{sum:?}: {found:?}"
            )
        }
    }
});
