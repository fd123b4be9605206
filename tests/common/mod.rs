//! What the test files share: the oracle, seeded properties and their generators.

#![allow(dead_code, reason = "each test file uses its own part")]

use std::sync::atomic::{AtomicUsize, Ordering};

use num_traits::Zero;
use powersum::{BigInt, Error};
use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};

/// The sum by its definition, with none of the library's code.
pub fn naive(m: u32, from: impl Into<BigInt>, to: impl Into<BigInt>) -> BigInt {
    let (mut k, to, mut total) = (from.into(), to.into(), BigInt::zero());
    while k <= to {
        total += k.pow(m);
        k += 1;
    }
    total
}

#[cfg(feature = "terms")]
pub fn number(text: &str) -> BigInt {
    powersum::parse_integer(text, &powersum::Options::new()).unwrap()
}

/// The lower layers have no reader, so this one takes texts such as `3*(10^18-1)`.
#[cfg(not(feature = "terms"))]
pub fn number(text: &str) -> BigInt {
    if let Some((before, rest)) = text.rsplit_once('(') {
        let (inside, after) = rest.split_once(')').unwrap();
        return number(&format!("{before}{}{after}", number(inside)));
    }
    let power = |text: &str| match text.split_once('^') {
        Some((base, exponent)) => number(base).pow(number(exponent).try_into().unwrap()),
        None => text.parse::<BigInt>().expect(text),
    };
    let product = |text: &str| match text.strip_prefix('-') {
        Some(rest) => -number(rest),
        None => text.split('*').map(power).product(),
    };
    let summands = text.replace('-', "+-");
    let summands = summands.split('+').filter(|summand| !summand.is_empty());
    summands.map(product).sum()
}

/// Checks a property on `POWERSUM_TESTS` cases drawn from `POWERSUM_SEED`.
pub fn check(property: impl Testable) {
    let setting = |name, default| {
        std::env::var(name).map_or(default, |value: String| value.parse().expect(name))
    };
    let (seed, count) = (
        setting("POWERSUM_SEED", 1631),
        setting("POWERSUM_TESTS", 100),
    );
    println!("POWERSUM_SEED={seed} POWERSUM_TESTS={count}");
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(100, seed))
        .tests(count)
        .max_tests(count)
        .quickcheck(property);
}

/// Counts the cases that a random test runs and skips, so that it cannot pass by skipping.
pub struct Tally {
    ran: AtomicUsize,
    skipped: AtomicUsize,
}

impl Tally {
    pub const fn new() -> Self {
        Self {
            ran: AtomicUsize::new(0),
            skipped: AtomicUsize::new(0),
        }
    }

    /// The value, or `None` for an error that the test may skip. Any other error fails the test.
    #[track_caller]
    pub fn unless<T>(&self, result: Result<T, Error>, may_skip: fn(&Error) -> bool) -> Option<T> {
        let counter = match &result {
            Ok(_) => &self.ran,
            Err(error) if may_skip(error) => &self.skipped,
            Err(error) => panic!("{error}"),
        };
        counter.fetch_add(1, Ordering::Relaxed);
        result.ok()
    }

    #[track_caller]
    pub fn assert_most_ran(&self) {
        let ran = self.ran.load(Ordering::Relaxed);
        let skipped = self.skipped.load(Ordering::Relaxed);
        assert!(ran > skipped, "{ran} cases ran, and {skipped} were skipped");
    }
}

/// A number up to `MAX`, with every order of magnitude equally likely.
#[derive(Clone, Copy, Debug)]
pub struct UpTo<const MAX: u32>(pub u32);

impl<const MAX: u32> Arbitrary for UpTo<MAX> {
    fn arbitrary(g: &mut Gen) -> Self {
        let top = MAX >> (u32::arbitrary(g) % MAX.ilog2());
        // Hashed, since quickcheck draws its favourite few values too often.
        Self((u64::arbitrary(g).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32 % (top + 1))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrink().map(Self))
    }
}

/// A number from 0 to about `2^BITS`, often next to a power of two.
#[derive(Clone, Debug)]
pub struct Long<const BITS: u32>(pub BigInt);

impl<const BITS: u32> Arbitrary for Long<BITS> {
    fn arbitrary(g: &mut Gen) -> Self {
        let bits = UpTo::<BITS>::arbitrary(g).0;
        let top = BigInt::ONE << bits;
        Self(match u8::arbitrary(g) % 4 {
            0 => top + u8::arbitrary(g) % 3 - 1,
            _ => {
                (0..=bits / 64).fold(BigInt::ZERO, |x, _| (x << 64) + u64::arbitrary(g)) % &top
                    + top
            }
        })
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new((!self.0.is_zero()).then(|| Self(&self.0 / 2)).into_iter())
    }
}

/// A power, and a modulus chosen to be awkward for it.
#[derive(Clone, Debug)]
pub struct Awkward(pub u32, pub BigInt);

impl Arbitrary for Awkward {
    fn arbitrary(g: &mut Gen) -> Self {
        let m = UpTo::<150>::arbitrary(g).0;
        let factor = |g: &mut Gen| -> BigInt {
            let offset = *g.choose(&[-2, -1, 0, 0, 1, 2]).unwrap();
            match g.choose(&[0, 1, 2, 2, 3, 4]).unwrap() {
                0 => (m + g.choose(&[1, 1, 2, 2, 3]).unwrap()).into(),
                1 => (BigInt::ONE << *g.choose(&[32, 63, 64]).unwrap()) + offset,
                2 => BigInt::from(*g.choose(&[2, 2, 3, 5, 7, 61, 151]).unwrap())
                    .pow(1 + UpTo::<90>::arbitrary(g).0),
                3 => (1 + UpTo::<1000>::arbitrary(g).0).into(),
                _ => Long::<700>::arbitrary(g).0 + 1,
            }
        };
        Self(
            m,
            if bool::arbitrary(g) {
                factor(g)
            } else {
                factor(g) * factor(g)
            },
        )
    }
}

/// A row of `known-values.tsv`.
#[derive(Debug)]
pub struct Known {
    pub power: u32,
    pub from: BigInt,
    pub to: BigInt,
    pub modulus: Option<BigInt>,
    pub expected: BigInt,
}

pub fn known_values() -> Vec<Known> {
    let rows = include_str!("../known-values.tsv")
        .lines()
        .skip(2)
        .map(|line| {
            let fields: Vec<&str> = line.split('\t').collect();
            Known {
                power: fields[0].parse().unwrap(),
                from: fields[1].parse().unwrap(),
                to: fields[2].parse().unwrap(),
                modulus: fields[3].parse().ok(),
                expected: fields[4].parse().unwrap(),
            }
        });
    let rows: Vec<Known> = rows.collect();
    assert_eq!(rows.len(), 37);
    rows
}
