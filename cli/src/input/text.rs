//! Lines of text in UTF-8 or UTF-16, with or without a byte-order mark, and with any line ending.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use crate::error::Error;

const NOT_TEXT: &str = "this is not UTF-8 or UTF-16 text; save the file as UTF-8";
/// A line over the limit is skipped, unless it is this many times too long and may never end.
const SKIPPED_LINE_FACTOR: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    Utf8,
    Utf16Little,
    Utf16Big,
}

/// After the first two bytes it never waits for more than the current line, so it suits a pipe.
pub(crate) struct Lines {
    source: Box<dyn BufRead>,
    pub(crate) name: String,
    /// Of the line returned last.
    pub(crate) number: u64,
    max_line_bytes: usize,
    encoding: Option<Encoding>,
    after_return: bool,
}

impl Lines {
    /// Reads `path`, or standard input for `None` or `-`.
    pub(crate) fn open(path: Option<&Path>, max_line_bytes: usize) -> Result<Self, Error> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else {
            return Ok(Self::new(
                io::stdin().lock(),
                "standard input",
                max_line_bytes,
            ));
        };
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| Error::usage(format!("{name}: {error}")))?;
        Ok(Self::new(BufReader::new(file), &name, max_line_bytes))
    }

    pub(crate) fn new(source: impl BufRead + 'static, name: &str, max_line_bytes: usize) -> Self {
        let (source, name) = (Box::new(source), name.into());
        Self {
            source,
            name,
            number: 0,
            max_line_bytes,
            encoding: None,
            after_return: false,
        }
    }

    /// An error that ends the reading at the current line.
    pub(crate) fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::usage(format!("{}: line {}: {cause}", self.name, self.number))
    }

    /// The next line, trimmed, or the reason why it cannot be used.
    pub(crate) fn next(&mut self) -> Result<Option<Result<String, String>>, Error> {
        Ok(self
            .next_indented()?
            .map(|line| line.map(|line| line.trim_start().into())))
    }

    /// The same, with each blank at its start as a space, so that columns stay right.
    pub(crate) fn next_indented(&mut self) -> Result<Option<Result<String, String>>, Error> {
        self.number += 1;
        let Some((bytes, encoding)) = self.next_bytes().map_err(|error| self.error(error))? else {
            return Ok(None);
        };
        if bytes.len() > self.max_line_bytes {
            return Ok(Some(Err(self.too_long())));
        }
        let unmarked = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
        let text = match encoding {
            // A comment may be in any code page.
            Encoding::Utf8 if unmarked.trim_ascii_start().starts_with(b"#") => Some("#".into()),
            Encoding::Utf8 => String::from_utf8(bytes).ok(),
            _ if bytes.len() % 2 == 1 => None,
            _ => char::decode_utf16(bytes.chunks(2).map(|pair| unit(pair, encoding)))
                .map(Result::ok)
                .collect(),
        };
        let text = text.filter(|text| !text.contains('\0'));
        let trimmed = text.map(|text| {
            let text = text.trim_start_matches('\u{feff}');
            " ".repeat(
                text.chars()
                    .take_while(|letter| letter.is_whitespace())
                    .count(),
            ) + text.trim()
        });
        Ok(Some(trimmed.ok_or_else(|| NOT_TEXT.into())))
    }

    fn too_long(&self) -> String {
        format!(
            "the line is over the limit of {} bytes",
            self.max_line_bytes
        )
    }

    /// Tells the encoding from the first two bytes, however they arrive, and puts them back.
    fn detect(&mut self) -> io::Result<Encoding> {
        let mut start = Vec::new();
        self.source.by_ref().take(2).read_to_end(&mut start)?;
        let encoding = match start[..] {
            [0xff, 0xfe] | [1..=255, 0] => Encoding::Utf16Little,
            [0xfe, 0xff] | [0, 1..=255] => Encoding::Utf16Big,
            _ => Encoding::Utf8,
        };
        let rest = std::mem::replace(&mut self.source, Box::new(io::empty()));
        // A terminal that has ended once would wait again.
        let limit = if start.len() < 2 { 0 } else { u64::MAX };
        self.source = Box::new(io::Cursor::new(start).chain(rest.take(limit)));
        Ok(*self.encoding.insert(encoding))
    }

    fn next_bytes(&mut self) -> io::Result<Option<(Vec<u8>, Encoding)>> {
        let encoding = match self.encoding {
            Some(encoding) => encoding,
            None => self.detect()?,
        };
        let (width, mut bytes) = (if encoding == Encoding::Utf8 { 1 } else { 2 }, Vec::new());
        while let Some(&byte) = self.source.fill_buf()?.first() {
            self.source.consume(1);
            bytes.push(byte);
            if bytes.len() % width != 0 {
                continue;
            }
            let last = bytes.len() - width;
            let unit = unit(&bytes[last..], encoding);
            let after_return = std::mem::replace(&mut self.after_return, unit == 13);
            if unit == 10 || unit == 13 {
                bytes.truncate(last);
                if unit == 13 || !after_return {
                    return Ok(Some((bytes, encoding)));
                }
            } else if unit == 0 && self.number == 1 {
                return Err(io::Error::other(NOT_TEXT));
            } else if bytes.len() > SKIPPED_LINE_FACTOR * self.max_line_bytes {
                return Err(io::Error::other(self.too_long()));
            }
        }
        Ok((!bytes.is_empty()).then_some((bytes, encoding)))
    }
}

fn unit(bytes: &[u8], encoding: Encoding) -> u16 {
    match encoding {
        Encoding::Utf8 => bytes[0].into(),
        Encoding::Utf16Little => u16::from_le_bytes([bytes[0], bytes[1]]),
        Encoding::Utf16Big => u16::from_be_bytes([bytes[0], bytes[1]]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(bytes: Vec<u8>) -> Lines {
        Lines::new(io::Cursor::new(bytes), "f", 20)
    }

    #[test]
    fn every_encoding_and_line_ending_gives_the_same_lines() {
        for text in ["a é\n\nb\n", "\u{feff}a é \r\n\r\n\u{a0}b", "a é\r\rb\r"] {
            let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
            for mut lines in [
                text.into(),
                utf16(u16::to_le_bytes),
                utf16(u16::to_be_bytes),
            ]
            .map(lines)
            {
                let all = std::iter::from_fn(|| lines.next().unwrap().map(Result::unwrap));
                assert_eq!(all.collect::<Vec<_>>(), ["a é", "", "b"]);
            }
        }
    }

    #[test]
    fn a_comment_may_be_in_a_legacy_code_page() {
        assert_eq!(
            lines(b"\xef\xbb\xbf # caf\xe9".into()).next().unwrap(),
            Some(Ok("#".into()))
        );
    }

    #[test]
    fn other_bytes_and_long_lines_are_refused() {
        let binary = lines(b"\x7fELF\0\n".into()).next().unwrap_err();
        assert!(binary.message.contains("line 1: this is not UTF-8"));
        let mut lines = lines([&b"caf\xe9\n"[..], &[b'x'; 30], b"\nb\n", &[b'x'; 90]].concat());
        assert!(lines.next().unwrap().unwrap().is_err());
        assert!(
            lines
                .next()
                .unwrap()
                .unwrap()
                .unwrap_err()
                .contains("limit of 20 bytes")
        );
        assert_eq!(lines.next().unwrap(), Some(Ok("b".into())));
        assert_eq!(
            lines.next().unwrap_err().message,
            "f: line 4: the line is over the limit of 20 bytes"
        );
    }

    #[test]
    fn the_encoding_is_found_though_bytes_arrive_one_at_a_time() {
        for bytes in [&b"\xff\xfea\0"[..], b"a\0\n\0", b"\0a", b"a"] {
            let mut lines = Lines::new(BufReader::with_capacity(1, bytes), "f", 20);
            assert_eq!(lines.next().unwrap(), Some(Ok("a".into())));
            assert_eq!(lines.next().unwrap(), None);
        }
    }
}
