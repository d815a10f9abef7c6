//! A verified proof that lies in a scratch file.
//!
//! It is made in two passes over any spilled steps. Going backwards finds the last use of each clause, and so which
//! steps are needed. Going forwards, the kernel checks those, and they are copied in the form that every checker accepts.

use std::sync::Arc;

use resolint_formats::{Census, SpilledProof, Steps};
use resolint_kernel::{Image, LiveChecker, Rule, Substitution, VerifiedProof};
use resolint_plugin_api::{
    ClauseIndex, Figures, Formula as Cnf, Hint, Lit, Mapping, Origin, Proof, Rows, split_rat_hints,
};
use rustc_hash::FxHashMap;

use crate::{
    report::error::Error,
    settings::control::Control,
    verify::{own_proofs::verify_with, repeats::Repeats},
};

/// Each step is needed, has no hints after its conflict and no repeated literal, and lists exactly its RAT candidates.
#[derive(Debug)]
pub(crate) struct VerifiedSpill {
    formula: Arc<Cnf>,
    steps: SpilledProof,
    figures: Figures,
    rat_steps: Vec<usize>,
    census: Census,
}

impl VerifiedSpill {
    /// `None` unless the needed steps hold, and the last derives the empty clause.
    pub fn check(formula: &Arc<Cnf>, given: &SpilledProof, control: &Control) -> Result<Option<Self>, Error> {
        let steps = Steps::spilled(formula.view(), given);
        let mut repeats = Repeats::new(formula.view().highest_variable().max(given.highest_variable()));
        let Some(uses) = Uses::of(steps, &mut repeats, control)? else { return Ok(None) };
        let mut copy = CheckedCopy::new(formula, uses, repeats)?;
        for block in steps.blocks() {
            let block = block?;
            if control.advance(block.steps().start as u64, steps.len() as u64).is_break() {
                return Err(Error::Stopped);
            }
            for step in block.steps() {
                if !copy.take(step, block.lemma(step), block.witness(step), block.hints(step))? {
                    return Ok(None);
                }
            }
        }
        Ok(copy.checker.is_verified().then_some(copy.result))
    }

    /// As [`Self::check`], for steps that resolint has made or the kernel has accepted before.
    pub fn of_own(formula: &Arc<Cnf>, given: &SpilledProof, control: &Control) -> Result<Self, Error> {
        Self::check(formula, given, control)?
            .ok_or_else(|| Error::Internal("the kernel rejected a proof in a scratch file".to_owned()))
    }

    pub fn of_held(proof: VerifiedProof, control: &Control) -> Result<Self, Error> {
        let (formula, mut spilled) = (Arc::clone(proof.formula()), SpilledProof::new()?);
        for (step, (lemma, hints)) in proof.proof().lemmas.iter().zip(proof.proof().hints.iter()).enumerate()
        {
            spilled.push(lemma, hints.iter().copied())?;
            spilled.set_witness(proof.witnesses().get(step));
        }
        drop(proof);
        Self::of_own(&formula, &spilled, control)
    }

    pub fn load(&self, threads: usize) -> Result<VerifiedProof, Error> {
        let (steps, literals) = (self.steps.len(), self.figures.literals as usize);
        let hints = Rows::with_capacity(steps, self.figures.resolutions as usize + steps);
        let mut proof = Proof { lemmas: Rows::with_capacity(steps, literals), hints, origins: Vec::new() };
        self.steps().for_each(|step, lemma, hints| proof.push(lemma, hints, Origin::new(step)))?;
        Ok(verify_with(&self.formula, proof, self.steps.witnesses(), threads)?)
    }

    pub fn formula(&self) -> &Arc<Cnf> {
        &self.formula
    }

    pub fn steps(&self) -> Steps<'_> {
        Steps::spilled(self.formula.view(), &self.steps)
    }

    pub fn figures(&self) -> Figures {
        self.figures
    }

    /// With each lemma deleted after its last use.
    pub fn census(&self) -> Census {
        self.census
    }

    /// In order, with those that hold by their witness.
    pub fn rat_steps(&self) -> &[usize] {
        &self.rat_steps
    }
}

struct Uses {
    /// For each clause, one more than the last step that needs it; 0 if none does.
    until: Vec<u32>,
    /// The input clauses that have a literal twice and propagate. cake_lpr takes such a clause only as a conflict.
    troublesome: Vec<ClauseIndex>,
}

impl Uses {
    /// `None` if there are no steps, or a needed one cites no earlier clause.
    fn of(proof: Steps<'_>, repeats: &mut Repeats, control: &Control) -> Result<Option<Self>, Error> {
        let mut until = vec![0; proof.input_count() + proof.len()];
        let Some(last) = until.last_mut().filter(|_| !proof.is_empty()) else { return Ok(None) };
        *last = proof.len() as u32;
        let mut has_repeat: Vec<_> =
            proof.formula().clauses.iter().map(|clause| repeats.repeats_literal(clause)).collect();
        let (is_any_repeated, mut troublesome) = (has_repeat.contains(&true), Vec::new());
        for block in proof.blocks().rev() {
            let block = block?;
            if control.should_stop() {
                return Err(Error::Stopped);
            }
            for step in block.steps().rev() {
                let (earlier, own) = until.split_at_mut(proof.lemma_of(step).index());
                // A tautology never propagates anything new, so its citations can go with it.
                if own[0] == 0 || repeats.is_tautology(block.lemma(step)) {
                    own[0] = 0;
                    continue;
                }
                let hints = block.hints(step);
                if !mark_cited(earlier, hints, step as u32 + 1) {
                    return Ok(None);
                }
                if is_any_repeated {
                    let is_new = |hint: &&Hint| has_repeat.get_mut(hint.index()).is_some_and(std::mem::take);
                    let propagating = hints[..hints.len().saturating_sub(1)].iter();
                    troublesome.extend(propagating.filter(is_new).map(|hint| hint.clause()));
                }
            }
        }
        troublesome.retain(|input| until[input.index()] > 0);
        Ok(Some(Self { until, troublesome }))
    }
}

/// The case of a RAT candidate counts only if the candidate is needed. Returns whether all that is cited exists.
fn mark_cited(until: &mut [u32], hints: &[Hint], time: u32) -> bool {
    let mark = |until: &mut [u32], chain: &[Hint]| {
        chain.iter().all(|hint| until.get_mut(hint.index()).map(|until| *until = time.max(*until)).is_some())
    };
    let (shared, cases) = split_rat_hints(hints);
    let (mut exists, mut dormant) = (mark(until, shared), Vec::from_iter(cases));
    // A case may cite the candidate of another.
    loop {
        let count = dormant.len();
        dormant.retain(|&(candidate, own)| {
            // The lemma itself comes just after these.
            let is_live =
                until.get(candidate.index()).map_or(candidate.index() == until.len(), |&until| until > 0);
            exists &= !is_live || mark(until, own);
            !is_live
        });
        if dormant.len() == count {
            return exists;
        }
    }
}

/// Stands for the slot of a clause that is not needed, or no longer.
const NO_SLOT: ClauseIndex = Hint::UNRESOLVED.clause();

/// What is in a slot of the checker.
#[derive(Clone, Copy)]
struct Held {
    /// In the copy.
    clause: ClauseIndex,
    length: u32,
    is_cited: bool,
}

struct CheckedCopy {
    result: VerifiedSpill,
    checker: LiveChecker,
    until: Vec<u32>,
    /// For each given clause so far.
    slots: Vec<ClauseIndex>,
    held: Vec<Held>,
    free_slots: Vec<ClauseIndex>,
    repeats: Repeats,
    substitution: Substitution,
    /// Of the step at hand, by slot.
    hints: Vec<Hint>,
}

impl CheckedCopy {
    fn new(formula: &Arc<Cnf>, Uses { until, troublesome }: Uses, repeats: Repeats) -> Result<Self, Error> {
        let (figures, rat_steps, census) = Default::default();
        let inputs = (0..formula.clauses.len()).map(ClauseIndex::new);
        let mut copy = Self {
            result: VerifiedSpill {
                formula: Arc::clone(formula),
                steps: SpilledProof::new()?,
                figures,
                rat_steps,
                census,
            },
            checker: LiveChecker::new(formula.view()),
            slots: Vec::with_capacity(until.len()),
            until,
            held: inputs.clone().map(|clause| Held { clause, length: 0, is_cited: false }).collect(),
            free_slots: Vec::new(),
            repeats,
            substitution: Substitution::default(),
            hints: Vec::new(),
        };
        copy.slots.extend(inputs.clone());
        inputs.for_each(|input| copy.delete_if_last(input, 0));
        for input in troublesome {
            copy.hints = vec![input.into()];
            let slot = copy.add(&formula.clauses[input.index()], &[])?;
            copy.checker.delete(input);
            copy.slots[input.index()] = slot.unwrap_or(NO_SLOT);
        }
        Ok(copy)
    }

    #[inline]
    fn delete_if_last(&mut self, clause: ClauseIndex, time: u32) {
        if self.until.get(clause.index()) == Some(&time) && self.slots[clause.index()] != NO_SLOT {
            let slot = std::mem::replace(&mut self.slots[clause.index()], NO_SLOT);
            self.checker.delete(slot);
            if slot.index() >= self.result.formula.clauses.len() {
                self.result.census.delete(self.held[slot.index()].length as usize);
                self.free_slots.push(slot);
            }
        }
    }

    /// Returns false if the step is needed and does not hold.
    fn take(
        &mut self,
        step: usize,
        lemma: &[Lit],
        witness: &[Mapping],
        hints: &[Hint],
    ) -> Result<bool, Error> {
        if self.until[self.slots.len()] == 0 || self.checker.is_verified() {
            self.slots.push(NO_SLOT);
            return Ok(true);
        }
        self.hints.clear();
        let mut is_case_live = true;
        for &hint in hints {
            let own = if hint.is_candidate() && hint.index() == self.slots.len() {
                self.next_slot()
            } else {
                NO_SLOT
            };
            let slot = self.slots.get(hint.index()).copied().unwrap_or(own);
            if hint.is_candidate() {
                is_case_live = slot != NO_SLOT;
            }
            if is_case_live && slot != NO_SLOT {
                self.hints.push(hint.citing(slot));
            }
        }
        let Some(slot) = self.add(lemma, witness)? else { return Ok(false) };
        self.slots.push(slot);
        hints.iter().for_each(|hint| self.delete_if_last(hint.clause(), step as u32 + 1));
        Ok(true)
    }

    fn next_slot(&self) -> ClauseIndex {
        self.free_slots.last().copied().unwrap_or(ClauseIndex::new(self.held.len()))
    }

    /// Checks the lemma by `hints` and copies it. Gives its slot if it holds.
    fn add(&mut self, lemma: &[Lit], witness: &[Mapping]) -> Result<Option<ClauseIndex>, Error> {
        let without_repeats = self.repeats.repeats_literal(lemma).then(|| self.repeats.without(lemma));
        let lemma = without_repeats.as_deref().unwrap_or(lemma);
        let (slot, inputs) = (self.next_slot(), self.result.formula.clauses.len());
        let new = Held {
            clause: ClauseIndex::new(inputs + self.result.steps.len()),
            length: lemma.len() as u32,
            is_cited: true,
        };
        self.free_slots.pop();
        self.held.resize(self.held.len().max(slot.index() + 1), new);
        self.held[slot.index()] = new;
        let Ok(rule) = self.checker.add_with_witness(slot, lemma, witness, &self.hints) else {
            return Ok(None);
        };
        match rule {
            Rule::Rup { hints_used } => self.hints.truncate(hints_used),
            Rule::Rat => {
                self.result.rat_steps.push(self.result.steps.len());
                self.list_candidates(slot, lemma[0], witness);
            }
        }
        let (VerifiedSpill { steps, figures, census, .. }, held) = (&mut self.result, &mut self.held);
        let cite = |hint: &Hint| {
            let held = &mut held[hint.index()];
            figures.core += u64::from(!std::mem::replace(&mut held.is_cited, true));
            hint.citing(held.clause)
        };
        steps.push(lemma, self.hints.iter().map(cite))?;
        steps.set_witness(if rule == Rule::Rat { witness } else { &[] });
        figures.lemmas += 1;
        figures.literals += lemma.len() as u64;
        figures.resolutions += self.hints.len().saturating_sub(1) as u64;
        census.add(lemma.len(), self.hints.len());
        Ok(Some(slot))
    }

    /// The kernel lets a step leave out a candidate whose case needs no hints, and other checkers do not.
    fn list_candidates(&mut self, own: ClauseIndex, pivot: Lit, witness: &[Mapping]) {
        let (checker, substitution) = (&mut self.checker, &mut self.substitution);
        substitution.load(witness);
        let mut candidates = if witness.is_empty() {
            checker.holders(!pivot)
        } else {
            substitution.candidates(|literal| checker.holders(literal))
        };
        if !witness.is_empty() {
            let image = &mut Vec::new();
            candidates.extend(Some(own).filter(|own| !candidates.contains(own)));
            candidates.retain(|&slot| substitution.apply(checker.literals(slot), image) != Image::Satisfied);
        }
        candidates.sort_unstable_by_key(|slot| self.held[slot.index()].clause);
        let given = std::mem::take(&mut self.hints);
        let (shared, cases) = split_rat_hints(&given);
        let cases: FxHashMap<_, _> = cases.collect();
        self.hints.extend(shared.iter().filter(|_| !candidates.is_empty()));
        for candidate in candidates {
            self.hints.push(Hint::candidate(candidate));
            self.hints.extend(cases.get(&candidate).copied().unwrap_or_default());
        }
    }
}
