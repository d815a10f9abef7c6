//! The proof that a fix aims at.

use resolint_kernel::VerifiedProof;
use resolint_plugin_api::ClauseIndex;

use crate::verify::members::all_clauses;

/// What a proof file is to say. The origins of `proof` are rows of the file.
pub(super) struct Target<'a> {
    pub proof: &'a VerifiedProof,
    /// For each clause of the file's formula, the clause of the target that stands for it.
    pub inputs: Vec<Option<ClauseIndex>>,
}

impl<'a> Target<'a> {
    pub fn same_formula(proof: &'a VerifiedProof) -> Self {
        Self { proof, inputs: all_clauses(proof.formula().view()).map(Some).collect() }
    }
}
