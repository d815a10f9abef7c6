//! A CDCL solver whose clauses can be switched off without selector literals.
//!
//! With selectors, a lemma has a literal for each switchable clause that it rests on, often hundreds, and every call
//! first decides them all. Here each clause carries the set of its *premises* as bits. A lemma gets the union of those
//! of its antecedents, and a clause does not propagate while one of its premises is off. On SATLIB's circuits and
//! quasigroups a search then takes half the time that it takes with CaDiCaL and selectors.
//!
//! Otherwise it is as in Eén and Sörensson, "An Extensible SAT-solver", with the glue of Audemard and Simon,
//! "Predicting Learnt Clauses Quality in Modern SAT Solvers".

mod analysis;
mod arena;
mod order;
mod premises;
mod propagation;

use resolint_plugin_api::{Lit, Var};

pub use self::premises::Premises;
use self::{
    analysis::Analysis,
    arena::{Arena, Reference},
    propagation::Propagator,
};

const LEAST_RESTART_INTERVAL: u64 = 5;
const FIRST_LEMMA_LIMIT: usize = 2000;
/// About as long as this many visits of clauses.
const WORK_PER_CONFLICT: u64 = 60;

pub enum Outcome {
    Model,
    /// With the premises that the refutation rests on.
    Refuted(Premises),
    Open,
}

#[derive(Clone)]
pub struct Cdcl {
    state: Propagator,
    analysis: Analysis,
    lemmas: usize,
    lemma_limit: usize,
    /// Moving averages of the glue, over few and over many conflicts.
    glues: [f64; 2],
}

impl Cdcl {
    /// Its first decisions follow `phases`, which is indexed by variable.
    pub fn new(phases: Vec<bool>) -> Self {
        let (state, analysis) = (Propagator::new(phases), Analysis::default());
        Self { state, analysis, lemmas: 0, lemma_limit: FIRST_LEMMA_LIMIT, glues: [0.0; 2] }
    }

    /// Keeps only this many variables, and the lemmas over them that rest on none of `lost`. They have no premises then.
    pub fn clear(&mut self, variables: u32, lost: Premises) {
        let (old, mut arena) = (&self.state.arena, Arena::default());
        let stays = |&clause: &Reference| {
            old.glue(clause) > 0
                && !old.premises(clause).meets(&lost)
                && old.literals(clause).all(|literal| literal.var().number() <= variables)
        };
        let copy =
            |clause| arena.push(old.codes(clause).iter().copied(), Premises::default(), old.glue(clause));
        self.lemmas = old.references().filter(stays).map(copy).count();
        self.lemma_limit = FIRST_LEMMA_LIMIT.max(self.lemmas);
        self.state.load(arena, variables as usize + 1);
        self.state.order.reset(variables as usize + 1);
    }

    pub fn new_variable(&mut self) -> Var {
        self.state.add_variable()
    }

    /// The literals must be distinct.
    pub fn add_clause(&mut self, literals: &[Lit], premises: Premises) {
        self.state.leave_root();
        self.state.add(literals, premises, 0);
    }

    pub fn work(&self) -> u64 {
        self.state.work
    }

    /// Straight after [`Outcome::Model`]: the value of each variable.
    pub fn model(&self) -> &[bool] {
        &self.state.phases
    }

    pub fn set_phases(&mut self, values: &[bool]) {
        self.state.phases[..values.len()].copy_from_slice(values);
    }

    /// Whether the clauses with none of the premises in `off` can hold together with the assumptions.
    pub fn solve(&mut self, assumptions: &[Lit], off: Premises, conflict_limit: u64) -> Outcome {
        self.state.switch_off(off);
        let outcome = self.search(assumptions, conflict_limit);
        self.state.backtrack(0);
        if matches!(outcome, Outcome::Refuted(_)) && self.state.has_root_conflict {
            self.state.leave_root();
        }
        outcome
    }

    /// All assumptions are on level 1.
    fn search(&mut self, assumptions: &[Lit], conflict_limit: u64) -> Outcome {
        let (mut conflicts, mut restarted_at) = (0, 0);
        loop {
            if let Some(conflict) = self.state.propagate() {
                if self.state.level() <= 1 {
                    self.state.has_root_conflict = self.state.level() == 0;
                    let literals = Vec::from_iter(self.state.arena.literals(conflict));
                    let mut premises = self.analysis.premises_of(&self.state, literals);
                    premises |= self.state.arena.premises(conflict);
                    return Outcome::Refuted(premises);
                }
                conflicts += 1;
                self.learn(conflict);
            } else if self.state.level() == 0 {
                self.state.open_level();
                if let Some(&refuted) = assumptions.iter().find(|&&literal| !self.state.assume(literal)) {
                    return Outcome::Refuted(self.analysis.premises_of(&self.state, vec![refuted]));
                }
            } else if conflicts >= conflict_limit {
                return Outcome::Open;
            } else if self.lemmas > self.lemma_limit {
                self.reduce();
            } else if conflicts >= restarted_at + LEAST_RESTART_INTERVAL
                && self.glues[0] > 1.1 * self.glues[1]
            {
                restarted_at = conflicts;
                self.state.backtrack(1);
            } else if !self.state.decide() {
                return Outcome::Model;
            }
        }
    }

    fn learn(&mut self, conflict: Reference) {
        let (premises, glue, level) = self.analysis.analyze(&mut self.state, conflict);
        self.state.backtrack(level);
        let lemma = self.state.add(&self.analysis.lemma, premises, glue);
        self.state.imply(self.analysis.lemma[0], lemma);
        self.state.order.decay();
        self.state.work += WORK_PER_CONFLICT;
        self.lemmas += 1;
        for (average, weight) in self.glues.iter_mut().zip([0.03, 0.001]) {
            *average += weight * (f64::from(glue) - *average);
        }
    }

    /// Drops the lemmas that are switched off, and of the others the half with most glue, the older first.
    fn reduce(&mut self) {
        let (old, mut arena) = (&self.state.arena, Arena::default());
        let (mut clauses, mut lemmas): (Vec<_>, Vec<_>) =
            old.references().partition(|&clause| old.glue(clause) == 0);
        lemmas.retain(|&lemma| !old.premises(lemma).meets(&self.state.off));
        lemmas.sort_unstable_by_key(|&lemma| (old.glue(lemma), std::cmp::Reverse(lemma)));
        lemmas.truncate(self.lemma_limit / 2);
        lemmas.sort_unstable();
        (self.lemmas, self.lemma_limit) = (lemmas.len(), self.lemma_limit + 300);
        clauses.extend(lemmas);
        for clause in clauses {
            arena.push(old.codes(clause).iter().copied(), old.premises(clause), old.glue(clause));
        }
        self.state.load(arena, self.state.phases.len());
    }
}
