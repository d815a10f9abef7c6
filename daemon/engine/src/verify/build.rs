//! Formulas and proofs that a program has as numbers.
//!
//! They are turned into text and read like any file, so diagnostics and fixes work on them too.

use std::fmt::{Display, Write};

use resolint_formats::Source;
use resolint_system::text::printable;

use crate::{report::error::Error, settings::control::Control, verify::formula::Formula};

impl Formula {
    /// A formula from clauses whose literals are numbered as in DIMACS, without the closing 0.
    pub fn from_clauses(clauses: impl IntoIterator<Item = impl AsRef<[i32]>>) -> Result<Self, Error> {
        let mut formula = FormulaBuilder::default();
        clauses.into_iter().try_for_each(|clause| formula.add(clause.as_ref()))?;
        Self::read(formula.finish(), false, &Control::default())
    }
}

/// Collects the clauses of a formula, for [`Engine::read_formula`](crate::Engine::read_formula).
#[derive(Clone, Default, Debug)]
pub struct FormulaBuilder {
    text: String,
    variables: u32,
    clauses: u64,
}

impl FormulaBuilder {
    /// Adds a clause on a line of its own. Its literals are numbered as in DIMACS, without the closing 0.
    pub fn add(&mut self, clause: &[i32]) -> Result<(), Error> {
        self.text += &closed_list(clause, self.clauses + 1)?;
        self.text.push('\n');
        self.variables = clause.iter().map(|literal| literal.unsigned_abs()).fold(self.variables, u32::max);
        self.clauses += 1;
        Ok(())
    }

    /// Adds a comment, such as `c 1 NAME`, which names a variable. The `c` may be left out.
    pub fn comment(&mut self, comment: &str) {
        self.text += &format!("c {}\n", printable(comment.strip_prefix("c ").unwrap_or(comment)));
    }

    /// The formula, ready to be read. Its first line is the header.
    pub fn finish(self) -> Source {
        Source::from_bytes("the formula", format!("p cnf {} {}\n{}", self.variables, self.clauses, self.text))
    }
}

/// Collects the steps of an LRAT proof, for [`Engine::check`](crate::Engine::check) and its like.
#[derive(Clone, Debug)]
pub struct ProofBuilder {
    text: String,
    last_id: u64,
}

impl ProofBuilder {
    /// The clauses of `formula` have the ids from 1, and the lemmas follow them.
    pub fn new(formula: &Formula) -> Self {
        Self { text: String::new(), last_id: formula.clause_count() as u64 }
    }

    /// Adds a lemma with the ids of the clauses that it follows from, and gives its own id.
    pub fn add(&mut self, lemma: &[i32], hints: &[i64]) -> Result<i64, Error> {
        let id = self.last_id + 1;
        self.text += &format!("{id} {} {}\n", closed_list(lemma, id)?, closed_list(hints, id)?);
        self.last_id = id;
        Ok(id as i64)
    }

    /// The proof, ready to be read.
    pub fn finish(self) -> Source {
        Source::from_bytes("proof.lrat", self.text)
    }
}

/// A 0 among the numbers would end the list early, and so change its meaning.
fn closed_list<Number: Display + Default + PartialEq>(numbers: &[Number], id: u64) -> Result<String, Error> {
    if numbers.contains(&Number::default()) {
        return Err(Error::Zero { id });
    }
    let mut list = String::with_capacity(8 * numbers.len() + 1);
    numbers.iter().for_each(|number| _ = write!(list, "{number} "));
    Ok(list + "0")
}
