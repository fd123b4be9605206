//! Each route and each check can be reached, however short the sum.

use super::*;

#[test]
fn every_route_can_be_forced_however_short_the_sum() {
    let routes = [
        "residues of the bases",
        "sieved powers",
        "symmetric interpolation",
        "term by term",
        "terms less whole periods",
        "walk",
    ];
    // The first sum is smaller than its modulus. The second has too few terms to pay for factoring.
    for m in ["2", "1008*10^30+5"] {
        let sum = Sum::new(number(m), 2..=4).modulo(1009);
        let job = |options: &Options| sum.compute(options);
        let offered = routes_offered(&OPTIONS, job);
        let mut estimates = Vec::new();
        for route in &routes {
            assert!(offered.contains(route), "{m} by {route}");
            let estimate = forced(route, 0, &OPTIONS, |options| options.estimate(job))
                .0
                .unwrap();
            assert!(!estimates.contains(&estimate), "{m} by {route}");
            estimates.push(estimate);
        }
    }
}

#[test]
fn every_check_passes_the_sum_and_nothing_else() {
    let mut routes = Vec::new();
    for m in [1, 2, 3, 6, 13] {
        for q in [2, 8, 7, 81, 101, 360].map(BigInt::from) {
            for (from, to) in [(1, 64), (-40, 9), (12, 99)] {
                let sum = Sum::new(m, from..=to).modulo(q.clone());
                let right = naive(m, from, to).mod_floor(&q);
                let wrong = (&right + 1) % &q;
                let verdicts = by_every_route(&OPTIONS, |options| sum.verify(&right, options));
                for (route, verdict) in verdicts {
                    routes.push(route);
                    assert!(verdict.is_ok(), "{sum:?} by {route}");
                }
                let verdicts = by_every_route(&OPTIONS, |options| sum.verify(&wrong, options));
                for (route, verdict) in verdicts {
                    assert_eq!(verdict, Err(Error::Mismatch), "{sum:?} by {route}");
                }
            }
        }
    }
    for route in [
        "whole periods",
        "Lagrange interpolation",
        "terms modulo a part",
    ] {
        assert!(routes.contains(&route), "{route}");
    }
}
