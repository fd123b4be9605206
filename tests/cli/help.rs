//! `--help`, the manual and `powersum completions`.

use crate::{output, run};

#[test]
fn every_help_has_examples_and_the_quick_ones_run() {
    for command in [
        "",
        "sum ",
        "formula ",
        "coefficients ",
        "bernoulli ",
        "stirling ",
        "eulerian ",
        "compare ",
        "completions ",
    ] {
        let help = output(&format!("{command}--help"));
        let (_, examples) = help.split_once("Examples:").expect(command);
        let examples = examples
            .lines()
            .filter_map(|line| line.trim().strip_prefix("powersum "));
        for example in examples.filter(|example| !example.contains(['<', '>', '^'])) {
            assert_eq!(run(example).status, 0, "{example}");
        }
    }
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(
            output(&format!("completions {shell}")).contains("no-limit"),
            "{shell}"
        );
    }
}

#[test]
fn the_manual_shows_what_the_program_prints() {
    let pages = [
        include_str!("../../README.md"),
        include_str!("../../docs/command-line.md"),
        include_str!("../../docs/terms.md"),
        include_str!("../../docs/infinite-sums.md"),
    ]
    .concat();
    let blocks = pages
        .split("```console")
        .skip(1)
        .filter_map(|rest| rest.split("```").next());
    let examples: Vec<&str> = blocks
        .flat_map(|block| block.split("$ powersum ").skip(1))
        .collect();
    assert!(examples.len() >= 8);
    for (command, printed) in examples
        .iter()
        .map(|example| example.split_once('\n').unwrap())
    {
        assert!(
            output(command.trim_end()).lines().eq(printed.lines()),
            "{command}"
        );
    }
}
