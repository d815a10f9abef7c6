//! Definitions and references, across a proof and its formula.

use resolint_formats::{Number, Role};
use resolint_plugin_api::{ClauseIndex, Lit, RowsView};

use crate::{
    ide::reading::statements::{Entry, Reading, Statement, Token, is_same_set},
    report::{
        diagnostic::{FileRole, Site},
        error::Error,
        location::{Mark, Part},
    },
    verify::checked::Contents,
};

/// Of each kind. No editor's list is of use beyond that.
const MOST_REFERENCES: usize = 2_000;

impl Reading<'_> {
    /// Where the clause is stated that `offset` cites, deletes or restates; for a variable, its first occurrence.
    pub fn definition(self, offset: u64) -> Result<Option<Site>, Error> {
        let Some(statement) = self.statement_at(offset) else { return Ok(None) };
        let clause = self.clause_at(&statement, offset);
        let mark = match statement.token(offset) {
            Token::Literal(literal) if !statement.removes() => self.occurrences(literal).first().copied(),
            Token::Other if clause == statement.entry => {
                clause.map(|own| self.mark(self.restated(own).unwrap_or(own)))
            }
            _ => clause.map(|entry| self.mark(entry)),
        };
        Ok(self.sites(mark.as_slice())?.pop())
    }

    /// On a literal, the occurrences of its variable; elsewhere, the steps that cite or delete the clause.
    /// A formula's clause has nothing but literals to point at, so there a literal gives both.
    pub fn references(self, offset: u64, with_definition: bool) -> Result<Vec<Site>, Error> {
        let Some(statement) = self.statement_at(offset) else { return Ok(Vec::new()) };
        let clause = self.clause_at(&statement, offset);
        let citations = || clause.map_or_else(Vec::new, |entry| self.citations(entry));
        let marks = match (statement.token(offset), self.file) {
            (Token::Literal(literal), FileRole::Proof) => self.occurrences(literal),
            (Token::Literal(literal), FileRole::Formula) => {
                [Self { proof: None, ..self }.occurrences(literal), citations()].concat()
            }
            _ => clause
                .filter(|_| with_definition)
                .map(|entry| self.mark(entry))
                .into_iter()
                .chain(citations())
                .collect(),
        };
        self.sites(&marks)
    }

    fn clause_at(self, statement: &Statement, offset: u64) -> Option<Entry> {
        match statement.token(offset) {
            Token::Hint(position) => self.cited(statement, position),
            _ if statement.removes() => self.removed(statement),
            _ => statement.entry,
        }
    }

    /// The clause of the formula that a FRAT or TraceCheck row repeats.
    fn restated(self, entry: Entry) -> Option<Entry> {
        let (unelaborated, Entry::Row(row)) = (self.unelaborated()?, entry) else { return None };
        (unelaborated.roles[row] == Role::Input).then(|| self.input_with(&unelaborated.clauses[row]))?
    }

    fn occurrences(self, written: Number) -> Vec<Mark> {
        let Some(sought) = self.numbering().literal(written.value) else { return Vec::new() };
        let matches = |literal: &Lit| literal.var() == sought.var();
        let in_formula = find_all(self.formula.view().clauses, matches)
            .map(|(clause, position)| (Entry::Input(ClauseIndex::new(clause)), position));
        let rows = self
            .unelaborated()
            .map(|unelaborated| unelaborated.clauses.view())
            .or_else(|| Some(self.derivation()?.proof.lemmas));
        let in_proof =
            find_all(rows.unwrap_or_default(), matches).map(|(row, position)| (Entry::Row(row), position));
        in_formula
            .chain(in_proof)
            .map(|(entry, position)| self.mark(entry).part(Part::Literal(position)))
            .collect()
    }

    fn citations(self, entry: Entry) -> Vec<Mark> {
        let Some(proof) = self.proof else { return Vec::new() };
        if let Some(unelaborated) = self.unelaborated().filter(|_| !proof.ids().is_empty()) {
            let is_entry = |row: usize| match (entry, self.literals(entry)) {
                (Entry::Input(_), Some(literals)) => {
                    unelaborated.roles[row] == Role::Input
                        && is_same_set(&unelaborated.clauses[row], literals)
                }
                _ => entry == Entry::Row(row),
            };
            let rows: Vec<_> = (0..unelaborated.roles.len()).filter(|&row| is_entry(row)).collect();
            let hints =
                find_all(unelaborated.hints.view(), |&cited| rows.binary_search(&(cited as usize)).is_ok());
            let restatements =
                rows.iter().filter(|&&row| entry != Entry::Row(row)).map(|&row| proof.mark(row));
            return restatements
                .chain(hints.map(|(row, position)| proof.mark(row).part(Part::Hint(position))))
                .collect();
        }
        let Some(derivation) = self.derivation() else { return Vec::new() };
        let clause = match entry {
            Entry::Input(clause) => Some(clause),
            Entry::Row(row) => self.step_of(row).map(|step| derivation.lemma_of(step)),
        };
        let Some(clause) = clause else { return Vec::new() };
        let part = self.id(entry).filter(|_| proof.format.is_lrat()).map_or(Part::Whole, Part::HintCiting);
        let citing = find_all(derivation.proof.hints, |hint| hint.clause() == clause);
        let mut marks: Vec<_> = citing
            .filter_map(|(step, _)| Some(proof.mark(derivation.proof.origins[step].step()?).part(part)))
            .collect();
        marks.dedup();
        if let Contents::Lrat(file) = &proof.contents {
            marks.extend(file.deletion(clause).map(|span| Mark::span(FileRole::Proof, span)));
        }
        marks
    }
}

/// The row, and the position in it, of the first items that match.
fn find_all<Item>(
    rows: RowsView<'_, Item>,
    matches: impl Fn(&Item) -> bool,
) -> impl Iterator<Item = (usize, usize)> {
    let found = rows.items().iter().enumerate().filter(move |(_, item)| matches(item));
    found.take(MOST_REFERENCES).map(move |(index, _)| {
        let row = rows.starts().partition_point(|&start| start <= index as u64) - 1;
        (row, index - rows.starts()[row] as usize)
    })
}
