//! What could be done about a diagnostic. The edits are worked out only once a fix is chosen.

use std::sync::Arc;

use resolint_plugin_api::{ClauseIndex, sdk::Anchor};
use resolint_system::text::printable;

/// Something that could be done about a diagnostic. It is only valid for the very texts that the
/// diagnostic was found in.
#[derive(Clone, PartialEq, Debug)]
#[non_exhaustive]
pub struct Fix {
    /// What a menu calls it.
    pub title: String,
    /// What it does.
    pub action: Action,
}

impl Fix {
    pub(crate) fn new(title: &str, action: Action) -> Self {
        Self { title: printable(title), action }
    }
}

/// What a [`Fix`] does.
#[derive(Clone, PartialEq, Debug)]
#[non_exhaustive]
pub enum Action {
    /// Writes the formula's header, or corrects it.
    Header,
    /// Makes the header declare no more clauses than there are. That hides the loss if some are missing.
    LowerHeader,
    /// Ends each line of a clause that has no 0 with one. They could as well be one clause that is cut off.
    CloseClauses,
    /// Removes the repeated literals of a clause.
    RemoveRepeats(ClauseIndex),
    /// Removes clauses, and keeps the formula's proofs valid.
    RemoveClauses {
        /// In order.
        clauses: Arc<[ClauseIndex]>,
        /// The formula is unsatisfiable, so that without a proof to keep, hardly anything would be left.
        needs_proof: bool,
    },
    /// Gives an LRAT step new hints.
    SetHints {
        /// The step, counted from 0.
        row: usize,
        /// Its new hints.
        ids: Vec<i64>,
    },
    /// Removes one lemma, or all, that a proof without hints does not need.
    RemoveUnusedRows(Option<u32>),
    /// Makes the proof what a pass offers.
    RunPass {
        /// The name of the pass.
        pass: String,
        /// The finding that it is to fix.
        focus: Anchor,
    },
    /// Replaces the proof with its compressed form.
    Compress,
    /// Mends the errors, if it can mend them all. If there are none, it fixes the findings.
    All,
}

impl Action {
    /// Whether it can change the positions by which proofs cite the formula's clauses.
    pub fn moves_clauses(&self) -> bool {
        matches!(self, Self::RemoveClauses { .. } | Self::All)
    }

    /// Whether it may be applied without a person having chosen it.
    pub fn is_safe(&self) -> bool {
        !matches!(self, Self::LowerHeader | Self::CloseClauses)
    }
}
