//! What is said about files and jobs: diagnostics, verdicts, figures and errors.

pub(crate) mod checker;
pub(crate) mod codes;
pub(crate) mod diagnostic;
pub(crate) mod error;
pub(crate) mod files;
pub(crate) mod fix;
pub(crate) mod located;
pub(crate) mod location;
pub(crate) mod propagation;
pub(crate) mod sizes;
pub(crate) mod text;
pub(crate) mod verdict;
pub(crate) mod wrong_kind;
