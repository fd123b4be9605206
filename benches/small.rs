//! `cargo bench --bench small`: each small call, beside what a programmer would write without the
//! library. Add `--no-default-features --features terms` for the lean build.

mod common;

use std::hint::black_box;

use common::nanoseconds;
use num_traits::Pow;
use powersum::{BigInt, Decimal, Form, Formula, Method, Options, PowerSum, Ratio, SpecialNumber};
use powersum::{Sum, Term, checked_power_sum, parse_integer, power_sum, power_sum_mod, rows};
use ruint::aliases::U256;

const N: u64 = 1_000_000_000_000_037;

const OPTIONS: Options = Options::new();

fn compare<A, B>(job: &str, ours: impl FnMut() -> A, plain: impl FnMut() -> B) {
    let ours = nanoseconds(ours);
    let plain = nanoseconds(plain);
    println!("| {job} | {ours:.0} | {plain:.0} | {:.2} |", plain / ours);
}

fn heading(rival: &str) {
    println!("\n| Call | powersum, ns | {rival}, ns | Times faster |\n|---|---|---|---|");
}

fn main() {
    prepared_residues();
    single_residues();
    fixed_widths();
    all_powers();
    smallest_sums();
    smallest_numbers();
}

fn prepared_residues() {
    heading("Horner's rule");
    for (m, q) in [
        (5, 1_000_000_007),
        (5, 1 << 32),
        (1000, 1_000_000_007),
        (1000, 1_000_000_000),
    ] {
        let prepared = PowerSum::<u64>::modulo(m, &q).unwrap();
        let row: Vec<u64> = (0..u64::from(m) + 2).map(|j| j * 0x9e37_79b9 % q).collect();
        let horner = || {
            let q = black_box(q);
            let x = black_box(N) % q;
            row.iter().fold(0, |sum, c| (sum * x + c) % q)
        };
        let job = format!("`PowerSum::modulo({m}, &{q})`, each `sum`");
        compare(&job, || prepared.sum(&black_box(N)).ok(), horner);
    }
}

fn single_residues() {
    heading("`power_sum(m, n)? % q`");
    for q in [1_000_000_007, u64::MAX - 58] {
        for m in [1, 2, 3, 5, 20, 50] {
            compare(
                &format!("`power_sum_mod({m}, n, {q})`"),
                || power_sum_mod(black_box(m), black_box(N), black_box(q)).unwrap(),
                || power_sum(black_box(m), black_box(N)).unwrap() % black_box(q),
            );
        }
    }
}

fn fixed_widths() {
    heading("The other way");
    let prepared = PowerSum::<u128>::modulo(5, &(1 << 64)).unwrap();
    compare(
        "`wrapping_power_sum_u64(5, n)`, beside a prepared `PowerSum<u128>`",
        || powersum::wrapping_power_sum_u64(black_box(5), black_box(N)),
        || prepared.sum(&black_box(N.into())).ok(),
    );
    let n = U256::from(N) << 20;
    let by_hand = |n: U256| {
        let next = n.checked_add(U256::ONE)?;
        let product = n.checked_mul(next)?.checked_mul(n.checked_add(next)?)?;
        Some(product / U256::from(6))
    };
    compare(
        "`checked_power_sum(2, n)` in 256 bits, beside the checked formula",
        || checked_power_sum(2, black_box::<U256>(n)),
        || by_hand(black_box(n)),
    );
    let p: Vec<Ratio<BigInt>> = (1..=201).map(|c| BigInt::from(c).into()).collect();
    let term = Term::polynomial(&p);
    compare(
        "`antidifference` at degree 200, beside `closed_form`",
        || powersum::antidifference(black_box(&p)).unwrap(),
        || term.closed_form(0, &OPTIONS).unwrap(),
    );
}

/// `(n+1)^(m+1) − 1 = Σ_(j≤m) C(m+1, j)·S_j(n)`.
fn by_pascal(last: u32, n: u64) -> Vec<BigInt> {
    let mut sums: Vec<BigInt> = Vec::new();
    let mut power = BigInt::ONE;
    for m in 0..=last {
        power *= n + 1;
        let mut rest = &power - 1u8;
        let mut binomial = BigInt::ONE;
        for (j, sum) in (0..).zip(&sums) {
            rest -= &binomial * sum;
            binomial = binomial * (m + 1 - j) / (j + 1);
        }
        sums.push(rest / (m + 1));
    }
    sums
}

fn all_powers() {
    heading("The other way");
    for m in [5, 30, 200, 600] {
        let together = || powersum::power_sums(black_box(m), black_box(N)).unwrap();
        let each = |power| power_sum(power, black_box(N)).unwrap();
        let job = format!("`power_sums({m}, n)`, beside");
        compare(&format!("{job} a loop"), together, || {
            (0..=m).map(each).collect::<Vec<_>>()
        });
        compare(&format!("{job} Pascal's recurrence"), together, || {
            by_pascal(black_box(m), black_box(N))
        });
    }
}

/// The loop that adds ten squares, in the type that the call returns.
fn squares() -> BigInt {
    (1..=black_box(10u32))
        .map(|k| BigInt::from(k).pow(black_box(2u32)))
        .sum()
}

fn word_squares() -> Option<u64> {
    (1..=black_box(10u64)).try_fold(0u64, |sum, k| sum.checked_add(k.checked_pow(black_box(2))?))
}

fn smallest_sums() {
    heading("The plain loop");
    let ten = || black_box(10u64);
    compare(
        "`power_sum(2, 10)`",
        || power_sum(black_box(2), ten()),
        squares,
    );
    compare(
        "`Sum::compute`",
        || Sum::new(black_box(2), 1..=ten()).compute(&OPTIONS),
        squares,
    );
    compare(
        "`checked_power_sum`",
        || checked_power_sum(black_box(2), ten()),
        word_squares,
    );
    let prepared = PowerSum::<u64>::new(Method::Auto, 2).unwrap();
    compare(
        "`PowerSum::<u64>::sum`",
        || prepared.sum(&ten()),
        word_squares,
    );
    let formula = Formula::new(Form::Expanded, 2).unwrap();
    compare("`Formula::at`", || formula.at(ten()), squares);

    let geometric: Term = "k*2^k".parse().unwrap();
    compare(
        "`k*2^k` to 10",
        || geometric.sum(1..=ten()).compute(&OPTIONS),
        || {
            (1..=ten())
                .map(|k| BigInt::from(2).pow(k) * k)
                .sum::<BigInt>()
        },
    );
    let reciprocal: Term = "1/k".parse().unwrap();
    compare(
        "`1/k` to 10",
        || reciprocal.sum(1..=ten()).compute(&OPTIONS),
        || {
            (1..=ten())
                .map(|k| Ratio::new(BigInt::ONE, k.into()))
                .sum::<Ratio<BigInt>>()
        },
    );
}

/// Row n of the Stirling numbers, by their recurrence.
fn stirling_row(n: usize) -> Vec<BigInt> {
    let mut row = vec![BigInt::ZERO; n + 1];
    row[0] = BigInt::ONE;
    for i in 1..=n {
        for k in (1..=i).rev() {
            row[k] = &row[k] * k + &row[k - 1];
        }
        row[0] = BigInt::ZERO;
    }
    row
}

/// Up to `B_n`, by the algorithm of Akiyama and Tanigawa.
fn bernoulli_row(n: usize) -> Vec<Ratio<BigInt>> {
    let mut a: Vec<Ratio<BigInt>> = Vec::new();
    let next = |i: usize| {
        a.push(Ratio::new(BigInt::ONE, (i + 1).into()));
        for j in (1..=i).rev() {
            a[j - 1] = (&a[j - 1] - &a[j]) * BigInt::from(j);
        }
        a[0].clone()
    };
    (0..=n).map(next).collect()
}

fn smallest_numbers() {
    heading("The plain way");
    let four = || black_box(4usize);
    let stirling = || stirling_row(four());
    let bernoulli = || bernoulli_row(four());
    compare(
        "`SpecialNumber::stirling(4, 2)`",
        || SpecialNumber::stirling(four(), 2).compute(&OPTIONS),
        stirling,
    );
    compare(
        "`SpecialNumber::eulerian(4, 2)`",
        || SpecialNumber::eulerian(four(), 2).compute(&OPTIONS),
        stirling,
    );
    compare(
        "`SpecialNumber::bernoulli(4)`",
        || SpecialNumber::bernoulli(four()).compute(&OPTIONS),
        bernoulli,
    );
    compare(
        "`rows::stirling(4)`",
        || rows::stirling::<BigInt>(four() as u32),
        stirling,
    );
    compare(
        "`rows::bernoulli(4)`",
        || rows::bernoulli::<BigInt>(four() as u32),
        bernoulli,
    );
    compare(
        "`Formula::new(_, 4)`",
        || Formula::new(Form::Expanded, four() as u32),
        bernoulli,
    );

    let text = || black_box("1000000007");
    compare(
        "`parse_integer`",
        || parse_integer(text(), &OPTIONS),
        || text().parse::<BigInt>(),
    );
    let x = BigInt::from(1_000_000_007);
    compare(
        "`to_decimal`",
        || powersum::to_decimal(black_box(&x)),
        || black_box(&x).to_string(),
    );
    let third = Ratio::new(BigInt::ONE, 3.into());
    compare(
        "`Decimal::nearest`",
        || Decimal::nearest(black_box(&third), 10, &OPTIONS),
        || {
            (black_box(third.numer()) * BigInt::from(10).pow(black_box(10u32)) / third.denom())
                .to_string()
        },
    );
}
