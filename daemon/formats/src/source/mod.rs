//! Where bytes come from, and how they are decoded before they are scanned.

mod decompress;
mod handle;
mod members;
mod place;
mod stored;
mod unicode;

pub use handle::Source;
pub use place::{Excerpt, Place};
pub use stored::Progress;
