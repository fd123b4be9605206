//! `powersum sum M -`.

use std::io::{BufRead, BufReader, Write};

use crate::{command, run_with};

const SQUARES: [&str; 3] = ["sum", "2", "-"];

#[test]
fn encodings_and_line_endings_change_nothing() {
    for text in [
        "10\n1\u{a0}000\n3\n",
        "\u{feff}10\r\n\r\n1e3\r\n \t\r\n3",
        "\n10\r1'000\r3\r\u{1a}",
    ] {
        let marked = format!("\u{feff}{text}");
        let utf16 = |bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            marked.encode_utf16().flat_map(bytes).collect()
        };
        let wide = [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)];
        for input in wide.into_iter().chain([text.into()]) {
            let run = run_with(&SQUARES, &input);
            assert_eq!(
                (run.status, &*run.stdout, &*run.stderr),
                (0, "385\n333833500\n14\n", ""),
                "{input:?}"
            );
        }
    }
    assert!(run_with(&SQUARES, b"").stderr.contains("no numbers"));
    assert_eq!(run_with(&SQUARES, b"3").stdout, "14\n");
}

#[test]
fn a_bad_line_is_named_by_its_number() {
    for (input, cause) in [
        (&b"3\r\n\r\n1.5\r\n4\r\n"[..], "fraction"),
        (b"3\n\n1\xa0000\n", "UTF-8"),
        (b"3\n\n\0", "UTF-8"),
        (b"3\n\n9^9^9", "limit"),
    ] {
        let run = run_with(&SQUARES, input);
        assert_eq!((run.status, &*run.stdout), (2, "14\n"));
        assert!(
            run.stderr.contains("line 3") && run.stderr.contains(cause),
            "{run:?}"
        );
    }
}

#[test]
fn each_line_is_answered_before_the_next_is_read() {
    let mut child = command(&SQUARES).spawn().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (n, sum) in [("3\n", "14"), ("10\n", "385")] {
        child
            .stdin
            .as_ref()
            .unwrap()
            .write_all(n.as_bytes())
            .unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), sum);
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn every_method_serves_many_lines_from_any_start() {
    for method in powersum::Method::ALL {
        let run = run_with(
            &[
                "sum",
                "3",
                "-",
                "--from",
                "-7",
                "--method",
                method.name(),
                "--verify",
            ],
            b"4\n-7\n100\n",
        );
        assert_eq!(
            (run.status, &*run.stdout),
            (0, "-684\n-343\n25501716\n"),
            "{method}"
        );
    }
    // The whole row would be refused, but these lines need little of it.
    assert_eq!(
        run_with(&["sum", "10^5", "-", "--method", "eulerian"], b"1\n1\n").stdout,
        "1\n1\n"
    );
    // Here it would be allowed, and take minutes.
    assert_eq!(
        run_with(&["sum", "15000", "-", "--method", "stirling"], b"1\n1\n").stdout,
        "1\n1\n"
    );
}

#[test]
fn each_dash_is_a_column() {
    let tables = [
        "2 10 7\n3 1000 11\n",
        "2,10,7\r\n\r\n,,\r\n3, \"1,000\" ,11,\r\n",
        "sep=;\nPower sums, 2 of them\n\"MOD\";N;Power\n7;10;2 # the first\n;;\n11;1e3;3",
        "# m n q\nid\tto\tm\tmod\nfirst\t10\t2\t7\nsecond\t10³\t3\t11\n",
    ];
    for text in tables {
        let marked = format!("\u{feff}{text}");
        let utf16 = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for input in [text.into(), utf16] as [Vec<u8>; 2] {
            let run = run_with(&["sum", "-", "-", "--mod", "-"], &input);
            assert_eq!(
                (run.status, &*run.stdout, &*run.stderr),
                (0, "0\n0\n", ""),
                "{text}"
            );
            let run = run_with(
                &["sum", "-", "-", "--from", "-"],
                text.replace("mod", "from")
                    .replace("MOD", "From")
                    .as_bytes(),
            );
            assert_eq!(run.stdout, "294\n250500246975\n", "{text}");
        }
    }
    assert_eq!(
        run_with(&["sum", "-", "-", "--mod", "-", "--from", "-"], b"2 4 3 10").stdout,
        "5\n"
    );
    assert_eq!(
        run_with(&["sum", "-", "3"], b"power\n1\n2").stdout,
        "6\n14\n"
    );
}

#[test]
fn a_bad_table_is_named_by_its_line() {
    for (text, words) in [
        ("2 3\n\n2 1,000\n", ["line 3", "found 3"]),
        ("2 3\n2\n", ["line 2", "found 1"]),
        ("2,,3\n2 3\n", ["line 1", "found 3"]),
        ("m,n\n#DIV/0!,3\n2,3\n", ["line 2", "#DIV/0!"]),
        ("2 3\n#N/A #NAME? # both failed\n", ["line 2", "#N/A"]),
        ("2 7#\n", ["line 1", "7#"]),
        ("two 3\n2 3\n", ["line 1", "M = "]),
        ("A title alone\n", ["line 1", "columns"]),
        ("m n mod\n2 3 5\n", ["line 1", "header"]),
        ("n\n2\n", ["line 1", "header"]),
    ] {
        let run = run_with(&["sum", "-", "-"], text.as_bytes());
        assert!(
            run.status == 2 && words.iter().all(|word| run.stderr.contains(word)),
            "{text}: {run:?}"
        );
    }
}

#[test]
fn one_column_is_one_number_to_a_line() {
    let run = run_with(
        &["sum", "0", "-"],
        b"n\n\"1,000\"\n100 321\n2 ^ 3\n200 321\n",
    );
    assert_eq!(
        (run.status, &*run.stdout, run.stderr.lines().count()),
        (0, "1000\n100321\n8\n200321\n", 1)
    );
    assert!(run.stderr.contains("line 3") && run.stderr.contains("one number"));
}

#[test]
fn a_term_may_have_spaces_if_something_else_separates_the_columns() {
    for separator in [";", ",", "\t", " ; ", ", "] {
        let table = "k^2 + 1|10\n2 k|3\nComb[n, k] - 1|100 - 96\n\"k\"|2 ^ 2\n";
        let table = table.replace('|', separator);
        let run = run_with(&["sum", "-", "-"], table.as_bytes());
        assert_eq!(
            (run.status, &*run.stdout),
            (0, "395\n12\n11\n10\n"),
            "{run:?}"
        );
    }
    // In these, a space may as well be between two columns.
    for line in ["k 100,000", "2 100,7", "k^2 + 1 10"] {
        let run = run_with(&["sum", "-", "-"], line.as_bytes());
        assert!(run.status == 2 && run.stderr.contains("quotes"), "{run:?}");
    }
}

#[test]
fn rows_that_share_their_work_give_what_each_gives_alone() {
    let ends = (0..300).map(|i| i * 7919 % 1013 - 5);
    let table: String = ends.clone().map(|n| format!("{n}\n")).collect();
    for (term, q) in [
        ("5", "10^9+7"),
        ("200", "10^9"),
        ("60", "6^60"),
        ("-1", "10^9+7"),
    ] {
        let run = run_with(&["sum", term, "-", "--mod", q], table.as_bytes());
        let modulus = powersum::parse_integer(q, &Default::default()).unwrap();
        let power = powersum::Term::index().pow(term.parse::<i32>().unwrap());
        let alone = |n| {
            let sum = power.sum(1..=n).modulo(modulus.clone());
            format!("{}\n", sum.compute(&Default::default()).unwrap())
        };
        assert_eq!(
            run.stdout,
            ends.clone().map(alone).collect::<String>(),
            "{term}"
        );
    }
}

#[test]
fn a_running_total_stops_at_the_first_row_with_no_residue() {
    let run = run_with(&["sum", "-1", "-", "--mod", "7"], b"3\n6\n2\n7\n1\n");
    assert_eq!((run.status, &*run.stdout), (2, "3\n0\n5\n"));
    assert!(run.stderr.contains("line 4"), "{run:?}");
}

#[test]
fn each_row_is_answered_before_the_next_is_typed() {
    use std::io::{BufRead, BufReader, Write};

    let mut child = crate::command(&["sum", "2", "-", "--mod", "100"])
        .spawn()
        .unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (n, expected) in [(10, "85"), (3, "14"), (4, "30")] {
        writeln!(input, "{n}").unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), expected);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_missing_value_is_an_error_in_any_column() {
    let cells = "NA NaN nan n/a N.A. <NA> null NULL None nil - ? #N/A #n/a #N/D #NV #Н/Д #value! #¡REF! ########";
    for cell in cells.split(' ') {
        for row in ["{},10", "{} 10", "2;{}", "2\t\"{}\""] {
            let table = format!("2 3\n{}\n2 3\n", row.replace("{}", cell));
            let run = run_with(&["sum", "-", "-"], table.as_bytes());
            assert_eq!((run.status, &*run.stdout), (2, "14\n"), "{table}");
            assert!(
                run.stderr.contains("line 2") && run.stderr.contains("missing"),
                "{run:?}"
            );
        }
        let run = run_with(&["sum", "-", "10"], cell.as_bytes());
        assert!(
            run.stderr.contains("line 1") && run.stderr.contains("missing"),
            "{run:?}"
        );
    }
    let comments = "### Sums\n## 2 of them\n#name value\n#done!\nm n note\n2 3 NA\nn/k 2 #N/D\n";
    assert_eq!(
        run_with(&["sum", "-", "-"], comments.as_bytes()).stdout,
        "14\n3\n"
    );
}

#[test]
fn a_row_that_is_taken_for_a_title_or_a_header_gets_a_note() {
    let run = run_with(&["sum", "-", "10"], b"m^2\nm\nm^3\n");
    let notes: Vec<&str> = run.stderr.lines().collect();
    assert_eq!((&*run.stdout, notes.len()), ("3025\n", 2));
    assert!(notes[0].contains("line 1") && notes[0].contains("title"));
    assert!(notes[1].contains("line 2") && notes[1].contains("header"));

    let run = run_with(&["sum", "-", "-"], b"Some sums\n-2 inf\nm n\n2 3\n");
    assert_eq!((&*run.stdout, run.stderr.lines().count()), ("14\n", 1));
    assert!(run.stderr.contains("line 2"));
}

#[test]
fn tabs_and_semicolons_outrank_commas_and_spaces() {
    for line in ["0;12,500", "0\t12 500", "k^0 + 0 ; 12,500;"] {
        let run = run_with(&["sum", "-", "-"], line.as_bytes());
        assert_eq!((&*run.stdout, &*run.stderr), ("12500\n", ""), "{line}");
    }
    let run = run_with(&["sum", "0", "-"], b"2,100");
    assert!(run.stdout == "2100\n" && run.stderr.contains("one number"));
}

#[test]
fn other_encodings_are_named_as_the_cause() {
    for input in [&b"3\0\n\0"[..], b"\xff\xfe\0\0\x33\0\0\0"] {
        let run = run_with(&SQUARES, input);
        assert!(run.status == 2 && run.stderr.contains("UTF-8"), "{run:?}");
    }
    assert_eq!(
        run_with(&SQUARES, b"Carr\xe9s\nn\n3 # \xe9\n").stdout,
        "14\n"
    );
}

#[test]
fn a_message_repeats_little_of_a_long_input() {
    let run = run_with(
        &["sum", "-", "10"],
        ("k+".repeat(2_000_000) + "k").as_bytes(),
    );
    assert!(run.stderr.contains("too long") && run.stderr.len() < 200);
    let long = "k".repeat(10_000);
    let flag = format!("--{long}");
    let term = "k^k+".repeat(1000) + "k";
    for arguments in [
        &["sum", "2", "3", &flag][..],
        &["sum", "2", "3", "--method", &long],
        &["sum", "2", "3", &long],
        &["formula", &term],
    ] {
        let run = run_with(arguments, b"");
        assert!(run.status == 2 && run.stderr.len() < 1000, "{run:?}");
    }
}
