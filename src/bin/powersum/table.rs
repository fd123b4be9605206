//! Rows of a table on standard input.
//!
//! A table is its rows, which a header may precede, which titles may precede:
//!
//! ```text
//! Sums to check       a title, which is passed over
//! n, note, m          a header, which says where each column is
//! 10, small, 2        a row
//! ```
//!
//! A later header rearranges the columns from there on, so that tables can be joined.

use std::collections::VecDeque;
use std::fmt::Write;
use std::io::Read;

use crate::arguments::CommonOptions;
use crate::failure::Failure;
use crate::lines::{self, LineReader};
use crate::{fields, missing, output};

/// Whether a text is written as a column's fields are.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    No,
    /// It is, but so could a title be.
    Perhaps,
    Surely,
}

/// What the columns of one command's tables may hold.
pub trait TableColumn: Copy + PartialEq + 'static {
    /// In the order that columns have without a header.
    const ALL: &[Self];

    /// What a header may call it. Errors use the first.
    fn names(self) -> &'static [&'static str];

    fn fit(self, text: &str) -> Fit;

    fn called(name: &str) -> Option<Self> {
        let is_name = |known: &&str| known.eq_ignore_ascii_case(name);
        let mut columns = Self::ALL.iter().copied();
        columns.find(|column| column.names().iter().any(is_name))
    }
}

/// A command's arguments, by where their numbers are.
pub struct TableArguments<'a, C> {
    /// Those that are the same for every row, with their texts.
    pub fixed: Vec<(C, &'a str)>,
    /// Those that are a dash, and so come from the table.
    pub columns: Vec<C>,
}

impl<'a, C: TableColumn> TableArguments<'a, C> {
    /// `text_of` gives what the command line has for the number that a column would hold.
    pub fn new(text_of: impl Fn(C) -> Option<&'a str>) -> Self {
        let mut fixed = Vec::new();
        let mut columns = Vec::new();
        for &column in C::ALL {
            match text_of(column) {
                Some("-") => columns.push(column),
                Some(text) => fixed.push((column, text)),
                None => {}
            }
        }
        Self { fixed, columns }
    }
}

/// Answers each row of standard input before it waits for the next, and stops at the first failure.
/// `answer` gets the row's fields and its place. `example` is a command line with two columns, for
/// advice.
pub fn answer_each_row<C: TableColumn>(
    example: &str,
    columns: &[C],
    common: &CommonOptions,
    mut answer: impl FnMut(Vec<(C, &str)>, &str) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let mut table = TableReader::new(output::FlushingInput, columns.to_vec(), common);
    let mut has_answered = false;
    let mut has_warned = false;
    let mut place = String::new();
    while let Some(row) = table.next_row()? {
        place.clear();
        let _ = write!(place, "line {}", row.line);
        let fields = row.fields.iter().map(String::as_str);
        answer(columns.iter().copied().zip(fields).collect(), &place)
            .map_err(|failure| failure.at(&place))?;
        has_answered = true;

        if row.looks_like_several_columns && !has_warned {
            let advice = format!("for several columns, put a - for each, as in `{example}`");
            let note = format!("{place}: its groups of digits are read as one number; {advice}");
            output::note(common, &note);
            has_warned = true;
        }
    }
    if !has_answered {
        output::note(common, "standard input held no numbers");
    }
    Ok(())
}

struct TableRow {
    /// The number of its line, from 1.
    line: u64,
    /// One for each column that was asked for, in that order.
    fields: Vec<String>,
    /// Whether it is one number whose groups of digits could be taken for columns.
    looks_like_several_columns: bool,
}

/// Where the columns are among the fields of a line.
struct ColumnLayout {
    /// The place of each column that was asked for.
    places: Vec<usize>,
    /// How many fields a line has, with those that are passed over.
    width: usize,
}

struct TableReader<'a, R, C> {
    common: &'a CommonOptions,
    lines: LineReader<R>,
    /// The columns that were asked for.
    columns: Vec<C>,
    layout: ColumnLayout,
    /// Whether a header or a row has come, after which no line is a title.
    has_begun: bool,
    /// The lines before that. They are titles if a header comes, and otherwise rows.
    possible_titles: VecDeque<Result<TableRow, Failure>>,
}

impl<'a, R: Read, C: TableColumn> TableReader<'a, R, C> {
    fn new(reader: R, columns: Vec<C>, common: &'a CommonOptions) -> Self {
        let layout = ColumnLayout {
            places: (0..columns.len()).collect(),
            width: columns.len(),
        };
        Self {
            common,
            lines: LineReader::new(reader),
            columns,
            layout,
            has_begun: false,
            possible_titles: VecDeque::new(),
        }
    }

    /// It never waits for input past the row's own line, once a row has come that cannot be a
    /// title.
    fn next_row(&mut self) -> Result<Option<TableRow>, Failure> {
        loop {
            // Any bad row among these is handed over too, so that its fault is reported.
            if self.has_begun
                && let Some(row) = self.possible_titles.pop_front()
            {
                return row.map(Some);
            }
            let line = self.lines.next_line();
            let number = self.lines.number;
            let at_line = |failure: Failure| failure.at(&format!("line {number}"));
            let Some(line) = line.map_err(at_line)? else {
                self.has_begun = true;
                return self.possible_titles.pop_front().transpose();
            };
            let Some(line) = fields::content(&line) else {
                continue;
            };

            let row = self.row(line, number).map_err(at_line);
            if let Some(layout) = self.header(line).map_err(at_line)? {
                for title in std::mem::take(&mut self.possible_titles) {
                    self.note_if_lost(&title, "a title, since a header follows");
                }
                self.note_if_lost(&row, "a header");
                self.layout = layout;
                self.has_begun = true;
                continue;
            }
            self.has_begun = self.has_begun || self.fit(&row) == Fit::Surely;
            // No row after a bad one is ever reached, so of those, only the good are worth a note.
            if row.is_ok() || !self.possible_titles.back().is_some_and(Result::is_err) {
                self.possible_titles.push_back(row);
            }
        }
    }

    /// That of the field that fits worst.
    fn fit(&self, row: &Result<TableRow, Failure>) -> Fit {
        let fields = row
            .iter()
            .flat_map(|row| self.columns.iter().zip(&row.fields));
        let fits = fields.map(|(column, text)| column.fit(text));
        fits.min().unwrap_or(Fit::No)
    }

    /// Says so if a line that is taken for something else would have been a row.
    fn note_if_lost(&self, row: &Result<TableRow, Failure>, taken_for: &str) {
        if let Ok(TableRow { line, .. }) = row
            && self.fit(row) != Fit::No
        {
            let note = format!("line {line}: it could be a row, but is taken for {taken_for}");
            output::note(self.common, &note);
        }
    }

    /// The layout that the line gives, if it is a header. Columns with unknown names are passed
    /// over.
    fn header(&self, line: &str) -> Result<Option<ColumnLayout>, Failure> {
        if !line.contains(char::is_alphabetic) {
            return Ok(None);
        }
        let names = fields::split(line).into_iter();
        let named: Vec<Option<C>> = names.map(C::called).collect();
        let place_of = |column: &C| named.iter().position(|name| *name == Some(*column));
        let places: Option<Vec<usize>> = self.columns.iter().map(place_of).collect();
        let known_names = named.iter().flatten().count();
        let width = named.len();
        match places {
            Some(places) if known_names == places.len() => Ok(Some(ColumnLayout { places, width })),
            // A line that lacks a column may be a title, or a row with letters in it.
            None if self.has_begun || known_names < width => Ok(None),
            _ => {
                let wanted = self.column_names();
                Err(Failure::Refused(format!(
                    "the header must name just the columns given as `-`: {wanted}"
                )))
            }
        }
    }

    fn row(&self, line: &str, number: u64) -> Result<TableRow, Failure> {
        let ColumnLayout { places, width } = &self.layout;
        let is_one_number = line.bytes().all(|c| c.is_ascii_digit());
        let mut fields = if is_one_number {
            vec![line]
        } else {
            fields::split(line)
        };

        // With one column, all of a line is one number, such as `1,000,000` or `1 000 000`.
        let mut looks_like_several_columns = false;
        if *width == 1 && fields.len() > 1 {
            looks_like_several_columns = line.bytes().all(|c| b"0123456789 ,".contains(&c));
            fields = vec![line];
        }

        if fields.len() > *width
            && let Some(fewer) = fields::split_sparingly(line)
            && fewer.len() == *width
        {
            fields = fewer;
        }

        if fields.len() != *width {
            return Err(self.wrong_width(fields.len()));
        }
        for (column, &place) in self.columns.iter().zip(places) {
            let field = fields[place];
            if field.contains(char::REPLACEMENT_CHARACTER) {
                return Err(lines::not_text());
            }
            if missing::is_missing(field) {
                let name = column.names()[0];
                return Err(Failure::Refused(format!(
                    "the value of {name} is missing: its field is {field:?}"
                )));
            }
        }
        Ok(TableRow {
            line: number,
            fields: places.iter().map(|&place| fields[place].into()).collect(),
            looks_like_several_columns,
        })
    }

    fn wrong_width(&self, found: usize) -> Failure {
        let width = self.layout.width;
        let names = self.column_names();
        let hint = if found > width {
            "; put quotes around a number or a term with commas or spaces in it"
        } else {
            ""
        };
        Failure::Refused(format!(
            "expected {width} columns ({names}), but found {found}{hint}"
        ))
    }

    fn column_names(&self) -> String {
        let names = self.columns.iter().map(|column| column.names()[0]);
        names.collect::<Vec<_>>().join(", ")
    }
}
