//! Packs, the archive format: the lemmas of a proof, coded with a model made for them.
//!
//! `docs/packs.md` specifies every bit. People delete their originals for these files, so no version may ever
//! change: a better model is a new version beside it.

mod blocks;
mod decode;
mod encode;
mod header;
mod model;
mod predictor;
mod range_coder;
mod trees;
mod witness;

pub(crate) use decode::Decoder;
pub(crate) use encode::write_pack;
pub(crate) use header::{Fingerprint, Header, PackFault, is_pack};
