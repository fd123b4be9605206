//! A refusal's advice works when it is followed.

use quickcheck::Gen;

use crate::{output, refused, run};

#[test]
fn the_advice_of_random_refusals_works() {
    let terms = [
        "2^k",
        "k*3^k",
        "(2/3)^k",
        "-1",
        "-2",
        "10^10",
        "0.5",
        "sqrt(k-5)",
        "log(k)",
        "2^(k/2)",
    ];
    let ends = ["10", "10^18", "10^30", "10^37", "10^60", "inf"];
    let options = ["", " --from 0", " --from 7", " --step 3", " --fold 2"];
    let g = &mut Gen::from_size_and_seed(100, 1631);
    let mut followed = 0;
    for _ in 0..40 {
        let [term, end, option] =
            [&terms[..], &ends, &options].map(|choices| g.choose(choices).unwrap());
        let line = format!("sum {term} {end}{option}");
        let message = run(&line).stderr;
        let last_clause = message.rsplit("; ").next().unwrap();
        if let Some((advice, _)) = last_clause.split_once(" gives it") {
            assert!(!output(&format!("{line} {advice}")).is_empty());
            followed += 1;
        }
    }
    assert!(followed > 20, "only {followed} had advice");
}

#[test]
fn advice_names_what_works() {
    refused("sum 2^k 10^30", &["--digits 20 gives"]);
    refused("sum 2^k 10^37", &["any limit; --mod 1000000007 gives"]);
    refused("sum 10^10 10", &["--digits 20 gives"]);
    refused("sum sqrt(k-5) 10", &["but the term has no value at k = 1"]);
}

#[test]
fn only_a_range_for_n_is_taken_for_the_ends_of_the_sum() {
    refused("sum 2 3..10", &["`sum M 10 --from 3`"]);
    for line in ["sum 0..200000 10^18", "sum 2 10 --mod 3..7", "formula 1..5"] {
        refused(line, &["not a range\n"]);
    }
}
