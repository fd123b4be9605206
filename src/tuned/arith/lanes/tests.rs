//! The contract of `Lanes`, at the edge of its bounds, on every back end.

use alloc::vec::Vec;
use core::array::from_fn;

use num_integer::Integer;

use super::constants::{MODULUS_BITS, MODULUS_FLOOR};
use super::{Backend, Cpu, Lanes, LanesTask, Scaled};

struct Contract;

impl LanesTask for Contract {
    type Output = ();

    fn run<C: Cpu>(self, cpu: C, (): &mut ()) {
        // The largest and smallest moduli allowed, and some between them.
        let ends = |i: u64| {
            [
                (1 << MODULUS_BITS) - 1 - 2 * (i / 2) * 7_654_321_987,
                MODULUS_FLOOR + i,
            ][i as usize % 2]
        };
        let moduli: Vec<u64> = (0..C::Wide::WIDTH as u64).map(ends).collect();
        let lanes = cpu.wide(&moduli);
        check_products(lanes, &moduli);
        check_inverses(lanes, &moduli);
        check_scaled_powers(lanes);
        check_divided_sums(lanes);
    }
}

fn check_products<L: Lanes>(lanes: L, moduli: &[u64]) {
    let r = lanes.lifted(1);
    // Operands a few units under the edge |ab| = 4p², in quarters of p, with every sign.
    for (alpha, beta) in [
        (8, 8),
        (-8, 8),
        (-16, -4),
        (16, -4),
        (32, 2),
        (-32, 2),
        (2, 2),
        (0, 8),
    ] {
        for step in 0..2000i64 {
            let near = |quarters: i64, slack: i64, i: usize| {
                moduli[i] as i64 * quarters / 4 - quarters.signum() * slack
            };
            let a = |i| near(alpha, step * step * 104_729, i);
            let b = |i| near(beta, step * step * step * 7919, i);
            let product = lanes.mul(lanes.gather(a), lanes.gather(b));
            let reduced = lanes.reduce(lanes.gather(a));
            for (i, &p) in moduli.iter().enumerate() {
                let [r, product, reduced] =
                    [r, product, reduced].map(|v| i128::from(lanes.lane(&v, i)));
                let [a, b, p] = [a(i), b(i), p as i64].map(i128::from);
                assert_eq!((product * r - a * b) % p, 0, "{a}·{b} mod {p}");
                assert!(
                    8 * p * product.abs() <= 4 * p * p + (a * b).abs(),
                    "{a}·{b} mod {p}"
                );
                assert_eq!((reduced - a) % p, 0, "{a} mod {p}");
                assert!(100 * reduced.abs() <= 51 * p, "{a} mod {p}");
            }
        }
    }
}

fn check_inverses<L: Lanes>(lanes: L, moduli: &[u64]) {
    // A residue near p over the golden ratio takes Euclid the most steps.
    for share in [
        0.0,
        1e-14,
        0.381_966_011_250_105,
        0.414_213_562_373_095,
        0.5,
        0.618_033_988_749_895,
        1.0 - 1e-14,
    ] {
        for (sign, step) in [1, -1]
            .into_iter()
            .flat_map(|sign| (-3..=3).map(move |step| (sign, step)))
        {
            let a = |i: usize| sign * ((moduli[i] as f64 * share) as i64 + step);
            let inverse = lanes.inverse(lanes.gather(a));
            for (i, &p) in moduli.iter().enumerate() {
                let [a, inverse, p] = [a(i), lanes.lane(&inverse, i), p as i64].map(i128::from);
                assert_eq!((a * inverse - 1) % p == 0, a.gcd(&p) == 1, "1/{a} mod {p}");
                assert!(a.gcd(&p) != 1 || inverse.abs() <= 2 * p, "1/{a} mod {p}");
            }
        }
    }
}

fn check_divided_sums<L: Lanes>(lanes: L) {
    let p = MODULUS_FLOOR as i64;
    for d in [1 << 40, 8_000_000_000_000, 1 << 47] {
        // The terms are a few units under the edge Σ|ab| = 3p·d, with every pattern of signs.
        for signs in 0..256 {
            let a = |t: usize, i: usize| (3 * p - signs * i as i64) * (1 - 2 * (signs >> t & 1));
            let b = |t: usize| d / 8 - signs * t as i64;
            let factors = from_fn(|t| lanes.gather(|i| a(t, i)));
            let (q, r) = lanes.divide_sum(&factors, &from_fn(|t| lanes.splat(b(t))), d);
            for i in 0..L::WIDTH {
                let sum: i128 = (0..8).map(|t| i128::from(a(t, i)) * i128::from(b(t))).sum();
                let [q, r, d] = [lanes.lane(&q, i), lanes.lane(&r, i), d].map(i128::from);
                assert!(
                    q * d + r == sum && q.abs().max(r.abs()) <= (4 * p).into(),
                    "{sum}"
                );
            }
        }
    }
}

fn check_scaled_powers<L: Lanes>(lanes: L) {
    let mut power = Scaled::lifted(lanes.lifted(1));
    for count in 0..20 {
        let difference =
            lanes.reduce(lanes.sub(power.settle(&lanes), lanes.lifted(3i64.pow(count))));
        assert!((0..L::WIDTH).all(|i| lanes.lane(&difference, i) == 0));
        power = power.times(&lanes, Scaled::plain(lanes.splat(3)));
    }
}

#[test]
fn every_back_end_keeps_the_contract_at_its_edge() {
    for backend in Backend::all() {
        backend.run(Contract, &mut ());
    }
}

/// A vector unit that went undetected would leave its kernel untested in silence.
#[test]
#[cfg(all(feature = "simd", any(target_arch = "x86_64", target_arch = "aarch64")))]
fn the_vector_unit_is_found() {
    #[cfg(target_arch = "x86_64")]
    let expected = std::is_x86_feature_detected!("avx2") && std::is_x86_feature_detected!("fma");
    #[cfg(target_arch = "aarch64")]
    let expected = true;
    assert_eq!(matches!(Backend::fastest(), Backend::Vector(_)), expected);
}
