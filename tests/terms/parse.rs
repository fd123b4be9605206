//! Numbers as people type them.

use crate::common::{Long, check, number};
use powersum::{BigInt, Error, Options, Term, parse_integer, to_decimal};

#[test]
fn every_spelling_is_read_exactly() {
    let million = [
        "1000000",
        "1_000_000",
        "1,000,000",
        "1 000 000",
        "1\u{a0}000\u{202f}000",
        "1\u{2009}000\u{2009}000",
        "1'000'000",
        "10,00,000",
        "1e6",
        "1E+06",
        "1.000e6",
        ".1e7",
        "1000000000e-3",
        "1,000,000.00",
        "1000000.000",
        "10^6",
        "10**6",
        "10 ^ 6",
        "+1000000",
        "0001000000",
        " \t1000000\r\n",
        "\u{feff}1e6",
        "0xF4240",
        "0xf_4240",
        "0o3641100",
        "1000*1e3",
        "(2*5)^(2+4)",
        "1 000 001 - 1",
        "１００００００",
        "-1000*-1000",
        "1.000.000",
        "10⁶",
        "10 ⁶",
        "10^{6}",
        r"2 \cdot 5 \times 10^{5}",
        "2e6÷2",
        "1000000uL",
        "1_000_000_usize",
        "0xf4240u64",
        "0xF4240ULL",
    ];
    for text in million {
        assert_eq!(number(text), BigInt::from(1_000_000), "{text:?}");
    }
    let others = [
        ("2.5E+03", 2500),
        ("2^64-1", i128::from(u64::MAX)),
        ("-5", -5),
        ("−5", -5),
        ("-2^2", -4),
        ("(-2)^3", -8),
        ("2^3^2", 512),
        ("0^0", 1),
        ("0^5", 0),
        ("(-1)^(10^30+1)", -1),
        ("0e99999999999999999999", 0),
        ("0.000", 0),
        ("0e-5", 0),
        ("-0xff", -255),
        ("0x1e+3", 33),
        ("0b101", 5),
        ("1.000.000.007", 1_000_000_007),
        ("2 ⋅ 10^9", 2_000_000_000),
        ("3·10^4", 30_000),
        ("4×10⁹", 4_000_000_000),
        ("2¹²⁷−1", i128::MAX),
        ("-2²", -4),
        ("2^3²", 512),
        ("10^{12}", 1_000_000_000_000),
        ("20!", 2_432_902_008_176_640_000),
        ("3!^2", 36),
        ("2^3!", 64),
        ("-3!", -6),
        ("0!", 1),
        ("1000000007L", 1_000_000_007),
        ("12ULL", 12),
        ("99n", 99),
        ("1_000u32", 1000),
        ("1<<32", 1 << 32),
        ("-3 << 2^2", -48),
        ("(1<<61)-1", (1 << 61) - 1),
        ("１２！／２", 239_500_800),
        ("10^9/8", 125_000_000),
        ("12/-2/3*5", -10),
        ("1e23", 10i128.pow(23)),
        ("9007199254740993.0", 9_007_199_254_740_993),
    ];
    for (text, value) in others {
        assert_eq!(number(text), value.into(), "{text:?}");
    }
}

#[test]
fn bad_text_is_named_by_its_cause() {
    let deep = "(".repeat(100_000);
    let cases = [
        ("1.5", "fraction"),
        ("1e-3", "fraction"),
        ("1.25e1", "fraction"),
        ("1,5", "decimal comma"),
        ("0,500", "decimal comma"),
        ("1234,567", "comma"),
        ("1 000,5", "decimal comma"),
        ("1,500e3", "ambiguous"),
        ("1.000", "ambiguous"),
        ("12.345", "ambiguous"),
        ("1.000.00", "points"),
        ("1..10", "points"),
        ("1.000.000,5", "comma"),
        ("2^-1", "negative exponent"),
        ("abc", "'a'"),
        ("12abc", "'a'"),
        ("", "empty"),
        (" \u{a0}", "empty"),
        ("1 2", "space"),
        ("100\t200", "more than one"),
        ("100\n200", "more than one"),
        ("1_", "underscore"),
        ("1'0", "apostrophe"),
        ("0x", "no digits"),
        ("0xfg", "base 16"),
        ("1e", "no digits"),
        ("2^", "ends"),
        ("-", "ends"),
        ("(1", "never closed"),
        ("1)", "')'"),
        ("7/2", "remainder"),
        ("7/2*2", "remainder"),
        ("1/0", "by zero"),
        ("5!!", "ambiguous"),
        ("1<<3+1", "ambiguous"),
        ("1+1<<3", "ambiguous"),
        ("1<<3*2", "ambiguous"),
        ("1<<1<<1", "ambiguous"),
        ("2²^3", "ambiguous"),
        ("1<<-1", "negative"),
        ("10⁻²", "negative"),
        ("(-1)!", "no factorial"),
        ("10^{3)", "')'"),
        ("12 L", "'L'"),
        ("12LLL", "'L'"),
        (&deep, "deep"),
    ];
    for (text, cause) in cases {
        let error = parse_integer(text, &Options::new()).unwrap_err();
        assert!(
            matches!(error, Error::Parse { .. }) && error.to_string().contains(cause),
            "{text:?}: {error}"
        );
    }
}

#[test]
fn a_number_over_the_limit_is_not_built() {
    for text in ["9^9^9", "1e999999999", "(10^9)!", "1<<10^10"] {
        assert!(
            matches!(
                parse_integer(text, &Options::new()),
                Err(Error::TooLarge { .. })
            ),
            "{text}"
        );
    }
    for text in [
        "9^9^99",
        "1<<10^12",
        "(10^400)!",
        "9^9^9^9",
        "2^10^300000000",
        &format!("1e{}", "9".repeat(500)),
    ] {
        assert!(
            matches!(
                parse_integer(text, &Options::new()),
                Err(Error::OutOfReach { .. })
            ),
            "{text}"
        );
    }
    let short = Options::new().max_bits(100);
    assert!(parse_integer("2^100", &short).is_ok());
    for text in ["2^101", "2^60*2^60", "1e31", &"9".repeat(32)] {
        assert!(
            matches!(parse_integer(text, &short), Err(Error::TooLarge { .. })),
            "{text}"
        );
    }
}

#[test]
fn sums_and_waiting_operands_count_against_the_limits() {
    let (brief, small) = (
        Options::new().max_work(10_000_000),
        Options::new().max_memory(200_000),
    );
    assert!(
        parse_integer("2^100000-1+1", &brief).is_ok()
            && parse_integer("2^100000+(2^100000)", &small).is_ok()
    );
    let (chain, nest) = (
        format!("2^100000{}", "-1+1".repeat(10_000)),
        "2^100000+(".repeat(20) + "1" + &")".repeat(20),
    );
    assert!(matches!(
        parse_integer(&chain, &brief),
        Err(Error::TooMuchWork { .. })
    ));
    assert!(matches!(
        parse_integer(&nest, &small),
        Err(Error::TooMuchMemory { .. })
    ));
}

#[test]
fn printing_and_reading_agree_with_num_bigint() {
    fn property(Long(x): Long<100_000>, negative: bool) -> bool {
        let x = if negative { -x } else { x };
        let digits = x.to_string();
        to_decimal(&x) == digits && number(&digits) == x && number(&format!("{x:#x}")) == x
    }
    check(property as fn(_, _) -> _);
}

#[test]
fn a_long_exponent_after_e_is_read_whole() {
    let ones = "1".repeat(400);
    let term: powersum::Term = format!("1e{ones}1/1e{ones}0*k").parse().unwrap();
    let sum = term.sum(1..=1).compute(&Options::new());
    assert_eq!(sum, Ok(BigInt::from(10).into()));
}

#[test]
fn functions_work_in_numbers() {
    for (text, value) in [
        ("binomial(5,2)", 10),
        ("C(10, 500) + 1,000", 1000),
        ("c(-3,3)", -10),
        ("BINOMIAL(5,-1)", 0),
        ("Factorial(C(3,2))^2", 36),
    ] {
        assert_eq!(number(text), BigInt::from(value), "{text}");
    }
    for (text, cause) in [
        ("C(1,2,3)", "two arguments"),
        ("factorial(1,000)", "one argument"),
        ("C(5,2", "never closed"),
        ("binomial(5,1/2)", "fraction"),
        ("factorial(-1)", "no factorial"),
    ] {
        let error = parse_integer(text, &Options::new()).unwrap_err();
        assert!(error.to_string().contains(cause), "{text}: {error}");
    }
}

#[test]
fn letters_are_the_index_and_the_bound() {
    for (text, shown) in [
        ("m**2/factorial(m)", "k^2/k!"),
        ("n", "k"),
        ("N - j", "n - k"),
        ("kn", "k*n"),
        ("c(c+1)", "k*(k + 1)"),
        ("a(n-a)", "k*(n - k)"),
        ("x(n+1)", "k*(n + 1)"),
        ("(2l+1)^2", "(2*k + 1)^2"),
        ("2U*2ⁿ", "2*k*2^n"),
        ("C(c,2)", "binomial(k, 2)"),
        ("Binomial(n,K)", "binomial(n, k)"),
    ] {
        let term: Term = text.parse().unwrap();
        assert_eq!(term.to_string(), shown);
        assert_eq!(shown.parse(), Ok(term));
    }
    for (text, cause) in [
        ("e(2)", "constant"),
        ("H(n)/n", "function `H`"),
        ("d(n)", "function `d`"),
        ("nF (n)/2^n", "function `nF`"),
        ("2^H(n)", "function `H`"),
        ("H{n}*H(n+1)", "function `H`"),
        ("ln n", "brackets"),
        ("2L*k", "L and k"),
        ("1.125^k", "ambiguous"),
        ("2^k*1.125", "ambiguous"),
        (&("k+".repeat(100_000) + "k"), "too long"),
        (&("k*".repeat(1000) + "1/2k"), "write (a/b)*c"),
        ("k*K", "k and K"),
        ("sin(k)", "`sin`"),
        ("k*tau", "`tau`"),
    ] {
        let error = text.parse::<Term>().unwrap_err();
        assert!(error.to_string().contains(cause), "{text}: {error}");
    }
}

#[test]
fn three_decimals_in_an_exponent_are_decimals() {
    for text in ["k^-1.234", "k^(2-1.234)", "2^{1.234k}"] {
        let spelled_out = text.replace("1.234", "1.2340").parse::<Term>().unwrap();
        assert_eq!(text.parse(), Ok(spelled_out));
    }
}

#[test]
fn a_long_number_is_one_symbol_of_a_term() {
    let longest = "k+".repeat(99_999) + &"1".repeat(1000) + "k";
    assert!(longest.parse::<Term>().is_ok());
    assert_eq!((longest + "k").parse::<Term>(), Err(Error::TooLong));
}
