//! What the hints of a statement do.

use crate::{
    ide::reading::statements::{Entry, Reading, Statement, is_same_set},
    verify::replay::{Effect, Link, replay},
};

impl Reading<'_> {
    /// `None` if no hints are known for the statement.
    pub(super) fn chain(self, statement: &Statement) -> Option<Vec<Link>> {
        let Entry::Row(row) = statement.entry? else { return None };
        let step = self.step_of(row)?;
        Some(replay(self.derivation()?, step, self.proof?.witnesses().get(step)))
    }

    /// What the hint does that the text has at `position`. Only in LRAT is that its place in the chain.
    pub(super) fn effect_at<'c>(
        self,
        statement: &Statement,
        chain: &'c [Link],
        position: usize,
    ) -> Option<&'c Effect> {
        let written = statement.layout.hints[position].value;
        if self.unelaborated().is_none() {
            let is_it = |link: &&Link| {
                let id = self.entry_of(link.hint.clause()).and_then(|entry| self.id(entry));
                id.is_none_or(|id| id == written.unsigned_abs()) && link.hint.is_candidate() == (written < 0)
            };
            return chain.get(position).filter(is_it).map(|link| &link.effect);
        }
        let (derivation, literals) = (self.derivation()?, self.literals(self.cited(statement, position)?)?);
        let has_them = |link: &&Link| is_same_set(derivation.clause(link.hint.clause()), literals);
        chain.iter().find(has_them).map(|link| &link.effect)
    }
}
