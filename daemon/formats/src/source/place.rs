//! Turns spans into lines, columns and excerpts.

use std::ops::Range;

use resolint_system::text::printable_bytes;

use super::Source;
use crate::{Error, Kind, Span, limits::Limit};

/// The bytes shown on either side of a span.
const CONTEXT: usize = 60;
/// The bytes shown of a span itself.
const MARKED: usize = 120;

/// Where a span begins.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Place {
    pub offset: u64,
    /// `None` in a binary file.
    pub excerpt: Option<Excerpt>,
}

/// The part of a line around a span.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Excerpt {
    /// Counted from 1.
    pub line: u64,
    /// Counted from 1, in characters.
    pub column: u64,
    /// The characters of the span on this line. For a span too long to show, its bytes.
    pub width: u64,
    /// At most a few hundred bytes, free of control characters, with `...` where the line is cut.
    pub text: String,
    /// The bytes of `text` that lie in the span.
    pub marked: Range<usize>,
}

impl Source {
    /// The places of `spans`, in their order, found in one pass. Spans past the end are put at the end.
    pub fn places(&self, kind: Kind, spans: &[Span]) -> Result<Vec<Place>, Error> {
        let mut places: Vec<_> =
            spans.iter().map(|span| Place { offset: span.start, excerpt: None }).collect();
        if kind.is_binary() || spans.is_empty() {
            return Ok(places);
        }
        let mut order: Vec<usize> = (0..spans.len()).collect();
        order.sort_unstable_by_key(|&index| spans[index]);
        let mut scanner = self.scanner()?;
        let newline = scanner.newline();
        let mut cursor = Cursor { line: 1, column: 1, before: Vec::new() };
        for index in order {
            let span = spans[index];
            scanner.pass_to(span.start, |bytes| cursor.advance(bytes, newline));
            let length = span.end.saturating_sub(span.start);
            places[index].excerpt = Some(cursor.excerpt(scanner.line_ahead(MARKED + CONTEXT + 2), length));
        }
        scanner.close()?;
        Ok(places)
    }

    /// The lines of `offsets` in a text, counted from 1. They may come in any order.
    pub fn lines(&self, offsets: &[u64]) -> Result<Vec<u64>, Error> {
        let (mut order, mut lines) = (Vec::from_iter(0..offsets.len()), vec![0; offsets.len()]);
        order.sort_by_key(|&index| offsets[index]);
        let mut scanner = self.scanner()?;
        let (newline, mut line) = (scanner.newline(), 1);
        for index in order {
            scanner
                .pass_to(offsets[index], |bytes| line += memchr::memchr_iter(newline, bytes).count() as u64);
            lines[index] = line;
        }
        scanner.close()?;
        Ok(lines)
    }

    /// Adds the line number to an error about a number that is too large. Other errors stay as they are.
    pub(crate) fn with_line(&self, kind: Kind, mut error: Error) -> Error {
        if let Error::Limit { span, line, limit: Limit::Variable | Limit::Id, .. } = &mut error {
            let place = self.places(kind, &[*span]).ok().and_then(|mut places| places.pop());
            *line = place.and_then(|place| Some(place.excerpt?.line));
        }
        error
    }
}

struct Cursor {
    line: u64,
    column: u64,
    /// The last bytes of the line so far. One more is kept than is shown, which tells whether the line has to
    /// be cut.
    before: Vec<u8>,
}

impl Cursor {
    fn advance(&mut self, mut bytes: &[u8], newline: u8) {
        if let Some(last) = memchr::memrchr(newline, bytes) {
            self.line += memchr::memchr_iter(newline, bytes).count() as u64;
            self.column = 1;
            self.before.clear();
            bytes = &bytes[last + 1..];
        }
        self.column += characters(bytes);
        self.before.extend_from_slice(&bytes[bytes.len().saturating_sub(CONTEXT + 1)..]);
        self.before.drain(..self.before.len().saturating_sub(CONTEXT + 1));
    }

    fn excerpt(&self, ahead: &[u8], length: u64) -> Excerpt {
        let ahead = ahead.strip_suffix(b"\r").unwrap_or(ahead);
        let (marked, after) = ahead.split_at((length.min(MARKED as u64) as usize).min(ahead.len()));
        let mut text = if self.before.len() > CONTEXT {
            let word_start = self.before.iter().position(u8::is_ascii_whitespace).unwrap_or(0);
            format!("...{}", printable_bytes(&self.before[word_start..]))
        } else {
            printable_bytes(&self.before)
        };
        let start = text.len();
        text += &printable_bytes(marked);
        let mut end = text.len();
        if after.len() > CONTEXT {
            let word_end = after[..CONTEXT].iter().rposition(u8::is_ascii_whitespace);
            text += &printable_bytes(&after[..word_end.map_or(CONTEXT, |blank| blank + 1)]);
            text += "...";
        } else {
            text += &printable_bytes(after);
        }
        let mut width = characters(marked);
        if length > MARKED as u64 && !after.is_empty() {
            (end, width) = (text.len(), length);
        }
        Excerpt { line: self.line, column: self.column, width, text, marked: start..end }
    }
}

fn characters(bytes: &[u8]) -> u64 {
    bytes.iter().filter(|&&byte| byte & 0xc0 != 0x80).count() as u64
}
