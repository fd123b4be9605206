//! All-ones operands make every coefficient as large as it can be.

use alloc::{vec, vec::Vec};

use super::radix::WIDE_LIMIT;
use super::transform::CACHED_BLOCK;
use super::*;
use crate::tuned::arith::long::{context::Context, decimal::print::mul_add};

fn mul(multiplier: &mut dyn Multiplier, a: &BigUint, b: &BigUint) -> BigUint {
    super::mul(multiplier, a, b, 0, &mut Meter::default()).unwrap()
}

fn mul_in(multiplier: &mut dyn Multiplier, radix: Radix, a: &BigUint, b: &BigUint) -> BigUint {
    super::mul_in(multiplier, radix, [a, b], 0, &mut Meter::default()).unwrap()
}

fn ones(bits: u64) -> BigUint {
    (BigUint::ONE << bits) - 1u8
}

fn product_of_ones(a: u64, b: u64) -> BigUint {
    (ones(a) << b) - ones(a)
}

/// Every count of coefficients up to 70, then both sides of each sixteenth of each size.
fn counts() -> Vec<u64> {
    let sizes = (7..=(4 * CACHED_BLOCK).ilog2() + 1).map(|log| 1u64 << log);
    (1..=70)
        .chain(
            sizes.flat_map(|size| (9..=16).flat_map(move |i| [size / 16 * i, size / 16 * i + 1])),
        )
        .collect()
}

#[test]
fn binary_products_are_right_at_each_change_of_size() {
    let noise = BigUint::from(3u8).pow(240_000);
    for backend in Backend::all() {
        let multiplier = &mut *multiplier(backend);
        for (radix, width) in [(Radix::Wide, 88), (Radix::Narrow, 80)] {
            for count in counts() {
                for short in [1, count.div_ceil(2)] {
                    let a = short * width;
                    let b = (count + 1 - short) * width;
                    assert!(
                        mul_in(multiplier, radix, &ones(a), &ones(b)) == product_of_ones(a, b),
                        "{backend:?} {a} {b}"
                    );
                    let x = &noise & ones(a - 50);
                    let y = (&noise >> 99) & ones(b);
                    assert!(
                        mul_in(multiplier, radix, &x, &y) == &x * &y,
                        "{backend:?} {a} {b}"
                    );
                }
            }
        }
    }
}

#[test]
fn squares_of_nines_are_right_at_each_change_of_size() {
    let nines = DECIMAL_BASE as i64 - 1;
    for backend in Backend::all() {
        let cx = &mut Context::unwatched(backend);
        for limbs in counts().into_iter().map(|count| count as usize) {
            // With B^n − 1 for x, x² + x is x·B^n.
            let x = vec![nines; limbs];
            let expected = [vec![0; limbs], x.clone()].concat();
            assert!(
                mul_add(&x, &x, &x, cx) == Ok(expected),
                "{backend:?} {limbs}"
            );
        }
    }
}

#[test]
fn a_kept_factor_serves_only_products_that_it_covers() {
    let multiplier = &mut *multiplier(Backend::fastest());
    let b = ones(88 * 40);
    for coefficients in [30, 30, 26, 80, 30, 200, 3, 40] {
        assert!(
            mul(multiplier, &ones(88 * coefficients), &b)
                == product_of_ones(88 * coefficients, 88 * 40)
        );
    }
    assert_eq!(mul(multiplier, &BigUint::ZERO, &b), BigUint::ZERO);
}

#[test]
fn a_multiplier_serves_again_wherever_it_was_stopped() {
    let [long, short] = [1000, 30].map(|count| BigInt::from(ones(88 * count)));
    for deadline in (0..).step_by(3000) {
        let multiplier = &mut *multiplier(Backend::fastest());
        let mut meter = Meter::default();
        meter.deadline = Some(deadline.into());
        if dot(multiplier, [[&long, &long]; 2], &mut meter).is_ok() {
            return assert!(deadline > 30_000);
        }
        let found = dot(multiplier, [[&short, &short]; 2], &mut Meter::default());
        assert!(found == Ok(&short * &short * 2), "{deadline}");
    }
}

#[test]
fn squares_of_ones_are_right_on_both_sides_of_the_wide_limit() {
    for (bits, radix) in [
        (WIDE_LIMIT * 88, Radix::Wide),
        (WIDE_LIMIT * 88 + 1, Radix::Narrow),
    ] {
        assert_eq!(Radix::binary(bits), radix);
        for backend in Backend::all() {
            assert!(
                mul(&mut *multiplier(backend), &ones(bits), &ones(bits))
                    == product_of_ones(bits, bits),
                "{backend:?}"
            );
        }
    }
}

#[test]
fn the_high_part_of_a_product_is_at_most_one_too_low() {
    let a = ones(9000);
    let b = ones(7000);
    for backend in Backend::all() {
        let multiplier = &mut *multiplier(backend);
        for shift in [0, 375, 376, 5000, 15_990, 17_000] {
            let high = super::mul(multiplier, &a, &b, shift, &mut Meter::default()).unwrap();
            assert!(((&a * &b) >> shift) - high <= BigUint::ONE, "{shift}");
        }
    }
}

#[test]
fn sums_of_products_are_right_for_each_sign_and_size() {
    let noise = BigInt::from(3).pow(60_000);
    for backend in Backend::all() {
        let multiplier = &mut *multiplier(backend);
        for count in counts().into_iter().filter(|&count| count < 600) {
            let full = BigInt::from(ones(88 * count.div_ceil(2)));
            let x = &noise & &full | BigInt::ONE;
            let y: BigInt = (&noise >> 99) & (&full >> 30) | BigInt::ONE;
            // The same factors come again, so that kept ones serve.
            for [a, b] in [
                [&full, &full],
                [&x, &-&full],
                [&-&y, &x],
                [&y, &-&x],
                [&-&x, &-&y],
            ] {
                for pairs in [[[a, &full], [b, &full]], [[a, &x], [b, &y]]] {
                    let expected: BigInt = pairs.iter().map(|&[a, b]| a * b).sum();
                    let found = dot(multiplier, pairs, &mut Meter::default());
                    assert!(found == Ok(expected), "{backend:?} {count}");
                }
            }
            let (x, y) = (x.magnitude(), y.magnitude());
            assert!(mul(multiplier, y, x) == x * y, "{backend:?} {count}");
        }
    }
}

#[test]
fn sums_of_products_of_ones_are_right_on_both_sides_of_the_wide_limit() {
    for bits in [WIDE_LIMIT * 44 - 44, WIDE_LIMIT * 44] {
        let x = BigInt::from(ones(bits));
        let multiplier = &mut *multiplier(Backend::fastest());
        let found = dot(multiplier, [[&x, &x]; 2], &mut Meter::default());
        assert!(found == Ok((product_of_ones(bits, bits) << 1u8).into()));
    }
}
