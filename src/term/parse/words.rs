//! The letters of a text: its index, its upper bound, and the names of functions.

use alloc::{collections::BTreeSet, format, string::String, vec::Vec};

use super::function::{CONSTANTS, Function, NAMES};
use super::syntax::Syntax;
use crate::error::{Error, Result};

/// The letter e is a constant, and a part of numbers such as `1e3`.
const RESERVED_LETTERS: [char; 2] = ['e', 'E'];

/// What the upper bound may be called.
const BOUND_LETTERS: [char; 2] = ['n', 'N'];

/// An error repeats no more of a word than this.
const LONGEST_QUOTE: usize = 40;

/// A bracket after one of these is a product, and is never taken for a call that failed.
const USUAL_INDICES: [char; 6] = ['k', 'i', 'j', 'x', 'n', 'N'];

/// The brackets that may hold a function's arguments.
const CALL_BRACKETS: [[&str; 2]; 2] = [["(", ")"], ["[", "]"]];

/// The start of a function's call.
pub struct CallOpening<'t> {
    pub function: Function,
    /// The one that opens, and then the one that closes.
    pub brackets: [&'static str; 2],
    /// The text after the opening bracket.
    pub arguments: &'t str,
}

/// The call that `text` starts with.
pub fn call(text: &str, syntax: Syntax) -> Option<CallOpening<'_>> {
    NAMES.iter().find_map(|&(name, function)| {
        let (word, after_word) = text.split_at_checked(name.len())?;
        if !word.eq_ignore_ascii_case(name) {
            return None;
        }
        let (brackets, arguments) = opening_bracket(after_word)?;
        // In a term, c may be the index, as in c(c+1).
        let is_product =
            name == "c" && syntax.is_term() && brackets[0] == "(" && !has_own_comma(arguments);
        (!is_product).then_some(CallOpening {
            function,
            brackets,
            arguments,
        })
    })
}

/// The constant that `text` starts with as a word by itself, and the text after it.
pub fn constant(text: &str) -> Option<(Function, &str)> {
    CONSTANTS.iter().find_map(|&(name, constant)| {
        let (word, rest) = text.split_at_checked(name.len())?;
        let is_whole_word =
            !name.is_ascii() || !rest.starts_with(|c: char| c.is_ascii_alphanumeric());
        (word.eq_ignore_ascii_case(name) && is_whole_word).then_some((constant, rest))
    })
}

/// The pair of brackets that `text` opens after any blanks, and the text from there on.
fn opening_bracket(text: &str) -> Option<([&'static str; 2], &str)> {
    let mut pairs = CALL_BRACKETS.into_iter();
    pairs.find_map(|pair| Some((pair, text.trim_start().strip_prefix(pair[0])?)))
}

/// The letters that `text` starts with.
pub fn leading_word(text: &str) -> &str {
    &text[..text.bytes().take_while(u8::is_ascii_alphabetic).count()]
}

/// Whether a comma comes before the bracket closes, and outside any inner brackets.
fn has_own_comma(arguments: &str) -> bool {
    let mut depth = 0usize;
    for c in arguments.bytes() {
        match c {
            b',' if depth == 0 => return true,
            b')' | b'}' | b']' if depth == 0 => return false,
            b'(' | b'{' | b'[' => depth += 1,
            b')' | b'}' | b']' => depth -= 1,
            _ => {}
        }
    }
    false
}

/// The letters that a term has used so far.
#[derive(Clone, Default)]
pub struct Letters {
    used: Vec<char>,
    /// Those that have stood somewhere with no bracket after them.
    standing: BTreeSet<char>,
    /// A word that came before a bracket, as the H of `H(n)`. It is read as a factor, but was meant
    /// as a function if it stands nowhere else, or if the term then has too many letters.
    possible_function: Option<String>,
    /// n or N, once it is known to be the index. Until then both are taken for the upper bound.
    pub index: Option<char>,
}

impl Letters {
    /// Notes the run of letters that `text` starts with, and gives its length. The run is a product
    /// of single letters, and ends where a function's name begins.
    pub fn note_run(&mut self, text: &str) -> Result<usize> {
        let word = leading_word(text);
        let word_length = word.len();
        let length = (0..word_length)
            .find(|&start| call(&text[start..], Syntax::Term).is_some())
            .unwrap_or(word_length);

        let run = &word[..length];
        let after_word = text[word_length..].trim_start();
        let looks_like_call = length == word_length
            && after_word.starts_with(['(', '[', '{'])
            && !(length == 1 && word.starts_with(USUAL_INDICES));
        // `ln n` is a logarithm that lacks its brackets, and no product of l and n.
        let could_be_product = Self::default().can_take(run) && !run.to_lowercase().contains("ln");
        let is_product = could_be_product && !after_word.starts_with('[');
        if (length > 1 && !could_be_product) || (looks_like_call && !is_product) {
            return Err(unknown_word(text));
        }
        if !looks_like_call {
            self.standing.extend(run.chars());
        } else if run.chars().any(|letter| self.is_unsure(letter)) {
            self.possible_function = Some(quoted(word).into());
        }
        if run.starts_with(RESERVED_LETTERS) {
            return Err(Error::parse(format!(
                "{run} cannot be the index, since e is a constant, and a part of numbers such as 1e3"
            )));
        }
        if !self.can_take(run) {
            if let Some(name) = &self.possible_function {
                return Err(unknown_function(name));
            }
            if length > 1 {
                return Err(unknown_word(text));
            }
            let letters: Vec<_> = self.used.iter().map(|c| format!("{c}")).collect();
            return Err(Error::parse(format!(
                "it has the letters {}; a term has one index, and may have n for its upper bound",
                letters.join(" and ")
            )));
        }
        Ok(length)
    }

    /// Whether nothing shows yet that the letter is a variable.
    fn is_unsure(&self, letter: char) -> bool {
        !USUAL_INDICES.contains(&letter) && !self.standing.contains(&letter)
    }

    /// At the end of the text, refuses a letter that has stood only before brackets.
    pub fn refuse_calls(&self) -> Result<()> {
        match &self.possible_function {
            Some(name) if name.chars().any(|letter| self.is_unsure(letter)) => {
                Err(unknown_function(name))
            }
            _ => Ok(()),
        }
    }

    /// Adds these letters, and says whether there are still only an index and an upper bound.
    fn can_take(&mut self, run: &str) -> bool {
        for letter in run.chars() {
            if !self.used.contains(&letter) {
                self.used.push(letter);
            }
        }
        let others = self.used.iter().filter(|c| !BOUND_LETTERS.contains(c));
        self.used.len() <= 2 && others.count() <= 1 && !run.contains(RESERVED_LETTERS)
    }

    pub fn is_bound(&self, letter: char) -> bool {
        BOUND_LETTERS.contains(&letter) && self.index != Some(letter)
    }

    /// The letter that was taken for the upper bound, and must be the index since there is no
    /// other. Of n and N together, it is n.
    pub fn mistaken_index(&self) -> Option<char> {
        let has_index = self.used.iter().any(|&letter| !self.is_bound(letter));
        self.used.iter().copied().max().filter(|_| !has_index)
    }
}

/// The error for the word that `text` starts with.
pub fn unknown_word(text: &str) -> Error {
    let word = leading_word(text);
    let is_name = |(name, _): &(&str, Function)| word.eq_ignore_ascii_case(name);
    if NAMES.iter().any(is_name) {
        return Error::parse(format!("`{word}` needs its arguments in brackets"));
    }
    if opening_bracket(&text[word.len()..]).is_some() {
        return unknown_function(quoted(word));
    }
    Error::parse(format!(
        "unknown word `{}`; a term has one index, n for its upper bound, pi, e, and the functions {}",
        quoted(word),
        function_names()
    ))
}

fn unknown_function(name: &str) -> Error {
    Error::parse(format!(
        "unknown function `{name}`: powersum lacks it, and is no computer algebra system; \
         it has {}",
        function_names()
    ))
}

/// As much of a word as an error repeats.
pub fn quoted(word: &str) -> &str {
    &word[..word.len().min(LONGEST_QUOTE)]
}

/// Each function by its first name.
fn function_names() -> String {
    let is_first = |(name, function): &&(&str, Function)| function.name() == *name;
    let names: Vec<_> = NAMES
        .iter()
        .filter(is_first)
        .map(|(name, _)| *name)
        .collect();
    names.join(", ")
}
