//! Unit propagation along hints, with the conflict analysis that turns it into a step.

use resolint_plugin_api::{ClauseIndex, Derivation, Hint, Lit};

pub(crate) struct Trail {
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
        let (mut lemma, mut hints) = (Vec::new(), Vec::new());
        for position in self.reach(derivation, derivation.clause(conflict).to_vec(), given) {
            let (literal, reason) = self.entries[position];
            match reason.filter(|_| position >= given) {
                Some(reason) => hints.push(reason.into()),
                None => lemma.push(literal),
            }
        }
        hints.push(conflict.into());
        (lemma, hints)
    }

    /// The clauses that it takes to make these literals false, in order.
    pub fn reasons_for(&mut self, derivation: Derivation<'_>, literals: Vec<Lit>) -> Vec<ClauseIndex> {
        self.reach(derivation, literals, 0)
            .into_iter()
            .filter_map(|position| self.entries[position].1)
            .collect()
    }

    /// The positions of the false ones among `pending`, and from `given` on those that their reasons rest on, ascending.
    fn reach(&mut self, derivation: Derivation<'_>, mut pending: Vec<Lit>, given: usize) -> Vec<usize> {
        let mut reached = Vec::new();
        while let Some(literal) = pending.pop() {
            if let Some(position) = self.positions[literal.index()].map(|position| position as usize)
                && !std::mem::replace(&mut self.is_seen[literal.index()], true)
            {
                reached.push(position);
                let reason = self.entries[position].1.filter(|_| position >= given);
                pending.extend(reason.map_or(&[][..], |reason| derivation.clause(reason)));
            }
        }
        reached.iter().for_each(|&position| self.is_seen[self.entries[position].0.index()] = false);
        reached.sort_unstable();
        reached
    }
}
