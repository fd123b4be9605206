//! The program, run as a user runs it.

mod advice;
mod formulas;
mod help;
mod infinite;
mod input;
mod released;
mod special;
mod sum;
mod terms;

use std::io::Write;
use std::process::{Command, Stdio};

#[derive(Debug)]
struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_powersum"));
    command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

fn run_with(arguments: &[&str], input: &[u8]) -> Run {
    let mut child = command(arguments).spawn().unwrap();
    // The program may rightly stop before it has read everything.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code().unwrap(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

/// Runs a line of arguments. As in a shell, quotes around one keep its spaces.
fn run(mut line: &str) -> Run {
    let mut arguments = Vec::new();
    loop {
        let quoted = line
            .strip_prefix('\'')
            .and_then(|rest| rest.split_once('\''));
        let (argument, rest) =
            quoted.unwrap_or_else(|| line.split_at(line.find(' ').unwrap_or(line.len())));
        arguments.push(argument);
        match rest.strip_prefix(' ') {
            Some(rest) => line = rest,
            None => return run_with(&arguments, b""),
        }
    }
}

/// The standard output of a command that must succeed in silence.
fn output(line: &str) -> String {
    let run = run(line);
    assert_eq!((run.status, &*run.stderr), (0, ""), "{line}");
    run.stdout
}

/// Asserts exit status 2, no result, and one line that has each of `words`.
fn refused(line: &str, words: &[&str]) {
    let run = run(line);
    assert_eq!(
        (run.status, &*run.stdout, run.stderr.lines().count()),
        (2, "", 1),
        "{line}: {run:?}"
    );
    assert!(
        words.iter().all(|word| run.stderr.contains(word)),
        "{line}: {run:?}"
    );
}
