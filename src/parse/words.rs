//! The letters of a text: its index, its upper bound, and the names of functions.

use alloc::{format, vec::Vec};

use super::function::{Function, NAMES};
use super::syntax::Syntax;
use crate::error::{Error, Result};

/// These are parts of numbers, as in `1e3`, `5L` and `2u`.
const RESERVED_LETTERS: [char; 6] = ['e', 'E', 'l', 'L', 'u', 'U'];

/// What the upper bound may be called.
const BOUND_LETTERS: [char; 2] = ['n', 'N'];

/// An error repeats no more of a word than this.
const LONGEST_QUOTE: usize = 40;

/// The function whose call `text` starts with, and the text after its opening bracket.
pub fn call(text: &str, syntax: Syntax) -> Option<(Function, &str)> {
    NAMES.iter().find_map(|&(name, function)| {
        let (word, after_word) = text.split_at_checked(name.len())?;
        if !word.eq_ignore_ascii_case(name) {
            return None;
        }
        let arguments = after_word.trim_start().strip_prefix('(')?;
        // In a term, c may be the index, as in c(c+1).
        let is_product = name == "c" && syntax.is_term() && !has_own_comma(arguments);
        (!is_product).then_some((function, arguments))
    })
}

/// Whether a comma comes before the bracket closes, and outside any inner brackets.
fn has_own_comma(arguments: &str) -> bool {
    let mut depth = 0usize;
    for c in arguments.bytes() {
        match c {
            b',' if depth == 0 => return true,
            b')' | b'}' if depth == 0 => return false,
            b'(' | b'{' => depth += 1,
            b')' | b'}' => depth -= 1,
            _ => {}
        }
    }
    false
}

/// The letters that a term has used so far.
#[derive(Clone, Default)]
pub struct Letters {
    used: Vec<char>,
    /// n or N, once it is known to be the index. Until then both are taken for the upper bound.
    pub index: Option<char>,
}

impl Letters {
    /// Notes the run of letters that `text` starts with, and gives its length. The run is a product
    /// of single letters, and ends where a function's name begins.
    pub fn note_run(&mut self, text: &str) -> Result<usize> {
        let word_length = text.bytes().take_while(u8::is_ascii_alphabetic).count();
        let word = &text[..word_length];
        let length = (0..word_length)
            .find(|&start| call(&text[start..], Syntax::Term).is_some())
            .unwrap_or(word_length);

        let run = &word[..length];
        if length > 1 && !Self::default().can_take(run) {
            return Err(unknown_word(word));
        }
        if run.starts_with(RESERVED_LETTERS) {
            return Err(Error::parse(format!(
                "{run} cannot be the index, since e, l and u are parts of numbers, as in 1e3, 5L and 2u"
            )));
        }
        if !self.can_take(run) {
            let letters: Vec<_> = self.used.iter().map(|c| format!("{c}")).collect();
            return Err(Error::parse(format!(
                "it has the letters {}; a term has one index, and may have n for its upper bound",
                letters.join(" and ")
            )));
        }
        Ok(length)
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

fn unknown_word(word: &str) -> Error {
    let is_name = |(name, _): &(&str, Function)| word.eq_ignore_ascii_case(name);
    if NAMES.iter().any(is_name) {
        return Error::parse(format!("`{word}` needs its arguments in round brackets"));
    }
    let shown = &word[..word.len().min(LONGEST_QUOTE)];
    Error::parse(format!(
        "unknown word `{shown}`; a term has one index, n for its upper bound, \
         and the functions binomial, C and factorial"
    ))
}
