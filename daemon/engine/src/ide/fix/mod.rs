//! Turns fixes into edits, and checks the edited files before it gives the edits out.

pub(crate) mod formula_plan;
pub(crate) mod in_place;
pub(crate) mod lines;
pub(crate) mod lrat;
pub(crate) mod patch;
pub(crate) mod proof;
pub(crate) mod proof_findings;
pub(crate) mod removal;
pub(crate) mod repair;
pub(crate) mod resolve;
pub(crate) mod target;
