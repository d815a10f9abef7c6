//! Derives the lemmas of one segment again, from the first to the last.
//!
//! The literals of a lemma are assumed false one at a time, each followed by full propagation, as in vivification.
//! Where that reaches no conflict, the lemma's old hints show the way. A hint that cites a nested lemma with the open
//! literal `x` opens a step of its own, which assumes `x` false as well and follows that lemma's hints. Each new lemma has
//! only the assumptions that its conflict needs.

use std::{collections::HashMap, ops::Range};

use resolint_plugin_api::{
    ClauseIndex, Derivation, Lit, Origin, Proof,
    sdk::rewriting::{Clauses, Context, Status},
};

use crate::{
    analysis::Analysis,
    propagator::{ASSUMED, Propagator},
    roles::{GRACE, Policy, Role, Roles},
};

/// Longer clauses seldom propagate, and would be read again and again.
const LONGEST_ATTACHED: usize = 1000;
/// Each nested step repeats hints of those above it, which could make a proof grow with its square. So nesting pauses
/// while the new steps have this many times the hints of the old ones, and some to spare.
const HINT_GROWTH: u64 = 4;
const SPARE_HINTS: u64 = 1 << 16;
/// Passing this many literals of the trail takes as long as a hint.
const LITERALS_PER_HINT: usize = 64;

/// What all segments know of the proof.
pub struct Old<'a> {
    pub derivation: Derivation<'a>,
    pub clauses: Clauses,
    pub roles: Roles,
    pub policy: Policy,
    pub variables: u32,
}

/// The new steps of a segment. Their indices follow all old clauses, and they may cite those before the segment.
pub struct Derived {
    pub proof: Proof,
    /// For each old step that was stated, the clause that takes its place.
    pub images: Vec<ClauseIndex>,
}

/// A step whose hints are being followed.
struct Goal {
    step: usize,
    next_hint: usize,
    /// The literal that it is to show, and the height of the trail before that was assumed false.
    shown: Option<(Lit, usize)>,
}

pub struct Prover<'a> {
    old: &'a Old<'a>,
    first_step: usize,
    derived: Derived,
    /// The nested lemmas that had to be stated after all.
    copies: HashMap<ClauseIndex, ClauseIndex>,
    /// How many more hints the new steps may have by now.
    hint_allowance: u64,
    propagator: Propagator,
    /// For each clause, the step up to which it stays attached; 0 if it is not attached.
    attached_until: Vec<u32>,
    is_refuted: bool,
    is_searching: bool,
    /// For each literal, about how often recent lemmas had it.
    scores: Vec<f32>,
    bump: f32,
    analysis: Analysis,
    goals: Vec<Goal>,
    work: usize,
}

impl<'a> Prover<'a> {
    pub fn derive(old: &'a Old<'a>, steps: Range<usize>, context: &mut Context<'_>) -> Derived {
        let mut prover = Self {
            old,
            first_step: steps.start,
            derived: Derived { proof: Proof::default(), images: Vec::new() },
            copies: HashMap::new(),
            hint_allowance: SPARE_HINTS,
            propagator: Propagator::new(old.variables),
            attached_until: vec![0; old.clauses.count()],
            is_refuted: false,
            is_searching: old.policy.propagates && context.work_left() > 0,
            scores: vec![0.0; Lit::table_len(old.variables)],
            bump: 1.0,
            analysis: Analysis::new(old.variables),
            goals: Vec::new(),
            work: 0,
        };
        prover.add_earlier_clauses();
        let mut footprint = prover.propagator.footprint();
        for step in steps {
            if prover.is_refuted {
                break;
            }
            let lemma = old.derivation.lemma_of(step);
            prover.hint_allowance += HINT_GROWTH * old.derivation.proof.hints.row(step).len() as u64;
            let image = if old.roles.is_stated(lemma) { prover.state(step) } else { lemma };
            prover.derived.images.push(image);
            if prover.propagator.footprint() > footprint + footprint / 8 + 1000 {
                prover.detach_expired(step);
                footprint = prover.propagator.footprint();
            }
            prover.is_searching &=
                context.spend(prover.propagator.take_work() + std::mem::take(&mut prover.work));
        }
        prover.derived
    }

    fn add_earlier_clauses(&mut self) {
        let old = self.old;
        for clause in (0..old.derivation.lemma_of(self.first_step).index()).map(ClauseIndex::new) {
            let until = match old.derivation.step_of(clause) {
                Some(_) => old.roles.lifetime(clause),
                None => u32::MAX,
            };
            let is_live = until as usize >= self.first_step && old.roles.of(clause) == Role::Propagating;
            if !self.is_refuted && (is_live || old.roles.is_stated(clause) && old.clauses[clause].len() == 1)
            {
                self.add(clause, until);
            }
        }
    }

    fn detach_expired(&mut self, step: usize) {
        let attached_until = &mut self.attached_until;
        self.propagator.retain(|clause| {
            let until = &mut attached_until[clause.index()];
            *until = if *until as usize >= step { *until } else { 0 };
            *until > 0
        });
    }

    #[inline]
    fn literals(&self, clause: ClauseIndex) -> &[Lit] {
        literals(self.old, &self.derived.proof, clause)
    }

    /// The clause to cite for an old one.
    #[inline]
    fn stated(&mut self, clause: ClauseIndex) -> ClauseIndex {
        if self.old.roles.of(clause) == Role::Nested {
            return self.copy(clause);
        }
        let first = self.old.derivation.lemma_of(self.first_step).index();
        clause.index().checked_sub(first).map_or(clause, |own| self.derived.images[own])
    }

    /// States a nested lemma as it was. This recurses only as deep as lemmas are nested.
    #[cold]
    fn copy(&mut self, lemma: ClauseIndex) -> ClauseIndex {
        if let Some(&copy) = self.copies.get(&lemma) {
            return copy;
        }
        let (old, step) = (self.old, lemma.index() - self.old.derivation.input_count());
        let cited = old.derivation.proof.hints.row(step).iter().map(|hint| hint.clause());
        let used = cited.filter(|&clause| old.roles.of(clause) != Role::Unused);
        self.analysis.hints = used.map(|clause| self.stated(clause).into()).collect();
        old.clauses[lemma].clone_into(&mut self.analysis.lemma);
        let copy = self.push(old.derivation.proof.origins[step]);
        self.copies.insert(lemma, copy);
        copy
    }

    #[inline]
    fn status(&self, clause: ClauseIndex) -> Status {
        self.propagator.status(self.literals(clause))
    }

    /// Lets a clause propagate. Each literal that then holds without assumptions gets a unit lemma.
    fn add(&mut self, clause: ClauseIndex, until: u32) {
        let conflict = match self.status(clause) {
            Status::Conflict => Some(clause),
            Status::Unit(unit) => self.imply(unit, clause),
            Status::Satisfied(_) | Status::Open => {
                let literals = literals(self.old, &self.derived.proof, clause);
                if self.is_searching && literals.len() <= LONGEST_ATTACHED {
                    self.attached_until[clause.index()] = until.max(1);
                    self.propagator.attach(clause, literals);
                    self.work += 2;
                }
                None
            }
        };
        while let Some(&unit) = self.propagator.trail().get(self.analysis.fixed) {
            let reason = self.propagator.reason(unit);
            if self.literals(reason).len() > 1 {
                self.analyze_below(self.analysis.fixed, reason, Some(unit));
                let lemma = self.push(Origin::NONE);
                self.propagator.set_reason(unit, lemma);
            }
            self.analysis.fix(unit);
        }
        if let Some(conflict) = conflict {
            self.analyze(conflict, None);
            self.push(Origin::NONE);
        }
    }

    #[inline]
    fn imply(&mut self, literal: Lit, reason: ClauseIndex) -> Option<ClauseIndex> {
        self.propagator.assign(literal, reason);
        if self.is_searching { self.propagator.propagate() } else { None }
    }

    /// Derives a stated lemma, or a subset of it, and gives that.
    fn state(&mut self, step: usize) -> ClauseIndex {
        let (old, first_new) = (self.old, self.derived.proof.len());
        let lemma = old.derivation.lemma_of(step);
        let mut literals = old.clauses[lemma].to_vec();
        if let Some(&unit) = literals.iter().find(|&&literal| self.propagator.is_true(literal)) {
            return self.propagator.reason(unit);
        }
        // The literals that come last are the likeliest to go, and the rare ones take the most bytes.
        if self.is_searching {
            literals.sort_unstable_by_key(|&literal| (!self.scores[literal.index()].to_bits(), literal));
        }
        if !self.assume(&literals) {
            self.follow_hints(step);
        }
        self.propagator.backtrack(self.analysis.fixed);
        self.reward_lemma();
        let image = match self.analysis.hints[..] {
            [only] if !self.analysis.lemma.is_empty() => only.clause(),
            _ => self.push(old.derivation.proof.origins[step]),
        };
        let until = old.roles.lifetime(lemma);
        if self.is_searching {
            self.keep_cited(first_new..self.derived.proof.len(), step);
        }
        let is_short = self.literals(image).len() <= 2;
        if self.attached_until[image.index()] > 0 {
            self.attached_until[image.index()] = until.max(self.attached_until[image.index()]);
        } else if !self.is_refuted && (is_short || old.roles.of(lemma) == Role::Propagating) {
            self.add(image, until);
        }
        image
    }

    /// Assumes the literals false. If that is contradictory already, analyses why and returns true.
    fn assume(&mut self, literals: &[Lit]) -> bool {
        for &literal in literals {
            if self.propagator.is_true(literal) {
                self.analyze(self.propagator.reason(literal), Some(literal));
                return true;
            }
            if !self.propagator.is_false(literal)
                && let Some(conflict) = self.imply(!literal, ASSUMED)
            {
                self.analyze(conflict, None);
                return true;
            }
        }
        false
    }

    /// Ends with the analysis of a conflict that rests on the assumptions made so far.
    fn follow_hints(&mut self, step: usize) {
        self.goals.push(Goal { step, next_hint: 0, shown: None });
        loop {
            let mut conflict = self.follow_next_hint();
            while let Some(clause) = conflict {
                self.analyze(clause, None);
                // The goals whose assumptions the conflict does not need are reached with it.
                let latest = self.analysis.lemma.first().copied();
                let is_needed = |goal: &Goal| goal.shown.filter(|&(literal, _)| Some(literal) == latest);
                let Some((literal, height)) =
                    std::iter::from_fn(|| self.goals.pop()).find_map(|goal| is_needed(&goal))
                else {
                    return;
                };
                let lemma = self.push(Origin::NONE);
                self.propagator.backtrack(height);
                conflict = self.imply(literal, lemma);
            }
        }
    }

    /// Gives the conflict, if there is one then.
    #[inline]
    fn follow_next_hint(&mut self) -> Option<ClauseIndex> {
        let (old, goal) = (self.old, self.goals.last_mut().expect("a goal is open"));
        let cited = old.derivation.proof.hints.row(goal.step)[goal.next_hint].clause();
        goal.next_hint += 1;
        self.work += 1;
        let (clause, nested) = match old.roles.of(cited) {
            Role::Unused => return None,
            Role::Nested if self.hint_allowance > 0 => (cited, old.derivation.step_of(cited)),
            _ => (self.stated(cited), None),
        };
        match (self.status(clause), nested) {
            (Status::Satisfied(_) | Status::Open, _) => None,
            (Status::Conflict, None) => Some(clause),
            (Status::Unit(unit), None) => self.imply(unit, clause),
            (Status::Conflict, Some(step)) => {
                self.goals.push(Goal { step, next_hint: 0, shown: None });
                None
            }
            (Status::Unit(unit), Some(step)) => {
                self.goals.push(Goal {
                    step,
                    next_hint: 0,
                    shown: Some((unit, self.propagator.trail().len())),
                });
                self.imply(!unit, ASSUMED)
            }
        }
    }

    fn analyze(&mut self, conflict: ClauseIndex, implied: Option<Lit>) {
        self.analyze_below(self.propagator.trail().len(), conflict, implied);
    }

    fn analyze_below(&mut self, height: usize, conflict: ClauseIndex, implied: Option<Lit>) {
        let (old, new) = (self.old, &self.derived.proof);
        self.analysis.run((conflict, implied), &self.propagator, height, |clause| literals(old, new, clause));
        let passed = (height - self.analysis.fixed) / LITERALS_PER_HINT;
        self.hint_allowance = self.hint_allowance.saturating_sub((self.analysis.hints.len() + passed) as u64);
        self.work += 2 * self.analysis.hints.len() + passed;
    }

    fn push(&mut self, origin: Origin) -> ClauseIndex {
        self.derived.proof.push(&self.analysis.lemma, &self.analysis.hints, origin);
        self.attached_until.push(0);
        self.is_refuted |= self.analysis.lemma.is_empty();
        ClauseIndex::new(self.attached_until.len() - 1)
    }

    fn reward_lemma(&mut self) {
        const GROWTH: f32 = 1.01;
        const RESCALE_AT: f32 = 1e30;
        self.analysis.lemma.iter().for_each(|literal| self.scores[literal.index()] += self.bump);
        self.bump *= GROWTH;
        if self.bump > RESCALE_AT {
            self.scores.iter_mut().for_each(|score| *score /= RESCALE_AT);
            self.bump /= RESCALE_AT;
        }
    }

    /// The stated lemmas that these new steps cite are needed now, so they may as well propagate.
    fn keep_cited(&mut self, steps: Range<usize>, time: usize) {
        let (starts, first_new) =
            (self.derived.proof.hints.view().starts(), self.old.clauses.count() + steps.start);
        let until = (time as u32).saturating_add(GRACE);
        let positions = starts[steps.start]..starts[steps.end];
        for position in positions {
            let clause = self.derived.proof.hints.view().items()[position as usize].clause();
            let known = &mut self.attached_until[clause.index()];
            if *known > 0 {
                *known = until.max(*known);
            } else if clause.index() < first_new && !self.is_refuted {
                self.add(clause, until);
            }
        }
    }
}

#[inline(always)]
fn literals<'a>(old: &'a Old<'_>, new: &'a Proof, clause: ClauseIndex) -> &'a [Lit] {
    // Hints mix old and new clauses at random, so a branch would often be mispredicted.
    let (old, is_new) = (old.clauses.rows(), clause.index() >= old.clauses.count());
    let rows = std::hint::select_unpredictable(is_new, &new.lemmas, old);
    &rows[clause.index() - old.len() * usize::from(is_new)]
}
