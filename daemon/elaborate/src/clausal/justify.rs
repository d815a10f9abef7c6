//! Finds the hints of one lemma: those it comes with, else by RUP, else by its witness, else by RAT on any pivot.
//!
//! Unless all steps are checked, only needed clauses are candidates: no later step cites the
//! others, so the finished proof has dropped them by then.

use resolint_plugin_api::{ClauseIndex, Hint, Lit, Mapping};

use super::{
    cases::{Cases, OpenCase},
    check::Check,
    events::{Event, Events},
};
use crate::{
    Interruption,
    clauses::LiteralSet,
    engine::{Assumed, Engine},
    occurrences::Occurrences,
    pace::SEARCH,
    trail::Chain,
};

pub(super) struct Justifier {
    reversed_hints: Vec<Hint>,
    /// Empty unless the hints are its cases.
    witness: Vec<Mapping>,
    /// Made for the first lemma that needs it.
    cases: Option<Cases>,
    chain: Chain,
    resolvent: LiteralSet,
    /// Built for the first lemma that is not RUP.
    occurrences: Option<Occurrences>,
}

impl Justifier {
    pub fn new(variables: u32) -> Self {
        Self {
            reversed_hints: Vec::new(),
            witness: Vec::new(),
            cases: None,
            chain: Chain::default(),
            resolvent: LiteralSet::new(variables),
            occurrences: None,
        }
    }

    /// The result of the latest call that finds or cites hints.
    pub fn reversed_hints(&self) -> &[Hint] {
        &self.reversed_hints
    }

    /// What those hints need of the row's witness.
    pub fn witness(&self) -> &[Mapping] {
        &self.witness
    }

    pub fn note_live(&mut self, check: &Check<'_, '_>, clause: ClauseIndex) {
        if let Some(occurrences) = self.occurrences.as_mut().filter(|_| check.options.all_steps) {
            occurrences.add(check.clauses, clause, |listed| check.engine.is_live(listed));
        }
    }

    pub fn note_need(&mut self, check: &Check<'_, '_>, clause: ClauseIndex) {
        let is_listed = !check.options.all_steps && clause.index() < check.clauses.len();
        if let Some(occurrences) = self.occurrences.as_mut().filter(|_| is_listed) {
            occurrences.add(check.clauses, clause, |listed| check.engine.is_live(listed));
        }
    }

    pub fn cite(&mut self, reversed_hints: &[Hint]) {
        self.witness.clear();
        self.reversed_hints.clear();
        self.reversed_hints.extend_from_slice(reversed_hints);
    }

    /// Cites a clause whose literals, but for `implied`, are false at the root.
    pub fn cite_reason(&mut self, check: &Check<'_, '_>, reason: ClauseIndex, implied: Option<Lit>) {
        self.cite(&[Hint::new(reason)]);
        let literals = self.resolvent.load(check.clauses.literals(reason));
        let falsified = literals.iter().filter(|&&literal| Some(literal) != implied);
        self.reversed_hints.extend(falsified.map(|&literal| check.engine.unit_hint(!literal)));
    }

    /// Whether the lemma holds. For a RAT step, moves the pivot to the front of `lemma`.
    pub fn justify(
        &mut self,
        check: &mut Check<'_, '_>,
        events: &Events,
        row: usize,
        lemma: &mut LiteralSet,
    ) -> Result<bool, Interruption> {
        check.pace.spend(SEARCH)?;
        self.cite(&[]);
        if lemma.is_tautology() || self.is_uncited_and_pure(check, row, lemma.members()) {
            return Ok(true);
        }
        let witness = check.unelaborated.witnesses.get(row);
        if !witness.is_empty()
            && let Some((_, cases)) = self.try_cases(check, row, lemma, witness, 1)?
        {
            let holds = cases.open.is_empty();
            self.reversed_hints.extend(self.cases.iter().flat_map(Cases::reversed_hints));
            if self.witness == [Mapping::assigning(lemma.members()[0])] {
                self.witness.clear();
            }
            return check.engine.settle().map(|()| holds);
        }
        if self.is_rup(check, events, row, lemma.members()) {
            self.cite_chain(check);
            return Ok(true);
        }
        let mut literals = lemma.members().to_vec();
        for position in 0..literals.len() {
            if self.is_rat(check, &literals, literals[position])? {
                if position > 0 {
                    check.notes.later_pivots.add(row);
                }
                literals[..=position].rotate_right(1);
                lemma.load(&literals);
                return Ok(true);
            }
        }
        // A lemma is not at fault if the engine ran out of room.
        check.engine.settle().map(|()| false)
    }

    /// `None` if the lemma is RUP.
    fn try_cases(
        &mut self,
        check: &mut Check<'_, '_>,
        row: usize,
        lemma: &LiteralSet,
        witness: &[Mapping],
        most_open: usize,
    ) -> Result<Option<(Assumed, &mut Cases)>, Interruption> {
        let Some(assumed) = check.engine.assume(lemma.members()) else { return Ok(None) };
        self.witness.clear();
        self.witness.extend(
            witness.iter().filter_map(|&mapping| simplified(mapping, lemma.members()[0], &check.engine)),
        );
        let mut cases = self.cases.take().unwrap_or_else(|| Cases::new(check.variables));
        cases.load(&self.witness, check.clauses);
        let (engine, mut candidates) = (&check.engine, Vec::new());
        for literal in self.witness.iter().flat_map(|mapping| mapping.touched()) {
            let occurrences = Self::occurrences(&mut self.occurrences, check);
            candidates.extend(occurrences.live_in_any_order(literal, |clause| engine.is_live(clause)));
            if engine.holds_at_root(literal) && !assumed.contains(literal) {
                let unit = engine.unit_hint(literal).clause();
                candidates.extend((check.is_needed.get(unit.index()) == Some(&true)).then_some(unit));
            }
        }
        let cases = self.cases.insert(cases);
        let own = check.clauses.of_row(row);
        let outcome = cases.find(check, (own, lemma), &assumed, candidates, most_open);
        check.engine.release(&assumed);
        outcome.map(|()| Some((assumed, cases)))
    }

    /// What a lemma that is not RUP propagates, and up to `most` cases of its witness or its first literal that do not
    /// hold. Without a row the lemma is empty.
    pub fn open_cases(
        &mut self,
        check: &mut Check<'_, '_>,
        row: Option<usize>,
        lemma: &LiteralSet,
        most: usize,
    ) -> Result<Option<(Assumed, Vec<OpenCase>)>, Interruption> {
        let pivot = lemma.members().first().filter(|&&pivot| !check.engine.holds_at_root(!pivot));
        let as_rat = pivot.copied().map(Mapping::assigning);
        let stated =
            row.map(|row| check.unelaborated.witnesses.get(row)).filter(|witness| !witness.is_empty());
        let Some((row, witness)) = row.zip(stated.or(as_rat.as_ref().map(std::slice::from_ref))) else {
            let assumed = check.engine.assume(lemma.members());
            return Ok(assumed
                .inspect(|assumed| check.engine.release(assumed))
                .map(|assumed| (assumed, Vec::new())));
        };
        let tried = self.try_cases(check, row, lemma, witness, most)?;
        Ok(tried.map(|(assumed, cases)| (assumed, std::mem::take(&mut cases.open))))
    }

    /// A lemma is RAT without hints if no live clause has the negation of its first literal. Trying RUP
    /// first would propagate all clauses that share the literal, for each such lemma in turn. That is
    /// still worth it where a step cites the lemma or the proof has had no RAT step, since passes cannot
    /// work on RAT steps, and where the row has hints to be checked.
    fn is_uncited_and_pure(&mut self, check: &Check<'_, '_>, row: usize, lemma: &[Lit]) -> bool {
        let Check { clauses, unelaborated, engine, is_needed, .. } = check;
        let (Some(occurrences), Some(&pivot)) = (&mut self.occurrences, lemma.first()) else { return false };
        is_needed.get(clauses.of_row(row).index()) != Some(&true)
            && row >= unelaborated.hints.len()
            && !occurrences.any_live(!pivot, |clause| engine.is_live(clause))
    }

    fn is_rup(&mut self, check: &mut Check<'_, '_>, events: &Events, row: usize, lemma: &[Lit]) -> bool {
        let Check { clauses, unelaborated, engine, notes, .. } = check;
        if row >= unelaborated.hints.len() {
            return engine.refute(lemma, &mut self.chain);
        }
        let cited_rows = &unelaborated.hints[row];
        let cited = cited_rows.iter().map(|&cited| cited as usize).filter(|&cited| cited < row);
        let cited = cited.filter_map(|cited| match events.get(cited) {
            Event::Added => Some(clauses.of_row(cited)),
            Event::Restated(clause) => Some(clause),
            Event::Nothing | Event::Deleted(_) => None,
        });
        if engine.refute_with(lemma, cited, &mut self.chain) {
            return true;
        }
        let is_rup = engine.refute(lemma, &mut self.chain);
        if is_rup {
            let tally = if cited_rows.is_empty() { &mut notes.missing_hints } else { &mut notes.wrong_hints };
            tally.add(row);
        }
        is_rup
    }

    fn is_rat(&mut self, check: &mut Check<'_, '_>, lemma: &[Lit], pivot: Lit) -> Result<bool, Interruption> {
        // The case of the reason that makes the pivot false would be the RUP check over again.
        if check.engine.holds_at_root(!pivot) {
            return Ok(false);
        }
        self.reversed_hints.clear();
        for candidate in self.candidates(check, pivot).into_iter().rev() {
            if !self.case_holds(check, lemma, pivot, candidate)? {
                return Ok(false);
            }
            self.cite_chain(check);
            self.reversed_hints.push(Hint::candidate(candidate));
        }
        Ok(true)
    }

    /// Of the live clauses that can be candidates.
    fn occurrences<'a>(built: &'a mut Option<Occurrences>, check: &Check<'_, '_>) -> &'a mut Occurrences {
        let Check { clauses, engine, options, variables, is_needed, .. } = check;
        let is_listed =
            |clause: ClauseIndex| engine.is_live(clause) && (options.all_steps || is_needed[clause.index()]);
        built.get_or_insert_with(|| Occurrences::new(*clauses, *variables, is_listed))
    }

    fn candidates(&mut self, check: &Check<'_, '_>, pivot: Lit) -> Vec<ClauseIndex> {
        let occurrences = Self::occurrences(&mut self.occurrences, check);
        let mut candidates = occurrences.live(!pivot, |clause| check.engine.is_live(clause));
        // No step cites a tautology, so it is never live in the finished proof.
        candidates.retain(|&clause| {
            self.resolvent.load(check.clauses.literals(clause));
            !self.resolvent.is_tautology()
        });
        candidates
    }

    fn case_holds(
        &mut self,
        check: &mut Check<'_, '_>,
        lemma: &[Lit],
        pivot: Lit,
        candidate: ClauseIndex,
    ) -> Result<bool, Interruption> {
        check.pace.spend(SEARCH)?;
        self.resolvent.load_resolvent(lemma, pivot, check.clauses.literals(candidate));
        self.chain.clear();
        Ok(self.resolvent.is_tautology() || check.engine.refute(self.resolvent.members(), &mut self.chain))
    }

    fn cite_chain(&mut self, check: &Check<'_, '_>) {
        self.reversed_hints.extend(check.engine.reversed_hints(&self.chain));
    }
}

/// With the lemma assumed false, an image that has a value can give way to that value, and a literal that has its image's
/// value need not be mapped. No case changes by that, and many clauses are then no candidates.
fn simplified(mapping: Mapping, pivot: Lit, engine: &Engine<'_>) -> Option<Mapping> {
    let Mapping { literal, image } = mapping;
    let assigned = match () {
        () if mapping.is_assignment() || engine.holds_at_root(image) => literal,
        () if engine.holds_at_root(!image) => !literal,
        () => return Some(mapping),
    };
    match assigned == !pivot {
        // The formats cannot make the pivot false.
        true => Some(mapping),
        false => (!engine.holds_at_root(assigned)).then_some(Mapping::assigning(assigned)),
    }
}
