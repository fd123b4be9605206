//! An estimate depends on a term's values and not on its spelling, and is near the work done.

use powersum::internals::counted_work;
use powersum::{BigInt, Options, TermSum};
use quickcheck::{Arbitrary, Gen};

use crate::case::Case;
use crate::common::{Tally, check};
use crate::random::{one_of, respelled};
use crate::{OPTIONS, has_no_fraction, is_refusal, is_refusal_or_undefined, term};

/// Two amounts of work are alike if neither is more than this multiple of the other, plus
/// [`SLACK`].
const FACTOR: f64 = 4.0;

/// A sum this quick is not worth rewriting, nor pricing closely.
const SLACK: f64 = 5e5;

/// Every sum that takes more than this, or is refused, counts as equally slow.
const MOST_WORK: u64 = 10_000_000_000;

const QUICK: Options = OPTIONS.max_work(30_000_000);

#[derive(Clone, Debug)]
struct Twins {
    case: Case,
    twin: Case,
    /// The length of a longer range.
    steps: BigInt,
}

impl Arbitrary for Twins {
    fn arbitrary(g: &mut Gen) -> Self {
        let case = Case::arbitrary(g);
        let twin = Case {
            expression: respelled(g, &case.expression),
            ..case.clone()
        };
        let steps = one_of(g, &[100, 1000, 30_000, 1_000_000, 1u64 << 60]).into();
        Self { case, twin, steps }
    }
}

fn exact_and_modular(case: &Case, steps: &BigInt) -> [TermSum; 2] {
    let sum = case.sum_of_length(steps);
    [sum.clone(), sum.modulo(case.modulus.clone())]
}

/// `None` if planning finds a term with no value.
fn estimate(sum: &TermSum) -> Option<f64> {
    match OPTIONS
        .max_work(MOST_WORK)
        .estimate(|options| sum.compute(options))
    {
        Ok(estimate) => Some(estimate.operations()),
        Err(error) if has_no_fraction(&error) => None,
        Err(error) if is_refusal(&error) => Some(MOST_WORK as f64),
        Err(error) => panic!("{sum:?}: {error}"),
    }
}

#[test]
fn spelling_changes_neither_the_value_nor_the_estimate() {
    static TALLY: Tally = Tally::new();
    fn property(Twins { case, twin, steps }: Twins) {
        match twin.sum().compute(&OPTIONS) {
            Err(error) if has_no_fraction(&error) => {
                assert_eq!(case.expected(false), None, "{twin:?}")
            }
            found => assert_eq!(Some(found.unwrap()), case.expected(false), "{twin:?}"),
        }
        let twins = exact_and_modular(&twin, &steps);
        for (sum, twin) in exact_and_modular(&case, &steps).iter().zip(&twins) {
            if let (Some(a), Some(b)) = (estimate(sum), estimate(twin)) {
                assert!(
                    a.max(b) <= FACTOR * a.min(b) + SLACK,
                    "{sum:?}: {a:.1e}, {twin:?}: {b:.1e}"
                );
            }
            let both = match [sum, twin].map(|sum| sum.compute(&QUICK)) {
                [Err(error), _] | [_, Err(error)] if is_refusal(&error) => Err(error),
                [Err(a), Err(b)] if has_no_fraction(&a) && has_no_fraction(&b) => Err(a),
                [a, b] => {
                    assert!(a.is_ok() && a == b, "{sum:?}, {twin:?}");
                    Ok(())
                }
            };
            TALLY.unless(both, is_refusal_or_undefined);
        }
    }
    check(property as fn(_));
    TALLY.assert_most_ran();
}

#[test]
fn the_counted_work_is_near_the_estimate() {
    static TALLY: Tally = Tally::new();
    fn property(Twins { case, steps, .. }: Twins) {
        // No price foresees the primes of Q in a denominator such as that of k^k for k < 0.
        let [exact, modular] = exact_and_modular(&case, &steps);
        let modular = (!case.expression.has_tower()).then_some(modular);
        for sum in [exact].into_iter().chain(modular) {
            let job = |options: &Options| sum.compute(options);
            let Some(estimate) = TALLY.unless(QUICK.estimate(job), is_refusal_or_undefined) else {
                continue;
            };
            let estimated = estimate.operations();
            let counted = match counted_work(&QUICK, job) {
                Ok(counted) => counted,
                Err(error) if has_no_fraction(&error) => continue,
                // A job that is only just admitted may still run over the limit.
                Err(error) if error.is_over_limit() && estimated > 3e7 / FACTOR => continue,
                Err(error) => panic!("{sum:?}: {estimated:.1e} estimated, {error}"),
            };
            assert!(
                counted <= FACTOR * estimated + SLACK,
                "{sum:?}: {estimated:.1e} estimated, {counted:.1e} counted"
            );
        }
    }
    check(property as fn(_));
    TALLY.assert_most_ran();
}

#[test]
fn a_long_power_in_two_denominators_cancels_at_no_cost() {
    for text in ["C(n,k)*(2/3)^(n-k)", "(2/3)^k + k/3^k"] {
        let sum = term(text).sum(30..=100_000);
        let job = |options: &Options| sum.compute(options);
        let estimated = OPTIONS.estimate(job).unwrap().operations();
        let counted = counted_work(&OPTIONS, job).unwrap();
        assert!(
            counted <= FACTOR * estimated,
            "{text}: {estimated:.1e} estimated, {counted:.1e} counted"
        );
    }
}
