//! Backward subsumption: cites a later lemma in place of an earlier one that it subsumes.
//!
//! The later lemma must not depend on the step that is to cite it. Amjad tested that by a search for
//! each pair, which proved too slow. Here the proof is rebuilt depth first from the empty clause, and
//! a citation simply tries to build the stronger lemma first. If that runs into a step that is still
//! being built, there would be a cycle, and the citation stays. The steps finished on the way are
//! kept, and the unfinished ones remember what blocked them, so little is walked twice.

use resolint_plugin_api::{
    ClauseIndex, Derivation, Proof,
    sdk::{
        Anchor,
        rewriting::{Chain, Clauses, Context, Rewriter, use_counts},
    },
};

use crate::{
    findings::Substitute,
    index::{Index, Target},
};

/// Cites later lemmas in place of those they subsume, wherever that makes no cycle.
pub fn subsume_backward(derivation: Derivation<'_>, context: &mut Context<'_>) -> Proof {
    let substitutes = find_substitutes(derivation, context);
    let mut builder = Builder {
        derivation,
        states: vec![State::Waiting; derivation.proof.len()],
        substitutes,
        reported: vec![false; derivation.proof.len()],
        rewriter: Rewriter::new(derivation, context),
        stack: Vec::new(),
        cited: Vec::new(),
        chain: Chain::default(),
    };
    if context.is_focused() {
        // Building in the old order moves only the steps that have to move.
        let uses = use_counts(derivation);
        for step in 0..derivation.proof.len() {
            if builder.substitutes[step].is_none() || uses[derivation.lemma_of(step).index()] == 0 {
                builder.build(step, context);
            }
        }
    } else if let Some(last) = derivation.proof.len().checked_sub(1) {
        builder.build(last, context);
    }
    builder.rewriter.finish()
}

/// For each step, the shortest later lemma that subsumes its own.
fn find_substitutes(derivation: Derivation<'_>, context: &mut Context<'_>) -> Vec<Option<u32>> {
    let (uses, variables) = (use_counts(derivation), derivation.highest_variable());
    let clauses = Clauses::of(derivation);
    let (mut index, mut target) = (Index::new(derivation, variables, false), Target::new(variables));
    let mut substitutes = vec![None; derivation.proof.len()];
    for step in (0..derivation.proof.len()).rev() {
        let lemma = derivation.lemma_of(step);
        if uses[lemma.index()] > 0 && context.spend(4 + index.take_work()) {
            target.clear();
            target.extend(&clauses[lemma]);
            // Of equal lemmas it is better to keep the first, which is forward subsumption.
            match index.subsuming_lemma(&clauses, &clauses[lemma], &target) {
                Some(later) if clauses[later].len() < clauses[lemma].len() => {
                    if context.may_fix(Anchor::Clause(lemma)) {
                        substitutes[step] = derivation.step_of(later).map(|later| later as u32);
                    }
                }
                _ => index.add(&clauses, lemma),
            }
        }
    }
    substitutes
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Waiting,
    /// It depends on this step, so it cannot be built while that one is being built.
    BlockedBy(u32),
    Building,
    Built,
}

struct Frame {
    step: usize,
    /// Where the clauses that it cites start in `Builder::cited`.
    start: usize,
    /// Whether the step is being built as a substitute, and so may be given up.
    is_trial: bool,
}

struct Builder<'a> {
    derivation: Derivation<'a>,
    substitutes: Vec<Option<u32>>,
    reported: Vec<bool>,
    states: Vec<State>,
    rewriter: Rewriter<'a>,
    stack: Vec<Frame>,
    /// For each step on the stack, the clauses chosen for its hints so far.
    cited: Vec<ClauseIndex>,
    chain: Chain,
}

impl Builder<'_> {
    fn build(&mut self, root: usize, context: &mut Context<'_>) {
        if self.states[root] != State::Built {
            self.open(root, false);
        }
        while let Some(&Frame { step, start, .. }) = self.stack.last() {
            let Some(hint) = self.derivation.proof.hints.row(step).get(self.cited.len() - start) else {
                self.close();
                continue;
            };
            let in_budget = context.spend(3);
            let Some(cited) = self.derivation.step_of(hint.clause()) else {
                self.cited.push(hint.clause());
                continue;
            };
            let substitute = self.substitutes[cited].map(|later| later as usize);
            let substitute = substitute.filter(|&later| in_budget && self.blocker(later).is_none());
            let chosen = substitute.unwrap_or(cited);
            if self.states[chosen] == State::Built {
                self.cited.push(self.derivation.lemma_of(chosen));
                if let Some(later) = substitute
                    && !std::mem::replace(&mut self.reported[cited], true)
                {
                    Substitute::Later.report(
                        self.derivation,
                        cited,
                        self.derivation.lemma_of(later),
                        context,
                    );
                }
            } else if let Some(blocker) = self.blocker(chosen) {
                self.give_up_trial(blocker);
            } else {
                self.open(chosen, substitute.is_some());
            }
        }
    }

    /// The step being built that `step` is known to depend on, or to be.
    fn blocker(&self, step: usize) -> Option<usize> {
        match self.states[step] {
            State::Building => Some(step),
            State::BlockedBy(blocker) => {
                Some(blocker as usize).filter(|&blocker| self.states[blocker] == State::Building)
            }
            State::Waiting | State::Built => None,
        }
    }

    fn open(&mut self, step: usize, is_trial: bool) {
        self.states[step] = State::Building;
        self.stack.push(Frame { step, start: self.cited.len(), is_trial });
    }

    /// The old citations have no cycle, so one that closes a cycle lies within a trial.
    fn give_up_trial(&mut self, blocker: usize) {
        while let Some(frame) = self.stack.pop() {
            self.states[frame.step] = State::BlockedBy(blocker as u32);
            self.cited.truncate(frame.start);
            if frame.is_trial {
                break;
            }
        }
    }

    fn close(&mut self) {
        let Some(Frame { step, start, .. }) = self.stack.pop() else { return };
        self.states[step] = State::Built;
        let hints = self.derivation.proof.hints.row(step).iter().map(|hint| hint.clause());
        if hints.eq(self.cited[start..].iter().copied()) {
            self.rewriter.keep(step);
        } else {
            let images: Vec<_> =
                self.cited[start..].iter().filter_map(|&clause| self.rewriter.image(clause)).collect();
            if self.rewriter.replay_with(self.derivation.proof.lemmas.row(step), images, &mut self.chain) {
                self.rewriter.commit(step, &self.chain);
            }
        }
        self.cited.truncate(start);
    }
}
