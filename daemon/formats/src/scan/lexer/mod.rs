//! Turns a window of bytes into lists of numbers, 64 bytes at a time.
//!
//! Each class of byte becomes a mask with a bit per byte, as in Langdale and Lemire, "Parsing gigabytes of
//! JSON per second". The masks give the start of each number. The eight bytes at each start, a *word*, are
//! copied out, and then all words are converted together.
//!
//! Only the usual spelling is handled, which `masks.rs` defines and calls *regular*. The first irregular
//! byte, such as the `c` of a comment, ends the window and is left to the grammar.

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
