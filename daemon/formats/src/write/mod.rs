//! The writers. Each gathers its output in large blocks, so a sink needs no buffer of its own.

pub(crate) mod compressor;
pub(crate) mod cut;
pub(crate) mod deletions;
mod emitter;
pub(crate) mod estimate;
pub(crate) mod formula;
pub(crate) mod outline;
pub(crate) mod proof;
