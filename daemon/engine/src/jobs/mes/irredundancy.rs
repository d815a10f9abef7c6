//! Finds a witness for each member that a pass calls needed, with a fresh solver for each chunk.

use resolint_plugin_api::{
    ClauseIndex, FormulaView, Lit, Var,
    sdk::{Answer, Membership, Query, Solver, Subset},
};

use crate::{
    report::error::Error,
    settings::control::{Control, Event},
    verify::{
        evaluation::Witnesses,
        members::{all_clauses, member_of},
        solver::{first_fault, for_many_calls},
        walk::walk_to_witness,
    },
};

/// Each call assumes a selector for every member of the chunk that has no witness yet.
const MEMBERS_PER_CHUNK: usize = 200;

const FIRST_CONFLICTS: u64 = 50;
/// Gives local search about a quarter of the time.
const VISITS_PER_CONFLICT: u64 = 400;
/// A walk cannot be interrupted.
const LONGEST_WALK: u64 = 20_000_000;

/// A clause of the first member that is called needed, though the other kept clauses imply it.
pub(super) fn first_redundant(
    formula: FormulaView<'_>,
    subset: &Subset,
    threads: usize,
    control: &Control,
) -> Result<Option<ClauseIndex>, Error> {
    control.notify(Event::Stage("checking irredundancy"));
    let verdict = |clause| subset.members[member_of(formula, clause)];
    let kept = all_clauses(formula).filter(|&clause| verdict(clause) != Membership::Redundant);
    let witnesses = Witnesses::new(formula, kept.collect());
    let is_claimed = |&clause: &ClauseIndex| {
        verdict(clause) == Membership::Needed && formula.groups.get(clause.index()) != Some(&0)
    };
    let mut claimed: Vec<_> = all_clauses(formula).filter(is_claimed).collect();
    claimed.sort_by_key(|&clause| member_of(formula, clause));
    let members: Vec<_> =
        claimed.chunk_by(|&left, &right| member_of(formula, left) == member_of(formula, right)).collect();
    let chunks: Vec<_> = members.chunks(MEMBERS_PER_CHUNK).collect();
    first_fault(&chunks, threads, control, |chunk| examine(chunk, &witnesses, control))
}

/// Each entry of `chunk` is the clauses of one member.
fn examine(
    chunk: &[&[ClauseIndex]],
    witnesses: &Witnesses<'_>,
    control: &Control,
) -> Result<Option<ClauseIndex>, Error> {
    let formula = witnesses.formula;
    let has_witness = |clauses: &[ClauseIndex]| witnesses.has(member_of(formula, clauses[0]));
    let open: Vec<_> = chunk.iter().copied().filter(|clauses| !has_witness(clauses)).collect();
    if open.is_empty() {
        return Ok(None);
    }
    let mut evaluation = witnesses.evaluation();
    let mut values = evaluation.values().to_vec();
    let numbers = (values.len() as u32..).take(open.len());
    let selectors: Vec<_> = numbers.map(|number| Var::new(number).positive()).collect();
    let mut random = fastrand::Rng::with_seed(0);
    // Loaded only once a walk has failed, since it takes ten times the memory of the formula.
    let mut solver = None;
    for (position, &clauses) in open.iter().enumerate() {
        // The last first, so that the solver can keep its assumptions from one call to the next.
        let later = selectors[position + 1..].iter().rev().copied();
        for clause in clauses.iter().take_while(|_| !has_witness(clauses)) {
            let negation = formula.clauses[clause.index()].iter().map(|&literal| !literal);
            let assumptions: Vec<_> = later.clone().chain(negation).collect();
            let should_stop = || control.should_stop();
            let query =
                Query { assumptions: &assumptions, should_stop: Some(&should_stop), ..Query::default() };
            // Either method may be by far the faster, so they take ever longer turns.
            for conflicts in
                std::iter::successors(Some(FIRST_CONFLICTS), |conflicts| Some(conflicts.saturating_mul(2)))
            {
                if should_stop() {
                    return Err(Error::Stopped);
                }
                walk_to_witness(
                    &mut evaluation,
                    *clause,
                    LONGEST_WALK.min(conflicts * VISITS_PER_CONFLICT),
                    &mut random,
                );
                if has_witness(clauses) {
                    break;
                }
                let solver = solver.get_or_insert_with(|| {
                    let mut solver = load(witnesses, &open, &selectors);
                    selectors[..position].iter().for_each(|&selector| solver.add_clause(&[selector]));
                    solver
                });
                let answer = solver.solve(Query { conflict_limit: Some(conflicts), ..query });
                if answer == Answer::Satisfiable && solver.model(&mut values) {
                    evaluation.move_to(&values);
                    evaluation.rotate();
                }
                if answer != Answer::Unknown {
                    break;
                }
            }
        }
        if !has_witness(clauses) {
            return Ok(Some(clauses[0]));
        }
        if let Some(solver) = &mut solver {
            solver.add_clause(&[selectors[position]]);
        }
    }
    Ok(None)
}

/// A solver over the kept clauses, in which each open member holds only while its selector does.
fn load(witnesses: &Witnesses<'_>, open: &[&[ClauseIndex]], selectors: &[Lit]) -> Solver {
    let formula = witnesses.formula;
    let mut solver = for_many_calls(resolint_host::sat().solver(0));
    solver.set_option("ilb", 2);
    for &clause in &witnesses.kept {
        let literals = &formula.clauses[clause.index()];
        match open.binary_search_by_key(&member_of(formula, clause), |clauses| member_of(formula, clauses[0]))
        {
            Ok(position) => solver.add_clause(&[literals, &[!selectors[position]]].concat()),
            Err(_) => solver.add_clause(literals),
        }
    }
    selectors.iter().for_each(|&selector| solver.set_frozen(selector, true));
    solver
}
