//! Conflict analysis, which also collects the premises of the clauses that it resolves.

use resolint_plugin_api::Lit;

use super::{
    arena::Reference,
    premises::Premises,
    propagation::{DECISION, Propagator},
};

/// Minimisation recurses no deeper.
const DEEPEST: u32 = 100;

#[derive(Clone, Copy, Default, PartialEq)]
enum Mark {
    #[default]
    Unseen,
    /// It is in the lemma, or follows from what is.
    Covered,
    Uncovered,
}

#[derive(Clone, Default)]
pub(super) struct Analysis {
    /// The asserted literal comes first, and then one of the highest other level.
    pub lemma: Vec<Lit>,
    premises: Premises,
    /// By variable, with a list of those that are marked.
    marks: Vec<Mark>,
    marked: Vec<usize>,
    /// By level.
    is_in_lemma: Vec<bool>,
}

impl Analysis {
    fn begin(&mut self, state: &Propagator) {
        self.marked.drain(..).for_each(|variable| self.marks[variable] = Mark::Unseen);
        self.marks.resize(self.marks.len().max(state.levels.len()), Mark::Unseen);
        self.is_in_lemma.resize(self.marks.len() + 2, false);
        self.premises = Premises::default();
    }

    /// Marks a variable, and says whether it is new and above level 0.
    #[inline]
    fn meet(&mut self, state: &Propagator, variable: usize) -> bool {
        if self.marks[variable] != Mark::Unseen {
            return false;
        }
        self.marks[variable] = Mark::Covered;
        self.marked.push(variable);
        if state.levels[variable] == 0 {
            self.premises |= state.root_premises[variable];
        }
        state.levels[variable] > 0
    }

    /// All that the values of these literals rest on, beside decisions.
    pub fn premises_of(&mut self, state: &Propagator, mut pending: Vec<Lit>) -> Premises {
        self.begin(state);
        while let Some(literal) = pending.pop() {
            let reason = state.reasons[literal.var().index()];
            if self.meet(state, literal.var().index()) && reason != DECISION {
                self.premises |= state.arena.premises(reason);
                pending.extend(state.arena.literals(reason));
            }
        }
        self.premises
    }

    /// Finds the lemma of the first unique implication point. Gives its premises, its glue and the level to go back to.
    pub fn analyze(&mut self, state: &mut Propagator, conflict: Reference) -> (Premises, u32, u32) {
        self.begin(state);
        self.lemma.clear();
        self.lemma.push(Lit::default());
        let (mut clause, mut open, mut position) = (conflict, 0, state.trail.len());
        loop {
            self.premises |= state.arena.premises(clause);
            for literal in state.arena.literals(clause) {
                if self.meet(state, literal.var().index()) {
                    if state.levels[literal.var().index()] == state.level() {
                        open += 1
                    } else {
                        self.lemma.push(literal)
                    }
                }
            }
            let is_marked = |literal: &Lit| self.marks[literal.var().index()] != Mark::Unseen;
            position =
                state.trail[..position].iter().rposition(is_marked).expect("the conflict is on this level");
            (self.lemma[0], clause) =
                (!state.trail[position], state.reasons[state.trail[position].var().index()]);
            open -= 1;
            if open == 0 {
                break;
            }
        }
        self.marked.iter().for_each(|&variable| state.order.bump(variable));
        state.work += self.marked.len() as u64;

        let (mut lemma, mut glue) = (std::mem::take(&mut self.lemma), 0);
        let level = |literal: &Lit| state.levels[literal.var().index()] as usize;
        let levels = Vec::from_iter(lemma.iter().map(level));
        levels
            .iter()
            .for_each(|&level| glue += u32::from(!std::mem::replace(&mut self.is_in_lemma[level], true)));
        let asserted = lemma[0];
        lemma.retain(|&literal| literal == asserted || !self.is_implied(state, literal.var().index(), 0));
        levels.iter().for_each(|&level| self.is_in_lemma[level] = false);
        let highest = (1..lemma.len()).max_by_key(|&position| level(&lemma[position]));
        highest.inspect(|&position| lemma.swap(1, position));
        let back = lemma.get(1).map_or(0, level) as u32;
        self.lemma = lemma;
        (self.premises, glue, back)
    }

    /// Whether the other literals of its reason are in the lemma, or follow from it likewise.
    fn is_implied(&mut self, state: &Propagator, variable: usize, depth: u32) -> bool {
        let reason = state.reasons[variable];
        if reason == DECISION || depth > DEEPEST {
            return false;
        }
        for other in state
            .arena
            .literals(reason)
            .map(|literal| literal.var().index())
            .filter(|&other| other != variable)
        {
            if self.meet(state, other) {
                let is_covered = self.is_in_lemma[state.levels[other] as usize]
                    && self.is_implied(state, other, depth + 1);
                self.marks[other] = if is_covered { Mark::Covered } else { Mark::Uncovered };
            }
            if self.marks[other] == Mark::Uncovered {
                return false;
            }
        }
        self.premises |= state.arena.premises(reason);
        true
    }
}
