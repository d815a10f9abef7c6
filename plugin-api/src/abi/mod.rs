//! The C interface. Its comments become those of `include/resolint.h`.
//!
//! No struct here ever changes. A new ability is an extension with a versioned name.

#![allow(unsafe_code)]

mod arrays;
mod descriptor;
mod job;
mod rewrite;
mod sat;
mod window;
mod witness;

pub use arrays::*;
pub use descriptor::*;
pub use job::*;
pub use rewrite::*;
pub use sat::*;
pub use window::*;
pub use witness::*;
