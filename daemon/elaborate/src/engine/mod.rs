//! A changing set of clauses, kept propagated at the root, that can refute lemmas.
//!
//! Every live clause is in one of three places. It is *attached*, watching two literals that are not
//! false at the root; or *parked* on a true root literal, costing nothing until that literal goes;
//! or *falsified*. No place depends on the order in which root literals came, so they can be taken
//! away in any order: backwards through the proof, or because their reason is deleted.

mod assumptions;
mod facts;
mod rescue;
mod sentinels;
mod watches;

use std::{collections::VecDeque, hash::BuildHasher};

use resolint_kernel::Substitution;
use resolint_plugin_api::{ClauseIndex, Hint, Lit, Mapping};
use rustc_hash::{FxBuildHasher, FxHashMap};

pub(crate) use assumptions::Assumed;
pub(crate) use facts::{Change, Fact};

use crate::{
    Interruption,
    clauses::{Clauses, LiteralSet},
    post_order::PostOrder,
    replay::Replay,
    trail::{Chain, Status, Trail, Value},
};
use facts::Facts;
use sentinels::Sentinels;
use watches::{Tier, Watches};

/// The work of adding or deleting a clause, and of a search besides its propagation. A unit is about a nanosecond.
const CLAUSE_WORK: u64 = 40;
const SEARCH_WORK: u64 = 400;
/// For each clause of a chain.
const ANALYSIS_WORK: u64 = 24;

/// Half of the lemmas are cited only by one of the next few. So before it looks through all clauses outside the core, a
/// search tries this many, from among so many before its own lemma.
const LIKELY: usize = 6;
const LIKELY_AMONG: usize = 24;

/// It knows a clause by its index in [`Clauses`]. After those, each fact has an index for the lemma that would state it.
#[derive(Clone)]
pub(crate) struct Engine<'a> {
    clauses: Clauses<'a>,
    is_live: Vec<bool>,
    trail: Trail,
    /// Stand in for the watches until the first search.
    sentinels: Option<Sentinels>,
    watches: Watches,
    facts: Facts,
    unplaced: VecDeque<ClauseIndex>,
    parked: FxHashMap<Lit, Vec<ClauseIndex>>,
    falsified: Vec<ClauseIndex>,
    /// For a root literal, those whose reasons may rest on it. Kept only if reasons can be deleted.
    dependents: Option<FxHashMap<Lit, Vec<Lit>>>,
    /// Stamps changes to the facts.
    time: ClauseIndex,
    set: LiteralSet,
    replay: Replay,
    /// In a backward pass, the lemma that is being checked.
    latest_deleted: ClauseIndex,
}

impl<'a> Engine<'a> {
    pub fn new(clauses: Clauses<'a>, variables: u32, may_delete_reasons: bool) -> Self {
        Self {
            clauses,
            is_live: vec![false; clauses.len()],
            trail: Trail::new(variables),
            sentinels: Some(Sentinels::new(clauses.len(), variables)),
            watches: Watches::new(clauses.len(), variables),
            facts: Facts::new(variables),
            unplaced: VecDeque::new(),
            parked: FxHashMap::default(),
            falsified: Vec::new(),
            dependents: may_delete_reasons.then(FxHashMap::default),
            time: ClauseIndex::default(),
            set: LiteralSet::new(variables),
            replay: Replay::new(variables),
            latest_deleted: ClauseIndex::default(),
        }
    }

    #[inline]
    pub fn is_live(&self, clause: ClauseIndex) -> bool {
        self.is_live[clause.index()]
    }

    #[inline]
    pub fn is_core(&self, clause: ClauseIndex) -> bool {
        self.watches.tier(clause) == Tier::Core
    }

    /// Returns whether that is news.
    #[inline]
    pub fn move_to_core(&mut self, clause: ClauseIndex) -> bool {
        let is_new = !self.is_core(clause);
        if is_new {
            self.watches.move_to_core(clause);
        }
        is_new
    }

    /// All that it has done so far, counted in a way that follows the time.
    #[inline]
    pub fn work(&self) -> u64 {
        self.watches.work
    }

    #[inline]
    pub fn add_work(&mut self, work: u64) {
        self.watches.work += work;
    }

    /// A live clause that is false at the root.
    pub fn root_conflict(&self) -> Option<ClauseIndex> {
        self.falsified.last().copied()
    }

    pub fn holds_at_root(&self, literal: Lit) -> bool {
        self.trail.value(literal) == Value::True
    }

    /// `literal` must hold at the root.
    #[inline]
    pub fn fact(&self, literal: Lit) -> Fact {
        self.facts.of(literal.var())
    }

    /// In the order of their derivation.
    pub fn root_literals(&self) -> Vec<Lit> {
        let all = (0..self.facts.count()).map(|number| (number, *self.facts.literal(number)));
        let is_current = |&(number, literal): &(usize, Lit)| {
            self.holds_at_root(literal) && self.fact(literal).number as usize == number
        };
        all.filter(is_current).map(|(_, literal)| literal).collect()
    }

    /// Whether the lemma that would state a root literal must not be live at a step with this witness. The file has no
    /// such lemma, so nothing says that its case would hold.
    pub fn is_unstable(&self, literal: Lit, witness: &Substitution) -> bool {
        let image = witness.image(literal);
        self.holds_at_root(literal)
            && !self.fact(literal).is_stated
            && image != Mapping::TRUE
            && !self.holds_at_root(image)
    }

    /// Makes the [unstable](Self::is_unstable) root literals new facts, so that their lemmas come after the step.
    pub fn derive_again(&mut self, witness: &Substitution) {
        let unstable = |engine: &Self, literal| engine.is_unstable(literal, witness);
        let mut order = PostOrder::default();
        order.require(witness.touched().filter(|&literal| unstable(self, literal)));
        while let Some(literal) = order.next(|literal| match unstable(self, literal) {
            true => self.clauses.literals(self.fact(literal).reason),
            false => &[],
        }) {
            if unstable(self, literal) {
                let reason = self.fact(literal).reason;
                self.facts.lose(literal.var(), self.time);
                self.facts.gain(literal, reason, false, self.time);
            }
        }
    }

    pub fn index_count(&self) -> usize {
        self.clauses.len() + self.facts.count()
    }

    /// The index of the lemma that states the fact with this number.
    pub fn unit_lemma(&self, fact_number: u32) -> ClauseIndex {
        ClauseIndex::new(self.clauses.len() + fact_number as usize)
    }

    pub fn literals(&self, clause: ClauseIndex) -> &[Lit] {
        match clause.index().checked_sub(self.clauses.len()) {
            Some(number) => std::slice::from_ref(self.facts.literal(number)),
            None => self.clauses.literals(clause),
        }
    }

    /// Cites the unit clause of a root literal.
    pub fn unit_hint(&self, literal: Lit) -> Hint {
        let fact = self.fact(literal);
        Hint::new(if fact.is_stated { fact.reason } else { self.unit_lemma(fact.number) })
    }

    pub fn reversed_hints(&self, chain: &Chain) -> impl Iterator<Item = Hint> {
        chain
            .reversed
            .iter()
            .copied()
            .map(Hint::new)
            .chain(chain.roots.iter().map(|&root| self.unit_hint(root)))
    }

    /// The root literal that `clause` is the reason of.
    pub fn implied_by(&self, clause: ClauseIndex) -> Option<Lit> {
        if self.is_attached(clause) {
            return None;
        }
        let is_implied = |&literal: &Lit| self.holds_at_root(literal) && self.fact(literal).reason == clause;
        self.clauses.literals(clause).iter().copied().find(is_implied)
    }

    /// Takes effect in [`Self::settle`].
    pub fn add(&mut self, clause: ClauseIndex) {
        self.add_work(CLAUSE_WORK);
        self.is_live[clause.index()] = true;
        self.unplaced.push_back(clause);
    }

    /// The root literals that rest on `clause` go with it. Takes effect in [`Self::settle`].
    pub fn delete(&mut self, clause: ClauseIndex) {
        let mut doomed = Vec::from_iter(self.implied_by(clause));
        self.add_work(CLAUSE_WORK);
        self.is_live[clause.index()] = false;
        self.latest_deleted = clause;
        match &mut self.sentinels {
            Some(sentinels) => sentinels.detach(clause),
            None => self.watches.detach(clause),
        }
        while let Some(literal) = doomed.pop() {
            if !self.holds_at_root(literal) {
                continue;
            }
            self.facts.lose(literal.var(), self.time);
            self.unset(literal);
            let dependents = self.dependents.as_mut().and_then(|dependents| dependents.remove(&literal));
            doomed.extend(dependents.into_iter().flatten().filter(|&dependent| {
                self.holds_at_root(dependent)
                    && self.clauses.literals(self.fact(dependent).reason).contains(&!literal)
            }));
        }
    }

    /// Later changes to the root literals count as made by the clause or row `time`.
    pub fn set_time(&mut self, time: ClauseIndex) {
        self.time = time;
    }

    /// Takes back the latest change to the root literals, if it was made at `time` or later.
    pub fn undo_since(&mut self, time: ClauseIndex) -> Option<Change> {
        let change = self.facts.undo_since(time)?;
        match change {
            Change::Gained(fact) => self.unset(fact.literal),
            Change::Lost(fact) => self.set(fact.literal),
        }
        Some(change)
    }

    /// Propagates at the root.
    pub fn settle(&mut self) -> Result<(), Interruption> {
        loop {
            while let Some(clause) = self.unplaced.pop_front() {
                if self.is_live(clause) && !self.is_attached(clause) {
                    self.place(clause);
                    self.watches.sweep_if_due();
                }
            }
            // One conflict is enough; those below it are looked at again when it is gone.
            let is_gone = |clause: &mut ClauseIndex| {
                !self.is_live[clause.index()]
                    || !matches!(self.trail.status(self.clauses.literals(*clause)), Status::Falsified)
            };
            match self.falsified.pop_if(is_gone) {
                Some(clause) => self.unplaced.push_back(clause),
                None => break,
            }
        }
        self.watches.sweep_if_due();
        if self.watches.has_overflowed() || self.sentinels.as_ref().is_some_and(Sentinels::has_overflowed) {
            Err(Interruption::TooLarge)
        } else {
            Ok(())
        }
    }

    /// Searches for a conflict with `lemma` false. A tautology gets an empty chain.
    pub fn refute(&mut self, lemma: &[Lit], chain: &mut Chain) -> bool {
        self.prepare_search();
        self.refute_by(lemma, true, chain, |engine| {
            let before = (0..engine.latest_deleted.index()).rev().take(LIKELY_AMONG).map(ClauseIndex::new);
            let mut likely = [ClauseIndex::default(); LIKELY];
            let outside_core = before.filter(|&clause| engine.is_attached(clause) && !engine.is_core(clause));
            let count = likely.iter_mut().zip(outside_core).map(|(place, clause)| *place = clause).count();
            engine.watches.propagate(&mut engine.trail, 0, &likely[..count])
        })
    }

    /// Like [`Self::refute`], using only the root literals and the live clauses among `hints`.
    pub fn refute_with(
        &mut self,
        lemma: &[Lit],
        hints: impl IntoIterator<Item = ClauseIndex>,
        chain: &mut Chain,
    ) -> bool {
        self.refute_by(lemma, true, chain, |engine| {
            let live = hints.into_iter().filter(|&hint| engine.is_live[hint.index()]);
            engine.replay.find_conflict(&mut engine.trail, live, |hint| engine.clauses.literals(hint))
        })
    }

    /// With `derives_units`, a unit that holds at the root gets the chain of its reason.
    fn refute_by(
        &mut self,
        lemma: &[Lit],
        derives_units: bool,
        chain: &mut Chain,
        search: impl FnOnce(&mut Self) -> Option<ClauseIndex>,
    ) -> bool {
        self.add_work(SEARCH_WORK);
        let conflict = match self.trail.falsify(lemma) {
            Ok(()) => self.root_conflict().or_else(|| search(self)),
            // Deriving a unit from its reason spares a second lemma that says the same.
            Err(literal) if derives_units && lemma.len() == 1 => Some(self.fact(literal).reason),
            Err(literal) => {
                self.trail.backtrack(0);
                chain.clear();
                chain.roots.extend((!lemma.contains(&!literal)).then_some(literal));
                return true;
            }
        };
        if let Some(conflict) = conflict {
            let literals_of =
                |clause| self.watches.literals(clause).unwrap_or_else(|| self.clauses.literals(clause));
            self.trail.analyze(lemma, conflict, literals_of, chain);
            self.add_work(ANALYSIS_WORK * chain.reversed.len() as u64);
        }
        self.trail.backtrack(0);
        conflict.is_some()
    }

    #[inline]
    fn is_attached(&self, clause: ClauseIndex) -> bool {
        match &self.sentinels {
            Some(sentinels) => sentinels.is_attached(clause),
            None => self.watches.literals(clause).is_some(),
        }
    }

    /// Happens by itself at the first search.
    pub fn prepare_search(&mut self) {
        if let Some(sentinels) = self.sentinels.take() {
            sentinels.attached().for_each(|clause| self.place(clause));
        }
    }

    fn place(&mut self, clause: ClauseIndex) {
        let literals = self.clauses.literals(clause);
        let is_unit = || literals.iter().all(|&literal| literal == literals[0]);
        if let Some(&literal) = literals.iter().find(|&&literal| self.holds_at_root(literal)) {
            return self.park(clause, literal, is_unit());
        }
        let (front, back) = literals.split_at(self.first_to_watch(literals.len()));
        let mut open =
            back.iter().chain(front).copied().filter(|&literal| self.trail.value(literal) == Value::Open);
        let Some(first) = open.next() else { return self.falsified.push(clause) };
        let Some(second) = open.find(|&literal| literal != first) else {
            return self.imply(clause, first, is_unit());
        };
        match &mut self.sentinels {
            Some(sentinels) => sentinels.attach(clause, [first, second]),
            None => self.watches.attach(clause, self.set.load_all([&[first, second], literals])),
        }
    }

    /// Long clauses get arbitrary watches, or falsifying one from the front would be quadratic.
    fn first_to_watch(&self, length: usize) -> usize {
        const LONG_CLAUSE: usize = 256;
        if length > LONG_CLAUSE { FxBuildHasher.hash_one(self.facts.count()) as usize % length } else { 0 }
    }

    fn park(&mut self, clause: ClauseIndex, literal: Lit, is_unit: bool) {
        // Solvers state a derived unit so that they may delete its reason.
        if is_unit && !self.fact(literal).is_stated {
            self.facts.lose(literal.var(), self.time);
            self.facts.gain(literal, clause, true, self.time);
        }
        self.parked.entry(literal).or_default().push(clause);
    }

    fn imply(&mut self, clause: ClauseIndex, literal: Lit, is_unit: bool) {
        if let Some(dependents) = &mut self.dependents {
            for &falsified in self.clauses.literals(clause).iter().filter(|&&other| other != literal) {
                dependents.entry(!falsified).or_default().push(literal);
            }
        }
        self.facts.gain(literal, clause, is_unit, self.time);
        self.set(literal);
        self.park(clause, literal, is_unit);
    }

    fn set(&mut self, literal: Lit) {
        self.trail.set_root(literal);
        let release = |clause| self.unplaced.push_back(clause);
        match &mut self.sentinels {
            Some(sentinels) => sentinels.release_watchers(!literal, release),
            None => self.watches.release_watchers(!literal, release),
        }
    }

    fn unset(&mut self, literal: Lit) {
        self.trail.unset_root(literal);
        self.unplaced.extend(self.parked.remove(&literal).into_iter().flatten());
    }
}
