//! What the forward and the backward pass share.

use resolint_formats::UnelaboratedProof;
use resolint_plugin_api::ClauseIndex;

use crate::{Notes, Options, clauses::Clauses, engine::Engine, outcome::Failures, pace::Pace};

/// The share of the progress bar that the forward pass gets.
pub(super) const FORWARD_SHARE: f64 = 0.1;

/// What both passes work on.
pub(super) struct Check<'a, 'p> {
    pub clauses: Clauses<'a>,
    pub unelaborated: &'a UnelaboratedProof,
    pub options: Options,
    pub variables: u32,
    pub engine: Engine<'a>,
    /// What each row did, up to the one that led to the conflict.
    pub events: Vec<Event>,
    pub failures: Failures,
    pub notes: Notes,
    pub pace: &'a mut Pace<'p>,
}

#[derive(Clone, Copy)]
pub(super) enum Event {
    Nothing,
    Added,
    /// The row states a clause that is live already.
    Restated(ClauseIndex),
    /// The last copy of the clause went.
    Deleted(ClauseIndex),
}
