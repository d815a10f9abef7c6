//! Finds the hints of one lemma: those it comes with, else by RUP, else by RAT on any pivot.
//!
//! Unless all steps are checked, only needed clauses are RAT candidates: no later step cites the
//! others, so the finished proof has dropped them by then.

use resolint_plugin_api::{ClauseIndex, Hint, Lit};

use super::{check::Check, events::Event};
use crate::{
    Candidate, Fault, Interruption, clauses::LiteralSet, occurrences::Occurrences, pace::SEARCH, trail::Chain,
};

pub(super) struct Justifier {
    reversed_hints: Vec<Hint>,
    chain: Chain,
    resolvent: LiteralSet,
    /// Built for the first lemma that is not RUP.
    occurrences: Option<Occurrences>,
}

impl Justifier {
    pub fn new(variables: u32) -> Self {
        Self {
            reversed_hints: Vec::new(),
            chain: Chain::default(),
            resolvent: LiteralSet::new(variables),
            occurrences: None,
        }
    }

    /// The result of the latest call that finds or cites hints.
    pub fn reversed_hints(&self) -> &[Hint] {
        &self.reversed_hints
    }

    pub fn note_revival(&mut self, check: &Check<'_, '_>, clause: ClauseIndex) {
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

    /// For a RAT step, moves the pivot to the front of `lemma`.
    pub fn justify(
        &mut self,
        check: &mut Check<'_, '_>,
        row: usize,
        lemma: &mut LiteralSet,
    ) -> Result<Result<(), Fault>, Interruption> {
        check.pace.spend(SEARCH)?;
        self.reversed_hints.clear();
        if lemma.is_tautology() || self.is_uncited_and_pure(check, row, lemma.members()) {
            return Ok(Ok(()));
        }
        if self.is_rup(check, row, lemma.members()) {
            self.cite_chain(check);
            return Ok(Ok(()));
        }
        let mut literals = lemma.members().to_vec();
        for position in 0..literals.len() {
            if self.is_rat(check, &literals, literals[position])? {
                if position > 0 {
                    check.notes.later_pivots.add(row);
                }
                literals[..=position].rotate_right(1);
                lemma.load(&literals);
                return Ok(Ok(()));
            }
        }
        // A lemma is not at fault if the engine ran out of room.
        check.engine.settle()?;
        self.explain_failure(check, row, &literals).map(Err)
    }

    /// A lemma is RAT without hints if no live clause has the negation of its first literal. Trying RUP
    /// first would propagate all clauses that share the literal, for each such lemma in turn. That is
    /// still worth it where a step cites the lemma or the proof has had no RAT step, since passes cannot
    /// work on RAT steps, and where the row has hints to be checked.
    fn is_uncited_and_pure(&mut self, check: &Check<'_, '_>, row: usize, lemma: &[Lit]) -> bool {
        let Check { clauses, unelaborated, engine, is_needed, .. } = check;
        let (Some(occurrences), Some(&pivot)) = (&mut self.occurrences, lemma.first()) else { return false };
        !is_needed[clauses.of_row(row).index()]
            && row >= unelaborated.hints.len()
            && !occurrences.any_live(!pivot, |clause| engine.is_live(clause))
    }

    fn is_rup(&mut self, check: &mut Check<'_, '_>, row: usize, lemma: &[Lit]) -> bool {
        let Check { clauses, unelaborated, engine, events, notes, .. } = check;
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

    fn candidates(&mut self, check: &Check<'_, '_>, pivot: Lit) -> Vec<ClauseIndex> {
        let Check { clauses, engine, options, variables, is_needed, .. } = check;
        let is_listed =
            |clause: ClauseIndex| engine.is_live(clause) && (options.all_steps || is_needed[clause.index()]);
        let occurrences =
            self.occurrences.get_or_insert_with(|| Occurrences::new(*clauses, *variables, is_listed));
        let mut candidates = occurrences.live(!pivot, |clause| engine.is_live(clause));
        // No step cites a tautology, so it is never live in the finished proof.
        candidates.retain(|&clause| {
            self.resolvent.load(clauses.literals(clause));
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

    /// Blames the latest deletion without which the lemma is RUP, or else RAT on its first literal.
    fn explain_failure(
        &mut self,
        check: &mut Check<'_, '_>,
        row: usize,
        lemma: &[Lit],
    ) -> Result<Fault, Interruption> {
        let deletions = (0..row).filter_map(|row| match check.events.get(row) {
            Event::Deleted(clause) => Some((clause, row)),
            _ => None,
        });
        let mut rat_rescuers: Vec<_> = deletions.collect();
        let mut rup_rescuers = rat_rescuers.clone();
        check.engine.keep_rescuers(lemma, &mut rup_rescuers, || check.pace.spend(SEARCH))?;

        let mut failing = None;
        if let Some(&pivot) = lemma.first().filter(|&&pivot| !check.engine.holds_at_root(!pivot)) {
            for candidate in self.candidates(check, pivot) {
                if !self.case_holds(check, lemma, pivot, candidate)? {
                    failing.get_or_insert(candidate);
                    if rat_rescuers.is_empty() || !rup_rescuers.is_empty() {
                        break;
                    }
                    let resolvent = self.resolvent.members();
                    check.engine.keep_rescuers(resolvent, &mut rat_rescuers, || check.pace.spend(SEARCH))?;
                }
            }
        }
        let rescuer = rup_rescuers.last().or(failing.and(rat_rescuers.last()));
        let locate = |clause| check.clauses.row_of(clause).map_or(Candidate::Input(clause), Candidate::Row);
        Ok(Fault::NotRedundant { candidate: failing.map(locate), deletion_row: rescuer.map(|&(_, row)| row) })
    }
}
