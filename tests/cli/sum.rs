//! `powersum sum`.

use crate::{command, output, refused, run, run_with};

#[test]
fn prints_the_sum_alone() {
    assert_eq!(output("sum 9 107"), "20603628525008761668\n");
    assert_eq!(
        output("sum 9 107 --method naive --threads 2 --no-limit --quiet"),
        "20603628525008761668\n"
    );
    assert_eq!(output("sum 2 1,000"), "333833500\n");
    assert_eq!(output("sum 10000 10^18").len(), 180_015);
}

#[test]
fn negative_numbers_need_no_separator() {
    for line in [
        "sum 4 -3 --from -9",
        "sum --from −9 4 −3",
        "sum 4 -0x3 --from=-3^2",
        "sum 4 -3e0 -q --from -9",
    ] {
        assert_eq!(output(line), "15316\n");
    }
}

#[test]
fn formats() {
    assert_eq!(output("sum 3 4 --from -7 --format hex"), "-0x2ac\n");
    let json = r#"{"power":"3","from":"-7","to":"4","method":"auto","sum":"-684"}"#;
    assert_eq!(output("sum 3 4 --from -7 --format json").trim_end(), json);
}

#[test]
fn verification_names_its_route() {
    let long = run("sum 100 10^1000 --verify");
    assert_eq!((long.status, &long.stdout), (0, &output("sum 100 10^1000")));
    assert!(long.stderr.contains("verified by Lagrange interpolation"));
    assert!(
        run("sum 1000 5 --verify --format hex")
            .stderr
            .contains("verified by term-by-term")
    );
    assert!(output("sum 2 10 --verify --quiet --format json").contains(r#""verified_by":"#));
}

#[test]
fn an_empty_range_is_zero_with_a_note() {
    let empty = run("sum 2 -5");
    assert_eq!((empty.status, &*empty.stdout), (0, "0\n"));
    assert!(empty.stderr.contains("empty"));
    assert_eq!(output("sum 2 -5 --quiet"), "0\n");
}

#[test]
fn bad_numbers_get_one_line() {
    for (text, cause) in [
        ("1.5", "fraction"),
        ("1,5", "comma"),
        ("1.000", "ambiguous"),
        ("2^-1", "negative exponent"),
        ("1\n2", "more than one"),
        ("", "empty"),
    ] {
        refused(&format!("sum 2 {text}"), &["N = ", cause]);
        refused(&format!("coefficients {text}"), &["M = ", cause]);
        refused(&format!("sum 2 2 --from {text}"), &["A = ", cause]);
    }
    refused("sum 1,5 2", &["M = ", "comma"]);
    refused("sum 1.075 2 --digits 5", &["M = ", "ambiguous", "1.0750"]);
    refused("sum 2 abc", &["N = ", "'a'"]);
    refused("sum abc 2", &["TERM = ", "`abc`"]);
    refused("sum 2 2 --from abc", &["A = ", "'a'"]);
    refused("sum 2 --verfy", &["--verfy"]);
    for line in [
        "sum 2",
        "sum 2 3 --method best",
        "sum 2 3 --threads 0",
        "sum 2 3 --threads -1",
    ] {
        assert_eq!(run(line).status, 2, "{line}");
    }
}

#[test]
fn refusals_say_what_is_needed_and_how_to_lift_the_limit() {
    refused("sum 10^8 10^18", &["6.0e9 bits", "--no-limit"]);
    refused("sum 4294967295 3", &["6.8e9 bits", "--no-limit"]);
    refused("sum 3 9^9^9", &["e9 bits", "--no-limit"]);
    refused("sum 3 10^300000000", &["e9 bits", "--no-limit"]);
    refused(
        "sum 3 10^13 --method naive",
        &["operations", "days", "--no-limit"],
    );
    refused("sum 10^30 10 --no-limit", &["any limit"]);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut child = command(&["sum", "100", "10^2000"]).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
}

#[test]
#[cfg(target_os = "linux")]
fn a_failed_write_is_an_error() {
    for arguments in [&["sum", "2", "10"][..], &["--help"]] {
        let output = command(arguments)
            .stdout(std::fs::File::create("/dev/full").unwrap())
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write"));
    }
}

#[test]
fn modulo_anything() {
    assert_eq!(
        output("sum 2214502422 2214502422 --mod 2214502422"),
        "272753965\n"
    );
    assert_eq!(output("sum 3 4 --from -7 --mod 100 --method naive"), "16\n");
    assert_eq!(output("sum 10^100 10^100 --mod 1"), "0\n");
    let json = r#"{"power":"2","from":"1","to":"7","modulus":"6","method":"auto","sum":"2"}"#;
    assert_eq!(output("sum 2 7 --mod 6 --format json").trim_end(), json);
    let verified = run("sum 10^100 10^1000 --from -10^999 --mod 10^18 --verify");
    assert!(
        verified.status == 0 && verified.stderr.contains("modulo Q"),
        "{verified:?}"
    );
    assert_eq!(
        crate::run_with(&["sum", "2", "-", "--mod", "6"], b"7\n1\n").stdout,
        "2\n1\n"
    );

    refused("sum 2 7 --mod 0", &["Q = ", "1 or more"]);
    refused("sum 2 7 --mod -5", &["Q = ", "1 or more"]);
    refused(
        "sum 2 7 --mod 5 --method stirling",
        &["cannot take a modulus"],
    );
    refused(
        "sum 10^13 10^18 --mod 2^61-1",
        &["operations", "--no-limit"],
    );
    refused(
        "sum 3 10^12 --mod 7 --method naive",
        &["operations", "--no-limit"],
    );
}

#[test]
fn huge_powers_are_instant_and_verified_where_the_modulus_has_factors() {
    for (line, expected) in [
        ("2^61-2 2^61-2 --mod 2^61-1", "2305843009213693950"),
        (
            "5+7*(2^89-2) 10^30 --mod 2^89-1",
            output("sum 5 10^30 --mod 2^89-1").trim(),
        ),
        (
            "10^40 9*(2^127-1)-3 --mod 2^127-1",
            output("sum -k^(10^40) 2 --mod 2^127-1").trim(),
        ),
        (
            "10^30 (2^107-1)*(10^12+39)^2+2 --mod (2^107-1)*(10^12+39)^2",
            output("sum 10^30 2 --mod (2^107-1)*(10^12+39)^2").trim(),
        ),
        ("(2k+1)^(10^30) 2^89-1 --mod 2^89-1", "0"),
    ] {
        let run = run(&format!(
            "sum {line}{}",
            if line.contains('k') { "" } else { " --verify" }
        ));
        assert_eq!(
            (run.status, run.stdout.trim()),
            (0, expected),
            "{line}: {run:?}"
        );
    }
    for line in [
        "10^1000 10^2000 --mod 10^1000",
        "10^100+1 7^300 --mod 10^100",
    ] {
        assert!(
            run(&format!("sum {line} --verify"))
                .stderr
                .contains("verified by"),
            "{line}"
        );
    }
    refused(
        "sum 5*10^10 3^30 --mod 10^11+3 --verify",
        &["--verify", "operations"],
    );
}

#[test]
fn hopeless_jobs_get_no_advice() {
    for line in [
        "10^30 10^35 --mod 2^127-1",
        "3 10^30 --method naive",
        "k^k 10^9",
        "10^9 10^18",
    ] {
        let run = run(&format!("sum {line}"));
        assert!(
            run.status == 2 && !run.stderr.contains("no-limit") && !run.stderr.contains("factored"),
            "{run:?}"
        );
    }
}

#[test]
fn names_ignore_case_and_underscores() {
    assert_eq!(
        output("sum 2 255 --method Central_Factorial --format HEX"),
        "0x54d580\n"
    );
    assert_eq!(
        output("formula 1 --form STIRLING_rising --format LaTeX"),
        "\\binom{n + 1}{2}\n"
    );
    assert_eq!(output("completions Bash"), output("completions bash"));
}

#[test]
fn a_slip_on_the_command_line_gets_advice_that_works() {
    for line in ["sum 2 --to 5", "sum 2 3 --to 5", "sum 2 3 --to=5"] {
        refused(line, &["no --to", "second argument"]);
    }
    refused("sum 2 --frm 5 10", &["--frm"]);
    for line in ["sum 2 3 --verfy", "sum 2 3 --nonsense", "formula 2 -x"] {
        let run = run(line);
        assert!(run.status == 2 && !run.stderr.contains("'-- -"), "{run:?}");
    }
    for range in ["3..10", "3..=10", "3...10", "3…10"] {
        refused(&format!("sum 2 {range}"), &["10 --from 3"]);
    }
    refused("sum 2 (10^9)!", &["too large"]);
    refused("sum 2 1<<10^12", &["too large"]);
}

#[test]
fn all_powers_prints_the_line_of_each() {
    assert_eq!(output("sum 3 10 --all-powers"), "10\n55\n385\n3025\n");
    for options in ["--from -4", "--mod 1000 --format json", "--format hex"] {
        let alone = |m| output(&format!("sum {m} 10^6 {options}"));
        let together = output(&format!("sum 4 10^6 --all-powers {options}"));
        assert_eq!(together, (0..=4).map(alone).collect::<String>());
    }
    refused("sum 2^k 10 --all-powers", &["whole power"]);
    refused("sum 2 inf --all-powers", &["finite N"]);
    refused("sum 10^6 10 --all-powers", &["bits"]);
}

/// Enough rows of each kind that the later ones take what the earlier ones left.
#[test]
fn rows_that_share_their_work_give_the_same_sums() {
    let rows = |terms: &[&str], ends: &[u64]| -> Vec<(String, u64)> {
        let with_each_term = |&n| terms.iter().map(move |term| (term.to_string(), n));
        ends.iter().flat_map(with_each_term).collect()
    };
    let polynomials = rows(
        &["0", "3", "k*(2k-7)^2", "C(k,2)", "k/2"],
        &[9, 4, 77, 8, 10, 11, 1000, 12, 40, 1 << 60],
    );
    let series = rows(
        &["-1", "-2", "k!", "k!/2^k", "1/k!"],
        &[30_000, 29_990, 40_000, 5, 40_000, 36_000],
    );
    for (rows, options) in [
        (&polynomials, "--fold 3"),
        (&polynomials, "--step 3 --from -2 --mod 1000003"),
        (&polynomials, "--fold 2 --step 2 --from 0 --mod 9"),
        (&series, "--mod 1000003"),
    ] {
        let table: String = rows
            .iter()
            .map(|(term, n)| format!("{term}\t{n}\n"))
            .collect();
        let arguments: Vec<&str> = ["sum", "-", "-"]
            .into_iter()
            .chain(options.split(' '))
            .collect();
        let alone = |(term, n): &(String, u64)| output(&format!("sum {term} {n} {options}"));
        let together = run_with(&arguments, format!("m\tn\n{table}").as_bytes());
        assert_eq!(
            together.stdout,
            rows.iter().map(alone).collect::<String>(),
            "{options}"
        );
    }
}
