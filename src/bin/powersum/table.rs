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
use crate::lines::LineReader;
use crate::{fields, output};

/// What the columns of one command's tables may hold.
pub trait TableColumn: Copy + PartialEq + 'static {
    /// In the order that columns have without a header.
    const ALL: &[Self];

    /// What a header may call it. Errors use the first.
    fn names(self) -> &'static [&'static str];

    /// Whether `text` is written as the column's fields are, and as no title would be.
    fn fits(self, text: &str) -> bool;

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
    let mut table = TableReader::new(output::FlushingInput, columns.to_vec());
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
    /// Whether its fields were found by keeping the spaces in them, which a title has too.
    has_spaced_fields: bool,
}

/// Where the columns are among the fields of a line.
struct ColumnLayout {
    /// The place of each column that was asked for.
    places: Vec<usize>,
    /// How many fields a line has, with those that are passed over.
    width: usize,
}

struct TableReader<R, C> {
    lines: LineReader<R>,
    /// The columns that were asked for.
    columns: Vec<C>,
    layout: ColumnLayout,
    /// Whether a header or a row has come, after which no line is a title.
    has_begun: bool,
    /// The lines before that. They are titles if a header comes, and otherwise rows.
    possible_titles: VecDeque<Result<TableRow, Failure>>,
}

impl<R: Read, C: TableColumn> TableReader<R, C> {
    fn new(reader: R, columns: Vec<C>) -> Self {
        let layout = ColumnLayout {
            places: (0..columns.len()).collect(),
            width: columns.len(),
        };
        Self {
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

            if let Some(layout) = self.header(line).map_err(at_line)? {
                self.layout = layout;
                self.has_begun = true;
                self.possible_titles.clear();
                continue;
            }

            let row = self.row(line, number).map_err(at_line);
            self.has_begun =
                self.has_begun || row.as_ref().is_ok_and(|row| self.all_fields_fit(row));
            // No row after a bad one is ever reached.
            if !self.possible_titles.back().is_some_and(Result::is_err) {
                self.possible_titles.push_back(row);
            }
        }
    }

    fn all_fields_fit(&self, row: &TableRow) -> bool {
        let mut fields = self.columns.iter().zip(&row.fields);
        !row.has_spaced_fields && fields.all(|(&column, text)| column.fits(text))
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
            looks_like_several_columns = line.bytes().all(|c| c.is_ascii_digit() || c == b' ');
            fields = vec![line];
        }

        let mut has_spaced_fields = false;
        if fields.len() > *width
            && let Some(spaced) = fields::split_keeping_spaces(line)
            && spaced.len() == *width
        {
            has_spaced_fields = true;
            fields = spaced;
        }

        if fields.len() != *width {
            return Err(self.wrong_width(fields.len()));
        }
        Ok(TableRow {
            line: number,
            fields: places.iter().map(|&place| fields[place].into()).collect(),
            looks_like_several_columns,
            has_spaced_fields,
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
