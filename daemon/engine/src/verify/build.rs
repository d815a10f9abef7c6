//! Formulas and proofs that a program has as numbers.
//!
//! They are turned into text and read like any file, so diagnostics and fixes work on them too.

use std::fmt::Display;

use resolint_formats::Source;

use crate::{report::error::Error, settings::control::Control, verify::formula::Formula};

impl Formula {
    /// A formula from clauses whose literals are numbered as in DIMACS, without the closing 0.
    pub fn from_clauses(clauses: impl IntoIterator<Item = impl AsRef<[i32]>>) -> Result<Self, Error> {
        let (mut body, mut variables, mut count) = (String::new(), 0, 0);
        for clause in clauses {
            count += 1;
            variables =
                clause.as_ref().iter().map(|literal| literal.unsigned_abs()).fold(variables, u32::max);
            body += &closed_list(clause.as_ref(), count)?;
            body.push('\n');
        }
        let source = Source::from_bytes("the formula", format!("p cnf {variables} {count}\n{body}"));
        Self::read(source, false, &Control::default())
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
    Ok(numbers.iter().map(|number| format!("{number} ")).collect::<String>() + "0")
}
