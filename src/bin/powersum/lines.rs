//! Lines of text from a stream in UTF-8, UTF-16 or UTF-32, with any line ending.

use std::collections::VecDeque;
use std::io::{BufRead, Bytes};

use crate::failure::Failure;

/// No number within the default limits needs a line of this many code units.
const LONGEST_LINE: usize = 1 << 29;

/// The width of a code unit in bytes, and their order.
#[derive(Clone, Copy)]
struct Encoding {
    width: usize,
    big_endian: bool,
}

pub struct Lines<R> {
    bytes: Bytes<R>,
    /// Bytes that were read to find the encoding.
    ahead: VecDeque<u8>,
    encoding: Option<Encoding>,
    after_carriage_return: bool,
    /// The number of the line last begun.
    pub number: u64,
}

impl<R: BufRead> Lines<R> {
    pub fn new(reader: R) -> Self {
        Self {
            bytes: reader.bytes(),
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
            // Joined files repeat the byte-order mark, and DOS ends a file with Ctrl-Z.
            let line = line.trim_matches(|c: char| {
                c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
            });
            if !line.is_empty() {
                return Ok(Some(line.to_owned()));
            }
        }
    }

    fn any_line(&mut self) -> Result<Option<String>, Failure> {
        let encoding = match self.encoding {
            Some(encoding) => encoding,
            None => self.detect()?,
        };
        self.encoding = Some(encoding);
        let mut utf8 = Vec::new();
        loop {
            let unit = self.unit(encoding)?;
            let after_carriage_return =
                std::mem::replace(&mut self.after_carriage_return, unit == Some(0x0d));
            match unit {
                None if utf8.is_empty() => return Ok(None),
                Some(0x0a) if after_carriage_return => {}
                None | Some(0x0a | 0x0d) => {
                    return String::from_utf8(utf8).map(Some).map_err(|_| not_text());
                }
                Some(0) => return Err(not_text()),
                Some(_) if utf8.len() >= LONGEST_LINE => {
                    return Err(Failure::Refused("the line is over 512 MiB long".into()));
                }
                Some(byte) if encoding.width == 1 => utf8.push(byte as u8),
                // No number has a character outside the basic plane, so surrogates need no pairing.
                Some(unit) => utf8.extend(
                    char::from_u32(unit)
                        .unwrap_or('\u{fffd}')
                        .encode_utf8(&mut [0; 4])
                        .bytes(),
                ),
            }
        }
    }

    /// By the byte-order mark, or else by where the zero bytes of a first ASCII character fall.
    fn detect(&mut self) -> Result<Encoding, Failure> {
        self.read_ahead(2)?;
        if self.ahead.iter().any(|&byte| byte == 0 || byte == 0xff) {
            self.read_ahead(4)?;
        }
        let (width, big_endian) = match self.ahead.make_contiguous() {
            [0, 0, ..] => (4, true),
            [0xff, 0xfe, 0, 0] | [_, 0, 0, 0] => (4, false),
            [0xfe, 0xff, ..] | [0, _, ..] => (2, true),
            [0xff, 0xfe, ..] | [_, 0, ..] => (2, false),
            _ => (1, false),
        };
        Ok(Encoding { width, big_endian })
    }

    fn read_ahead(&mut self, count: usize) -> Result<(), Failure> {
        while self.ahead.len() < count {
            match self.bytes.next() {
                Some(Ok(byte)) => self.ahead.push_back(byte),
                Some(Err(error)) => {
                    return Err(Failure::Refused(format!(
                        "cannot read standard input: {error}"
                    )));
                }
                None => break,
            }
        }
        Ok(())
    }

    fn unit(&mut self, Encoding { width, big_endian }: Encoding) -> Result<Option<u32>, Failure> {
        self.read_ahead(width)?;
        if self.ahead.len() < width {
            return if self.ahead.is_empty() {
                Ok(None)
            } else {
                Err(not_text())
            };
        }
        let push = |unit, byte| unit << 8 | u32::from(byte);
        let bytes = self.ahead.drain(..width);
        Ok(Some(if big_endian {
            bytes.fold(0, push)
        } else {
            bytes.rfold(0, push)
        }))
    }
}

fn not_text() -> Failure {
    Failure::Refused("it is not text in UTF-8 or UTF-16; save the input as UTF-8".into())
}
