use alloc::vec::Vec;

use num_rational::Ratio;

use super::*;

type Exact = Ratio<BigInt>;

fn ends(x: &Ball) -> [Exact; 2] {
    let unit = Exact::from(BigInt::from(2)).pow(x.exponent as i32);
    let radius = BigInt::from(x.radius.clone());
    [&x.middle - &radius, &x.middle + &radius].map(|end| &unit * end)
}

fn holds(x: &Ball, value: &Exact) -> bool {
    let [low, high] = ends(x);
    low <= *value && *value <= high
}

fn samples() -> Vec<Ball> {
    let mut samples = Vec::new();
    for middle in [0i64, 1, -1, 255, -256, 1000003, -(1 << 40) - 1] {
        for radius in [0u64, 1, 200, 1 << 35] {
            for exponent in [-60, 0, 3] {
                samples.push(Ball {
                    middle: middle.into(),
                    radius: radius.into(),
                    exponent,
                });
            }
        }
    }
    samples
}

/// Each operation is monotone in each operand, so its extremes are at their ends.
#[test]
fn a_result_holds_that_of_every_pair_of_ends() {
    let cx = &mut Context::unwatched(Backend::fastest());
    let balls = &mut BallArithmetic { precision: 12, cx };
    for a in samples() {
        for b in samples() {
            let sum = balls.add(a.clone(), b.clone()).unwrap();
            let product = balls.mul(&a, &b).unwrap();
            let quotient = balls.div(&a, &b).ok();
            assert!(quotient.is_none() || !b.holds_zero());
            for x in ends(&a) {
                for y in ends(&b) {
                    assert!(holds(&sum, &(&x + &y)), "{a:?} + {b:?}");
                    assert!(holds(&product, &(&x * &y)), "{a:?} * {b:?}");
                    let is_held = |quotient| holds(quotient, &(&x / &y));
                    assert!(quotient.as_ref().is_none_or(is_held), "{a:?} / {b:?}");
                }
            }
        }
    }
}

#[test]
fn a_power_is_held_and_keeps_its_precision() {
    let cx = &mut Context::unwatched(Backend::fastest());
    let balls = &mut BallArithmetic { precision: 40, cx };
    for exponent in [0u32, 1, 2, 77, 1024] {
        let power = balls.pow(Ball::whole(-7), &exponent.into()).unwrap();
        assert!(holds(&power, &BigInt::from(-7).pow(exponent).into()));
        assert!(power.radius << 32 < *power.middle.magnitude());
    }
    let far = balls.pow(Ball::whole(3), &(BigUint::ONE << 200));
    assert!(matches!(far, Err(Error::OutOfReach { .. })));
}

/// The values are from PARI/GP, and are the logarithms times 10^30, rounded down.
#[test]
fn logarithms_are_held_and_tight() {
    let cx = &mut Context::unwatched(Backend::fastest());
    for (u, v, scaled) in [
        (2u64, 1u64, 693147180559945309417232121458i128),
        (10, 1, 2302585092994045684017991454684),
        (1, 3, -1098612288668109691395245236923),
        (1001, 1000, 999500333083533166809398920),
    ] {
        for precision in [30, 64, 80] {
            let balls = &mut BallArithmetic { precision, cx };
            let logarithm = logarithm::ln(&u.into(), &v.into(), balls).unwrap();
            let value = Exact::new(scaled.into(), BigInt::from(10).pow(30));
            assert!(holds(&logarithm, &value), "{u}/{v} {precision}");
            let [low, high] = ends(&logarithm);
            assert!((high - low) * (BigInt::ONE << (precision - 12)) < BigInt::ONE.into());
        }
    }
}
