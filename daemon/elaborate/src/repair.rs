//! Finds valid hints for steps of a hinted proof whose own hints fail.

use resolint_plugin_api::{ClauseIndex, Derivation, Hint, Lit, Rows};
use rustc_hash::FxHashSet;

use crate::{
    Interruption, Progress,
    clauses::{Clauses, LiteralSet},
    engine::Engine,
    occurrences::Occurrences,
    pace::{Pace, SEARCH},
    replay::Replay,
    trail::{Chain, Trail},
};

/// A look for one forgotten hint reads all earlier clauses, so only the first few steps get one.
const LOOKS: usize = 8;
const CLAUSES_PER_LOOK: usize = 200;

/// Finds exact hints for the lemma of each of `steps`, or `None` where there are none.
///
/// It tries the step's own hints in another order, then those and one more clause, then unit
/// propagation, then RAT on the first literal, with every citable clause that holds its negation as a
/// candidate. A step may cite the clauses before it, except that `deleted_before` names the first step
/// that may no longer cite a clause. The work is linear in the proof, however many steps are given.
pub fn repair(
    derivation: Derivation<'_>,
    steps: &[usize],
    deleted_before: &dyn Fn(ClauseIndex) -> Option<usize>,
    progress: Progress<'_>,
) -> Result<Vec<Option<Vec<Hint>>>, Interruption> {
    let clauses = Clauses { inputs: derivation.formula.clauses, rows: derivation.proof.lemmas };
    let mut repairer = Repairer::new(clauses, deleted_before);
    let mut order: Vec<_> =
        (0..steps.len()).filter(|&position| steps[position] < clauses.rows.len()).collect();
    order.sort_by_key(|&position| steps[position]);

    let mut pace = Pace::new(progress);
    pace.begin_phase(0.0, 1.0, order.len());
    let mut repairs = vec![None; steps.len()];
    for position in order {
        pace.advance()?;
        let step = steps[position];
        repairs[position] = repairer.repair(step, &derivation.proof.hints[step], &mut pace)?;
    }
    Ok(repairs)
}

/// The hints of each lemma by unit propagation over all clauses before it. `None` if there is one that has none, or
/// if they would be more than `most` in all.
pub fn propagation_hints(
    derivation: Derivation<'_>,
    most: usize,
    progress: Progress<'_>,
) -> Result<Option<Rows<Hint>>, Interruption> {
    let clauses = Clauses { inputs: derivation.formula.clauses, rows: derivation.proof.lemmas };
    let (mut repairer, mut pace, mut hints) =
        (Repairer::new(clauses, &|_| None), Pace::new(progress), Rows::default());
    let mut search = repairer.start_search();
    for (step, lemma) in clauses.rows.iter().enumerate() {
        pace.spend(SEARCH)?;
        repairer.advance(&mut search, step, &mut pace)?;
        match repairer.propagate(&mut search.engine, lemma) {
            Some(own) if hints.view().items().len() < most => hints.push_slice(&own),
            _ => return Ok(None),
        }
    }
    Ok(Some(hints))
}

struct Repairer<'a> {
    clauses: Clauses<'a>,
    variables: u32,
    deleted_before: &'a dyn Fn(ClauseIndex) -> Option<usize>,
    trail: Trail,
    replay: Replay,
    chain: Chain,
    looks_left: usize,
    /// Built for the first step that reordering does not mend.
    search: Option<Search<'a>>,
}

/// The citable clauses at a step that only moves forward.
struct Search<'a> {
    engine: Engine<'a>,
    /// How many clauses the engine has been offered.
    offered: usize,
    /// The deletions to come, each with its step; the next one is last.
    deletions: Vec<(usize, ClauseIndex)>,
    occurrences: Option<Occurrences>,
    resolvent: LiteralSet,
}

impl<'a> Repairer<'a> {
    fn new(clauses: Clauses<'a>, deleted_before: &'a dyn Fn(ClauseIndex) -> Option<usize>) -> Self {
        let variables = clauses.highest_variable();
        let (trail, replay) = (Trail::new(variables), Replay::new(variables));
        Self {
            clauses,
            variables,
            deleted_before,
            trail,
            replay,
            chain: Chain::default(),
            looks_left: LOOKS,
            search: None,
        }
    }

    fn repair(
        &mut self,
        step: usize,
        own_hints: &[Hint],
        pace: &mut Pace<'_>,
    ) -> Result<Option<Vec<Hint>>, Interruption> {
        pace.spend(SEARCH)?;
        let lemma = self.clauses.rows.row(step);
        let own = own_hints.iter().map(|hint| hint.clause()).filter(|&clause| self.may_cite(step, clause));
        let own: Vec<_> = own.collect();
        if let Some(hints) = self.arrange(lemma, own.clone()).or_else(|| self.add_one(step, &own)) {
            return Ok(Some(hints));
        }
        let mut search = self.search.take().unwrap_or_else(|| self.start_search());
        self.advance(&mut search, step, pace)?;
        let hints = match self.propagate(&mut search.engine, lemma) {
            Some(hints) => Some(hints),
            None => self.find_rat_hints(&mut search, lemma, pace)?,
        };
        self.search = Some(search);
        Ok(hints)
    }

    fn may_cite(&self, step: usize, clause: ClauseIndex) -> bool {
        clause < self.clauses.of_row(step) && (self.deleted_before)(clause).is_none_or(|end| step < end)
    }

    fn arrange(&mut self, lemma: &[Lit], cited: Vec<ClauseIndex>) -> Option<Vec<Hint>> {
        let literals_of = |clause| self.clauses.literals(clause);
        let is_refuted = self.replay.refute(&mut self.trail, lemma, cited, literals_of, &mut self.chain);
        is_refuted.then(|| self.chain.reversed.iter().rev().copied().map(Hint::new).collect())
    }

    /// A forgotten hint links the others, so it has no variable that they and the lemma lack.
    fn add_one(&mut self, step: usize, own: &[ClauseIndex]) -> Option<Vec<Hint>> {
        self.looks_left = self.looks_left.checked_sub(1)?;
        let (clauses, lemma) = (self.clauses, self.clauses.rows.row(step));
        let mut is_known = vec![false; self.variables as usize + 1];
        let literals = own.iter().flat_map(|&clause| clauses.literals(clause)).chain(lemma);
        literals.for_each(|literal| is_known[literal.var().index()] = true);
        let fits = |&clause: &ClauseIndex| {
            clauses.literals(clause).iter().all(|literal| is_known[literal.var().index()])
                && self.may_cite(step, clause)
        };
        let earlier = (0..clauses.of_row(step).index()).map(ClauseIndex::new);
        let fitting: Vec<_> = earlier.filter(fits).take(CLAUSES_PER_LOOK).collect();
        let repairs = fitting.into_iter().filter_map(|clause| self.arrange(lemma, [own, &[clause]].concat()));
        // The longest keeps most of the step's own hints.
        repairs.min_by_key(|hints| std::cmp::Reverse(hints.len()))
    }

    fn start_search(&self) -> Search<'a> {
        let all = (0..self.clauses.len()).map(ClauseIndex::new);
        let mut deletions: Vec<_> =
            all.filter_map(|clause| Some(((self.deleted_before)(clause)?, clause))).collect();
        deletions.sort_unstable_by(|left, right| right.cmp(left));
        Search {
            engine: Engine::new(self.clauses, self.variables, true),
            offered: 0,
            deletions,
            occurrences: None,
            resolvent: LiteralSet::new(self.variables),
        }
    }

    fn advance(&self, search: &mut Search<'_>, step: usize, pace: &mut Pace<'_>) -> Result<(), Interruption> {
        while let Some((_, clause)) = search.deletions.pop_if(|(end, _)| *end <= step) {
            search.engine.delete(clause);
        }
        let end = self.clauses.of_row(step).index();
        for clause in
            (search.offered..end).map(ClauseIndex::new).filter(|&clause| self.may_cite(step, clause))
        {
            pace.spend(1)?;
            search.engine.add(clause);
            search.engine.settle()?;
            if let Some(occurrences) = &mut search.occurrences {
                occurrences.add(self.clauses, clause, |listed| search.engine.is_live(listed));
            }
        }
        search.offered = end;
        search.engine.settle()
    }

    /// No lemma can be added, so the chain takes in the derivations of its root literals.
    fn propagate(&mut self, engine: &mut Engine<'_>, lemma: &[Lit]) -> Option<Vec<Hint>> {
        if !engine.refute(lemma, &mut self.chain) {
            return None;
        }
        let mut cited = std::mem::take(&mut self.chain.reversed);
        let mut seen: FxHashSet<_> = self.chain.roots.iter().map(|literal| literal.var()).collect();
        while let Some(root) = self.chain.roots.pop() {
            let reason = engine.fact(root).reason;
            cited.push(reason);
            let unseen = self.clauses.literals(reason).iter().filter(|literal| seen.insert(literal.var()));
            self.chain.roots.extend(unseen.map(|&literal| !literal));
        }
        cited.reverse();
        self.arrange(lemma, cited)
    }

    fn find_rat_hints(
        &mut self,
        search: &mut Search<'_>,
        lemma: &[Lit],
        pace: &mut Pace<'_>,
    ) -> Result<Option<Vec<Hint>>, Interruption> {
        let Some(&pivot) = lemma.first() else { return Ok(None) };
        let Search { engine, occurrences, resolvent: case, .. } = search;
        let is_live = |clause| engine.is_live(clause);
        let occurrences =
            occurrences.get_or_insert_with(|| Occurrences::new(self.clauses, self.variables, is_live));
        let mut hints = Vec::new();
        for candidate in occurrences.live(!pivot, is_live) {
            pace.spend(SEARCH)?;
            let case = case.load_resolvent(lemma, pivot, self.clauses.literals(candidate));
            let Some(case_hints) = self.propagate(engine, case) else { return Ok(None) };
            hints.push(Hint::candidate(candidate));
            hints.extend(case_hints);
        }
        Ok(Some(hints))
    }
}
