//! A formula's variables and clauses as their author knows them: by name and by line.

use resolint_plugin_api::ClauseIndex;
use serde::Serialize;

use crate::{
    report::{
        diagnostic::{Diagnostic, FileRole, Site},
        error::Error,
        text::abridged,
    },
    verify::formula::{Formula, file_literals},
};

/// A clause, ready to be shown.
#[derive(Clone, PartialEq, Eq, Debug, Serialize)]
#[non_exhaustive]
pub struct NamedClause {
    /// Its position, counted from 1.
    pub clause: usize,
    /// Where it begins.
    pub line: u64,
    /// Numbered as in DIMACS.
    pub literals: Vec<i64>,
    /// As [`Formula::clause_in_words`] gives it.
    pub text: String,
}

impl Formula {
    /// Whether comments name some of its variables.
    pub fn has_names(&self) -> bool {
        !self.file.names.is_empty()
    }

    /// The name that a comment such as `c 12 NAME` gives a variable, or else its number.
    pub fn variable_name(&self, variable: u32) -> String {
        self.file.names.get(&variable).cloned().unwrap_or_else(|| variable.to_string())
    }

    /// The same with a `-` before it, if the literal is negative.
    pub fn literal_name(&self, literal: i64) -> String {
        let name = self.variable_name(literal.unsigned_abs() as u32);
        if literal < 0 { format!("-{name}") } else { name }
    }

    /// The variable with this name or, if none has it, with this number.
    pub fn variable_named(&self, name: &str) -> Result<u32, Error> {
        let mut named = self.file.names.iter().filter(|(_, own)| *own == name).map(|(&variable, _)| variable);
        let numbered = || name.parse().ok().filter(|number| (1..=self.variables()).contains(number));
        match (named.next(), named.next()) {
            (Some(_), Some(_)) => {
                Err(Error::AmbiguousName { formula: self.source.name().to_owned(), name: name.to_owned() })
            }
            (variable, _) => {
                variable.or_else(numbered).ok_or_else(|| Error::NoSuchVariable { name: name.to_owned() })
            }
        }
    }

    /// A clause with its variables' names, as in `-USB | PCI`; a long one is cut short.
    ///
    /// # Panics
    /// If there is no such clause.
    pub fn clause_in_words(&self, clause: ClauseIndex) -> String {
        match &self.file.formula.clauses[clause.index()] {
            [] => "the empty clause".to_owned(),
            literals => abridged(
                literals.iter().map(|&literal| self.literal_name(self.file.numbering.file_literal(literal))),
                " | ",
            ),
        }
    }

    /// These clauses with their lines and names. It reads the file once.
    ///
    /// # Panics
    /// If there is no such clause.
    pub fn named_clauses(&self, clauses: &[ClauseIndex]) -> Result<Vec<NamedClause>, Error> {
        let lines = self
            .source
            .lines(&Vec::from_iter(clauses.iter().map(|clause| self.file.offsets[clause.index()])))?;
        let name = |(&clause, line): (&ClauseIndex, u64)| NamedClause {
            clause: clause.index() + 1,
            line,
            literals: file_literals(&self.file.formula.clauses[clause.index()], &self.file.numbering),
            text: self.clause_in_words(clause),
        };
        Ok(clauses.iter().zip(lines).map(name).collect())
    }

    /// The first clause that begins on a line, counted from 1.
    pub fn clause_on_line(&self, line: u64) -> Result<ClauseIndex, Error> {
        let position = self.source.lines(&self.file.offsets)?.into_iter().position(|own| own == line);
        position.map(ClauseIndex::new).ok_or(Error::NoClauseOnLine { line })
    }

    /// Where the file has names, adds the clause in words to each text that is about one.
    pub(crate) fn name_clauses_in(&self, diagnostic: &mut Diagnostic) {
        let words = |site: &Site| {
            let clause = self.file.offsets.binary_search(&site.span.start).ok();
            let clause = clause.filter(|_| site.file == FileRole::Formula && self.has_names())?;
            Some(self.clause_in_words(ClauseIndex::new(clause)))
        };
        for (site, text) in &mut diagnostic.related {
            let missing = words(site).filter(|words| !text.ends_with(words));
            text.extend(missing.map(|words| format!(": {words}")));
        }
        // The findings that fade their place are those about a whole clause.
        if let Some(words) =
            words(&diagnostic.site).filter(|_| diagnostic.faded && self.view().groups.is_empty())
        {
            diagnostic.message = format!("{words}: {}", diagnostic.message);
        }
    }

    /// Whether a comment `c resolint: allow CODE` stands before the clause.
    pub(crate) fn allows(&self, clause: ClauseIndex, code: &str) -> bool {
        let allowances = &self.file.allowances;
        let own =
            allowances[allowances.partition_point(|allowance| allowance.clause < clause.index())..].iter();
        own.take_while(|allowance| allowance.clause == clause.index()).any(|allowance| allowance.code == code)
    }
}
