//! The readers, which give a file's steps their meaning.

pub(crate) mod counts;
pub(crate) mod excerpt;
pub(crate) mod formula;
mod ids;
mod lost_zero;
pub(crate) mod lrat;
pub(crate) mod model;
mod names;
pub(crate) mod pack;
pub(crate) mod stream;
pub(crate) mod survey;
pub(crate) mod unelaborated;
