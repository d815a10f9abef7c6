//! What an editor shows of a place in a formula or proof, in terms of byte offsets.
//!
//! Nothing is indexed beforehand. The clause or step at an offset is found by binary search and read
//! again, and the few questions about a whole file scan its flat arrays.

use resolint_formats::{Kind, Layout, Number, Numbering, Role, StepKind, UnelaboratedProof, locate};
use resolint_plugin_api::{ClauseIndex, Derivation, Hint, Lit};

use crate::{
    report::{
        diagnostic::{FileRole, Site},
        error::Error,
        location::{Mark, layouts_from, sites},
        text::abridged,
    },
    verify::{
        checked::{CheckedProof, Contents},
        formula::Formula,
    },
};

/// One file of a pair, as it is open in an editor.
#[derive(Clone, Copy)]
pub struct Reading<'a> {
    /// The formula.
    pub formula: &'a Formula,
    /// Its proof, if the question is about one.
    pub proof: Option<&'a CheckedProof>,
    /// The file that offsets are in.
    pub file: FileRole,
    /// Its text.
    pub text: &'a [u8],
    /// The line, from 1, of an offset in it. DRAT lemmas have no other name.
    pub line_of: &'a dyn Fn(u64) -> u64,
}

/// A clause as a file states it.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Entry {
    Input(ClauseIndex),
    Row(usize),
}

/// A clause or step of the text. Deletions in LRAT, for one, are no entries.
pub(super) struct Statement {
    pub entry: Option<Entry>,
    pub layout: Layout,
}

/// The part of a statement that an offset is in.
pub(super) enum Token {
    Literal(Number),
    Hint(usize),
    Other,
}

impl Statement {
    pub(super) fn token(&self, offset: u64) -> Token {
        let is_hit = |number: &Number| (number.span.start..=number.span.end).contains(&offset);
        match (self.layout.literals.iter().copied().find(is_hit), self.layout.hints.iter().position(is_hit)) {
            (Some(literal), _) => Token::Literal(literal),
            (_, Some(position)) => Token::Hint(position),
            _ => Token::Other,
        }
    }

    pub(super) fn removes(&self) -> bool {
        matches!(self.layout.kind, StepKind::Deletion | StepKind::Finalization)
    }
}

impl<'a> Reading<'a> {
    /// The statements that end at or after `offset`.
    pub(super) fn statements(self, offset: u64) -> impl Iterator<Item = Statement> {
        let (kind, starts) = match (self.file, self.proof) {
            (FileRole::Proof, Some(proof)) => (Kind::Proof(proof.format), proof.offsets()),
            _ => (self.formula.file.kind(), &self.formula.file.offsets[..]),
        };
        let before = &self.text[..self.text.len().min(offset as usize)];
        let line_start =
            before.iter().rposition(|byte| b"\r\n".contains(byte)).map_or(0, |end| end as u64 + 1);
        let previous = starts[..starts.partition_point(|&start| start <= offset)].last();
        let first = match previous.and_then(|&start| locate(kind, self.text, start)) {
            Some(layout) if layout.span.end >= line_start => Some(layout),
            _ => locate(kind, self.text, line_start),
        };
        layouts_from(kind, self.text, first).skip_while(move |layout| layout.span.end < offset).map(
            move |layout| {
                let entry = starts.binary_search(&layout.span.start).ok().map(|position| match self.file {
                    FileRole::Formula => Entry::Input(ClauseIndex::new(position)),
                    FileRole::Proof => Entry::Row(position),
                });
                Statement { entry, layout }
            },
        )
    }

    pub(super) fn statement_at(self, offset: u64) -> Option<Statement> {
        self.statements(offset).next().filter(|statement| statement.layout.span.start <= offset)
    }

    pub(super) fn numbering(self) -> &'a Numbering {
        self.proof.map_or(&self.formula.file.numbering, |proof| &proof.numbering)
    }

    pub(super) fn unelaborated(self) -> Option<&'a UnelaboratedProof> {
        match &self.proof?.contents {
            Contents::Unelaborated(file) => Some(&file.unelaborated),
            Contents::Lrat(_) => None,
        }
    }

    pub(super) fn derivation(self) -> Option<Derivation<'a>> {
        Some(Derivation::new(self.formula.view(), self.proof?.steps()?.view()))
    }

    /// The step of [`Self::derivation`] that states a row.
    pub(super) fn step_of(self, row: usize) -> Option<usize> {
        let origins = self.derivation()?.proof.origins;
        let states_row = |&step: &usize| origins.get(step).is_some_and(|origin| origin.step() == Some(row));
        [row].into_iter().chain(0..origins.len()).find(states_row)
    }

    /// `None` for a lemma that the file leaves to the checker, and for an unresolved hint.
    pub(super) fn entry_of(self, clause: ClauseIndex) -> Option<Entry> {
        match clause.index().checked_sub(self.formula.view().clauses.len()) {
            None => Some(Entry::Input(clause)),
            Some(step) => self.derivation()?.proof.origins.get(step)?.step().map(Entry::Row),
        }
    }

    pub(super) fn literals(self, entry: Entry) -> Option<&'a [Lit]> {
        match (entry, self.unelaborated()) {
            (Entry::Input(clause), _) => Some(self.formula.view().clauses.row(clause.index())),
            (Entry::Row(row), Some(unelaborated)) if unelaborated.roles[row] != Role::ImplicitLemma => {
                Some(&unelaborated.clauses[row])
            }
            (Entry::Row(row), _) => Some(self.derivation()?.proof.lemmas.row(self.step_of(row)?)),
        }
    }

    /// The clause that a statement's hint at `position` names.
    pub(super) fn cited(self, statement: &Statement, position: usize) -> Option<Entry> {
        let id = statement.layout.hints[position].value.unsigned_abs();
        let resolved = match (statement.entry, self.unelaborated()) {
            (Some(Entry::Row(row)), Some(unelaborated)) => {
                let cited = unelaborated.hints[row]
                    .get(position)
                    .filter(|&&cited| cited != UnelaboratedProof::UNKNOWN_ROW);
                cited.map(|&cited| Entry::Row(cited as usize))
            }
            (Some(Entry::Row(row)), None) => {
                let hint = self.derivation()?.proof.hints.row(self.step_of(row)?).get(position);
                hint.and_then(|hint: &Hint| self.entry_of(hint.clause()))
                    .filter(|&entry| self.id(entry) == Some(id))
            }
            _ => None,
        };
        resolved.or_else(|| self.latest_with_id(id, statement.layout.span.start))
    }

    /// The clause that a deletion or finalization is about.
    pub(super) fn removed(self, statement: &Statement) -> Option<Entry> {
        let (unelaborated, layout) = (self.unelaborated()?, &statement.layout);
        match (layout.id, statement.entry) {
            (Some(id), _) => self.latest_with_id(id.value.unsigned_abs(), layout.span.start),
            (None, Some(Entry::Row(deletion))) => {
                let literals = &unelaborated.clauses[deletion];
                let is_it = |&row: &usize| {
                    unelaborated.roles[row] == Role::Lemma
                        && is_same_set(&unelaborated.clauses[row], literals)
                };
                (0..deletion).rfind(is_it).map(Entry::Row).or_else(|| self.input_with(literals))
            }
            _ => None,
        }
    }

    pub(super) fn input_with(self, literals: &[Lit]) -> Option<Entry> {
        let position = self.formula.view().clauses.iter().position(|clause| is_same_set(clause, literals));
        position.map(|position| Entry::Input(ClauseIndex::new(position)))
    }

    pub(super) fn latest_with_id(self, id: u64, offset: u64) -> Option<Entry> {
        let proof = self.proof?;
        let earlier = proof.ids().get(..proof.offsets().partition_point(|&start| start < offset))?;
        let defines = |row: usize| {
            self.unelaborated().is_none_or(|unelaborated| unelaborated.roles[row] != Role::Deletion)
        };
        let row = earlier.iter().enumerate().rposition(|(row, &known)| known == id && defines(row));
        let is_input = proof.format.is_lrat() && (1..=self.formula.view().clauses.len() as u64).contains(&id);
        row.map(Entry::Row).or_else(|| is_input.then(|| Entry::Input(ClauseIndex::new(id as usize - 1))))
    }

    pub(super) fn id(self, entry: Entry) -> Option<u64> {
        match entry {
            Entry::Input(clause) => Some(clause.index() as u64 + 1),
            Entry::Row(row) => self.proof?.ids().get(row).copied(),
        }
    }

    /// The id by which the proof cites a clause, or else where it stands.
    pub(super) fn name(self, entry: Option<Entry>) -> String {
        let Some(entry) = entry else { return "implied".to_owned() };
        match (entry, self.id(entry)) {
            (Entry::Input(_), Some(number)) if self.unelaborated().is_some() => format!("input {number}"),
            (_, Some(id)) => id.to_string(),
            (_, None) => format!("line {}", (self.line_of)(self.mark(entry).offset)),
        }
    }

    pub(super) fn clause_text(self, literals: &[Lit]) -> String {
        match literals {
            [] => "⊥".to_owned(),
            _ => abridged(literals.iter().map(|&literal| self.numbering().file_literal(literal)), " "),
        }
    }

    pub(super) fn mark(self, entry: Entry) -> Mark {
        match (entry, self.proof) {
            (Entry::Input(clause), _) => self.formula.mark(clause),
            (Entry::Row(row), Some(proof)) => proof.mark(row),
            (Entry::Row(_), None) => self.formula.top(),
        }
    }

    pub(super) fn sites(self, marks: &[Mark]) -> Result<Vec<Site>, Error> {
        sites(marks, &self.proof.map_or_else(|| self.formula.files(), CheckedProof::files))
    }
}

pub(super) fn is_same_set(one: &[Lit], other: &[Lit]) -> bool {
    // Order and repeats do not change this, and it tells nearly all clauses apart in linear time.
    let signature =
        |clause: &[Lit]| clause.iter().fold(0_u64, |bits, literal| bits | 1 << (literal.code() % 61));
    let as_set = |clause: &[Lit]| clause.iter().copied().collect::<std::collections::BTreeSet<_>>();
    signature(one) == signature(other) && as_set(one) == as_set(other)
}
