//! Finds the deletions that a proof without hints cannot do without.
//!
//! A clause that no later step cites is a candidate for as long as it stays. A witness touches most clauses, so to delete
//! all those takes more bytes than the lemmas do. But their cases nearly always hold, and then they can stay.

use std::ops::ControlFlow;

use resolint_formats::{Role, UnelaboratedProof};
use resolint_kernel::VerifiedProof;
use resolint_plugin_api::ClauseIndex;
use rustc_hash::FxHashSet;

use super::{
    check::{Check, Part},
    events::Events,
    justify::Justifier,
};
use crate::{
    ClauseTable, Options,
    clauses::{Clauses, LiteralSet},
    pace::Pace,
};

/// Each clause that must go, with the step before which it must, in order. With just these deletions every lemma holds.
/// `None` if that takes more than `work`, in units of about a nanosecond, or a deletion that checkers would not carry out.
pub fn obstacles(proof: &VerifiedProof, work: u64) -> Option<Vec<(u32, ClauseIndex)>> {
    let (derivation, last_uses) = (proof.derivation(), proof.derivation().last_uses());
    let clauses = Clauses { inputs: derivation.formula.clauses, rows: derivation.proof.lemmas };
    let roles = vec![Role::Lemma; derivation.proof.len()];
    let mut rows =
        UnelaboratedProof { roles, witnesses: proof.witnesses().clone(), ..UnelaboratedProof::default() };
    ClauseTable::default().match_rest(clauses, &rows.roles, &mut rows.first_equals);
    let copies = rows.first_equals.iter().enumerate().filter(|(clause, first)| first.index() != *clause);
    let has_copies: FxHashSet<_> = copies.map(|(_, &first)| first).collect();

    let (no_events, go_on) = (Events::default(), &mut |_| ControlFlow::Continue(()));
    let (options, pace) = (Options { all_steps: true, ..Options::default() }, &mut Pace::new(go_on));
    let mut check = Check::new(clauses, &rows, Part::Segment, options, &no_events, pace);
    let (mut justifier, mut lemma) = (Justifier::new(check.variables), LiteralSet::new(check.variables));
    let (mut by_cases, mut found) = (proof.rat_steps().peekable(), Vec::new());
    let mut is_complete = true;
    let outcome = check.run_forward_with(1.0, |check, _, row| {
        if by_cases.next_if_eq(&row).is_some() {
            lemma.load(clauses.rows.row(row));
            // Deleting one may open the case of another.
            while is_complete
                && let Some((_, open)) = justifier.open_cases(check, Some(row), &lemma, usize::MAX)?
            {
                let can_go = |clause: ClauseIndex| {
                    clause < clauses.of_row(row)
                        && last_uses[clause.index()] < Some(row as u32)
                        && !has_copies.contains(&clause)
                        && check.engine.implied_by(clause).is_none()
                };
                is_complete = open.iter().all(|&(clause, _)| can_go(clause))
                    && !check.engine.holds_at_root(!lemma.members()[0])
                    && check.engine.work() <= work;
                if open.is_empty() {
                    break;
                }
                for (clause, _) in open.into_iter().filter(|_| is_complete) {
                    check.engine.delete(clause);
                    found.push((row as u32, clause));
                }
            }
        }
        justifier.note_live(check, clauses.of_row(row));
        Ok(if is_complete && by_cases.peek().is_some() {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        })
    });
    (outcome.is_ok() && is_complete).then_some(found)
}
