//! Turns a window of ordinary bytes into lists of numbers, 64 bytes at a time.
//!
//! Each class of byte becomes a mask with a bit per byte, as in Langdale and Lemire, "Parsing
//! gigabytes of JSON per second". The masks give the start of each number; the word at each start is
//! copied out, and then all words are converted together. The first irregular byte ends the window
//! and is left to the grammar.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod block;
mod dispatch;
mod lists;
mod masks;
mod short;
pub(super) mod swar;

pub(super) use lists::{End, Lexer};
pub(crate) use short::Short;
