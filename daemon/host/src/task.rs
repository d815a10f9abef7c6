//! What a run of a pass takes, and how it ends.

use resolint_plugin_api::{
    Derivation, Witnesses,
    sdk::{Completion, Import, Parameters},
};

/// The input of a run.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    /// The proof, if it has steps, must be verified, and free of RAT unless the pass accepts that.
    pub derivation: Derivation<'a>,
    /// Of its steps. There are none unless the pass accepts them.
    pub witnesses: &'a Witnesses,
    /// The number that each variable has in the user's files; empty if they are the same.
    pub file_variables: &'a [u32],
    pub parameters: Parameters,
    /// The result goes into a compressed file or a pack.
    pub is_compressed: bool,
    /// These two are for a window, as in [`Job`](resolint_plugin_api::sdk::Job).
    pub has_exports: bool,
    pub imports: &'a [Import],
}

impl<'a> Task<'a> {
    /// With the user's own variables, for a plain file.
    pub fn new(derivation: Derivation<'a>, parameters: Parameters) -> Self {
        Self {
            derivation,
            witnesses: Witnesses::NONE,
            file_variables: &[],
            parameters,
            is_compressed: false,
            has_exports: false,
            imports: &[],
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct RunSummary {
    pub completion: Completion,
    /// What the pass itself counted.
    pub work: u64,
    /// Its worker asked it to stop, at the time limit of plugins.
    pub ran_out_of_time: bool,
}
