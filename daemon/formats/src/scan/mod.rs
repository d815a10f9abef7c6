//! Turns decoded bytes into clauses and steps, which still have the file's own numbers.
//!
//! There are two ways. The grammar in `step` reads anything, a token at a time, and words the errors.
//! The fast path reads runs of ordinary steps through the `lexer`, and leaves all else to the grammar.

mod binary;
pub(crate) mod fast_path;
mod lexer;
mod list;
mod scanner;
pub(crate) mod step;
pub(crate) mod text;

pub(crate) use lexer::Short;
pub(crate) use list::Signed;
pub(crate) use scanner::Scanner;
