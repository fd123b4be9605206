//! `powersum sum TERM` and `powersum formula TERM`.

use crate::{output, refused, run, run_with};

#[test]
fn published_sums_come_out() {
    for row in include_str!("known-commands.tsv").lines().skip(1) {
        let fields: Vec<&str> = row.split('\t').collect();
        assert_eq!(output(fields[0]).trim(), fields[1], "{row}");
    }
}

#[test]
fn every_kind_combines_with_every_option() {
    for term in [
        "(2k-1)^3",
        "k^3/2^k",
        "(-1)^k*k^30",
        "-2",
        "(-1)^k/(2k+1)",
        "k^k",
        "k*k!",
        "1/(k*(k+1))",
    ] {
        for options in [
            "",
            " --from 3 --step 2",
            " --fold 3",
            " --from 50 --step -3 --fold 2 --mod 10^9+7",
        ] {
            let line = format!(
                "sum {term} {}{options}",
                if options.contains("-3") { 4 } else { 40 }
            );
            let expected = output(&format!("{line} --method naive"));
            assert_eq!(
                output(&format!("{line} --verify --quiet")),
                expected,
                "{line}"
            );
        }
    }
    assert_eq!(output("sum k^k 1000 --mod 10^10"), "9110846700\n");
    for line in [
        "(2k-1)^3 10^30",
        "(-1)^k*k^30 10^30",
        "k^3/2^k 300 --from -40",
        "k^5*4^k 10^18 --mod 2^64",
    ] {
        assert!(
            run(&format!("sum {line} --verify"))
                .stderr
                .contains("verified by"),
            "{line}"
        );
    }
}

#[test]
fn fractions_print_in_every_format() {
    assert_eq!(
        output("sum -1 3 --format hex --verify --quiet"),
        "0xb/0x6\n"
    );
    let json =
        r#"{"term":"k/2","from":"1","to":"5","step":"2","fold":"2","method":"auto","sum":"7"}"#;
    assert_eq!(
        output("sum n/2 5 --step 2 --fold 2 --format json").trim(),
        json
    );
    assert!(run("sum k 9 --step -1").stderr.contains("empty"));
}

#[test]
fn a_first_argument_with_no_index_is_a_power() {
    let sums = ["0x2", "2e0", "2i32", "4/2", "2n", "x", "2ⁿ"]
        .map(|first| output(&format!("sum {first} 3")));
    assert_eq!(
        sums,
        ["14\n", "14\n", "14\n", "14\n", "12\n", "6\n", "14\n"]
    );
    refused(
        "sum 0x1f/2 3",
        &["not known to be a fraction", "--digits 20"],
    );
}

#[test]
fn a_table_may_hold_terms() {
    let run = run_with(
        &["sum", "-", "-", "--step", "2"],
        b"term,n\nk*2^k,3\n-1,3\n\"k + 1\",5\n2,3\n",
    );
    assert_eq!(
        (run.status, &*run.stdout),
        (0, "26\n4/3\n12\n10\n"),
        "{run:?}"
    );
}

#[test]
fn formulas_are_closed_forms() {
    assert_eq!(
        output("formula k^2*2^k --from 0"),
        "(2*n^2 - 4*n + 6)*2^n - 6\n"
    );
    assert_eq!(output("formula 1 --fold 2"), "n^3/6 + n^2/2 + n/3\n");
    assert_eq!(
        output("formula (-1/2)^i --format latex").trim(),
        r"\frac{1}{3} \left(-\frac{1}{2}\right)^{n} - \frac{1}{3}"
    );
    assert_eq!(
        output("formula k-k --format json").trim(),
        r#"{"term":"k - k","from":"1","fold":"1","formula":"0","latex":"0"}"#
    );
    refused("formula k^k", &["no closed form"]);
    refused("formula k*2^k --form stirling", &["plain power"]);
    refused("formula k^(10^6)*2^k", &["too large"]);
}

#[test]
fn bad_terms_name_their_cause() {
    refused("sum k*j 10", &["k and j"]);
    refused("sum 1/2k 10", &["(1/2)*k", "1/(2*k)"]);
    refused("sum 2 10 --step 0", &["step is zero"]);
    refused("sum 2 10 --fold 0", &["fold"]);
    refused("sum 2 10 --step 2 --method stirling", &["plain power"]);
    refused("sum 1/(k-7) 10", &["k = 7", "divides by zero"]);
    refused("sum -1 5 --from 0", &["k = 0"]);
    refused("sum (k-3)! 5", &["factorial"]);
    refused("sum 2^(k/2) 5", &["fraction", "--digits 20"]);
    for line in [
        "-1 10 --mod 7",
        "-1 10^15 --mod 7",
        "(k-1)(k-2)(k-3)(k-4)(k-5)(k-6)/7 10^30 --mod 7",
    ] {
        refused(&format!("sum {line}"), &["k = 7", "inverse"]);
    }
    refused(
        &format!("sum {}k{} 10", "(".repeat(5000), ")".repeat(5000)),
        &["deep"],
    );
    for line in [
        "2^k 10^18",
        "1/k 10^15",
        "k! 10^10",
        "(k+1)^(10^9) 10^6",
        "2^2^k 99",
    ] {
        refused(&format!("sum {line}"), &["too large"]);
    }
    refused("sum k^k 10^9", &["limit"]);
}

#[test]
fn a_comma_between_arguments_does_not_end_a_column() {
    let table = b"C(n,k),10\nbinomial(5,2),2\nC(n, k) 4\nk,C(4,2)\n";
    let run = run_with(&["sum", "-", "-"], table);
    assert_eq!((run.status, &*run.stdout), (0, "1023\n1025\n15\n21\n"));
}

#[test]
fn a_title_that_reads_as_a_term_is_still_skipped() {
    for title in ["", "K\n", "inf\n", "2y\n", "k*n\n", "C(n,k)\n", "sqrt(k)\n"] {
        let one_column = run_with(&["sum", "-", "3"], format!("{title}m\n2\n").as_bytes());
        let two_columns = run_with(&["sum", "-", "-"], format!("{title}m,n\n2,3\n").as_bytes());
        for run in [one_column, two_columns] {
            assert_eq!((run.status, &*run.stdout), (0, "14\n"), "{title}");
        }
    }
}

#[test]
fn formulas_may_telescope_or_keep_the_bound() {
    for (line, formula) in [
        ("1/(k*(k+1))", "n/(n + 1)"),
        ("k*k! --mod 101", "(n + 1)! + 100"),
        ("C(n,k)*k^2", "(n^2/4 + n/4)*2^n"),
        (
            "k^3 --from 3 --form factored",
            "(n - 2)*(n + 3)*(n^2 + n + 6)/4",
        ),
        ("k*(n-k) --form factored --mod 7", "6*n*(n + 6)*(n + 1)"),
    ] {
        assert_eq!(output(&format!("formula {line}")).trim(), formula);
    }
    refused("formula (-1)^k*C(n,k)*k^2 --from 0", &["every n", "k = 3"]);
    refused("formula k*(k+1)/k --from 0", &["k = 0"]);
    refused("sum k*(k+1)/k 3 --from 0", &["k = 0"]);
}

#[test]
fn a_power_of_the_index_takes_every_form() {
    for form in powersum::Form::ALL {
        for options in ["", " --mod 101", " --format latex"] {
            assert_eq!(
                output(&format!("formula k^5 --form {form}{options}")),
                output(&format!("formula 5 --form {form}{options}"))
            );
        }
    }
}

#[test]
fn a_binomial_has_many_spellings() {
    for name in ["binomial", "Binomial", "binom", "comb", "CHOOSE", "C"] {
        for call in [format!("{name}(n, k)"), format!("{name}[n, k]")] {
            let run = run_with(&["sum", &format!("k{call}"), "10"], b"");
            assert_eq!(run.stdout, "5120\n", "{call}");
            let run = run_with(&["sum", "-", "-"], format!("{call} {name}[5,3]").as_bytes());
            assert_eq!(run.stdout, "1023\n", "{call}");
        }
    }
    assert_eq!(output("sum c(Factorial[c]+C[c,2]) 3"), "34\n");
    refused("sum comb[n,k) 3", &["')'"]);
    refused("sum comb[n,k 3", &["`[` is never closed"]);
    refused("sum choose 3", &["`choose` needs its arguments"]);
}

#[test]
fn an_unknown_word_is_named() {
    for (term, name) in [
        ("H(k)", "H"),
        ("k*H(k)", "H"),
        ("H(k,2)", "H"),
        ("H[k]", "H"),
        ("L(k)", "L"),
        ("fn(k)", "fn"),
        ("nCr(n,k)", "nCr"),
        ("sin(k)", "sin"),
        ("Sin[k]", "Sin"),
        ("2erf(k)", "erf"),
    ] {
        let function = format!("unknown function `{name}`");
        refused(&format!("sum {term} 10"), &[&function, "algebra system"]);
    }
    refused("sum k*gamma 10", &["unknown word `gamma`"]);
    refused("sum k*on 10", &["unknown word `on`"]);
    refused("sum k(j+1) 10", &["k and j"]);
    refused("sum 2 sin(1)", &["unknown function `sin`"]);
    refused("sum 2 ten", &["`ten`"]);
}

#[test]
fn a_letter_for_the_end_points_to_a_formula_if_there_is_one() {
    for line in ["k^2 n", "2 N", "1/(k*(k+1)) n-1 --from 2"] {
        refused(&format!("sum {line}"), &["use `powersum formula`"]);
    }
    refused("sum k^k n", &["formula", "finds none"]);
    refused("sum k n --step 2", &["formula", "no --step"]);
}

#[test]
fn advice_says_what_it_replaces() {
    refused(
        "sum -2 inf --format hex",
        &["--digits 20 in place of --format hex"],
    );
    refused(
        "sum -1 10^15 --format hex",
        &["--digits 20 in place of --format hex"],
    );
    assert!(!run("formula k^(10^6)*2^k").stderr.contains("--no-limit"));
}
