//! Where a backward pass puts its steps.

use resolint_plugin_api::{ClauseIndex, Hint, Lit, Origin};

use crate::engine::Engine;

/// A step of the elaborated proof. It and its hints go by the engine's indices.
pub(crate) struct Step<'a> {
    /// `None` for the empty clause.
    pub index: Option<ClauseIndex>,
    pub lemma: &'a [Lit],
    pub reversed_hints: &'a [Hint],
    pub origin: Origin,
}

/// Takes the steps from the last to the first.
pub(crate) trait Sink {
    fn take(&mut self, step: Step<'_>, engine: &Engine<'_>);
}
