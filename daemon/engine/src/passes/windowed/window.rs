//! A run of steps from a spilled proof, as a small derivation of its own.

use std::sync::Arc;

use resolint_formats::Steps;
use resolint_plugin_api::{ClauseIndex, Derivation, Formula as Cnf, Hint, Lit, Origin, Proof, Var};
use rustc_hash::FxHashMap;

use crate::{report::error::Error, verify::formula::Subject};

pub(super) struct Window {
    /// Its formula is the *imports*: the earlier clauses that the steps may cite.
    pub subject: Subject,
    pub proof: Proof,
    /// The index of each import in the whole proof.
    pub imports: Vec<ClauseIndex>,
    /// The last step is no chain, but lists the lemmas that later windows cite.
    pub has_exports: bool,
    /// The whole proof's name for each variable. They ascend, so all windows order literals alike.
    variables: Vec<Var>,
}

impl Window {
    /// `proof` follows the steps of `earlier`, and cites by the indices that it would have there. `spare` are input
    /// clauses that it may cite too, if it has their variables.
    pub fn new(
        mut proof: Proof,
        earlier: Steps<'_>,
        spare: &[ClauseIndex],
        whole: &Subject,
    ) -> Result<Self, Error> {
        let first = earlier.lemma_of(earlier.len());
        let cited = proof.hints.view().items().iter().map(|hint| hint.clause());
        let mut places = FxHashMap::default();
        cited.filter(|&clause| clause < first).for_each(|clause| _ = places.insert(clause, 0));
        let mut imports: Vec<_> = places.keys().copied().collect();
        imports.sort_unstable();
        let mut formula = Cnf::default();
        imports.iter().try_for_each(|&clause| {
            earlier.clause(clause).map(|clause| formula.clauses.push_slice(&clause))
        })?;

        let literals = formula.clauses.view().items().iter().chain(proof.lemmas.view().items());
        let mut numbers = FxHashMap::default();
        literals.for_each(|literal| _ = numbers.insert(literal.var(), 0));
        // Going through a formula that is larger than the window would make the time quadratic.
        for &input in spare.iter().filter(|_| spare.len() <= proof.hints.view().items().len()) {
            let clause = earlier.formula().clauses.row(input.index());
            if !places.contains_key(&input)
                && clause.iter().all(|literal| numbers.contains_key(&literal.var()))
            {
                imports.push(input);
                formula.clauses.push_slice(clause);
            }
        }
        let mut variables: Vec<_> = [Var::new(0)].into_iter().chain(numbers.keys().copied()).collect();
        variables.sort_unstable();
        numbers.extend(variables.iter().copied().zip(0..));
        for literal in formula.clauses.items_mut().iter_mut().chain(proof.lemmas.items_mut()) {
            *literal = Var::new(numbers[&literal.var()]).lit(!literal.is_negative());
        }
        places.extend(imports.iter().copied().zip(0..));
        for hint in proof.hints.items_mut() {
            let own = hint.index().checked_sub(first.index()).map(|step| imports.len() + step);
            *hint = ClauseIndex::new(own.unwrap_or_else(|| places[&hint.clause()])).into();
        }
        let in_file =
            |variable: &Var| whole.file_variables.get(variable.index()).copied().unwrap_or(variable.number());
        let file_variables = variables.iter().map(in_file).collect();
        let subject = Subject { formula: Arc::new(formula), file_variables, storage: whole.storage };
        Ok(Self { subject, proof, imports, has_exports: false, variables })
    }

    /// Ends the proof with the list of these steps' lemmas.
    pub fn export(&mut self, steps: impl Iterator<Item = usize>) {
        let listed = steps.map(|step| ClauseIndex::new(self.imports.len() + step).into());
        self.proof.push(&[], &Vec::from_iter(listed), Origin::NONE);
        self.has_exports = true;
    }

    pub fn derivation<'a>(&'a self, proof: &'a Proof) -> Derivation<'a> {
        Derivation::new(self.subject.formula.view(), proof.view())
    }

    /// The index in the whole proof of a clause of the window, if its steps begin at `first`.
    #[inline]
    pub fn in_whole(&self, hint: Hint, first: ClauseIndex) -> ClauseIndex {
        match hint.index().checked_sub(self.imports.len()) {
            Some(step) => ClauseIndex::new(first.index() + step),
            None => self.imports[hint.index()],
        }
    }

    pub fn literals_in_whole(&self, literals: &[Lit]) -> impl Iterator<Item = Lit> {
        literals.iter().map(|literal| self.variables[literal.var().index()].lit(!literal.is_negative()))
    }
}
