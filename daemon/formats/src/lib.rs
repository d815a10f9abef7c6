//! Turns bytes into formulas and proofs, and back. It knows nothing of checking.
//!
//! 1. Open a [`Source`] and ask [`detect`] what it is.
//! 2. Read it with [`read_formula`], [`read_lrat`] or [`read_unelaborated`]. Faults of the text come back
//!    as [`Problems`] beside a partial result; an [`Error`] means that the job could not be done.
//!    A result with errors serves an editor, and must never be called verified.
//! 3. Results keep one offset per clause or step. [`locate`] and [`Source::locate`] find the spans
//!    within it, and [`Source::places`] turns spans into lines, columns and excerpts.
//! 4. Write with [`write_proof`], [`write_formula`] or [`write_edited`], through a [`Compressor`].

mod bytes;
mod census;
mod compression;
mod detect;
mod error;
mod kind;
pub mod limits;
mod locate;
mod numbering;
mod pack;
mod problem;
mod read;
mod scan;
mod source;
mod span;
mod spill;
mod unelaborated;
mod witness;
mod write;

pub use census::Census;
pub use compression::Compression;
pub use detect::{Expected, detect, redundancy_in};
pub use error::Error;
pub use kind::{Kind, ProofFormat};
pub use locate::{Layout, locate};
pub use numbering::Numbering;
pub use problem::{Code, Problem, Problems, Severity};
pub use read::{
    counts::{StepCounts, count_steps},
    excerpt::{LratExcerpt, read_lrat_excerpt},
    formula::{Allowance, FormulaFile, Header, read_formula},
    lrat::{LratFile, Missing, UnresolvedHint, read_lrat},
    model::{ModelFile, read_model},
    pack::misfit_of_pack,
    stream::{Batch, LratStream, StreamedStep},
    survey::survey,
    unelaborated::{UnelaboratedFile, read_unelaborated, read_unelaborated_with},
};
pub use scan::step::StepKind;
pub use source::{Excerpt, Place, Progress, Source};
pub use span::{Number, Span};
pub use spill::{
    scratch::{Extent, Scratch},
    spilled_proof::SpilledProof,
    steps::{Block, Steps},
};
pub use unelaborated::{Role, UnelaboratedProof};
pub use witness::{Redundancy, written as written_witness};
pub use write::{
    compressor::Compressor,
    cut::{Edit, cut_clauses, write_edited},
    deletions::Deletions,
    estimate::Storage,
    formula::write_formula,
    proof::{ProofWriter, ensure_writable, write_proof},
};
