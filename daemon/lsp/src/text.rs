//! A file's text, and the way between byte offsets and the protocol's positions.

use resolint_engine::Span;
use ropey::{Rope, RopeSlice};
use tower_lsp::lsp_types::{Position, Range, TextDocumentContentChangeEvent};

/// What the column of a position counts.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Encoding {
    Utf8,
    Utf16,
}

/// Cloning takes constant time, and an edit logarithmic time, so neither holds up the next request.
#[derive(Clone, PartialEq, Debug)]
pub struct Text {
    rope: Rope,
    encoding: Encoding,
}

impl Text {
    pub fn new(text: &str, encoding: Encoding) -> Self {
        Self { rope: Rope::from_str(text), encoding }
    }

    pub fn apply(&mut self, change: &TextDocumentContentChangeEvent) {
        let Some(range) = change.range else { return self.rope = Rope::from_str(&change.text) };
        let [first, second] = [range.start, range.end].map(|position| self.character_index(position));
        self.rope.remove(first.min(second)..first.max(second));
        self.rope.insert(first.min(second), &change.text);
    }

    pub fn is_empty(&self) -> bool {
        self.rope.len_bytes() == 0
    }

    pub fn contents(&self) -> String {
        String::from(&self.rope)
    }

    pub fn offset(&self, position: Position) -> u64 {
        self.rope.char_to_byte(self.character_index(position)) as u64
    }

    pub fn span(&self, range: Range) -> Span {
        Span::new(self.offset(range.start), self.offset(range.end))
    }

    pub fn position(&self, offset: u64) -> Position {
        let index = self.rope.byte_to_char((offset as usize).min(self.rope.len_bytes()));
        let line = self.rope.char_to_line(index);
        let before = self.rope.slice(self.rope.line_to_char(line)..index);
        let column = match self.encoding {
            Encoding::Utf8 => before.len_bytes(),
            Encoding::Utf16 => before.len_utf16_cu(),
        };
        Position::new(line as u32, column as u32)
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    /// Where `position` was in an `earlier` text, so that a hover can use the last snapshot. Its line must be
    /// unchanged, and at the same distance from the start or from the end of the text.
    pub fn position_in(&self, earlier: &Self, position: Position) -> Option<Position> {
        let number = position.line as usize;
        let line = self.rope.get_line(number)?;
        let from_the_end = (number + earlier.rope.len_lines()).checked_sub(self.rope.len_lines());
        let mut candidates = [Some(number), from_the_end].into_iter().flatten();
        let found = candidates.find(|&candidate| earlier.rope.get_line(candidate) == Some(line))?;
        Some(Position::new(found as u32, position.character))
    }

    /// A position past the end of its line or of the text stands for that end.
    fn character_index(&self, position: Position) -> usize {
        let Some(line) = self.rope.get_line(position.line as usize) else { return self.rope.len_chars() };
        let (line, column) = (without_ending(line), position.character as usize);
        self.rope.line_to_char(position.line as usize)
            + match self.encoding {
                Encoding::Utf8 => line.byte_to_char(column.min(line.len_bytes())),
                Encoding::Utf16 => line.utf16_cu_to_char(column.min(line.len_utf16_cu())),
            }
    }
}

fn without_ending(line: RopeSlice<'_>) -> RopeSlice<'_> {
    let backwards = line.chars_at(line.len_chars()).reversed();
    let ending = backwards.take_while(|character| matches!(character, '\r' | '\n')).count();
    line.slice(..line.len_chars() - ending)
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: &str = "c é𝒳 z\r\n1 0\r2 0\n";

    fn replace(text: &mut Text, start: (u32, u32), end: (u32, u32), new: &str) {
        let range = Range::new(Position::new(start.0, start.1), Position::new(end.0, end.1));
        text.apply(&TextDocumentContentChangeEvent {
            range: Some(range),
            range_length: None,
            text: new.into(),
        });
    }

    #[test]
    fn columns_count_units_of_the_encoding() {
        for (encoding, column) in [(Encoding::Utf8, 9), (Encoding::Utf16, 6)] {
            let text = Text::new(SAMPLE, encoding);
            assert_eq!(text.position(9), Position::new(0, column));
            assert_eq!(text.offset(Position::new(0, column)), 9);
            assert_eq!(text.position(16), Position::new(2, 0));
        }
    }

    #[test]
    fn positions_out_of_bounds_are_moved_to_the_nearest_boundary() {
        let text = Text::new(SAMPLE, Encoding::Utf16);
        assert_eq!(text.offset(Position::new(0, 99)), 10);
        assert_eq!(text.offset(Position::new(0, 4)), 4);
        assert_eq!(text.offset(Position::new(99, 0)), SAMPLE.len() as u64);
    }

    #[test]
    fn edits_leave_clones_alone_and_unchanged_lines_are_found_again() {
        let earlier = Text::new(SAMPLE, Encoding::Utf16);
        let mut text = earlier.clone();
        replace(&mut text, (0, 3), (0, 5), "\nc");
        assert_eq!(text.contents(), "c é\nc z\r\n1 0\r2 0\n");
        assert_eq!(earlier.contents(), SAMPLE);
        assert_eq!(text.position_in(&earlier, Position::new(3, 1)), Some(Position::new(2, 1)));
        assert_eq!(text.position_in(&earlier, Position::new(1, 1)), None);
    }
}
