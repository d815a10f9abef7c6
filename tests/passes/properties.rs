//! What holds for every pass on generated proofs.

use std::collections::HashSet;

use fastrand::Rng;
use resolint_plugin_api::{
    ClauseIndex, Derivation, Formula, Hint, Lit, Objective, Origin, Proof, Var,
    sdk::{
        Anchor, Parameters,
        rewriting::{Chain, Clauses, Status, Trail, use_counts},
    },
};
use resolint_test_support::{assert_verified, messy_refutation, pigeonhole, refute, refuted_random_formula};

use crate::{REGISTRY, reduce};

/// The first [`WITH_LOCAL_FIXES`] fix each of their findings in its place.
const PASSES: [&str; 20] = [
    "trim",
    "recycle-pivots",
    "lower-units",
    "subsume",
    "subsume-backward",
    "merge",
    "inline",
    "share",
    "strengthen",
    "rederive",
    "reorder",
    "tighten",
    "vivify",
    "nest",
    "lower-univalents",
    "refine:patience=1",
    "solve-again:seeds=2",
    "lower-univalents:pivots=true",
    "recycle-pivots:variant=plain",
    "recycle-pivots:variant=k:k=3",
];
const WITH_LOCAL_FIXES: usize = 10;

pub fn any_case(seed: u64) -> (Formula, Proof) {
    let variables = 5 + (seed * 7 % 40) as u32;
    let (formula, proof) = if seed.is_multiple_of(2) {
        messy_refutation(seed, variables)
    } else {
        refuted_random_formula(seed, variables)
    };
    let mut proof = if seed.is_multiple_of(3) { proof } else { roughen(&formula, &proof, seed) };
    proof.origins = (0..proof.len()).map(Origin::new).collect();
    assert_verified(&formula, &proof);
    (formula, proof)
}

/// Adds weaker copies of lemmas, some of them tautologies or with a repeated literal, and takes as
/// hints all that propagation meets, useful or not.
fn roughen(formula: &Formula, tidy: &Proof, seed: u64) -> Proof {
    let (mut random, mut proof) = (Rng::with_seed(seed), Proof::default());
    let variables = formula.view().highest_variable();
    let mut trail = Trail::new(variables);
    for lemma in tidy.lemmas.iter() {
        for extra in [random.usize(1..3), 0].into_iter().skip(usize::from(lemma.is_empty() || random.bool()))
        {
            let extra = (0..extra).map(|_| Var::new(random.u32(1..=variables)).lit(random.bool()));
            let lemma: Vec<Lit> = lemma.iter().copied().chain(extra).collect();
            let derivation = Derivation::new(formula.view(), proof.view());
            let mut candidates: Vec<_> = (0..derivation.clause_count()).map(ClauseIndex::new).collect();
            random.shuffle(&mut candidates);
            trail.backtrack(0);
            let (mut hints, mut done) = (Vec::<Hint>::new(), !trail.falsify(&lemma));
            for clause in candidates.into_iter().cycle() {
                match trail.status(derivation.clause(clause)) {
                    _ if done => break,
                    Status::Conflict => done = true,
                    Status::Unit(unit) => trail.assign(unit),
                    Status::Satisfied(_) if random.u8(..50) == 0 => {}
                    Status::Satisfied(_) | Status::Open => continue,
                }
                hints.push(clause.into());
            }
            proof.push(&lemma, &hints, Origin::new(proof.len()));
        }
    }
    proof
}

#[track_caller]
fn assert_trimmed_and_exact(derivation: Derivation<'_>, label: &str) {
    assert!(!use_counts(derivation)[derivation.input_count()..].contains(&0), "{label}: an unused lemma");
    let (clauses, mut chain) = (Clauses::of(derivation), Chain::default());
    let mut trail = Trail::new(derivation.highest_variable());
    for (lemma, hints) in derivation.proof.lemmas.iter().zip(derivation.proof.hints.iter()) {
        assert!(trail.replay(&clauses, lemma, hints.iter().map(|hint| hint.clause()), &mut chain), "{label}");
        assert_eq!((chain.literals.len(), chain.links.len()), (lemma.len(), hints.len()), "{label}");
    }
}

#[test]
fn the_resolvents_of_a_chain_lead_from_its_conflict_to_its_lemma_by_its_pivots() {
    for (formula, proof) in (0..10).map(any_case) {
        let derivation = Derivation::new(formula.view(), proof.view());
        let (clauses, mut trail, mut chain) =
            (Clauses::of(derivation), Trail::new(derivation.highest_variable()), Chain::default());
        for (lemma, hints) in proof.lemmas.iter().zip(proof.hints.iter()) {
            if trail.replay(&clauses, lemma, hints.iter().map(|hint| hint.clause()), &mut chain) {
                let resolvents = Vec::from_iter(chain.resolvents(&clauses));
                chain.literals.sort_unstable();
                assert_eq!([resolvents.last().unwrap(), &chain.resolvent(&clauses, 0)], [&chain.literals; 2]);
                assert_eq!(chain.pivots().count() + 1, resolvents.len());
                for (pivot, pair) in chain.pivots().rev().zip(resolvents.windows(2)) {
                    assert!(pair[0].contains(&!pivot) && !pair[1].contains(&!pivot));
                }
            }
        }
    }
}

#[test]
fn the_list_has_every_pass() {
    for pass in REGISTRY.passes() {
        assert!(PASSES.iter().any(|listed| listed.split(':').next() == Some(pass.name())), "{}", pass.name());
    }
}

#[test]
fn results_are_valid_trimmed_and_exact_whatever_the_budget() {
    let mut random = Rng::with_seed(0);
    for seed in 0..60 {
        let case = any_case(seed);
        for pass in &PASSES[1..] {
            let parameters = Parameters {
                seed,
                objective: [Objective::Size, Objective::Resolutions, Objective::Length][random.usize(..3)],
                work_limit: if random.u8(..3) == 0 { random.u64(..3000) } else { u64::MAX },
                // Little memory makes the searches cut even these proofs into windows.
                memory_limit: [0, 20_000, u64::MAX, u64::MAX][random.usize(..4)],
                wants_findings: random.u8(..4) == 0,
                ..Parameters::default()
            };
            let (reduced, label) = (reduce(pass, &case, parameters), format!("{pass}, seed {seed}"));
            assert_trimmed_and_exact(Derivation::new(case.0.view(), reduced.proof.view()), &label);
            let origins: Vec<_> = reduced.proof.origins.iter().filter_map(|origin| origin.step()).collect();
            assert_eq!(
                origins.iter().collect::<HashSet<_>>().len(),
                origins.len(),
                "{label}: a shared origin"
            );
        }
    }
}

/// A step as its literals and the old ids of its hints; a new lemma has no such id.
fn by_origin(derivation: Derivation<'_>, step: usize) -> (&[Lit], Vec<Option<usize>>) {
    let id = |hint: &Hint| match derivation.step_of(hint.clause()) {
        Some(step) => derivation.proof.origins[step].step().map(|old| derivation.lemma_of(old).index()),
        None => Some(hint.index()),
    };
    (derivation.proof.lemmas.row(step), derivation.proof.hints.row(step).iter().map(id).collect())
}

#[test]
fn a_fix_changes_something_and_only_what_depends_on_its_place() {
    let mut fixed = HashSet::new();
    for seed in 0..40 {
        let case = any_case(seed);
        let old = Derivation::new(case.0.view(), case.1.view());
        for pass in &PASSES[..WITH_LOCAL_FIXES] {
            let findings =
                reduce(pass, &case, Parameters { wants_findings: true, ..Parameters::default() }).findings;
            for finding in findings.iter().step_by(findings.len() / 4 + 1) {
                let label = format!("{pass}, seed {seed}, {finding:?}");
                let proof =
                    reduce(pass, &case, Parameters { focus: finding.anchor, ..Parameters::default() }).proof;
                let new = Derivation::new(case.0.view(), proof.view());
                let changed: Vec<_> = (0..proof.len())
                    .filter_map(|step| Some((step, proof.origins[step].step()?)))
                    .filter(|&(step, origin)| by_origin(new, step) != by_origin(old, origin))
                    .collect();
                let is_fixed = !changed.is_empty() || proof.len() != case.1.len();
                assert!(is_fixed, "{label}");
                fixed.insert(finding.code.clone());

                let (Anchor::Clause(place) | Anchor::Hint { lemma: place, .. }) = finding.anchor else {
                    panic!("{label}")
                };
                let mut depends = vec![false; old.clause_count()];
                depends[place.index()] = true;
                for (step, hints) in old.proof.hints.iter().enumerate() {
                    depends[old.lemma_of(step).index()] |= hints.iter().any(|hint| depends[hint.index()]);
                }
                let strays = changed.iter().filter(|&&(_, origin)| !depends[old.lemma_of(origin).index()]);
                assert!(strays.count() == 0 || *pass == "share", "{label}");
            }
        }
    }
    assert_eq!(fixed.len(), 11, "{fixed:?}");
}

#[test]
fn windows_gain_and_the_number_of_threads_changes_neither_result_nor_work() {
    let formula = pigeonhole(6);
    let proof = refute(formula.view(), 0).unwrap();
    let size = assert_verified(&formula, &proof).size();
    let case = (formula, proof);
    for pass in ["strengthen", "rederive", "refine:patience=1"] {
        let run = |threads, memory_limit| {
            let reduced = reduce(
                pass,
                &case,
                Parameters { threads, memory_limit, work_limit: 3_000_000, ..Parameters::default() },
            );
            assert!(reduced.figures.size() < size / 50 * 49, "{pass}: {} of {size}", reduced.figures.size());
            assert_trimmed_and_exact(Derivation::new(case.0.view(), reduced.proof.view()), pass);
            (reduced.proof, reduced.work)
        };
        let in_windows = run(1, 300_000);
        assert!(in_windows == run(3, 300_000), "{pass}");
        assert!(in_windows != run(1, u64::MAX), "{pass} has cut no windows");
    }
}

/// One step that follows `length` implications, of which other clauses skip some, or end them early.
fn long_chain(seed: u64, length: i32) -> (Formula, Proof) {
    let (mut random, guard) = (Rng::with_seed(seed), length + 1);
    let mut clauses = vec![vec![guard, 1]];
    clauses.extend((1..length).map(|from| vec![-from, -random.i32(1..=from), from + 1]));
    clauses.extend([vec![guard, -length], vec![-guard]]);
    let hints: Vec<_> = (1..=length + 1).collect();
    for _ in 0..length / 4 {
        let from = random.i32(1..length - 8);
        clauses.push(vec![-from, -random.i32(1..=from), from + random.i32(2..8)]);
    }
    clauses.extend(random.bool().then(|| vec![-random.i32(length / 2..length), guard]));
    let last = [length + 2, clauses.len() as i32 + 1];
    (Formula::from_dimacs(&clauses), Proof::from_dimacs([(&[guard][..], &hints[..]), (&[], &last)]))
}

#[test]
fn chains_of_any_length_take_their_shortcuts() {
    for (seed, length) in (0..).zip([40, 100, 200, 400, 505, 510, 760, 3000, 10_000]) {
        let case = long_chain(seed, length);
        for pass in ["strengthen", "rederive"] {
            let reduced = reduce(pass, &case, Parameters::default());
            assert_trimmed_and_exact(Derivation::new(case.0.view(), reduced.proof.view()), pass);
            assert!(
                reduced.figures.resolutions < length as u64 * 9 / 10,
                "{pass}, {length}: {:?}",
                reduced.figures
            );
        }
    }
}
