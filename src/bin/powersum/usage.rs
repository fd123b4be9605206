//! What to say about a command line that clap turns down.

use clap::CommandFactory;
use clap::error::{ContextKind, ContextValue, ErrorKind};

use crate::arguments::Arguments;
use crate::failure::Failure;

/// Prints the help or the version, which clap hands over as errors too. Any other error becomes a
/// failure, in our own words where clap's would mislead.
pub fn explain(mut error: clap::Error) -> Result<(), Failure> {
    if !error.use_stderr() {
        return error.print().map_err(Failure::Write);
    }
    if error.kind() == ErrorKind::UnknownArgument {
        if let Some(message) = unknown_flag_message(&error) {
            return Err(Failure::Refused(message));
        }
        // Clap's tip to write `-- --flag` is no use here: no number begins with two dashes.
        error.remove(ContextKind::Suggested);
    }
    Err(Failure::Usage(error))
}

/// What to say about an unknown flag, or `None` if clap says it well enough.
fn unknown_flag_message(error: &clap::Error) -> Option<String> {
    let flag = unknown_flag()?;
    if flag == "--to" {
        let message = "there is no --to; N is the second argument, as in `sum 2 10 --from 5`";
        return Some(message.into());
    }
    // A number may begin with one dash, so clap may take an unknown flag for N, and blame what
    // follows it.
    let blamed = error.get(ContextKind::InvalidArg);
    if blamed == Some(&ContextValue::String(flag.clone())) {
        return None;
    }
    Some(format!("there is no option {flag:?}; see --help"))
}

/// The first long flag on the command line that its command does not have.
fn unknown_flag() -> Option<String> {
    let words: Vec<String> = std::env::args_os()
        .skip(1)
        .map(|word| word.to_string_lossy().into())
        .collect();

    // Building the program hands the common options down to each command.
    let mut program = Arguments::command();
    program.build();
    let command = words
        .iter()
        .find_map(|word| program.find_subcommand(word))
        .unwrap_or(&program);

    // A flag is written as `--name` or `--name=value`.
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
