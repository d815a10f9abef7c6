//! Where a backward pass puts its steps.

use resolint_plugin_api::{ClauseIndex, Hint, Lit, Mapping, Origin};

use crate::{Interruption, engine::Engine};

/// A step of the elaborated proof. It and its hints go by the engine's indices.
pub(crate) struct Step<'a> {
    /// `None` for the empty clause.
    pub index: Option<ClauseIndex>,
    pub lemma: &'a [Lit],
    /// Empty unless the step needs one.
    pub witness: &'a [Mapping],
    pub reversed_hints: &'a [Hint],
    pub origin: Origin,
}

/// Takes the steps from the last to the first.
pub(crate) trait Sink {
    /// Whether a step beyond the rows at hand has cited the clause.
    fn is_cited_later(&self, _clause: ClauseIndex) -> bool {
        false
    }

    /// Whether it also takes the lemmas that nothing cites, where all steps are checked.
    fn takes_unused(&self) -> bool {
        false
    }

    fn take(&mut self, step: Step<'_>, engine: &Engine<'_>) -> Result<(), Interruption>;
}
