//! Derives a proof by resolution alone, guided by one with RAT steps, witnesses or new variables.
//!
//! The steps that rest on none of those stay as they are. Other lemmas over the formula's variables are put to a
//! solver as questions. Each is implied if the RAT steps only define new variables, and then it takes few conflicts, given
//! the answers so far. In the end the solver is asked for the empty clause.

use resolint_host::DERIVE_CONCLUSIONS;
use resolint_kernel::VerifiedProof;
use resolint_plugin_api::{
    ClauseIndex, Hint, Lit, Origin, Proof,
    sdk::{Answer, Query, Solver},
};

use crate::{
    report::error::Error,
    settings::control::Control,
    verify::{
        own_proofs::{cited_inputs, trimmed, verify},
        repeats::Repeats,
        solver::{for_many_calls, traced_proof, tracing_solver},
    },
};

/// Only short lemmas that are often cited guide the solver. With all of them it takes twice as long.
const LONGEST_GUIDE: usize = 11;
const LEAST_USES: u32 = 4;
/// A lemma that takes more is passed over.
const CONFLICTS_PER_LEMMA: u64 = 1000;
/// About what a conflict adds to the solver's memory, most of it for the trace.
const BYTES_PER_CONFLICT: u64 = 1000;
/// After this many questions in a row without an answer, the lemmas are taken to be no consequences of the formula.
const PATIENCE: usize = 100;

/// `given` must be trimmed. Gives `None` if `memory` is used up first.
pub(super) fn by_resolution(
    given: &VerifiedProof,
    is_known: impl Fn(Lit) -> bool,
    (seed, threads, memory): (u64, usize, u64),
    control: &Control,
) -> Result<Option<VerifiedProof>, Error> {
    let derivation = given.derivation();
    let mut solver = for_many_calls(tracing_solver(seed));
    solver.set_option(DERIVE_CONCLUSIONS, 1);
    // `told` has each clause of the solver in the new proof, unless the solver has derived it itself.
    let (mut proof, mut told) = (Proof::default(), Vec::new());
    let mut images: Vec<_> =
        (0..derivation.input_count()).map(|input| Some(ClauseIndex::new(input))).collect();
    for (input, _) in cited_inputs(given).into_iter().enumerate().filter(|&(_, is_cited)| is_cited) {
        solver.add_clause(derivation.formula.clauses.row(input));
        told.push(Some(ClauseIndex::new(input)));
    }
    let (rat_steps, mut repeats) =
        (Vec::from_iter(given.rat_steps()), Repeats::new(derivation.highest_variable()));
    let (mut uses, mut failures) = (vec![0_u32; derivation.clause_count()], 0);
    derivation.proof.hints.items().iter().for_each(|hint| uses[hint.index()] += 1);
    for step in 0..derivation.proof.len() - 1 {
        let (lemma, hints) = (derivation.proof.lemmas.row(step), derivation.proof.hints.row(step));
        if control.advance(step as u64, derivation.proof.len() as u64).is_break() {
            return Err(Error::Stopped);
        }
        let is_stated = lemma.iter().all(|&literal| is_known(literal)) && !repeats.is_tautology(lemma);
        let is_guide = is_stated && lemma.len() <= LONGEST_GUIDE && uses[images.len()] >= LEAST_USES;
        let kept: Option<Vec<_>> = hints.iter().map(|hint| images[hint.index()].map(Hint::new)).collect();
        let kept = kept.filter(|_| is_stated && rat_steps.binary_search(&step).is_err());
        let image = kept.is_some().then(|| derivation.lemma_of(proof.len()));
        images.push(image);
        if let Some(hints) = kept {
            proof.push(lemma, &hints, derivation.proof.origins[step]);
            if is_guide || lemma.len() == 1 {
                solver.add_clause(lemma);
                told.push(image);
            }
        } else if is_guide && failures < PATIENCE {
            let found = implied_part(&mut solver, lemma, CONFLICTS_PER_LEMMA, control)?;
            failures = if found.is_some() { 0 } else { failures + 1 };
            match found {
                Some(literals) if literals.is_empty() => break,
                Some(literals) => solver.add_clause(&literals),
                None => continue,
            }
            told.push(None);
        }
    }
    if implied_part(&mut solver, &[], memory / BYTES_PER_CONFLICT, control)?.is_none() {
        return Ok(None);
    }
    let (traced, first_lemma) = (traced_proof(&mut solver)?, derivation.lemma_of(proof.len()));
    let cite = |hint: &Hint| match hint.index().checked_sub(told.len()) {
        Some(step) => Hint::new(ClauseIndex::new(first_lemma.index() + step)),
        None => told[hint.index()].map_or(Hint::UNRESOLVED, Hint::new),
    };
    for (lemma, hints) in traced.lemmas.iter().zip(traced.hints.iter()) {
        proof.push(lemma, &Vec::from_iter(hints.iter().map(cite)), Origin::NONE);
    }
    drop(solver);
    Ok(Some(verify(given.formula(), trimmed(given.formula(), proof), threads)?))
}

/// Some of the lemma's literals, if the solver finds that their clause is implied.
fn implied_part(
    solver: &mut Solver,
    lemma: &[Lit],
    conflict_limit: u64,
    control: &Control,
) -> Result<Option<Vec<Lit>>, Error> {
    let query = Query {
        assumptions: &Vec::from_iter(lemma.iter().map(|&literal| !literal)),
        conflict_limit: Some(conflict_limit),
        should_stop: Some(&|| control.should_stop()),
        ..Query::default()
    };
    match solver.solve(query) {
        Answer::Unsatisfiable => {
            Ok(Some(lemma.iter().copied().filter(|&literal| solver.failed(!literal)).collect()))
        }
        _ if control.should_stop() => Err(Error::Stopped),
        _ => Ok(None),
    }
}
