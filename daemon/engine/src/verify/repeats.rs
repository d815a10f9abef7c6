//! Literals and variables that stand in a clause twice.

use resolint_plugin_api::Lit;

/// Finds repeated literals in time that is linear in the clause.
pub(crate) struct Repeats {
    /// A literal has been seen in the present clause if its entry equals `stamp`.
    seen: Vec<u64>,
    stamp: u64,
}

impl Repeats {
    pub fn new(variables: u32) -> Self {
        Self { seen: vec![0; Lit::table_len(variables)], stamp: 0 }
    }

    /// Says for each literal whether it has come before.
    fn are_repeats(&mut self, literals: impl Iterator<Item = Lit>) -> impl Iterator<Item = bool> {
        self.stamp += 1;
        let (seen, stamp) = (&mut self.seen[..], self.stamp);
        literals.map(move |literal| std::mem::replace(&mut seen[literal.index()], stamp) == stamp)
    }

    /// The positions of the literals that stand earlier in the clause too.
    pub fn positions(&mut self, clause: &[Lit]) -> Vec<usize> {
        let repeats = self.are_repeats(clause.iter().copied()).enumerate();
        repeats.filter_map(|(position, is_repeat)| is_repeat.then_some(position)).collect()
    }

    pub fn repeats_literal(&mut self, clause: &[Lit]) -> bool {
        self.are_repeats(clause.iter().copied()).any(|is_repeat| is_repeat)
    }

    /// Whether some variable stands in the clause twice, in any signs.
    pub fn repeats_variable(&mut self, clause: &[Lit]) -> bool {
        self.are_repeats(clause.iter().map(|literal| literal.var().positive())).any(|is_repeat| is_repeat)
    }

    pub fn is_tautology(&mut self, clause: &[Lit]) -> bool {
        self.are_repeats(clause.iter().copied()).for_each(drop);
        clause.iter().any(|&literal| self.seen[(!literal).index()] == self.stamp)
    }

    pub fn without(&mut self, clause: &[Lit]) -> Vec<Lit> {
        let repeats = self.positions(clause);
        let kept = (0..clause.len()).filter(|position| repeats.binary_search(position).is_err());
        kept.map(|position| clause[position]).collect()
    }
}
