//! `powersum formula`, `coefficients` and `compare`.

use crate::{output, refused};

#[test]
fn formulas_in_each_format() {
    assert_eq!(output("formula 4"), "n^5/5 + n^4/2 + n^3/3 - n/30\n");
    assert_eq!(
        output("formula 4 --form factored"),
        "n*(n + 1)*(2*n + 1)*(3*n^2 + 3*n - 1)/30\n"
    );
    assert_eq!(
        output("formula 1 --format latex"),
        "\\frac{n^{2}}{2} + \\frac{n}{2}\n"
    );
    let json = r#"{"power":"1","form":"stirling","formula":"binomial(n + 1, 2)","latex":"\\binom{n + 1}{2}"}"#;
    assert_eq!(
        output("formula 1 --form stirling --format json").trim_end(),
        json
    );
}

#[test]
fn coefficients_of_each_form() {
    for (form, m, expected, for_power_zero) in [
        ("expanded", 4, "0 -1/30 0 1/3 1/2 1/5 ", "0 1 "),
        ("factored", 4, "-1 3 3 ", "1 "),
        ("faulhaber", 9, "0 -3/10 3/5 -1/2 1/5 ", ""),
        ("triangular", 11, "0 5/3 -20/3 34/3 -32/3 16/3 ", ""),
        ("bernoulli", 7, "1 -1/2 1/6 0 -1/30 0 1/42 0 ", "1 "),
        ("stirling", 5, "0 1 15 25 10 1 ", "1 "),
        ("stirling-rising", 5, "0 1 15 25 10 1 ", "1 "),
        ("eulerian", 5, "1 26 66 26 1 ", "1 "),
        ("central-factorial", 9, "0 1 85 147 30 1 ", "1 "),
    ] {
        assert_eq!(
            output(&format!("coefficients {m} --form {form}")).replace('\n', " "),
            expected
        );
        assert_eq!(
            output(&format!("coefficients 0 --form {form}")).replace('\n', " "),
            for_power_zero
        );
    }
    let json = r#"{"power":"1","form":"expanded","coefficients":["0","1/2","1/2"]}"#;
    assert_eq!(output("coefficients 1 --format json").trim_end(), json);
}

#[test]
fn bad_and_huge_powers_are_refused() {
    refused("coefficients -1", &["negative"]);
    for command in ["formula", "coefficients"] {
        refused(&format!("{command} 10^5"), &["bits", "--no-limit"]);
        refused(&format!("{command} 10^6"), &["bits", "any limit"]);
        refused(&format!("{command} 10^10"), &["4294967295"]);
    }
    refused("compare 10^8 10^18", &["bits", "--no-limit"]);
    refused(
        "sum 5000 10^6 --method matrix",
        &["operations", "--no-limit"],
    );
}

#[test]
fn compare_lines_up_every_method_and_skips_the_slow() {
    let table = output("compare 12 10^18");
    let (header, rows) = table.split_once('\n').unwrap();
    assert_eq!(rows.lines().count(), powersum::Method::ALL.len());
    for (row, method) in rows.lines().zip(powersum::Method::ALL) {
        let verdict = if method.name() == "naive" {
            "skipped"
        } else {
            "agrees"
        };
        assert!(row.starts_with(method.name()), "{row}");
        assert_eq!(row.find(verdict), header.find("result"), "{row}");
    }
}

#[test]
fn coefficients_and_formulas_take_a_modulus() {
    assert_eq!(
        output("coefficients 4 --form bernoulli --mod 7"),
        "1\n3\n6\n0\n3\n"
    );
    let json =
        r#"{"power":"4","form":"stirling","modulus":"4","coefficients":["0","1","3","2","1"]}"#;
    assert_eq!(
        output("coefficients 4 --form stirling --mod 4 --format json").trim(),
        json
    );
    assert_eq!(output("formula 2 --mod 7"), "5*n^3 + 4*n^2 + 6*n\n");
    assert_eq!(output("formula k/2^k --mod 7"), "(6*n + 5)*4^n + 2\n");
    refused(
        "coefficients 4 --form bernoulli --mod 5",
        &["denominator 30"],
    );
    refused("formula 2 --mod 0", &["1 or more"]);
}

#[test]
fn a_term_with_no_formula_gets_a_command_that_works() {
    for (line, cause) in [
        ("formula k^k --from 20 --fold 2", "no closed form"),
        ("formula 0.5", "real"),
        ("formula n%k", "no closed form was found"),
        ("formula floor(k)", "no closed form was found"),
        ("formula k^k --mod 101", "10 --mod 101`"),
        ("formula 1/((3k+1)*(3k+300001))", "too long"),
    ] {
        refused(line, &[cause, "`powersum sum"]);
        let message = crate::run(line).stderr;
        let (_, command) = message.split_once("`powersum ").unwrap();
        let (command, _) = command.split_once('`').unwrap();
        assert!(!output(command).is_empty(), "{command}");
    }
    refused("formula 1/(n-k)", &["no value at k = 10"]);
}
