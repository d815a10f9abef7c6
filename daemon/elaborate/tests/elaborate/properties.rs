//! What must hold for every proof.

use std::num::NonZeroUsize;

use fastrand::Rng;
use proptest::prelude::*;
use resolint_elaborate::{Calculus, Options, Sharing};
use resolint_formats::{Role, UnelaboratedProof};
use resolint_plugin_api::{Derivation, Formula, Lit, Proof, Var};
use resolint_test_support::{messy_formula, messy_refutation, refuted_random_formula, satisfies, seeded};

use crate::{reference::Reference, support::*};

type Row = (Role, Vec<Lit>, Vec<u32>);

fn to_unelaborated(rows: &[Row], has_hints: bool) -> UnelaboratedProof {
    UnelaboratedProof {
        roles: rows.iter().map(|row| row.0).collect(),
        clauses: rows.iter().map(|row| row.1.clone()).collect(),
        hints: rows.iter().filter(|_| has_hints).map(|row| row.2.clone()).collect(),
        ..UnelaboratedProof::default()
    }
}

/// The rows of the inputs and lemmas, with literals and hints shuffled. Each clause is deleted after
/// its last use if `deletes`.
fn to_rows(formula: &Formula, proof: &Proof, deletes: bool, random: &mut Rng) -> Vec<Row> {
    let derivation = Derivation::new(formula.view(), proof.view());
    let mut last_uses = derivation.last_uses();
    let mut rows: Vec<Row> =
        formula.clauses.iter().map(|clause| (Role::Input, clause.to_vec(), vec![])).collect();
    let mut row_of: Vec<_> = (0..rows.len() as u32).collect();
    for (step, hints) in proof.hints.iter().enumerate() {
        let cited = hints.iter().map(|hint| row_of[hint.index()]).collect();
        row_of.push(rows.len() as u32);
        rows.push((Role::Lemma, proof.lemmas[step].to_vec(), cited));
        for hint in hints.iter().filter(|_| deletes) {
            if last_uses[hint.index()].take_if(|last| *last as usize == step).is_some() {
                rows.push((Role::Deletion, derivation.clause(hint.clause()).to_vec(), vec![]));
            }
        }
    }
    for (_, literals, hints) in &mut rows {
        random.shuffle(literals);
        random.shuffle(hints);
    }
    rows
}

fn any_options(random: &mut Rng) -> Options {
    let sharing = if random.bool() { any_sharing(random) } else { Options::default().sharing };
    Options { all_steps: random.bool(), strict_deletions: random.bool(), sharing, ..Options::default() }
}

/// Gives even the shortest proof a helper, and many rounds.
fn any_sharing(random: &mut Rng) -> Sharing {
    Sharing { least_rows: 0, round_work: 1 << random.u8(..14) }
}

fn any_refutation(seed: u64) -> (Formula, Proof) {
    if seed.is_multiple_of(2) { messy_refutation(seed, 40) } else { refuted_random_formula(seed, 50) }
}

/// Random lemmas and deletions up to the first conflict, with the rows of the lemmas that are wrong.
fn random_walk(reference: &mut Reference, variables: u32, random: &mut Rng) -> (Vec<Row>, Vec<usize>) {
    let (mut rows, mut wrong_rows) = (Vec::new(), Vec::new());
    let allows_wrong_lemmas = random.bool();
    for _ in 0..300 {
        if reference.is_rup(&[]) {
            break;
        }
        if random.u8(..12) == 0 && !reference.live.is_empty() {
            let clause = reference.live[random.usize(..reference.live.len())].clone();
            reference.delete(&clause);
            rows.push((Role::Deletion, clause, vec![]));
            continue;
        }
        let width = if random.u8(..8) == 0 { 1 } else { random.usize(2..=3) };
        let lemma: Vec<_> =
            (0..width).map(|_| Var::new(random.u32(1..=variables)).lit(random.bool())).collect();
        if !reference.is_redundant(&lemma) {
            if !allows_wrong_lemmas || random.u8(..10) != 0 {
                continue;
            }
            wrong_rows.push(rows.len());
        }
        reference.add(&lemma);
        rows.push((Role::Lemma, lemma, vec![]));
    }
    (rows, wrong_rows)
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn solver_proofs_elaborate_as_drat_and_frat(seed: u64) {
        let (random, (formula, proof)) = (&mut Rng::with_seed(seed), any_refutation(seed));
        let mut rows = to_rows(&formula, &proof, true, random);
        let mut check = |unelaborated| run(&formula, &unelaborated, Calculus::Clausal, any_options(random));
        prop_assert!(check(to_unelaborated(&rows[formula.clauses.len()..], false)).proof.is_some());

        let hinted = check(to_unelaborated(&rows, true));
        prop_assert!(hinted.proof.is_some());
        prop_assert_eq!(hinted.notes.wrong_hints.count + hinted.notes.missing_hints.count, 0);

        rows.iter_mut().flat_map(|row| row.2.first_mut()).for_each(|hint| *hint = hint.wrapping_mul(3));
        prop_assert!(check(to_unelaborated(&rows, true)).proof.is_some());
    }

    #[test]
    fn solver_proofs_elaborate_as_shuffled_traces(seed: u64) {
        let (random, (formula, proof)) = (&mut Rng::with_seed(seed), any_refutation(seed));
        let rows = to_rows(&formula, &proof, false, random);
        let mut places: Vec<_> = (0..rows.len() as u32).collect();
        random.shuffle(&mut places);
        let mut shuffled = rows.clone();
        for ((role, literals, hints), &place) in rows.into_iter().zip(&places) {
            shuffled[place as usize] = (role, literals, hints.iter().map(|&row| places[row as usize]).collect());
        }
        let elaboration =
            run(&formula, &to_unelaborated(&shuffled, true), Calculus::Trace, any_options(random));
        prop_assert!(elaboration.proof.is_some());
    }

    #[test]
    fn no_changed_proof_refutes_a_satisfiable_formula(seed: u64) {
        let (random, (mut formula, proof)) = (&mut Rng::with_seed(seed), messy_refutation(seed, 10));
        let mut rows = to_rows(&formula, &proof, true, random);
        let misses = |&assignment: &u32| formula.clauses.iter().filter(|clause| !satisfies(assignment, clause)).count();
        let model = (0..1 << 10).min_by_key(misses).unwrap();
        for (row, (_, stated, _)) in rows[..formula.clauses.len()].iter_mut().enumerate() {
            let clause = formula.clauses.row_mut(row);
            if satisfies(model, clause) {
                continue;
            }
            clause[0] = !clause[0];
            *stated = clause.to_vec();
        }
        for _ in 0..10 {
            for (calculus, has_hints) in [(Calculus::Clausal, false), (Calculus::Clausal, true), (Calculus::Trace, true)] {
                prop_assert!(run(&formula, &to_unelaborated(&rows, has_hints), calculus, any_options(random)).proof.is_none());
            }
            let (row, other) = (random.usize(..rows.len()), random.usize(..rows.len()));
            match random.u8(..4) {
                0 => drop(rows[row].1.pop()),
                1 => rows[row].2.push(other as u32),
                2 => rows[row].0 = random.choice([Role::Lemma, Role::ImplicitLemma, Role::Deletion]).unwrap(),
                _ => rows.swap(row, other),
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn verdicts_and_blame_agree_with_the_definition(seed: u64, strict_deletions: bool) {
        let formula = messy_formula(seed, 9, 34);
        let start = Reference::new(&formula, strict_deletions);
        let mut end = start.clone();
        let (rows, wrong_rows) = random_walk(&mut end, 12, &mut Rng::with_seed(seed));
        let unelaborated = to_unelaborated(&rows, false);
        let sharing = if seed.is_multiple_of(2) { any_sharing(&mut Rng::with_seed(seed)) } else { all_steps().sharing };
        let options = Options { strict_deletions, failure_limit: NonZeroUsize::MAX, sharing, ..all_steps() };
        let failures = run(&formula, &unelaborated, Calculus::Clausal, options).failures;

        let expected = wrong_rows.iter().copied().map(Some).chain((!end.is_rup(&[])).then_some(None));
        prop_assert_eq!(failures.iter().map(|failure| failure.row).collect::<Vec<_>>(), expected.collect::<Vec<_>>());
        for failure in &failures {
            if let (Some(row), blamed @ [_, ..]) = (failure.row, &failure.evidence.deletion_rows[..]) {
                let mut reference = start.clone();
                for (role, clause, _) in &rows[..row] {
                    if *role == Role::Deletion { reference.delete(clause) } else { reference.add(clause) }
                }
                blamed.iter().for_each(|&deletion| reference.add(&rows[deletion].1));
                prop_assert!(reference.is_redundant(&rows[row].1));
            }
        }
        let used_only =
            run(&formula, &unelaborated, Calculus::Clausal, Options { all_steps: false, ..options });
        prop_assert!(used_only.failures.iter().all(|used| failures.iter().any(|failure| failure.row == used.row)));
    }
}
