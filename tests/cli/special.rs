//! `powersum bernoulli`, `stirling` and `eulerian`.

use crate::{output, refused, run_with};

#[test]
fn single_numbers_are_those_of_the_rows() {
    let count_to = |last: u32| {
        (0..=last)
            .map(|index| format!("{index}\n"))
            .collect::<String>()
    };
    for (form, command, last) in [
        ("bernoulli", "bernoulli -", 30),
        ("stirling", "stirling 30 -", 30),
        ("eulerian", "eulerian 30 -", 29),
    ] {
        for options in ["", " --mod 101"] {
            let line = format!("{command}{options}");
            let arguments: Vec<&str> = line.split(' ').collect();
            let singles = run_with(&arguments, count_to(last).as_bytes());
            let row = output(&format!("coefficients 30 --form {form}{options}"));
            assert_eq!((singles.status, singles.stdout), (0, row), "{line}");
        }
    }
}

#[test]
fn a_number_outside_its_row_is_zero() {
    for line in [
        "stirling 5 6",
        "stirling 5 -1",
        "eulerian 5 5",
        "eulerian 5 10^30",
    ] {
        assert_eq!(output(line), "0\n", "{line}");
    }
}

#[test]
fn a_table_may_have_a_title_a_header_and_a_modulus() {
    let table = b"Partitions\r\nmod,note,K,N\r\n1000,first,2,5\r\n7,second,3,\"1,0\"\r\n";
    let run = run_with(&["stirling", "-", "-", "--mod", "-"], table);
    assert_eq!((run.status, &*run.stdout), (2, "15\n"));
    assert!(run.stderr.contains("line 4: N = "), "{run:?}");
}

#[test]
fn a_header_of_a_sum_still_passes_over_a_column_called_k() {
    let run = run_with(&["sum", "-", "-"], b"k,m,n\n9,2,3\n");
    assert_eq!((run.status, &*run.stdout), (0, "14\n"));
}

#[test]
fn bad_requests_name_their_cause() {
    refused("bernoulli 10^12", &["too large"]);
    refused("stirling 10^12 10^6", &["too large"]);
    refused("bernoulli -2", &["N = ", "0 or more"]);
    refused("bernoulli 1..10", &["not a range", "standard input"]);
    refused("bernoulli inf", &["N cannot be infinite"]);
    refused("eulerian 5 1.5", &["K = ", "fraction"]);
    refused("bernoulli 4 --mod 5", &["inverse"]);
    refused("stirling 5 2 --mod 0", &["Q = "]);
    refused("stirling 5 2 --mod 7 --digits 3", &["--digits", "--mod"]);
}
