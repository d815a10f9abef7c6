//! What an editor shows of a place in a formula or proof.

pub(crate) mod chain;
pub(crate) mod graph;
pub(crate) mod hover;
pub(crate) mod inlay;
pub(crate) mod navigation;
pub(crate) mod statements;
