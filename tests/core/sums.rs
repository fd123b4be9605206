//! The public calls: ranges and known values.

use crate::common::{Long, UpTo, check, known_values, naive, number};
use powersum::{BigInt, Method, Sum, power_sum};

use crate::OPTIONS;

#[test]
fn known_values_come_out() {
    for row in known_values()
        .into_iter()
        .filter(|row| row.modulus.is_none())
    {
        // The matrix is too slow for a quick test at the higher powers.
        let affordable = |method: &&Method| row.power < 60 || **method != Method::Matrix;
        for &method in Method::ALL.iter().filter(affordable) {
            let sum = Sum::new(row.power, row.from.clone()..=row.to.clone()).method(method);
            assert_eq!(
                sum.compute(&OPTIONS).as_ref(),
                Ok(&row.expected),
                "{method:?} {row:?}"
            );
        }
        if row.from == BigInt::ONE {
            assert_eq!(power_sum(row.power, row.to), Ok(row.expected));
        }
    }
}

#[test]
fn every_small_range_is_the_naive_sum() {
    for m in 0..6 {
        for (from, to) in (-6..=6).flat_map(|from| (-6..=6).map(move |to| (from, to))) {
            for &method in Method::ALL {
                let sum = Sum::new(m, from..=to).method(method).compute(&OPTIONS);
                assert_eq!(sum, Ok(naive(m, from, to)), "{method:?} {m} {from} {to}");
            }
        }
    }
}

#[test]
fn ranges_anywhere_are_the_naive_sum() {
    fn property(
        UpTo(m): UpTo<80>,
        Long(start): Long<400>,
        negative: bool,
        UpTo(length): UpTo<600>,
    ) -> bool {
        let from = if negative { -start } else { start };
        let to: BigInt = &from + length - 1;
        Sum::new(m, from.clone()..=to.clone()).compute(&OPTIONS) == Ok(naive(m, from, to))
    }
    check(property as fn(_, _, _, _) -> _);
}

#[test]
fn bounds_may_have_thousands_of_digits() {
    let n = number("10^3000+7");
    assert_eq!(power_sum(3, n.clone()), Ok((&n * (&n + 1u8) / 2u8).pow(2)));
    assert_eq!(
        Sum::new(7, -&n..=&n + 1).compute(&OPTIONS),
        Ok((&n + 1u8).pow(7))
    );
}

#[test]
fn any_power_will_do_where_the_sum_is_small() {
    let even = number("10^400");
    let sum =
        |power: &BigInt, from: i32, to: i32| Sum::new(power.clone(), from..=to).compute(&OPTIONS);
    assert_eq!(sum(&even, -1, 1), Ok(2.into()));
    assert_eq!(sum(&even, 5, 2), Ok(0.into()));
    assert_eq!(sum(&(&even + 1), -1, 0), Ok((-1).into()));
    assert_eq!(sum(&(&even + 1), -9, 9), Ok(0.into()));
    assert_eq!(power_sum(u32::MAX, 1), Ok(1.into()));
}
