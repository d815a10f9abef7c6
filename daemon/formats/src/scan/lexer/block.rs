//! The units in which the lexer works.

/// The bytes that are classified at a time, one for each bit of a mask.
pub(super) const BLOCK: usize = 64;
/// Numbers are converted in groups of this many. The last group is converted whole, so arrays need room
/// beyond their last number.
pub(super) const GROUP: usize = 8;

/// The bytes of a block and the eight after it, so that a word can be loaded at any position in the block.
pub(super) type Block = [u8; BLOCK + 8];
