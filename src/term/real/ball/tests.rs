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
    let cx = &mut Context::default();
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
    let cx = &mut Context::default();
    let balls = &mut BallArithmetic { precision: 40, cx };
    for exponent in [0u32, 1, 2, 77, 1024] {
        let power = balls.pow(Ball::whole(-7), &exponent.into()).unwrap();
        assert!(holds(&power, &BigInt::from(-7).pow(exponent).into()));
        assert!(power.radius << 32 < *power.middle.magnitude());
    }
    let far = balls.pow(Ball::whole(3), &(BigUint::ONE << 200));
    assert!(matches!(far, Err(Error::OutOfReach { .. })));
}

/// The values are from PARI/GP, times 10^30 and rounded down.
#[test]
fn elementary_functions_are_held_and_tight() {
    type Function = fn(&mut BallArithmetic, &Ball) -> Result<Ball>;
    let ln: Function = |balls, x| balls.ln(x);
    let exp: Function = |balls, x| balls.exp(x);
    let square_root: Function = |balls, x| balls.root(x, 2);
    let seventh_root: Function = |balls, x| balls.root(x, 7);

    let cx = &mut Context::default();
    for (function, u, v, scaled) in [
        (ln, 2, 1, 693147180559945309417232121458i128),
        (ln, 10, 1, 2302585092994045684017991454684),
        (ln, 1, 3, -1098612288668109691395245236923),
        (ln, 1001, 1000, 999500333083533166809398920),
        (exp, 1, 1, 2718281828459045235360287471352),
        (exp, -1, 3, 716531310573789250425604096925),
        (square_root, 2, 1, 1414213562373095048801688724209),
        (seventh_root, 1, 3, 854751399907152220301188924790),
    ] {
        for precision in 8..=80 {
            let balls = &mut BallArithmetic { precision, cx };
            let x = balls.ratio(&u.into(), &v.into()).unwrap();
            let found = function(balls, &x).unwrap();
            let value = Exact::new(scaled.into(), BigInt::from(10).pow(30));
            assert!(holds(&found, &value), "{u}/{v} {precision}");
            let [low, high] = ends(&found);
            assert!((high - low) * (BigInt::ONE << precision) < BigInt::from(256).into());
        }
    }
}

/// Each function is monotone, so it must hold its finer values at both ends of its argument. The
/// precisions are on both sides of each at which a guess takes one more level.
#[test]
fn a_function_of_a_wide_ball_holds_its_ends() {
    type Function = fn(&mut BallArithmetic, &Ball) -> Result<Ball>;
    let functions: [Function; 4] = [
        |b, x| b.ln(x),
        |b, x| b.exp(x),
        |b, x| b.root(x, 2),
        |b, x| b.root(x, 3),
    ];
    let cx = &mut Context::default();
    let mut checked = 0;
    for x in samples().into_iter().filter(|x| x.top() < 12) {
        for (function, precision) in functions
            .iter()
            .flat_map(|f| [9, 160, 161, 400, 401, 548].map(|p| (f, p)))
        {
            let found = match function(&mut BallArithmetic { precision, cx }, &x) {
                Err(error) if error == TOO_WIDE => continue,
                found => found.unwrap(),
            };
            for end in [x.lower(), x.upper()] {
                let finer = function(&mut BallArithmetic { precision: 900, cx }, &end).unwrap();
                assert!(holds(&found, &ends(&finer)[0]), "{x:?} {precision}");
                checked += 1;
            }
        }
    }
    assert!(checked > 500, "{checked}");
}
