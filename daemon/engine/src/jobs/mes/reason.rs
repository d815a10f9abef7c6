//! Why one clause is redundant, or why it is needed.

use resolint_plugin_api::{ClauseIndex, Formula as Cnf};

use crate::{
    engine::Engine,
    jobs::mes::minimize::Subformula,
    report::error::Error,
    settings::control::Control,
    verify::{
        cores::{Core, Finding, Question},
        equivalence::add_falsifiers,
        formula::Formula,
        members::{all_clauses, member_of},
    },
};

/// The work that may go into making a reason minimal: some seconds.
const SHRINKING_WORK: u64 = 200_000_000;

/// Why a clause is redundant or needed. In a group formula it is about the clause's whole group.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Reason {
    /// These kept clauses imply it. A tautology needs none.
    Implied(Core),
    /// Making these variables true and all others false satisfies every kept clause but it.
    Needed(Vec<u32>),
}

impl Engine {
    /// The reason why a clause of the whole formula is in the subformula, or is not. Either kind is checked: an
    /// implication by the kernel, and an assignment by evaluation.
    pub fn explain(&self, subformula: &Subformula, clause: ClauseIndex) -> Result<Reason, Error> {
        explain_member(
            &subformula.formula,
            &subformula.redundant_clauses(),
            clause,
            SHRINKING_WORK,
            &self.timed().control,
        )
    }
}

impl Formula {
    /// Refuses a clause that does not exist or is in group 0, before any long work is done.
    pub fn ensure_explainable(&self, clause: ClauseIndex) -> Result<(), Error> {
        let (number, count) = (clause.index() + 1, self.clause_count());
        match self.view().groups.get(clause.index()) {
            _ if number > count => Err(Error::NoSuchClause { number, count }),
            Some(0) => Err(Error::AlwaysKept { number }),
            _ => Ok(()),
        }
    }
}

/// `removed` is in order.
pub(crate) fn explain_member(
    formula: &Formula,
    removed: &[ClauseIndex],
    clause: ClauseIndex,
    shrinking_work: u64,
    control: &Control,
) -> Result<Reason, Error> {
    formula.ensure_explainable(clause)?;
    let numbering = &formula.file.numbering;
    let formula = formula.view();
    let is_own = |other: &ClauseIndex| member_of(formula, *other) == member_of(formula, clause);
    let own: Vec<_> = all_clauses(formula).filter(is_own).collect();
    let is_given = |other: &ClauseIndex| !is_own(other) && removed.binary_search(other).is_err();
    let mut background = Cnf::default();
    let falsifiers = add_falsifiers(&mut background, formula, &own);
    background.clauses.push(falsifiers);
    let question = Question { formula, background };
    Ok(match question.decide(&Vec::from_iter(all_clauses(formula).filter(is_given)), control)? {
        Finding::Refuted(cited) => Reason::Implied(question.minimal_core(cited, shrinking_work, control)?),
        Finding::Model(variables) => {
            Reason::Needed(variables.into_iter().map(|variable| numbering.file_variable(variable)).collect())
        }
    })
}
