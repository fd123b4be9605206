//! Single Bernoulli, Stirling and Eulerian numbers, against their rows.

use std::collections::BTreeSet;

use crate::common::{UpTo, check, number};
use num_integer::Integer;
use powersum::internals::{by_every_route, forcing_at_any_price, routes_offered};
use powersum::{BigInt, Error, Form, Options, Ratio, SpecialNumber, rows};

type Answer = Result<Ratio<BigInt>, Error>;

/// Primes on both sides of the indices and of a word, prime powers, and products.
const MODULI: [&str; 12] = [
    "2",
    "7",
    "13",
    "37",
    "49",
    "2^64",
    "360",
    "41*43",
    "998244353",
    "2^61-1",
    "2^127-1",
    "5*(2^521-1)",
];

fn whole(x: impl Into<BigInt>) -> Ratio<BigInt> {
    Ratio::new_raw(x.into(), 1.into())
}

fn compute(job: SpecialNumber) -> Answer {
    job.compute(&Options::new())
}

/// Asserts that every route on every back end gives this fraction as it stands, and names them.
fn assert_routes(job: &SpecialNumber, expected: &Ratio<BigInt>) -> BTreeSet<&'static str> {
    let mut results = by_every_route(&Options::new(), |options| job.compute(options));
    let names = results.iter().map(|(name, _)| *name);
    let names = names.filter(|&name| name != "auto").collect();
    results.push(("auto", compute(job.clone())));
    for (name, result) in results {
        let expected = Ok(expected.clone().into_raw());
        assert_eq!(result.map(Ratio::into_raw), expected, "{name}: {job:?}");
    }
    names
}

/// The same modulo q, given the exact number.
fn assert_residue(
    job: &SpecialNumber,
    exact: &Ratio<BigInt>,
    q: &BigInt,
) -> BTreeSet<&'static str> {
    let job = job.clone().modulo(q.clone());
    let Some(inverse) = exact.denom().modinv(q) else {
        let result = compute(job);
        assert!(
            matches!(&result, Err(Error::NoInverse { denominator, .. }) if denominator == exact.denom()),
            "{result:?}"
        );
        return BTreeSet::new();
    };
    assert_routes(&job, &whole((exact.numer() * inverse).mod_floor(q)))
}

fn entry(row: &[BigInt], k: i64) -> Ratio<BigInt> {
    let entry = usize::try_from(k).ok().and_then(|k| row.get(k));
    whole(entry.cloned().unwrap_or_default())
}

#[test]
fn published_values() {
    let text = |job| compute(job).unwrap().into_raw();
    let numerator = number("-1215233140483755572040304994079820246041491");
    assert_eq!(
        text(SpecialNumber::bernoulli(60)),
        (numerator, 56_786_730.into())
    );
    assert_eq!(
        text(SpecialNumber::stirling(26, 10)).0,
        number("13199555372846848005")
    );
    assert_eq!(
        text(SpecialNumber::eulerian(20, 7)).0,
        number("124748182104463860")
    );
}

#[test]
fn bernoulli_numbers_match_their_row() {
    let row = rows::bernoulli::<BigInt>(2000).unwrap();
    let mut routes = BTreeSet::new();
    for n in (0..=130).chain([256, 510, 720, 1024, 2000]) {
        let job = SpecialNumber::bernoulli(n);
        routes.extend(assert_routes(&job, &row[n]));
        for q in MODULI.into_iter().filter(|_| n <= 44) {
            routes.extend(assert_residue(&job, &row[n], &number(q)));
        }
    }
    // The power sum modulo 49 has routes of its own.
    let own = ["Kummer", "Lehmer", "table", "weighted totals", "zeta"];
    assert!(routes.is_superset(&own.into()), "{routes:?}");
}

#[test]
fn triangles_match_their_rows() {
    let mut routes = BTreeSet::new();
    for n in (0..9).chain([14, 45]) {
        let stirling = rows::stirling(n).unwrap();
        let eulerian = rows::eulerian(n).unwrap();
        for k in (-1..i64::from(n) + 2).filter(|k| !(15..36).contains(k)) {
            for (job, exact) in [
                (SpecialNumber::stirling(n, k), entry(&stirling, k)),
                (SpecialNumber::eulerian(n, k), entry(&eulerian, k)),
            ] {
                routes.extend(assert_routes(&job, &exact));
                for q in MODULI.into_iter().filter(|_| n > 8 || n == 4) {
                    routes.extend(assert_residue(&job, &exact, &number(q)));
                }
            }
        }
    }
    let all = [
        "Lucas",
        "by parts",
        "diagonal",
        "exact terms",
        "remainders",
        "term by term",
        "weighted totals",
    ];
    assert!(routes.into_iter().eq(all));
}

#[test]
fn random_numbers_match_their_rows() {
    fn property(UpTo(n): UpTo<200>, k: u32, UpTo(q): UpTo<100_000>, family: u8) {
        let k = k % (n + 2);
        let (job, exact) = match family % 3 {
            0 => (
                SpecialNumber::bernoulli(n),
                rows::bernoulli(n).unwrap().remove(n as usize),
            ),
            1 => (
                SpecialNumber::stirling(n, k),
                entry(&rows::stirling(n).unwrap(), k.into()),
            ),
            _ => (
                SpecialNumber::eulerian(n, k),
                entry(&rows::eulerian(n).unwrap(), k.into()),
            ),
        };
        assert_routes(&job, &exact);
        assert_residue(&job, &exact, &(q + 2).into());
    }
    check(property as fn(_, _, _, _));
}

/// The search for the primes of Q is always made up to 4096, and the long numbers use the
/// transform.
#[test]
fn long_numbers_match_the_rows_modulo_a_prime() {
    let q = BigInt::from(998_244_353);
    let options = Options::new();
    let row = |form, n| rows::modulo(form, n, q.clone(), &options).unwrap();
    let bernoulli = row(Form::Bernoulli, 12_000);
    let stirling = row(Form::Stirling, 4200);
    let eulerian = row(Form::Eulerian, 8200);
    let mut cases = Vec::new();
    for n in [4094, 4096, 12_000] {
        cases.push((SpecialNumber::bernoulli(n), &bernoulli[n]));
    }
    for k in [4096, 4097] {
        cases.push((SpecialNumber::stirling(4200, k), &stirling[k]));
    }
    cases.push((SpecialNumber::eulerian(8200, 4096), &eulerian[4096]));
    for (job, expected) in cases {
        let exact = compute(job.clone()).unwrap();
        assert_eq!(
            exact.numer().mod_floor(&q),
            expected * exact.denom() % &q,
            "{job:?}"
        );
        let modular = job.clone().modulo(q.clone());
        let linear = forcing_at_any_price("weighted totals", 0, &options, |o| modular.compute(o));
        assert_eq!(linear, Ok(whole(expected.clone())), "{job:?}");

        // This modulus has a small prime, which the linear route must not be given.
        let mixed: BigInt = &q * 4091;
        let residue = compute(job.modulo(mixed.clone())).unwrap();
        assert!((residue.numer() * exact.denom() - exact.numer()).is_multiple_of(&mixed));
    }
}

#[test]
fn a_prime_just_above_the_index_takes_the_linear_route() {
    let is_linear = |job: SpecialNumber| {
        let work = Options::new().estimate(|options| job.compute(options));
        work.unwrap().operations() < 1e9
    };
    let p = 1_000_003;
    assert!(is_linear(SpecialNumber::bernoulli(p - 3).modulo(p)));
    assert!(is_linear(SpecialNumber::stirling(p - 1, p / 2).modulo(p)));
    assert!(is_linear(SpecialNumber::eulerian(p - 1, p / 2).modulo(p)));
    assert!(is_linear(
        SpecialNumber::bernoulli(p - 3).modulo(number("1000003*1000033"))
    ));
    let pole = compute(SpecialNumber::bernoulli(p - 1).modulo(p));
    assert!(matches!(pole, Err(Error::NoInverse { .. })));

    // 16843 is a Wolstenholme prime, and so divides the numerator of B_(p−3).
    assert_eq!(
        compute(SpecialNumber::bernoulli(16_840).modulo(16_843)),
        Ok(whole(0))
    );
}

#[test]
fn huge_arguments_are_quick_where_they_can_be() {
    let n = number("10^400");
    let options = Options::new().max_work(10_000_000);
    let assert = |job: SpecialNumber, expected: BigInt| {
        assert_eq!(job.compute(&options), Ok(whole(expected)), "{job:?}");
    };
    let stirling = |k: BigInt| SpecialNumber::stirling(n.clone(), k);
    let eulerian = |k: BigInt| SpecialNumber::eulerian(n.clone(), k);
    assert(SpecialNumber::bernoulli(&n + 1), 0.into());
    assert(SpecialNumber::bernoulli(n.clone()).modulo(1), 0.into());
    for k in [-&n, 0.into(), &n + 1] {
        assert(stirling(k), 0.into());
    }
    for job in [
        stirling(1.into()),
        stirling(n.clone()),
        eulerian(0.into()),
        eulerian(&n - 1),
    ] {
        assert(job, 1.into());
    }
    assert(eulerian(n.clone()), 0.into());
    let pairs: BigInt = &n * (&n - 1) / 2;
    assert(stirling(&n - 1), pairs.clone());

    for q in MODULI.map(number) {
        let power = |base: u8, q: &BigInt| BigInt::from(base).modpow(&n, q);
        let six_q = &q * 6;
        let sum: BigInt = power(3, &six_q) - power(2, &six_q) * 3 + 3;
        assert(
            stirling(3.into()).modulo(q.clone()),
            sum.mod_floor(&six_q) / 6,
        );
        let sum: BigInt = power(2, &q) - &n - 1;
        assert(eulerian(&n - 2).modulo(q.clone()), sum.mod_floor(&q));
        assert(stirling(&n - 1).modulo(q.clone()), &pairs % q);
    }

    // 37 divides the numerator of B_32, and so that of every B_(32+36j).
    assert(SpecialNumber::bernoulli(&n * 36 + 32).modulo(37), 0.into());
    let pole = compute(SpecialNumber::bernoulli(&n * 36).modulo(37));
    assert!(matches!(pole, Err(Error::NoInverse { .. })));
}

#[test]
fn a_denominator_is_named_only_if_it_is_known_in_full() {
    let message = |n, q| {
        let job = SpecialNumber::bernoulli(number(n)).modulo(q);
        compute(job).unwrap_err().to_string()
    };
    for q in [2, 5] {
        assert_eq!(
            message("2^40", q),
            "the denominator 8589934590 has no inverse modulo Q"
        );
        assert_eq!(
            message("2^41", q),
            "the denominator has no inverse modulo Q"
        );
    }
}

#[test]
fn a_pole_is_found_in_a_composite_modulus() {
    // The last two have the prime 2^89 − 1, for which p − 1 divides n.
    for (n, q) in [
        ("2^41", "35"),
        ("2^41", "25"),
        ("2^41", "49*65537"),
        ("2^41", "5*(2^127-1)"),
        ("2^90-4", "2^89-1"),
        ("2^90-4", "121*(2^89-1)"),
    ] {
        let result = compute(SpecialNumber::bernoulli(number(n)).modulo(number(q)));
        assert!(
            matches!(result, Err(Error::NoInverse { .. })),
            "{n} {q}: {result:?}"
        );
    }
}

#[test]
fn kummer_serves_long_primes_and_products_of_primes() {
    let row = rows::bernoulli::<BigInt>(20).unwrap();
    for (n, primes) in [
        ("2^89", &["2^89-1"][..]),
        ("2^89", &["7", "11", "2^89-1"]),
        ("2^32", &["7", "11"]),
        ("14*1000002*1000032+14", &["1000003", "1000033"]),
    ] {
        let n = number(n);
        let primes: Vec<BigInt> = primes.iter().map(|p| number(p)).collect();
        let q: BigInt = primes.iter().product();
        let residue = compute(SpecialNumber::bernoulli(n.clone()).modulo(q.clone())).unwrap();
        assert!((BigInt::ZERO..q).contains(residue.numer()));
        for p in &primes {
            let m: BigInt = &n % (p - 1);
            let lower = &row[usize::try_from(&m).unwrap()];
            let gap = residue.numer() * m * lower.denom() - &n * lower.numer();
            assert!(gap.is_multiple_of(p), "{n} {p}");
        }
    }
}

#[test]
fn congruences_serve_any_powers_of_small_primes() {
    let row = rows::bernoulli::<BigInt>(300).unwrap();
    for n in [6, 14, 22, 50, 74, 98, 148, 250, 294] {
        let job = SpecialNumber::bernoulli(n);
        for q in [
            "35",
            "5*7*11*97",
            "7*101^2",
            "13*(2^127-1)",
            "25*7",
            "5^9",
            "7^3*11^4*(2^61-1)",
            "37^2",
        ] {
            let q = number(q);
            let routes = assert_residue(&job, &row[n], &q);
            let has_small_prime = (2..=n + 1).any(|p| q.is_multiple_of(&p.into()));
            let has_residue = row[n].denom().modinv(&q).is_some();
            assert_eq!(
                routes.contains("Kummer"),
                has_small_prime && has_residue,
                "{n} {q}"
            );
        }
    }
    // By Kummer, B_n/n repeats modulo p^e with the period φ(p^e), for n above e.
    for (p, e) in [(7u32, 2), (5, 6), (1_048_583, 2)] {
        let q = BigInt::from(p).pow(e);
        let n: BigInt = &q * (p - 1) * number("10^20") + 22;
        let residue = compute(SpecialNumber::bernoulli(n).modulo(q.clone())).unwrap();
        assert!((residue.numer() * row[22].denom() - row[22].numer()).is_multiple_of(&q));
    }
}

#[test]
fn lucas_gives_the_row_modulo_any_mixture_of_primes() {
    fn property(UpTo(n): UpTo<400>, k: u16, choice: u8) {
        let moduli = [
            "2",
            "3",
            "5",
            "2*3*5*7*11",
            "4*3*13",
            "9*7*1000003",
            "17*(2^127-1)",
            "53",
        ];
        let q = number(moduli[usize::from(choice) % moduli.len()]);
        let k = u32::from(k) % (n + 1);
        let exact = entry(&rows::stirling(n).unwrap(), k.into());
        assert_residue(&SpecialNumber::stirling(n, k), &exact, &q);
    }
    check(property as fn(_, _, _));

    // Both sides of k = p, where the route begins.
    let row = rows::stirling(200).unwrap();
    for k in [52, 53, 54, 106, 107] {
        let routes = assert_residue(
            &SpecialNumber::stirling(200, k),
            &entry(&row, k),
            &53.into(),
        );
        assert_eq!(routes.contains("Lucas"), k >= 53);
    }
}

#[test]
fn a_stirling_number_that_is_short_enough_is_refused_for_its_work() {
    let job = SpecialNumber::stirling(number("10^12"), number("10^12-2*10^6"));
    assert!(matches!(compute(job), Err(Error::TooMuchWork { .. })));
}

#[test]
fn errors_name_their_causes() {
    for job in [
        SpecialNumber::bernoulli(-1),
        SpecialNumber::stirling(-1, 0),
        SpecialNumber::eulerian(-1, -1).modulo(1),
    ] {
        assert_eq!(compute(job), Err(Error::NegativeIndex));
    }
    assert_eq!(
        compute(SpecialNumber::bernoulli(3).modulo(0)),
        Err(Error::InvalidModulus)
    );

    for n in ["10^12", "10^19", "10^100", "10^400"].map(number) {
        for job in [
            SpecialNumber::bernoulli(n.clone()),
            SpecialNumber::stirling(n.clone(), &n / 2),
            SpecialNumber::eulerian(n.clone(), &n / 2),
        ] {
            let exact = compute(job.clone());
            assert!(matches!(exact, Err(Error::OutOfReach { .. })), "{exact:?}");
            let modular = compute(job.modulo(number("2^2203-1")));
            assert!(
                matches!(modular, Err(Error::TooMuchWork { .. })),
                "{modular:?}"
            );
        }
    }
    let short = SpecialNumber::bernoulli(1000).compute(&Options::new().max_bits(1000));
    assert!(matches!(short, Err(Error::TooLarge { .. })));
}

#[test]
fn zeta_is_offered_once_a_numerator_has_bits_to_spare() {
    let has_zeta = |n: u32| {
        let job = SpecialNumber::bernoulli(n);
        routes_offered(&Options::new(), |options| job.compute(options)).contains(&"zeta")
    };
    assert!(!has_zeta(30) && has_zeta(40));
}
