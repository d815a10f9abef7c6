//! What the forward and the backward pass share.

use resolint_formats::UnelaboratedProof;

use super::events::Events;
use crate::{Notes, Options, clauses::Clauses, engine::Engine, outcome::Failures, pace::Pace};

/// The share of the progress bar that the forward pass gets.
pub(super) const FORWARD_SHARE: f64 = 0.1;

/// What the rows are of a proof.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Whole,
    /// Others follow, so it need not end in a conflict.
    Segment,
    LastSegment,
}

/// What both passes work on.
pub(super) struct Check<'a, 'p> {
    pub clauses: Clauses<'a>,
    pub unelaborated: &'a UnelaboratedProof,
    pub part: Part,
    pub options: Options,
    pub variables: u32,
    pub engine: Engine<'a>,
    /// Empty until the forward pass has ended.
    pub events: &'a Events,
    /// Whether a step that the backward pass has written down cites the clause or unit lemma. The engine's core may
    /// have more: those that the helper's steps will cite.
    pub is_needed: Vec<bool>,
    pub failures: Failures,
    pub notes: Notes,
    pub pace: &'a mut Pace<'p>,
}

impl<'a, 'p> Check<'a, 'p> {
    pub fn new(
        clauses: Clauses<'a>,
        unelaborated: &'a UnelaboratedProof,
        part: Part,
        options: Options,
        events: &'a Events,
        pace: &'a mut Pace<'p>,
    ) -> Self {
        let variables = clauses.highest_variable().max(unelaborated.witnesses.highest_variable());
        Self {
            clauses,
            unelaborated,
            part,
            options,
            variables,
            engine: Engine::new(clauses, variables, options.strict_deletions),
            events,
            is_needed: Vec::new(),
            failures: Failures::new(options.failure_limit),
            notes: Notes::default(),
            pace,
        }
    }
}
