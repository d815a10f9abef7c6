//! Unit propagation along hints, with the conflict analysis that turns it into a step.

use resolint_plugin_api::{ClauseIndex, Derivation, Hint, Lit};

pub(super) struct Trail {
    /// The false literals in order, each with the clause that made it so, unless it is assumed.
    entries: Vec<(Lit, Option<ClauseIndex>)>,
    /// By literal: its position in `entries`, if it is false.
    positions: Vec<Option<u32>>,
    /// By literal. All false between two analyses.
    is_seen: Vec<bool>,
}

impl Trail {
    pub fn new(variables: u32) -> Self {
        let literals = Lit::table_len(variables);
        Self { entries: Vec::new(), positions: vec![None; literals], is_seen: vec![false; literals] }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn false_literal(&self, position: usize) -> Option<Lit> {
        self.entries.get(position).map(|&(literal, _)| literal)
    }

    pub fn is_false(&self, literal: Lit) -> bool {
        self.positions[literal.index()].is_some()
    }

    /// The clause that made the literal true.
    pub fn reason(&self, literal: Lit) -> Option<ClauseIndex> {
        self.entries[self.positions[(!literal).index()]? as usize].1
    }

    pub fn backtrack(&mut self, length: usize) {
        self.entries.drain(length..).for_each(|(literal, _)| self.positions[literal.index()] = None);
    }

    fn falsify(&mut self, literal: Lit, reason: Option<ClauseIndex>) {
        self.positions[literal.index()] = Some(self.entries.len() as u32);
        self.entries.push((literal, reason));
    }

    /// Assumes the literals false. Gives up at the first that is true, and returns whether there was none.
    pub fn assume(&mut self, literals: impl IntoIterator<Item = Lit>) -> bool {
        for literal in literals {
            if self.is_false(!literal) {
                return false;
            }
            if !self.is_false(literal) {
                self.falsify(literal, None);
            }
        }
        true
    }

    /// Propagates each clause that is unit when its turn comes, skips the others, and ends at a conflict.
    pub fn follow(
        &mut self,
        derivation: Derivation<'_>,
        clauses: impl IntoIterator<Item = ClauseIndex>,
    ) -> Option<ClauseIndex> {
        for clause in clauses {
            let mut open = derivation.clause(clause).iter().filter(|&&literal| !self.is_false(literal));
            let Some(&unit) = open.next() else { return Some(clause) };
            if open.all(|&literal| literal == unit) && !self.is_false(!unit) {
                self.falsify(!unit, Some(clause));
            }
        }
        None
    }

    /// The lemma and hints that resolve `conflict` back to assumptions and the first `given` entries.
    pub fn analyze(
        &mut self,
        derivation: Derivation<'_>,
        conflict: ClauseIndex,
        given: usize,
    ) -> (Vec<Lit>, Vec<Hint>) {
        let (mut reached, mut pending) = (Vec::new(), vec![conflict]);
        while let Some(clause) = pending.pop() {
            for literal in derivation.clause(clause) {
                let Some(position) = self.positions[literal.index()] else { continue };
                if !std::mem::replace(&mut self.is_seen[literal.index()], true) {
                    reached.push(position as usize);
                    pending.extend(self.entries[position as usize].1.filter(|_| position as usize >= given));
                }
            }
        }
        reached.sort_unstable();
        let (mut lemma, mut hints) = (Vec::new(), Vec::new());
        for position in reached {
            let (literal, reason) = self.entries[position];
            self.is_seen[literal.index()] = false;
            match reason.filter(|_| position >= given) {
                Some(reason) => hints.push(reason.into()),
                None => lemma.push(literal),
            }
        }
        hints.push(conflict.into());
        (lemma, hints)
    }
}
