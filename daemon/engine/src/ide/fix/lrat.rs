//! Edits that turn an LRAT text into another proof while touching only the steps that differ.

use std::collections::HashMap;

use resolint_formats::{Edit, Kind, Layout, ProofFormat, Span, StepKind};
use resolint_plugin_api::{ClauseIndex, Derivation, Hint, Origin};

use crate::{
    ide::fix::{
        lines::{closer_after, last_closer, layouts, remove_step, set_numbers, spaced},
        target::Target,
    },
    save::text::newline,
    verify::checked::CheckedProof,
};

pub(super) fn patch_lrat(text: &[u8], checked: &CheckedProof, target: &Target<'_>) -> Vec<Edit> {
    let derivation = target.proof.derivation();
    let has_gaps =
        (checked.formula.clause_count() as u64 + 1..).zip(checked.ids()).any(|(place, &id)| id != place);
    let (rows, ids) = align(derivation, checked.ids(), has_gaps);
    let mut patcher = Patcher {
        text,
        checked,
        derivation,
        ids,
        last_uses: derivation.last_uses(),
        clauses: (1..).zip(&target.inputs).filter_map(|(id, input)| Some((id, (*input)?))).collect(),
        written: 0,
        edits: Vec::new(),
    };
    let mut matched = rows.iter().enumerate().filter_map(|(step, row)| Some((step, (*row)?))).peekable();
    let (mut row, mut end) = (0, text.len() as u64);
    for layout in layouts(Kind::Proof(ProofFormat::Lrat), text) {
        if row == checked.ids().len() {
            // What follows the empty clause was not read, and only its deletions need to stay in step.
            if layout.kind == StepKind::Deletion && !patcher.edits.is_empty() {
                patcher.update_deletion(&layout);
            }
            continue;
        }
        let next_matched = matched.peek().map_or(rows.len(), |&(step, _)| step);
        if matched.peek().is_some_and(|&(_, next_row)| next_row == row) || row == 0 {
            patcher.insert_steps(next_matched, layout.span.start);
        }
        if layout.kind == StepKind::Deletion {
            patcher.update_deletion(&layout);
            continue;
        }
        let id = checked.ids()[row] as i64;
        if matched.next_if(|&(_, next_row)| next_row == row).is_some() {
            patcher.clauses.insert(id, derivation.lemma_of(patcher.written));
            patcher.update_step(&layout);
        } else {
            patcher.clauses.remove(&id);
            let removal = remove_step(text, layout.span);
            end = removal.span.start;
            patcher.edits.push(removal);
        }
        row += 1;
    }
    patcher.insert_steps(rows.len(), end);
    patcher.edits.sort_by_key(|edit| edit.span);
    patcher.edits
}

/// For each step, the row that it takes the place of, and its id. Rows and ids both rise; a step
/// keeps its old id unless new steps before it need the room. But ids without gaps stay so, since Lean finds
/// clauses by position.
fn align(derivation: Derivation<'_>, old_ids: &[u64], has_gaps: bool) -> (Vec<Option<usize>>, Vec<i64>) {
    let (mut last_row, mut last_id) = (None, derivation.input_count() as i64);
    let place = |origin: &Origin| {
        let row = origin.step().filter(|&row| Some(row) > last_row);
        last_row = row.or(last_row);
        last_id =
            last_id.saturating_add(1).max(row.filter(|_| has_gaps).map_or(0, |row| old_ids[row] as i64));
        (row, last_id)
    };
    derivation.proof.origins.iter().map(place).unzip()
}

struct Patcher<'a> {
    text: &'a [u8],
    checked: &'a CheckedProof,
    derivation: Derivation<'a>,
    ids: Vec<i64>,
    last_uses: Vec<Option<u32>>,
    /// The clause of the new proof that each live id of the old one stands for.
    clauses: HashMap<i64, ClauseIndex>,
    /// How many steps of the new proof the text has up to here.
    written: usize,
    edits: Vec<Edit>,
}

impl Patcher<'_> {
    fn id(&self, clause: ClauseIndex) -> i64 {
        self.derivation.step_of(clause).map_or(clause.index() as i64 + 1, |step| self.ids[step])
    }

    /// The id, literals and hints of the next step.
    fn next_step(&mut self) -> (i64, Vec<i64>, Vec<i64>) {
        let (step, proof) = (self.written, self.derivation.proof);
        self.written += 1;
        let literals = proof.lemmas[step].iter().map(|&literal| self.checked.numbering.file_literal(literal));
        let hint = |hint: &Hint| self.id(hint.clause()) * if hint.is_candidate() { -1 } else { 1 };
        (self.ids[step], literals.collect(), proof.hints[step].iter().map(hint).collect())
    }

    /// Writes the steps before `until` at `offset`.
    fn insert_steps(&mut self, until: usize, offset: u64) {
        let mut text = String::new();
        while self.written < until {
            let (id, literals, hints) = self.next_step();
            text += &format!("{id} {}0 {}0{}", spaced(&literals), spaced(&hints), newline(self.text));
        }
        if !text.is_empty() {
            self.edits.push(Edit { span: Span::at(offset), text });
        }
    }

    fn update_step(&mut self, layout: &Layout) {
        let (id, literals, hints) = self.next_step();
        let Some(old_id) = layout.id else { return };
        set_numbers(&[old_id], 0, &[id], &mut self.edits);
        let sorted = |mut numbers: Vec<i64>| {
            // The first literal stays first, since it may be a pivot.
            numbers.get_mut(1..).unwrap_or_default().sort_unstable();
            numbers
        };
        if sorted(layout.literals.iter().map(|literal| literal.value).collect()) != sorted(literals.clone()) {
            let closer = closer_after(self.text, layout.literals.last().unwrap_or(&old_id).span.end);
            set_numbers(&layout.literals, closer, &literals, &mut self.edits);
        }
        set_numbers(&layout.hints, last_closer(self.text, layout), &hints, &mut self.edits);
    }

    /// Leaves out the clauses that are gone, or that the new proof still needs.
    fn update_deletion(&mut self, layout: &Layout) {
        let deleted: Vec<_> = layout.hints.iter().filter_map(|id| self.clauses.remove(&id.value)).collect();
        let is_done = |clause: &ClauseIndex| {
            *clause < self.derivation.lemma_of(self.written)
                && self.last_uses[clause.index()] < Some(self.written as u32)
        };
        let ids: Vec<_> = deleted.into_iter().filter(is_done).map(|clause| self.id(clause)).collect();
        if ids.is_empty() && !layout.hints.is_empty() {
            return self.edits.push(remove_step(self.text, layout.span));
        }
        // Checkers want the leading id between those of the steps around it.
        let latest =
            self.written.checked_sub(1).map_or(self.derivation.input_count() as i64, |step| self.ids[step]);
        let next = self.ids.get(self.written).copied().unwrap_or(i64::MAX);
        if let Some(leading) = layout.id.filter(|leading| !(latest..next).contains(&leading.value)) {
            set_numbers(&[leading], 0, &[latest], &mut self.edits);
        }
        set_numbers(&layout.hints, last_closer(self.text, layout), &ids, &mut self.edits);
    }
}
