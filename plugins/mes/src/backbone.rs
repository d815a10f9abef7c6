//! Backbone pruning (Belov et al., "Algorithms for computing minimal equivalent subformulas",
//! section 4).
//!
//! The backbone is the literals that are true in every model. A member that the backbone satisfies
//! is redundant unless the proof of the backbone uses it. All literals are proved in one refutation
//! of their negation, so they share lemmas and one core protects all that they rest on. A literal
//! found to be in the backbone is never added as a unit: the core would then hide its reasons.
//!
//! An unsatisfiable formula is the case in which every literal is in the backbone; pruning then
//! cuts it down to a core.

use resolint_plugin_api::{
    ClauseIndex, Lit,
    sdk::{Answer, Query, Sat},
};

use crate::{
    problem::{Member, Problem},
    search::Search,
    solver,
    witness::Assignment,
};

/// Literals that the formula implies, once [`Backbone::prune`] has returned true.
pub enum Backbone {
    /// The formula is unsatisfiable.
    Everything,
    /// Sorted.
    Literals(Vec<Lit>),
}

impl Backbone {
    /// The literals of undecided members that `model` does not rule out as part of the backbone.
    pub fn candidates(search: &Search<'_>, model: &Assignment<'_>) -> Self {
        if search.unsatisfiable {
            return Self::Everything;
        }
        let problem = search.problem;
        let clauses = search.verdicts.undecided().flat_map(|member| problem.clauses_of(member));
        let mut literals: Vec<_> = clauses.flat_map(|&clause| problem.literals(clause)).copied().collect();
        retain_possible(&mut literals, model);
        literals.sort_unstable();
        literals.dedup();
        Self::Literals(literals)
    }

    /// The clause that says that some literal is false; none is needed to refute the formula itself.
    pub fn negation(&self) -> Option<Vec<Lit>> {
        match self {
            Self::Everything => None,
            Self::Literals(literals) => Some(literals.iter().map(|&literal| !literal).collect()),
        }
    }

    /// Whether each of the member's clauses has a literal of the backbone.
    pub fn covers(&self, problem: &Problem, member: Member) -> bool {
        let Self::Literals(literals) = self else { return true };
        let is_backbone = |literal| literals.binary_search(literal).is_ok();
        problem.clauses_of(member).iter().all(|&clause| problem.literals(clause).iter().any(is_backbone))
    }

    /// Drops the literals that are not implied, and removes the covered members that the rest can
    /// be proved without. False if the literals are not proved within `work`.
    pub fn prune(
        &mut self,
        search: &mut Search<'_>,
        sat: Sat,
        model: &mut Assignment<'_>,
        work: u64,
    ) -> bool {
        let mut proved = false;
        // A proof from the pruned formula often has a smaller core again.
        loop {
            let before = search.verdicts.undecided_count();
            if !self.prune_once(search, sat, model, search.budget.spent().saturating_add(work)) {
                return proved;
            }
            proved = true;
            search.offer_if_due();
            let after = search.verdicts.undecided_count();
            if before - after <= before / 50 + 2 {
                return true;
            }
        }
    }

    fn prune_once(
        &mut self,
        search: &mut Search<'_>,
        sat: Sat,
        model: &mut Assignment<'_>,
        deadline: u64,
    ) -> bool {
        let problem = search.problem;
        if matches!(self, Self::Literals(literals) if literals.is_empty()) {
            return true;
        }
        if search.is_over() {
            return false;
        }
        let mut solver = solver::tuned(sat.tracing_solver(search.parameters.seed));
        let mut clauses: Vec<ClauseIndex> = search.verdicts.kept_clauses(problem).collect();
        // The solver meets the clauses that stay anyway first, and so prefers them as reasons.
        clauses.sort_by_key(|&clause| search.verdicts.is_undecided(problem.owner(clause)));
        clauses.iter().for_each(|&clause| solver.add_clause(problem.literals(clause)));
        search.budget.charge(solver.work());
        loop {
            // Each negation is a part of the one before, so the earlier ones may stay.
            if let Some(negation) = self.negation() {
                solver.add_clause(&negation);
                // A model far from the last one rules out many literals at once.
                negation.iter().for_each(|&literal| solver.set_phase(literal));
            }
            match (search.budget.solve(&mut solver, Query::default(), deadline), &mut *self) {
                (Answer::Unsatisfiable, _) => break,
                (Answer::Satisfiable, Self::Literals(literals)) => {
                    model.move_to(&solver::model(&mut solver, problem));
                    retain_possible(literals, model);
                    search.budget.charge(model.take_work() + literals.len() as u64);
                }
                _ => return false,
            }
        }
        let Some(proof) = solver.proof() else { return true };
        let mut in_core = vec![false; problem.members().len()];
        for &clause in proof.hints.items().iter().filter_map(|hint| clauses.get(hint.index())) {
            in_core[problem.owner(clause).index()] = true;
        }
        for member in problem.members() {
            if search.verdicts.is_undecided(member)
                && !in_core[member.index()]
                && self.covers(problem, member)
            {
                search.verdicts.remove(member);
                model.ignore(member);
            }
        }
        true
    }
}

/// A literal is not in the backbone if it is false in a model, or can be flipped in one.
fn retain_possible(literals: &mut Vec<Lit>, model: &Assignment<'_>) {
    literals.retain(|&literal| model.is_true(literal) && model.breaks(literal.var()) > 0);
}
