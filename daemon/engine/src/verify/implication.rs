//! Derives clauses from a formula, and has the kernel check the derivations.
//!
//! The steps are for a proof that still cites those clauses. Where a verdict is enough,
//! `check_equivalence` is cheaper, since its clauses share their lemmas.

use resolint_kernel::Rule;
use resolint_plugin_api::{
    ClauseIndex, Derivation, FormulaView, Hint, Lit, Origin, Proof,
    sdk::{Answer, Query},
};

use crate::{
    report::error::Error,
    settings::control::Control,
    verify::solver::{traced_proof, tracing_solver},
};

pub(crate) enum Implication {
    /// The steps derive each clause asked for, literal for literal, as the lemma in `lemmas`.
    Derived { steps: Proof, lemmas: Vec<ClauseIndex> },
    /// The formula is unsatisfiable, and so implies everything.
    Refuted(Proof),
    /// The clause at this position of the list does not follow.
    NotImplied(usize),
}

pub(crate) fn derive(
    formula: FormulaView<'_>,
    clauses: &[&[Lit]],
    control: &Control,
) -> Result<Implication, Error> {
    let inputs = formula.clauses.len();
    let mut solver = tracing_solver(0);
    formula.clauses.iter().for_each(|clause| solver.add_clause(clause));
    let (mut steps, mut lemmas) = (Proof::default(), Vec::new());
    for (position, clause) in clauses.iter().enumerate() {
        let assumptions: Vec<_> = clause.iter().map(|&literal| !literal).collect();
        let query = Query {
            assumptions: &assumptions,
            should_stop: Some(&|| control.should_stop()),
            ..Query::default()
        };
        match solver.solve(query) {
            Answer::Satisfiable => return Ok(Implication::NotImplied(position)),
            Answer::Unknown => return Err(Error::Stopped),
            Answer::Unsatisfiable => {}
        }
        let proof = traced_proof(&mut solver)?;
        if proof.lemmas.row(proof.len() - 1).is_empty() {
            return checked(formula, proof.to_proof()).map(Implication::Refuted);
        }
        let shift = steps.len();
        let image = |hint: &Hint| {
            ClauseIndex::new(hint.index() + if hint.index() < inputs { 0 } else { shift }).into()
        };
        for (step, hints) in proof.hints.iter().enumerate() {
            // The solver's last lemma may be stronger; its hints serve for the clause itself too.
            let lemma = if step + 1 == proof.len() { clause } else { proof.lemmas.row(step) };
            steps.push(lemma, &hints.iter().map(image).collect::<Vec<_>>(), Origin::NONE);
        }
        lemmas.push(ClauseIndex::new(inputs + steps.len() - 1));
    }
    Ok(Implication::Derived { steps: checked(formula, steps)?, lemmas })
}

/// A RAT step keeps a formula satisfiable, but is not implied by it.
pub(super) fn checked(formula: FormulaView<'_>, steps: Proof) -> Result<Proof, Error> {
    let report = resolint_kernel::check(Derivation::new(formula, steps.view()), Default::default());
    if report.faults.is_empty() && report.irregular.iter().all(|&(_, rule)| rule != Rule::Rat) {
        return Ok(steps);
    }
    Err(Error::Internal("the kernel rejected the solver's proof of an implication".to_owned()))
}
