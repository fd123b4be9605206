//! Lines of text from a stream in UTF-8, or in UTF-16 with its byte-order mark. Any line ending
//! will do.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Decoder, UTF_8};

use crate::failure::Failure;

/// No number within the default limits needs a line of this many bytes.
const LONGEST_LINE: usize = 1 << 29;

/// The stream is read so many bytes at a time, if it has them.
const BUFFER_BYTES: usize = 1 << 16;

/// Joined files repeat this in the middle of the stream.
const BYTE_ORDER_MARK: char = '\u{feff}';

/// Text that is copied from a web page may have this.
const ZERO_WIDTH_SPACE: char = '\u{200b}';

/// DOS ends a file with this.
const CONTROL_Z: char = '\u{1a}';

pub struct LineReader<R> {
    reader: BufReader<R>,
    /// It is `None` once the stream has ended.
    decoder: Option<Decoder>,
    /// The text of the last bytes that were read, and how much of it has been handed out.
    text: String,
    taken: usize,
    /// Whether a line feed would be the second half of a line ending.
    after_carriage_return: bool,
    /// The number of the line last begun.
    pub number: u64,
}

impl<R: Read> LineReader<R> {
    pub fn new(reader: R) -> Self {
        Self {
            reader: BufReader::with_capacity(BUFFER_BYTES, reader),
            decoder: Some(UTF_8.new_decoder()),
            text: String::new(),
            taken: 0,
            after_carriage_return: false,
            number: 0,
        }
    }

    /// The next line that is not blank. It never waits for input past that line's end.
    pub fn next_line(&mut self) -> Result<Option<String>, Failure> {
        loop {
            self.number += 1;
            let Some(line) = self.any_line()? else {
                return Ok(None);
            };
            let line = line.trim_matches(is_invisible);
            if !line.is_empty() {
                return Ok(Some(line.to_owned()));
            }
        }
    }

    /// The next line, blank or not, without its ending.
    fn any_line(&mut self) -> Result<Option<String>, Failure> {
        let mut line = String::new();
        while line.len() <= LONGEST_LINE {
            let rest = &self.text[self.taken..];
            let end = rest.find(['\n', '\r', '\0']);
            line += &rest[..end.unwrap_or(rest.len())];
            let Some(end) = end else {
                if self.read_more()? {
                    continue;
                }
                return Ok((!line.is_empty()).then_some(line));
            };

            let ending = rest.as_bytes()[end];
            self.taken += end + 1;
            let follows_return = self.after_carriage_return && line.is_empty();
            self.after_carriage_return = ending == b'\r';
            match ending {
                0 => return Err(not_text()),
                b'\n' if follows_return => {}
                _ => return Ok(Some(line)),
            }
        }
        Err(Failure::Refused("the line is over 512 MiB long".into()))
    }

    /// Replaces the text with that of the next bytes. It is false if the stream had already ended.
    fn read_more(&mut self) -> Result<bool, Failure> {
        self.text.clear();
        self.taken = 0;
        let Some(decoder) = &mut self.decoder else {
            return Ok(false);
        };
        let bytes = self.reader.fill_buf().map_err(unreadable)?;
        let is_last = bytes.is_empty();
        let room = decoder.max_utf8_buffer_length(bytes.len());
        self.text.reserve(room.unwrap_or(BUFFER_BYTES));
        let (_, used, _) = decoder.decode_to_string(bytes, &mut self.text, is_last);
        self.reader.consume(used);
        if is_last {
            self.decoder = None;
        }
        Ok(true)
    }
}

/// Whether it is dropped from the ends of a line.
fn is_invisible(c: char) -> bool {
    c.is_whitespace() || matches!(c, BYTE_ORDER_MARK | ZERO_WIDTH_SPACE | CONTROL_Z)
}

fn unreadable(error: io::Error) -> Failure {
    Failure::Refused(format!("cannot read standard input: {error}"))
}

pub fn not_text() -> Failure {
    let message =
        "it is not text in UTF-8, or in UTF-16 with its byte-order mark; save it as UTF-8";
    Failure::Refused(message.into())
}
