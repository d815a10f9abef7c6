//! The only code that writes files.

pub(crate) mod clauses;
pub(crate) mod commit;
pub(crate) mod destination;
pub(crate) mod exact_hints;
pub(crate) mod formula_edits;
pub(crate) mod growing_file;
mod model;
pub(crate) mod pair;
pub(crate) mod parallel_write;
pub(crate) mod pass_input;
pub(crate) mod portable;
pub(crate) mod proof;
pub(crate) mod reproduction;
pub(crate) mod staged;
pub(crate) mod text;
