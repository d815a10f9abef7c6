//! The units in which the lexer works.

/// The bytes that are classified at a time, one for each bit of a mask.
pub(super) const BLOCK: usize = 64;
/// Numbers are copied out and converted in groups of this many, of which the last may overshoot.
pub(super) const GROUP: usize = 8;

/// A block, and room to load a word from its last byte.
pub(super) type Block = [u8; BLOCK + 8];
