//! TraceCheck: sorts the rows so that antecedents come first, and each row's antecedents into a chain.

use resolint_formats::{Role, UnelaboratedProof};
use resolint_plugin_api::{ClauseIndex, Hint, Lit, Origin, Rows};

use crate::{
    Elaboration, Fault, Interruption, Notes, Options,
    clause_table::ClauseTable,
    clauses::{Clauses, LiteralSet},
    outcome::Failures,
    pace::{Pace, SEARCH},
    replay::Replay,
    reversed_proof::ReversedProof,
    trail::{Chain, Trail},
};

/// The share of the progress bar that working out the lemmas gets.
const RESOLVING_SHARE: f64 = 0.3;

/// The lemmas in an order in which each follows its antecedents, numbered after the inputs.
#[derive(Default)]
struct Sorted {
    rows: Vec<u32>,
    lemmas: Rows<Lit>,
    /// The clause that each row of the unelaborated proof stands for; none if it rests on a failure.
    clause_of_row: Vec<Option<ClauseIndex>>,
}

pub(crate) fn elaborate(
    clauses: Clauses<'_>,
    unelaborated: &UnelaboratedProof,
    options: Options,
    pace: &mut Pace<'_>,
) -> Result<Elaboration, Interruption> {
    let variables = clauses.highest_variable();
    let mut failures = Failures::new(options.failure_limit);
    let mut sorted = Sorted::default();
    sorted.match_inputs(clauses, unelaborated, &mut failures);
    let order = dependency_order(unelaborated, &mut failures);
    pace.begin_phase(0.0, RESOLVING_SHARE, order.len());
    let mut set = LiteralSet::new(variables);
    for row in order {
        pace.advance()?;
        sorted.add_lemma(clauses, unelaborated, row, &mut set);
    }
    let proof = sorted.chain_lemmas(clauses, unelaborated, variables, options, &mut failures, pace)?;
    Ok(match failures.is_empty() {
        true => proof.into_elaboration(clauses.inputs.len(), unelaborated, Notes::default()),
        false => failures.into_elaboration(Notes::default()),
    })
}

fn antecedents(unelaborated: &UnelaboratedProof, row: usize) -> &[u32] {
    if row < unelaborated.hints.len() { &unelaborated.hints[row] } else { &[] }
}

/// The lemma rows, each after those it cites: a depth-first search with a stack of its own.
fn dependency_order(unelaborated: &UnelaboratedProof, failures: &mut Failures) -> Vec<usize> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        Ahead,
        Open,
        Done,
    }
    let mut visits: Vec<_> = unelaborated
        .roles
        .iter()
        .map(|role| if role.is_lemma() { Visit::Ahead } else { Visit::Done })
        .collect();
    let (mut order, mut stack) = (Vec::new(), Vec::new());
    for start in 0..visits.len() {
        if visits[start] == Visit::Ahead {
            stack.push((start, 0));
        }
        while let Some((row, position)) = stack.pop() {
            visits[row] = Visit::Open;
            let Some(&cited) = antecedents(unelaborated, row).get(position) else {
                visits[row] = Visit::Done;
                order.push(row);
                continue;
            };
            stack.push((row, position + 1));
            match visits.get(cited as usize) {
                Some(Visit::Ahead) => stack.push((cited as usize, 0)),
                Some(Visit::Open) => failures.add(Some(row), Fault::Cycle),
                Some(Visit::Done) => {}
                None => failures.add(Some(row), Fault::UnknownAntecedent { position }),
            }
        }
    }
    order
}

impl Sorted {
    fn match_inputs(
        &mut self,
        clauses: Clauses<'_>,
        unelaborated: &UnelaboratedProof,
        failures: &mut Failures,
    ) {
        let mut table = ClauseTable::default();
        clauses.input_indices().for_each(|input| _ = table.first_equal(clauses, input, true));
        self.clause_of_row = vec![None; unelaborated.roles.len()];
        for (row, _) in unelaborated.roles.iter().enumerate().filter(|(_, role)| **role == Role::Input) {
            let first = table.first_equal(clauses, clauses.of_row(row), false);
            match clauses.row_of(first) {
                None => self.clause_of_row[row] = Some(first),
                Some(_) => failures.add(Some(row), Fault::InputNotInFormula),
            }
        }
    }

    fn cited(
        &self,
        unelaborated: &UnelaboratedProof,
        row: usize,
    ) -> impl Iterator<Item = Option<ClauseIndex>> {
        antecedents(unelaborated, row).iter().map(|&cited| *self.clause_of_row.get(cited as usize)?)
    }

    /// An implicit lemma has the literals of its antecedents that no other one clashes with.
    fn add_lemma(
        &mut self,
        stated: Clauses<'_>,
        unelaborated: &UnelaboratedProof,
        row: usize,
        set: &mut LiteralSet,
    ) {
        if self.cited(unelaborated, row).any(|clause| clause.is_none()) {
            return;
        }
        let clauses = Clauses { inputs: stated.inputs, rows: self.lemmas.view() };
        let index = clauses.of_row(self.rows.len());
        if unelaborated.roles[row] == Role::ImplicitLemma {
            set.load_all(self.cited(unelaborated, row).flatten().map(|clause| clauses.literals(clause)));
            self.lemmas.push(set.members().iter().copied().filter(|&literal| !set.contains(!literal)));
        } else {
            self.lemmas.push_slice(set.load(&stated.rows[row]));
        }
        self.rows.push(row as u32);
        self.clause_of_row[row] = Some(index);
    }

    /// Goes from the last lemma to the first, so that it knows which ones are cited.
    fn chain_lemmas(
        &self,
        stated: Clauses<'_>,
        unelaborated: &UnelaboratedProof,
        variables: u32,
        options: Options,
        failures: &mut Failures,
        pace: &mut Pace<'_>,
    ) -> Result<ReversedProof, Interruption> {
        let clauses = Clauses { inputs: stated.inputs, rows: self.lemmas.view() };
        let is_empty = |clause: &ClauseIndex| clauses.literals(*clause).is_empty();
        let mut proof = ReversedProof::default();
        let mut is_cited = vec![false; clauses.len()];
        let goal = self.lemmas.iter().position(<[Lit]>::is_empty);
        if let Some(goal) = goal {
            is_cited[clauses.of_row(goal).index()] = true;
        } else if let Some(input) = clauses.input_indices().find(is_empty) {
            proof.prepend(ReversedProof::UNCITED, &[], &[Hint::new(input)], Origin::NONE);
        } else if failures.is_empty() {
            failures.add(None, Fault::NoEmptyClause);
        }

        // The empty clause ends the proof, so a lemma that is or needs one has no place before it.
        let mut follows_the_end = vec![false; clauses.len()];
        for (step, &row) in self.rows.iter().enumerate().skip(goal.unwrap_or(usize::MAX)) {
            let mut cited = self.cited(unelaborated, row as usize).flatten();
            follows_the_end[clauses.of_row(step).index()] =
                self.lemmas[step].is_empty() || cited.any(|clause| follows_the_end[clause.index()]);
        }

        let (mut trail, mut replay) = (Trail::new(variables), Replay::new(variables));
        let (mut chain, mut hints) = (Chain::default(), Vec::new());
        let literals_of = |clause| clauses.literals(clause);
        pace.begin_phase(RESOLVING_SHARE, 1.0, self.rows.len());
        for step in goal.into_iter().chain((0..self.rows.len()).rev().filter(|&step| Some(step) != goal)) {
            pace.advance()?;
            let (clause, row, lemma) = (clauses.of_row(step), self.rows[step] as usize, &self.lemmas[step]);
            if failures.is_full() || !(options.all_steps || is_cited[clause.index()]) {
                continue;
            }
            pace.spend(SEARCH)?;
            let cited = self.cited(unelaborated, row).flatten();
            if !replay.refute(&mut trail, lemma, cited, literals_of, &mut chain) {
                failures.add(Some(row), Fault::DoesNotResolve);
                chain.reversed.extend(self.cited(unelaborated, row).flatten());
            }
            chain.reversed.iter().for_each(|cited| is_cited[cited.index()] = true);
            if Some(step) == goal || !follows_the_end[clause.index()] {
                hints.clear();
                hints.extend(chain.reversed.iter().copied().map(Hint::new));
                proof.prepend(clause, lemma, &hints, Origin::new(row));
            }
        }
        Ok(proof)
    }
}
