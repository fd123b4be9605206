//! Lines of text from a stream in UTF-8, UTF-16 or UTF-32, with any line ending.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read};

use crate::failure::Failure;

/// No number within the default limits needs a line of this many bytes.
const LONGEST_LINE: usize = 1 << 29;

/// The stream is read so many bytes at a time, if it has them.
const BUFFER_BYTES: usize = 1 << 16;

const LINE_FEED: u32 = 0x0a;
const CARRIAGE_RETURN: u32 = 0x0d;

/// Joined files repeat this in the middle of the stream.
const BYTE_ORDER_MARK: char = '\u{feff}';

/// Text that is copied from a web page may have this.
const ZERO_WIDTH_SPACE: char = '\u{200b}';

/// DOS ends a file with this.
const CONTROL_Z: char = '\u{1a}';

/// How the bytes of the stream make up its code units.
#[derive(Clone, Copy)]
struct TextEncoding {
    /// The bytes in a code unit.
    width: usize,
    is_big_endian: bool,
}

impl TextEncoding {
    const UTF_8: Self = Self::little_endian(1);

    const fn little_endian(width: usize) -> Self {
        Self {
            width,
            is_big_endian: false,
        }
    }

    const fn big_endian(width: usize) -> Self {
        Self {
            width,
            is_big_endian: true,
        }
    }

    /// Goes by the byte-order mark, or else by where a first ASCII character has its zero bytes.
    fn detect(first_bytes: &[u8]) -> Self {
        match first_bytes {
            [0, 0, ..] => Self::big_endian(4),
            [0xff, 0xfe, 0, 0] | [_, 0, 0, 0] => Self::little_endian(4),
            [0xfe, 0xff, ..] | [0, _, ..] => Self::big_endian(2),
            [0xff, 0xfe, ..] | [_, 0, ..] => Self::little_endian(2),
            _ => Self::UTF_8,
        }
    }

    /// Adds one code unit to a line in UTF-8.
    fn append(self, unit: u32, utf8: &mut Vec<u8>) {
        if self.width == 1 {
            utf8.push(unit as u8);
        } else {
            // No number has a character outside the basic plane, so surrogates need no pairing.
            let character = char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER);
            utf8.extend(character.encode_utf8(&mut [0; 4]).bytes());
        }
    }
}

pub struct LineReader<R> {
    reader: BufReader<R>,
    /// Bytes that have been read, and not yet decoded.
    ahead: VecDeque<u8>,
    /// It is found when the first line is read.
    encoding: Option<TextEncoding>,
    /// Whether a line feed would be the second half of a line ending.
    after_carriage_return: bool,
    /// The number of the line last begun.
    pub number: u64,
}

impl<R: Read> LineReader<R> {
    pub fn new(reader: R) -> Self {
        Self {
            reader: BufReader::with_capacity(BUFFER_BYTES, reader),
            ahead: VecDeque::new(),
            encoding: None,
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
        let encoding = self.encoding()?;
        let mut utf8 = Vec::new();
        loop {
            if encoding.width == 1 && self.ahead.is_empty() {
                self.copy_ordinary_bytes(&mut utf8);
            }
            let unit = self.next_unit(encoding)?;
            let follows_carriage_return = self.after_carriage_return;
            self.after_carriage_return = unit == Some(CARRIAGE_RETURN);
            match unit {
                None if utf8.is_empty() => return Ok(None),
                Some(LINE_FEED) if follows_carriage_return => {}
                None | Some(LINE_FEED | CARRIAGE_RETURN) => {
                    return String::from_utf8(utf8).map(Some).map_err(|_| not_text());
                }
                Some(0) => return Err(not_text()),
                Some(_) if utf8.len() >= LONGEST_LINE => {
                    return Err(Failure::Refused("the line is over 512 MiB long".into()));
                }
                Some(unit) => encoding.append(unit, &mut utf8),
            }
        }
    }

    /// Takes all the buffered bytes that need no decoding and end no line. It does not wait.
    fn copy_ordinary_bytes(&mut self, utf8: &mut Vec<u8>) {
        let buffered = self.reader.buffer();
        let is_ordinary = |byte: &&u8| u32::from(**byte) > CARRIAGE_RETURN;
        let length = buffered.iter().take_while(is_ordinary).count();
        self.after_carriage_return &= length == 0;
        utf8.extend_from_slice(&buffered[..length]);
        self.reader.consume(length);
    }

    fn encoding(&mut self) -> Result<TextEncoding, Failure> {
        if let Some(encoding) = self.encoding {
            return Ok(encoding);
        }
        // A whole line in UTF-8 may be two bytes, so only the other encodings wait for more.
        self.read_ahead(2)?;
        if self.ahead.iter().any(|&byte| byte == 0 || byte == 0xff) {
            self.read_ahead(4)?;
        }
        let encoding = TextEncoding::detect(self.ahead.make_contiguous());
        self.encoding = Some(encoding);
        Ok(encoding)
    }

    /// Reads until so many bytes are waiting, or the stream ends.
    fn read_ahead(&mut self, count: usize) -> Result<(), Failure> {
        while self.ahead.len() < count {
            match self.reader.by_ref().bytes().next() {
                Some(byte) => self.ahead.push_back(byte.map_err(unreadable)?),
                None => break,
            }
        }
        Ok(())
    }

    /// The next code unit, or `None` at the end of the stream.
    fn next_unit(&mut self, encoding: TextEncoding) -> Result<Option<u32>, Failure> {
        self.read_ahead(encoding.width)?;
        if self.ahead.is_empty() {
            return Ok(None);
        }
        if self.ahead.len() < encoding.width {
            return Err(not_text());
        }
        let shift_in = |unit: u32, byte: u8| unit << 8 | u32::from(byte);
        let bytes = self.ahead.drain(..encoding.width);
        let unit = if encoding.is_big_endian {
            bytes.fold(0, shift_in)
        } else {
            bytes.rfold(0, shift_in)
        };
        Ok(Some(unit))
    }
}

/// Whether it is dropped from the ends of a line.
fn is_invisible(c: char) -> bool {
    c.is_whitespace() || matches!(c, BYTE_ORDER_MARK | ZERO_WIDTH_SPACE | CONTROL_Z)
}

fn unreadable(error: io::Error) -> Failure {
    Failure::Refused(format!("cannot read standard input: {error}"))
}

fn not_text() -> Failure {
    Failure::Refused("it is not text in UTF-8 or UTF-16; save the input as UTF-8".into())
}
