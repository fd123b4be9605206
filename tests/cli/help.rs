//! `--help` and `powersum completions`.

use crate::{output, run};

#[test]
fn every_help_has_examples_and_the_quick_ones_run() {
    for command in ["", "sum ", "formula ", "coefficients ", "compare ", "completions "] {
        let help = output(&format!("{command}--help"));
        let (_, examples) = help.split_once("Examples:").expect(command);
        let examples = examples.lines().filter_map(|line| line.trim().strip_prefix("powersum "));
        for example in examples.filter(|example| !example.contains(['>', '^'])) {
            assert_eq!(run(example).status, 0, "{example}");
        }
    }
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(output(&format!("completions {shell}")).contains("no-limit"), "{shell}");
    }
}
