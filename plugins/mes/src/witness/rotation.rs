//! Model rotation: more witnesses from one (Belov et al., "Algorithms for computing minimal
//! equivalent subformulas", section 3.2).
//!
//! Flipping a variable of the falsified clause satisfies it. If that falsifies exactly one other
//! member, the result is a witness too, and the walk goes on from there. In a satisfiable formula a
//! flip may falsify nothing; improved rotation then goes on from the clauses with one true literal.
//! Here it also passes through one member that is already known to be needed.

use resolint_plugin_api::Var;

use super::Assignment;
use crate::{problem::Member, verdicts::Verdicts};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rotation {
    None,
    Plain,
    Improved,
}

/// A variable in more clauses than this is not flipped. Many clauses share such a variable, so
/// flipping it for each of them would take quadratic time.
const FLIP_COST_LIMIT: usize = 1000;

/// For the same reason, no detour leads through a longer clause than this.
const DETOUR_LENGTH_LIMIT: usize = 100;

enum Step {
    /// With `may_detour`, the walk goes one flip further even if this one finds nothing new.
    Try {
        variable: Var,
        may_detour: bool,
    },
    Undo(Var),
}

/// Keeps the member that the assignment is a witness for, and those that rotation reaches from it.
/// Returns the ones that were undecided, and leaves the assignment as it was.
pub fn rotate(assignment: &mut Assignment<'_>, rotation: Rotation, verdicts: &mut Verdicts) -> Vec<Member> {
    let problem = assignment.problem;
    let mut needed = Vec::new();
    let mut keep_if_undecided = |member: Member, verdicts: &mut Verdicts| {
        let undecided = verdicts.is_undecided(member);
        if undecided {
            verdicts.keep(member);
            needed.push(member);
        }
        undecided
    };
    let Some(member) = assignment.witnessed() else { return Vec::new() };
    keep_if_undecided(member, verdicts);
    let is_improved = rotation == Rotation::Improved;
    let mut steps = Vec::new();
    if rotation != Rotation::None {
        plan_repairs(assignment, None, is_improved, &mut steps);
    }
    while let Some(step) = steps.pop() {
        let (variable, may_detour) = match step {
            Step::Try { variable, may_detour } => (variable, may_detour),
            Step::Undo(variable) => {
                assignment.flip(variable);
                continue;
            }
        };
        let breaks_undecided = assignment
            .sole_break(variable)
            .is_some_and(|clause| verdicts.is_undecided(problem.owner(clause)));
        let is_promising = match assignment.breaks(variable) {
            0 | 1 => breaks_undecided || may_detour,
            // Several clauses may still be one group.
            _ => problem.grouped,
        };
        if !is_promising || assignment.flip_cost(variable) > FLIP_COST_LIMIT {
            continue;
        }
        assignment.flip(variable);
        steps.push(Step::Undo(variable));
        match assignment.witnessed() {
            Some(member) if keep_if_undecided(member, verdicts) => {
                plan_repairs(assignment, Some(variable), is_improved, &mut steps);
            }
            Some(_)
                if may_detour && problem.literals(assignment.falsified()[0]).len() <= DETOUR_LENGTH_LIMIT =>
            {
                plan_repairs(assignment, Some(variable), false, &mut steps)
            }
            None if may_detour && assignment.falsified().is_empty() => {
                let weakened = assignment.opposed_to(variable).iter().copied();
                let undecided = weakened.filter(|&clause| verdicts.is_undecided(problem.owner(clause)));
                let satisfiers = undecided.filter_map(|clause| assignment.sole_satisfier(clause));
                steps.extend(satisfiers.map(|variable| Step::Try { variable, may_detour: false }));
            }
            _ => {}
        }
    }
    needed
}

/// Plans each flip that satisfies the first falsified clause, except the way back.
fn plan_repairs(
    assignment: &Assignment<'_>,
    last_flip: Option<Var>,
    may_detour: bool,
    steps: &mut Vec<Step>,
) {
    let variables =
        assignment.problem.literals(assignment.falsified()[0]).iter().map(|literal| literal.var());
    let onward = variables.filter(|&variable| Some(variable) != last_flip);
    steps.extend(onward.map(|variable| Step::Try { variable, may_detour }));
}
