//! `powersum sum` with `inf` or `--digits`.

use crate::{output, refused, run, run_with};

#[test]
fn infinity_has_several_spellings() {
    for n in [
        "inf", "INF", "+Inf", "infinity", "Infinity", "oo", "+OO", "∞", "+∞",
    ] {
        assert_eq!(output(&format!("sum k^2/2^k {n}")), "6\n", "{n}");
    }
}

#[test]
fn a_limit_takes_a_start_a_step_a_modulus_and_a_format() {
    for (line, expected) in [
        ("1/2^k inf --from -3", "16"),
        ("1/2^k inf --step 2", "2/3"),
        ("1/2^k inf --step 2 --mod 7", "3"),
        ("1/2^k inf --step 2 --format hex", "0x2/0x3"),
        ("1/2^k inf --step 2 --digits 5", "0.66667"),
        ("1/2^k inf --fold 1 --method auto", "1"),
        ("-2 inf --step 2 --digits 10", "1.233700550"),
        ("-2 inf --from 2 --digits 1e1", "0.6449340668"),
    ] {
        assert_eq!(output(&format!("sum {line}")).trim(), expected, "{line}");
    }
}

#[test]
fn any_finite_sum_can_be_rounded() {
    for (line, expected) in [
        ("2 10 --digits 2", "3.8e2"),
        ("2 10 --digits 5", "385.00"),
        ("3 4 --from -7 --digits 3 --method stirling", "-684"),
        ("4 100 --fold 2 --digits 4", "3.538e10"),
        ("k^k 10 --digits 3", "1.04e10"),
        ("-1 1 --from 9 --step -2 --digits 6", "1.78730"),
        ("1 3 --from -3 --digits 4", "0"),
    ] {
        assert_eq!(output(&format!("sum {line}")).trim(), expected, "{line}");
    }
}

#[test]
fn limits_and_digits_are_verified() {
    for line in [
        "k^2/2^k inf",
        "k^2/2^k inf --step 3 --mod 101",
        "k^2/2^k inf --digits 5",
        "2 10 --digits 2",
        "-1 1000 --digits 20",
    ] {
        let checked = run(&format!("sum {line} --verify"));
        assert!(
            checked.stderr.contains("verified by"),
            "{line}: {checked:?}"
        );
        assert_eq!(checked.stdout, output(&format!("sum {line}")), "{line}");
    }
}

#[test]
fn a_table_may_mix_finite_and_infinite_sums() {
    let table = "Limits\nterm;n;from\n-2;inf;1\n-2;10;1\n1/k!;\"∞\";0\n2;10;1\n2;4;3\n";
    let run = run_with(
        &["sum", "-", "-", "--from", "-", "--digits", "4"],
        table.as_bytes(),
    );
    assert_eq!(
        (run.status, &*run.stdout),
        (0, "1.645\n1.550\n2.718\n385.0\n25.00\n")
    );
}

#[test]
fn a_first_line_of_inf_is_a_row_unless_a_header_follows() {
    for (input, expected) in [
        ("inf\n", "1\n"),
        ("inf\n2\noo\n", "1\n3/4\n1\n"),
        ("inf\nn\n2\ninf\n", "3/4\n1\n"),
    ] {
        let run = run_with(&["sum", "1/2^k", "-"], input.as_bytes());
        assert_eq!((run.status, &*run.stdout), (0, expected), "{input}");
    }
}

#[test]
fn a_sum_with_no_limit_names_the_cause() {
    for term in ["1/k", "k", "(-1)^k", "k!/100^k", "2", "-1"] {
        for options in ["", " --digits 10", " --mod 101", " --verify"] {
            refused(&format!("sum {term} inf{options}"), &["diverges"]);
        }
    }
    refused("sum -2 inf", &["--digits"]);
    refused("sum -2 inf --mod 101", &["--digits", "--mod"]);
    refused("sum 1/(k-7)^2 inf", &["k = 7"]);
    refused("sum 1/(k-7)^2 inf --digits 10", &["k = 7"]);
    refused("sum k*(n-k) inf", &["upper bound"]);
}

#[test]
fn a_limit_of_zero_is_not_rounded_for_ever() {
    refused("sum 1/(2k-1)^2-3/(2k)^2 inf --digits 10", &["zero"]);
}

#[test]
fn only_the_upper_end_may_be_infinite() {
    refused("sum 2^k -inf", &["N cannot be -inf"]);
    refused("sum 2^k −∞ --step -1", &["N cannot be -inf"]);
    refused("sum 2^k 0 --from -inf", &["A cannot be infinite"]);
    refused("sum 2 10 --from inf", &["A cannot be infinite"]);
    refused("sum 2 10 --digits inf", &["D cannot be infinite"]);
    refused("compare 2 inf", &["N cannot be infinite"]);
    refused("sum -2 5..inf", &["sum M inf --from 5"]);
}

#[test]
fn options_that_do_not_combine_are_refused() {
    refused("sum 1/2^k inf --fold 2", &["--fold", "inf"]);
    refused("sum 1/2^k inf --method naive", &["--method", "inf"]);
    refused("sum 1/2^k inf --step -1", &["step"]);
    refused("sum 2 10 --digits 5 --mod 7", &["--digits", "--mod"]);
    refused("sum 2 10 --digits 5 --format hex", &["--digits", "hex"]);
}

#[test]
fn a_bad_number_of_digits_is_refused_before_any_sum() {
    // With no rows there is no sum, so only the option itself can be refused.
    for command in ["sum -2 inf", "sum 2 -", "bernoulli -"] {
        for (digits, cause) in [
            ("0", "1 or more"),
            ("-3", "1 or more"),
            ("2.5", "fraction"),
            ("10^12", "too large"),
            ("10^30", "too large"),
        ] {
            refused(&format!("{command} --digits {digits}"), &["D = ", cause]);
        }
    }
}

#[test]
fn a_refusal_suggests_digits_only_where_they_would_be_given() {
    refused("sum -1 10^18", &["too large", "--digits 20"]);
    for line in ["sum 1/(k^2+10^30) 10^15", "sum -1 10^15 --mod 2^61-1"] {
        let run = run(line);
        assert!(
            run.status == 2 && !run.stderr.contains("--digits"),
            "{run:?}"
        );
    }
}
