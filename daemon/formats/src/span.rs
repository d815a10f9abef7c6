//! Positions in a file.

use std::ops::Range;

/// A range of a file's decoded bytes: after decompression, in UTF-8, without a byte order mark.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Span {
    pub start: u64,
    pub end: u64,
}

impl Span {
    pub const fn new(start: u64, end: u64) -> Self {
        Self { start, end }
    }

    /// The empty span at `offset`.
    pub const fn at(offset: u64) -> Self {
        Self::new(offset, offset)
    }

    /// For indexing a text in memory.
    pub const fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A number as the file has it, and where.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub struct Number {
    pub value: i64,
    pub span: Span,
}
