//! Short ways to write unelaborated proofs, and the checks that every elaborated proof must pass.

use std::ops::ControlFlow;

use resolint_elaborate::{
    Calculus, ClauseTable, Elaboration, Fault, Options, Segments, elaborate, elaborate_into,
};
use resolint_formats::{Numbering, ProofFormat, Source, UnelaboratedProof, read_unelaborated};
use resolint_kernel::{BackwardChecker, Rule};
use resolint_plugin_api::{Derivation, Figures, Formula, Hint, Lit, Proof, split_rat_hints};

/// Unsatisfiable, with the proof `2 0`, `0`.
pub fn base() -> Formula {
    formula("2 3 0  2 -3 0  -2 1 0  -2 -1 0")
}

pub fn formula(clauses: &str) -> Formula {
    let numbers: Vec<i32> = clauses.split_whitespace().map(|number| number.parse().unwrap()).collect();
    Formula::from_dimacs(
        numbers.split_inclusive(|&number| number == 0).map(|clause| &clause[..clause.len() - 1]),
    )
}

/// Commas stand for line breaks.
pub fn unelaborated(format: ProofFormat, text: &str) -> UnelaboratedProof {
    let source = Source::from_text("proof", text.replace(',', "\n"));
    let file = read_unelaborated(&source, format, &mut Numbering::default()).unwrap();
    assert!(!file.problems.has_errors(), "{:?}", file.problems);
    file.unelaborated
}

pub fn all_steps() -> Options {
    Options { all_steps: true, ..Options::default() }
}

pub fn strict() -> Options {
    Options { strict_deletions: true, ..Options::default() }
}

/// Elaborates, and holds any proof that comes out to the crate's promises.
#[track_caller]
pub fn run(
    formula: &Formula,
    unelaborated: &UnelaboratedProof,
    calculus: Calculus,
    options: Options,
) -> Elaboration {
    let elaboration =
        elaborate(formula.view(), unelaborated, calculus, options, &mut |_| ControlFlow::Continue(()))
            .unwrap();
    assert_eq!(elaboration.proof.is_some(), elaboration.failures.is_empty());
    if calculus == Calculus::Clausal {
        assert_same_without_steps(formula, unelaborated, options, &elaboration);
        if unelaborated.hints.is_empty() {
            assert_same_in_segments(formula, unelaborated, options, &elaboration);
        }
    }
    if let Some(proof) = &elaboration.proof {
        assert_exact(formula, proof);
        if !options.all_steps {
            let last_uses = Derivation::new(formula.view(), proof.view()).last_uses();
            assert!(last_uses[formula.clauses.len()..][..proof.len() - 1].iter().all(Option::is_some));
        }
    }
    elaboration
}

/// All comes out the same on two threads, with deletions matched as they are read, and with no step kept.
#[track_caller]
fn assert_same_without_steps(
    formula: &Formula,
    whole: &UnelaboratedProof,
    options: Options,
    expected: &Elaboration,
) {
    let (mut matched, mut table) = (UnelaboratedProof::default(), ClauseTable::default());
    for (&role, literals) in whole.roles.iter().zip(whole.clauses.iter()) {
        matched.roles.push(role);
        matched.clauses.push_slice(literals);
        table.match_last_row(formula.view(), &mut matched);
    }
    matched.hints = whole.hints.clone();
    let (options, go_on) = (Options { threads: 2, ..options }, &mut |_| ControlFlow::Continue(()));
    assert_eq!(&elaborate(formula.view(), &matched, Calculus::Clausal, options, go_on).unwrap(), expected);

    let mut kernel = BackwardChecker::new(formula.view());
    let (found, figures) = elaborate_into(&mut kernel, formula.view(), &matched, options, go_on).unwrap();
    assert_eq!((&found.failures, &found.notes), (&expected.failures, &expected.notes));
    if let Some(proof) = &expected.proof {
        assert!(kernel.is_verified());
        assert!(options.all_steps || figures == Figures::of(Derivation::new(formula.view(), proof.view())));
    }
    if !options.all_steps {
        assert_eq!(
            (kernel.is_verified(), &found.unused_rows),
            (expected.proof.is_some(), &expected.unused_rows)
        );
    }
}

/// In segments of a few rows, the kernel gets a whole proof unless there are failures. Which reason a unit has, and so
/// which lemmas are needed and which deletions ignored, may differ; else the same rows fail.
#[track_caller]
fn assert_same_in_segments(
    formula: &Formula,
    whole: &UnelaboratedProof,
    options: Options,
    expected: &Elaboration,
) {
    let go_on = &mut |_| ControlFlow::Continue(());
    let (mut segments, mut rows) =
        (Segments::new(formula.view(), options, 3000), UnelaboratedProof::default());
    for (&role, literals) in whole.roles.iter().zip(whole.clauses.iter()) {
        rows.roles.push(role);
        rows.clauses.push_slice(literals);
        segments.match_last_row(&mut rows);
        if rows.roles.len() > whole.roles.len() / 5 {
            segments.push(std::mem::take(&mut rows), go_on).unwrap();
        }
    }
    let mut kernel = BackwardChecker::new(formula.view());
    let (found, _) = segments.elaborate_into(rows, &mut kernel, go_on).unwrap();
    assert!(kernel.is_verified() || !found.failures.is_empty());
    if options.all_steps && options.strict_deletions {
        let rows = |elaboration: &Elaboration| {
            Vec::from_iter(elaboration.failures.iter().map(|failure| failure.row))
        };
        assert_eq!(rows(&found), rows(expected));
        assert!(
            !found.failures.is_empty() || found.notes.absent_deletions == expected.notes.absent_deletions
        );
    } else if options.all_steps {
        assert_eq!(found.failures.is_empty(), expected.failures.is_empty());
    }
}

/// The kernel verifies the proof, every hint takes part, and RAT steps list all candidates in order.
#[track_caller]
pub fn assert_exact(formula: &Formula, proof: &Proof) {
    let derivation = Derivation::new(formula.view(), proof.view());
    let report = resolint_kernel::check(derivation, Default::default());
    assert!(report.is_verified(), "{:?}\n{formula:?}\n{proof:?}", report.faults);
    assert!(report.irregular.iter().all(|(_, rule)| *rule == Rule::Rat), "{:?}", report.irregular);
    assert_eq!(proof.lemmas.iter().position(<[Lit]>::is_empty), Some(proof.len() - 1));
    for hints in proof.hints.iter() {
        let (shared, cases) = split_rat_hints(hints);
        assert!(cases.clone().is_sorted_by(|left, right| left.0 < right.0));
        for chain in cases.map(|(_, chain)| chain).chain([shared]).filter(|chain| chain.len() < 100) {
            assert_each_hint_feeds_a_later_one(derivation, chain);
        }
    }
    let last_uses = derivation.last_uses();
    for &(step, _) in &report.irregular {
        let listed: Vec<_> = proof.hints[step].iter().filter(|hint| hint.is_candidate()).copied().collect();
        let live = (0..derivation.lemma_of(step).index())
            .filter(|&clause| last_uses[clause].is_some_and(|last| last as usize >= step))
            .map(resolint_plugin_api::ClauseIndex::new);
        let candidates = live.filter(|&clause| derivation.clause(clause).contains(&!proof.lemmas[step][0]));
        assert_eq!(listed, candidates.map(Hint::candidate).collect::<Vec<_>>());
    }
}

fn assert_each_hint_feeds_a_later_one(derivation: Derivation<'_>, chain: &[Hint]) {
    for (position, hint) in chain.iter().enumerate().rev().skip(1) {
        let is_used = |&literal: &Lit| {
            chain[position + 1..].iter().any(|later| derivation.clause(later.clause()).contains(&!literal))
        };
        assert!(derivation.clause(hint.clause()).iter().any(is_used), "{hint:?} is idle in {chain:?}");
    }
}

pub fn faults(elaboration: &Elaboration) -> Vec<(Option<usize>, Fault)> {
    elaboration.failures.iter().map(|failure| (failure.row, failure.fault)).collect()
}

pub fn lemmas(elaboration: &Elaboration) -> Vec<Vec<i32>> {
    let lemmas = elaboration.proof.as_ref().unwrap().lemmas.iter();
    lemmas.map(|lemma| lemma.iter().map(|literal| literal.to_dimacs()).collect()).collect()
}

pub fn origins(elaboration: &Elaboration) -> Vec<Option<usize>> {
    elaboration.proof.as_ref().unwrap().origins.iter().map(|origin| origin.step()).collect()
}
