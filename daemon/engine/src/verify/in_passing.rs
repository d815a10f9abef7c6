//! Checks LRAT while the reader that explains faults goes through it, and empties each step that holds.
//!
//! What stays of such a step is its place and its id. So explaining a proof takes little more memory than streaming it.

use resolint_formats::LratFile;
use resolint_kernel::{Fault, LiveChecker};
use resolint_plugin_api::{ClauseIndex, Figures, FormulaView, Hint, Lit, Rows};

use crate::verify::{
    members::all_clauses,
    options::{CheckSettings, Coverage, Wanted},
};

/// In place of a slot.
const DELETED: ClauseIndex = Hint::UNRESOLVED.clause();

pub(super) struct InPassing {
    checker: LiveChecker,
    /// By clause. An input's slot is its position.
    slots: Vec<ClauseIndex>,
    free_slots: Vec<ClauseIndex>,
    slot_count: usize,
    is_input_cited: Vec<bool>,
    hints: Vec<Hint>,
    pub figures: Figures,
    /// That step keeps its hints, and the lemmas that it may cite get their literals back.
    pub first_fault: Option<(usize, Fault)>,
    pub ends_empty: bool,
}

impl InPassing {
    /// Whether this kind of check is enough. A formula with the empty clause needs no last step in the file.
    pub fn suffices(formula: FormulaView<'_>, options: CheckSettings) -> bool {
        (options.wanted, options.fault_limit) == (Wanted::Verdict, 1)
            && options.coverage != Coverage::UsedOnly
            && !formula.clauses.iter().any(<[_]>::is_empty)
    }

    pub fn new(formula: FormulaView<'_>) -> Self {
        Self {
            checker: LiveChecker::new(formula),
            slots: all_clauses(formula).collect(),
            free_slots: Vec::new(),
            slot_count: formula.clauses.len(),
            is_input_cited: vec![false; formula.clauses.len()],
            hints: Vec::new(),
            figures: Figures::default(),
            first_fault: None,
            ends_empty: false,
        }
    }

    pub fn is_verified(&self) -> bool {
        self.checker.is_verified()
    }

    /// Takes the last step of `file`, before which the clauses `deleted` have gone.
    pub fn take_step(&mut self, file: &mut LratFile, deleted: &[ClauseIndex]) {
        let step = file.proof.len() - 1;
        self.ends_empty = file.proof.lemmas[step].is_empty();
        if self.first_fault.is_none() {
            deleted.iter().for_each(|&clause| self.delete(clause));
            if let Err(fault) = self.add(file, step) {
                self.first_fault = Some((step, self.by_clause(fault)));
                file.proof.lemmas = self.live_lemmas(file);
                return;
            }
        }
        file.proof.lemmas.truncate(step);
        file.proof.lemmas.close_row();
        file.proof.hints.truncate(step);
        file.proof.hints.close_row();
        while file.unresolved.pop_if(|hint| hint.step as usize == step).is_some() {}
    }

    fn delete(&mut self, clause: ClauseIndex) {
        let slot = std::mem::replace(&mut self.slots[clause.index()], DELETED);
        self.checker.delete(slot);
        self.free_slots.extend(Some(slot).filter(|slot| slot.index() >= self.is_input_cited.len()));
    }

    fn add(&mut self, file: &LratFile, step: usize) -> Result<(), Fault> {
        let (lemma, hints) = (&file.proof.lemmas[step], &file.proof.hints[step]);
        self.hints.clear();
        for hint in hints {
            self.hints.push(hint.citing(self.slots.get(hint.index()).copied().unwrap_or(DELETED)));
            if let Some(is_cited) = self.is_input_cited.get_mut(hint.index()) {
                self.figures.core += u64::from(!std::mem::replace(is_cited, true));
            }
        }
        let slot = self.free_slots.pop().unwrap_or(ClauseIndex::new(self.slot_count));
        self.checker.add(slot, lemma, &self.hints)?;
        self.slot_count = self.slot_count.max(slot.index() + 1);
        self.slots.push(slot);
        self.figures.lemmas += 1;
        self.figures.literals += lemma.len() as u64;
        self.figures.resolutions += hints.len().saturating_sub(1) as u64;
        Ok(())
    }

    /// The checker names a candidate by its slot.
    fn by_clause(&self, fault: Fault) -> Fault {
        let Fault::NoConflict { candidate: Some(slot) } = fault else { return fault };
        Fault::NoConflict { candidate: self.slots.iter().position(|&own| own == slot).map(ClauseIndex::new) }
    }

    /// A row for each step, with the literals of the live lemmas and of the last.
    fn live_lemmas(&self, file: &LratFile) -> Rows<Lit> {
        let mut lemmas = Rows::default();
        for &slot in &self.slots[self.is_input_cited.len()..] {
            lemmas.push((slot != DELETED).then(|| self.checker.literals(slot)).into_iter().flatten());
        }
        lemmas.push_slice(&file.proof.lemmas[lemmas.len()]);
        lemmas
    }
}
