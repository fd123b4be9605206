//! What to say about a command line that clap turns down.

use clap::CommandFactory;
use clap::error::{ContextKind, ContextValue, ErrorKind};

use crate::arguments::Arguments;
use crate::failure::Failure;

/// Clap hands over `--help` and `--version` as errors too.
pub fn explain(mut error: clap::Error) -> Result<(), Failure> {
    if !error.use_stderr() {
        return error.print().map_err(Failure::Write);
    }
    if error.kind() == ErrorKind::UnknownArgument {
        // Its tip to write `-- --flag` is no use here: no number begins with two dashes.
        error.remove(ContextKind::Suggested);
        // A number may begin with one dash, so clap takes an unknown flag for N, and blames what
        // follows.
        let blamed = |flag: &str| {
            error.get(ContextKind::InvalidArg) == Some(&ContextValue::String(flag.into()))
        };
        match unknown_flag() {
            Some(flag) if flag == "--to" => {
                return Err(Failure::Refused(
                    "there is no --to; N is the second argument, as in `sum 2 10 --from 5`".into(),
                ));
            }
            Some(flag) if !blamed(&flag) => {
                return Err(Failure::Refused(format!(
                    "there is no option {flag:?}; see --help"
                )));
            }
            _ => {}
        }
    }
    Err(Failure::Usage(error))
}

/// The first long flag on the command line that its command does not have.
fn unknown_flag() -> Option<String> {
    let words: Vec<String> = std::env::args_os()
        .skip(1)
        .map(|word| word.to_string_lossy().into())
        .collect();
    let mut program = Arguments::command();
    program.build();
    let command = words
        .iter()
        .find_map(|word| program.find_subcommand(word))
        .unwrap_or(&program);
    let mut names = words
        .iter()
        .filter_map(|word| word.strip_prefix("--")?.split('=').next());
    let is_known = |name| {
        command
            .get_arguments()
            .any(|argument| argument.get_long() == Some(name))
    };
    names
        .find(|&name| name.starts_with(char::is_alphabetic) && !is_known(name))
        .map(|name| format!("--{name}"))
}
