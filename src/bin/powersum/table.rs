//! Rows of a table on standard input.

use std::io::BufRead;

use crate::failure::Failure;
use crate::lines::Lines;

/// What a column may hold, in the order that columns have without a header.
#[derive(Clone, Copy, PartialEq)]
pub enum Column {
    Power,
    To,
    From,
    Modulus,
}

impl Column {
    pub const ALL: [Self; 4] = [Self::Power, Self::To, Self::From, Self::Modulus];

    /// What a header may call it.
    fn names(self) -> &'static [&'static str] {
        match self {
            Self::Power => &["m", "power", "term"],
            Self::To => &["n", "to"],
            Self::From => &["from", "a"],
            Self::Modulus => &["mod", "q", "modulus"],
        }
    }

    fn called(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|column| {
            column
                .names()
                .iter()
                .any(|known| known.eq_ignore_ascii_case(name))
        })
    }
}

/// One field for each column that was asked for.
pub struct Row {
    pub line: u64,
    pub fields: Vec<String>,
    /// Whether it is one number whose groups of digits could be taken for columns.
    pub looks_like_more: bool,
}

pub struct Table<R> {
    lines: Lines<R>,
    columns: Vec<Column>,
    /// Where in a row each column is, and how many fields a row has.
    layout: (Vec<usize>, usize),
    /// Whether a text could be a field of that column, so that a title can be told from a row.
    fits: fn(Column, &str) -> bool,
    begun: bool,
}

impl<R: BufRead> Table<R> {
    pub fn new(reader: R, columns: Vec<Column>, fits: fn(Column, &str) -> bool) -> Self {
        let layout = ((0..columns.len()).collect(), columns.len());
        Self {
            lines: Lines::new(reader),
            columns,
            layout,
            fits,
            begun: false,
        }
    }

    /// It never waits for input past the row's own line, once the first row has come.
    pub fn next_row(&mut self) -> Result<Option<Row>, Failure> {
        // A first line that is no row is a title if a header follows, and otherwise at fault.
        let mut title = None;
        loop {
            let line = self.lines.next_line();
            let number = self.lines.number;
            let at_line = |failure: Failure| failure.at(&format!("line {number}"));
            let Some(line) = line.map_err(at_line)? else {
                return title.transpose();
            };
            let line = without_comment(&line).trim_end_matches(is_separator);
            // A spreadsheet may name its separator.
            if line
                .trim_matches(|c| c == '"' || is_separator(c))
                .is_empty()
                || line.eq_ignore_ascii_case("sep=")
            {
                continue;
            }
            if self.take_header(line).map_err(at_line)? {
                (self.begun, title) = (true, None);
                continue;
            }
            let row = self.row(line, number).map_err(at_line);
            let all_fit = |row: &Row| {
                self.columns
                    .iter()
                    .zip(&row.fields)
                    .all(|(&column, text)| (self.fits)(column, text))
            };
            if self.begun || row.as_ref().is_ok_and(all_fit) {
                self.begun = true;
                return title.unwrap_or(row).map(Some);
            }
            title.get_or_insert(row);
        }
    }

    /// Whether the line is a header. Columns with other names are passed over.
    fn take_header(&mut self, line: &str) -> Result<bool, Failure> {
        if !line.contains(char::is_alphabetic) {
            return Ok(false);
        }
        let named: Vec<Option<Column>> = split(line).into_iter().map(Column::called).collect();
        let places: Option<Vec<usize>> = self
            .columns
            .iter()
            .map(|&c| named.iter().position(|&n| n == Some(c)))
            .collect();
        match places {
            Some(places) if named.iter().flatten().count() == places.len() => {
                self.layout = (places, named.len())
            }
            None if self.begun || named.contains(&None) => return Ok(false),
            _ => {
                let wanted = self.names();
                return Err(Failure::Refused(format!(
                    "the header must name just the columns given as `-`: {wanted}"
                )));
            }
        }
        Ok(true)
    }

    fn row(&self, line: &str, number: u64) -> Result<Row, Failure> {
        let (places, width) = &self.layout;
        let mut fields = split(line);
        // With one column, all of a line is one number.
        let is_one_number = *width == 1 && fields.len() > 1;
        let looks_like_more =
            is_one_number && line.bytes().all(|c| c.is_ascii_digit() || c == b' ');
        if is_one_number {
            fields = vec![line];
        }
        if fields.len() != *width {
            let (found, names) = (fields.len(), self.names());
            let hint = if found > *width {
                "; put quotes around a number with commas or spaces in it"
            } else {
                ""
            };
            return Err(Failure::Refused(format!(
                "expected {width} columns ({names}), but found {found}{hint}"
            )));
        }
        Ok(Row {
            line: number,
            fields: places.iter().map(|&place| fields[place].into()).collect(),
            looks_like_more,
        })
    }

    fn names(&self) -> String {
        self.columns
            .iter()
            .map(|column| column.names()[0])
            .collect::<Vec<_>>()
            .join(", ")
    }
}

fn is_separator(c: char) -> bool {
    matches!(c, ' ' | '\t' | ',' | ';')
}

/// A comment starts where a field could. A spreadsheet's failed cell is no comment, or its row
/// would vanish.
fn without_comment(line: &str) -> &str {
    let starts_comment = |&at: &usize| {
        let word = line[at..].split(is_separator).next().unwrap_or_default();
        let is_failed_cell =
            word == "#N/A" || word.ends_with(['!', '?']) && !word.contains(char::is_lowercase);
        line[..at].chars().next_back().is_none_or(is_separator) && !is_failed_cell
    };
    &line[..line
        .match_indices('#')
        .map(|(at, _)| at)
        .find(starts_comment)
        .unwrap_or(line.len())]
}

/// The fields of a line. Blanks run together, but two commas or semicolons have an empty field
/// between them.
fn split(mut line: &str) -> Vec<&str> {
    let mut fields = Vec::new();
    while !line.is_empty() {
        let quoted = line.strip_prefix('"').and_then(|rest| rest.split_once('"'));
        let quoted = quoted.filter(|(_, rest)| rest.chars().next().is_none_or(is_separator));
        let (field, rest) =
            quoted.unwrap_or_else(|| line.split_at(line.find(is_separator).unwrap_or(line.len())));
        fields.push(field.trim());
        let rest = rest.trim_start_matches([' ', '\t']);
        line = rest
            .strip_prefix([',', ';'])
            .unwrap_or(rest)
            .trim_start_matches([' ', '\t']);
    }
    fields
}
