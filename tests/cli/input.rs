//! `powersum sum M -`.

use std::io::{BufRead, BufReader, Write};

use crate::{command, run_with};

const SQUARES: [&str; 3] = ["sum", "2", "-"];

#[test]
fn encodings_and_line_endings_change_nothing() {
    for text in ["10\n1\u{a0}000\n3\n", "\u{feff}10\r\n\r\n1e3\r\n \t\r\n3", "\n10\r1,000\r3\r\u{1a}"] {
        let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        let utf32 = |bytes: fn(u32) -> [u8; 4]| text.chars().flat_map(|c| bytes(c.into())).collect::<Vec<u8>>();
        let wide = [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), utf32(u32::to_le_bytes), utf32(u32::to_be_bytes)];
        for input in wide.into_iter().chain([text.into()]) {
            let run = run_with(&SQUARES, &input);
            assert_eq!((run.status, &*run.stdout, &*run.stderr), (0, "385\n333833500\n14\n", ""), "{input:?}");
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
        assert!(run.stderr.contains("line 3") && run.stderr.contains(cause), "{run:?}");
    }
}

#[test]
fn each_line_is_answered_before_the_next_is_read() {
    let mut child = command(&SQUARES).spawn().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (n, sum) in [("3\n", "14"), ("10\n", "385")] {
        child.stdin.as_ref().unwrap().write_all(n.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), sum);
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn every_method_serves_many_lines_from_any_start() {
    for method in powersum::Method::ALL {
        let run = run_with(&["sum", "3", "-", "--from", "-7", "--method", method.name(), "--verify"], b"4\n-7\n100\n");
        assert_eq!((run.status, &*run.stdout), (0, "-684\n-343\n25501716\n"), "{method}");
    }
    // The whole row would be refused, but these lines need little of it.
    assert_eq!(run_with(&["sum", "10^5", "-", "--method", "eulerian"], b"1\n1\n").stdout, "1\n1\n");
    // Here it would be allowed, and take minutes.
    assert_eq!(run_with(&["sum", "15000", "-", "--method", "stirling"], b"1\n1\n").stdout, "1\n1\n");
}
