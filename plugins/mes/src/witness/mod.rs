//! Witnesses: assignments that falsify one kept member and no other, and so prove it needed.

mod assignment;
mod local_search;
mod rotation;

pub use assignment::Assignment;
pub use local_search::LocalSearch;
pub use rotation::{Rotation, rotate};
