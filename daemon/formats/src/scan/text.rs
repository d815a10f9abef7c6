//! The tokens that all text formats share.

use resolint_system::text::printable_bytes;

use super::{
    lexer::swar::spaced_number,
    list::List,
    scanner::{LOOKAHEAD, Scanner},
};
use crate::{Code, Number, Problem, Span, limits::Limit};

/// What a line break within a list of numbers means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LineBreak {
    /// The list goes on, unless the next line begins with a keyword.
    Continues,
    /// As `Continues`, but the list also ends before a line that is a whole LRAT step.
    EndsBeforeLratStep,
}

impl Scanner<'_> {
    /// Passes white space within the line, and shows the byte after it.
    #[inline]
    pub(crate) fn skip_blanks(&mut self) -> Option<u8> {
        loop {
            let newline = self.newline;
            let width = match *self.ahead(3) {
                [b' ', ..] => 1,
                [] => return None,
                [byte @ b'!'..=b'~', ..] => return Some(byte),
                [byte, ..] if byte == newline => return Some(b'\n'),
                // The last is the end-of-file mark of DOS.
                [b'\t' | b'\r' | 0x0b | 0x0c | 0x1a, ..] => 1,
                // A no-break space, and the byte order mark of a file that was appended.
                [0xc2, 0xa0, ..] => 2,
                [0xef, 0xbb, 0xbf, ..] => 3,
                [byte, ..] => return Some(byte),
            };
            self.advance(width);
        }
    }

    /// Like [`Self::skip_blanks`], but shows the byte only if it starts a number or is a group's brace.
    #[inline]
    pub(crate) fn skip_to_clause_token(&mut self) -> Option<u8> {
        self.skip_blanks().filter(|first| matches!(first, b'0'..=b'9' | b'-' | b'+' | b'{' | b'}'))
    }

    /// Passes white space, line breaks and comments, and shows the byte after them.
    #[inline]
    pub(crate) fn skip_comments(&mut self) -> Option<u8> {
        loop {
            match self.skip_blanks()? {
                b'\n' => self.advance(1),
                b'c' => self.skip_line(),
                byte => return Some(byte),
            }
        }
    }

    /// Moves to the start of the next line.
    pub(crate) fn skip_line(&mut self) {
        while self.peek().is_some() {
            match memchr::memchr2(self.newline, b'\n', &self.buffer[self.position..self.end]) {
                Some(index) => return self.advance(index + 1),
                None => self.position = self.end,
            }
        }
    }

    /// Shows the rest of the line, but at most `most` bytes.
    pub(crate) fn line_ahead(&mut self, most: usize) -> &[u8] {
        let newline = self.newline;
        let ahead = self.ahead(most);
        let ahead = &ahead[..ahead.len().min(most)];
        &ahead[..memchr::memchr2(newline, b'\n', ahead).unwrap_or(ahead.len())]
    }

    /// Shows the start of the word that comes next.
    pub(crate) fn word_ahead(&mut self) -> &[u8] {
        const MOST: usize = 32;
        self.line_ahead(MOST).split(u8::is_ascii_whitespace).next().unwrap_or_default()
    }

    /// Shows the next byte if it is a keyword: a letter that no other letter follows.
    pub(crate) fn keyword_ahead(&mut self) -> Option<u8> {
        match *self.ahead(2) {
            [_, next, ..] if next.is_ascii_alphabetic() => None,
            [letter, ..] => Some(letter).filter(u8::is_ascii_alphabetic),
            [] => None,
        }
    }

    /// Passes `symbol` if it comes next.
    pub(crate) fn accept(&mut self, symbol: u8) -> bool {
        let found = self.peek() == Some(symbol);
        self.advance(usize::from(found));
        found
    }

    /// The error for whatever stands where `expected` should.
    #[cold]
    pub(crate) fn unexpected(&mut self, expected: &str) -> Problem {
        let start = self.offset();
        if matches!(self.ahead(2), [] | [b'-']) {
            return self.ends_early(start);
        }
        let word = self.word_ahead();
        let message = match word {
            [] => format!("expected {expected} before the end of the line"),
            _ => format!("expected {expected}, found `{}`", printable_bytes(word)),
        };
        Problem::new(Code::Syntax, Span::new(start, start + word.len() as u64), message)
    }

    #[cold]
    pub(super) fn ends_early(&mut self, offset: u64) -> Problem {
        self.abandon();
        Problem::new(Code::EndsEarly, Span::at(offset), "the file ends early, before the closing 0")
    }

    /// Reads the number that comes next.
    #[inline]
    pub(crate) fn number(&mut self, expected: &str) -> Result<Number, Problem> {
        let start = self.offset();
        let Some((value, length)) = spaced_number(self.ahead(8)) else {
            return self.any_number(expected);
        };
        self.advance(length);
        Ok(Number { value, span: Span::new(start, self.offset()) })
    }

    fn any_number(&mut self, expected: &str) -> Result<Number, Problem> {
        const LONGEST: usize = 64;
        let start = self.offset();
        let ahead = self.ahead(LONGEST + 3);
        let (sign, is_negative) =
            (usize::from(matches!(ahead.first(), Some(b'-' | b'+'))), ahead.starts_with(b"-"));
        let (mut length, mut magnitude) = (sign, Some(0_i64));
        while let Some(digit @ b'0'..=b'9') = ahead.get(length).filter(|_| length < LONGEST) {
            magnitude = magnitude.and_then(|high| high.checked_mul(10)?.checked_add(i64::from(digit - b'0')));
            length += 1;
        }
        let is_delimited = matches!(
            ahead[length..],
            [] | [b' ' | b'\t'..=b'\r' | 0x1a | b'c' | b'}', ..] | [0xc2, 0xa0, ..] | [0xef, 0xbb, 0xbf, ..]
        );
        let span = Span::new(start, start + length as u64);
        match magnitude {
            None => {
                self.exceed(Limit::Id, span);
                Err(self.ends_early(start))
            }
            Some(magnitude) if length > sign && is_delimited && (magnitude, sign) != (0, 1) => {
                self.advance(length);
                self.plus_sign = self.plus_sign.or((sign == 1 && !is_negative).then_some(span));
                Ok(Number { value: if is_negative { -magnitude } else { magnitude }, span })
            }
            Some(_) => Err(self.unexpected(expected)),
        }
    }

    /// Reads numbers up to and including a 0.
    pub(super) fn text_list(
        &mut self,
        list: &mut List,
        line_break: LineBreak,
        item: &str,
    ) -> Result<(), Problem> {
        loop {
            let last_end = self.offset();
            if matches!(self.skip_blanks(), None | Some(b'\n' | b'c')) {
                let Some(next) = self.skip_comments() else { return Err(self.ends_early(last_end)) };
                if next.is_ascii_alphabetic()
                    || matches!(next, b'%' | b'{')
                    || (line_break == LineBreak::EndsBeforeLratStep && self.is_at_lrat_step())
                {
                    return Err(Problem::new(
                        Code::MissingZero,
                        Span::at(last_end),
                        "the closing 0 is missing",
                    ));
                }
            }
            let number = self.number(item)?;
            if number.value == 0 {
                return Ok(());
            }
            self.push(list, number);
        }
    }

    /// Whether the line ahead is a whole LRAT step, and not the rest of a wrapped one. A line longer than the
    /// lookahead counts as a step, since nobody wraps at such a width.
    fn is_at_lrat_step(&mut self) -> bool {
        let line = self.line_ahead(LOOKAHEAD);
        let words = || line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        line.len() == LOOKAHEAD
            || words().nth(1) == Some(b"d")
            || words().filter(|word| word == b"0").count() == 2
    }
}
