//! Small proofs whose results were worked out from the definitions.

use resolint_plugin_api::{
    Formula, Objective, Proof,
    sdk::{Anchor, Parameters},
};
use resolint_test_support::{assert_verified, pigeonhole, refute};

use crate::{Reduced, reduce};

/// Clauses and steps are set off by commas, and a lemma from its hints by a colon. Ids count from 1.
fn case(clauses: &str, steps: &str) -> (Formula, Proof) {
    let numbers =
        |text: &str| text.split_whitespace().map(|word| word.parse().unwrap()).collect::<Vec<i32>>();
    let formula = Formula::from_dimacs(clauses.split(',').map(numbers));
    let steps: Vec<_> =
        steps.split(',').map(|step| step.split(':').map(numbers).collect::<Vec<_>>()).collect();
    let proof = Proof::from_dimacs(steps.iter().map(|step| (&step[0][..], &step[1][..])));
    assert_verified(&formula, &proof);
    (formula, proof)
}

fn run(pass: &str, case: &(Formula, Proof)) -> Reduced {
    reduce(pass, case, Parameters { wants_findings: true, ..Parameters::default() })
}

fn resolutions<const N: usize>(passes: [&str; N], case: &(Formula, Proof)) -> [u64; N] {
    passes.map(|pass| run(pass, case).figures.resolutions)
}

/// The steps in the notation of [`case`].
fn steps(proof: &Proof) -> String {
    let step = |step: usize| {
        let literals = proof.lemmas[step].iter().map(|literal| literal.to_dimacs().to_string());
        let ids = proof.hints[step]
            .iter()
            .map(|hint| format!(" {}{}", if hint.is_candidate() { "-" } else { "" }, hint.index() + 1));
        format!("{}:{}", literals.collect::<Vec<_>>().join(" "), ids.collect::<String>())
    };
    (0..proof.len()).map(step).collect::<Vec<_>>().join(", ")
}

/// Each finding as its code, the id of its clause, and the id that its hint cites.
fn findings(reduced: &Reduced) -> Vec<String> {
    let place = |anchor| match anchor {
        Anchor::Clause(clause) => format!("{}", clause.index() + 1),
        Anchor::Hint { lemma, cited } => format!("{}/{}", lemma.index() + 1, cited.index() + 1),
        other => format!("{other:?}"),
    };
    reduced.findings.iter().map(|finding| format!("{} {}", finding.code, place(finding.anchor))).collect()
}

const SQUARE: &str = "1 2, 1 -2, -1 2, -1 -2";
const VARIANTS: [&str; 5] = [
    "recycle-pivots:variant=plain",
    "recycle-pivots:variant=star",
    "recycle-pivots:variant=k:k=2",
    "recycle-pivots:variant=k:k=3",
    "recycle-pivots:variant=all",
];

#[test]
fn trim_drops_what_the_empty_clause_does_not_reach() {
    let reduced = run("trim", &case(SQUARE, "2: 1 3, 1: 1 2, -1: 5 4, : 6 3 4"));
    assert_eq!(steps(&reduced.proof), "1: 1 2, : 5 3 4");
    assert_eq!(findings(&reduced), ["unused-lemma 5", "unused-lemma 7"]);
}

#[test]
fn trim_drops_the_case_of_a_candidate_that_is_not_needed() {
    // Lemma 6 is RAT on 3, with lemma 5 as its only candidate.
    let proof = case(SQUARE, "-3 1: 1 2, 3: -5 1 2, 1: 1 2, 1 -2: 6 2, : 7 3 4");
    assert_eq!(steps(&run("trim", &proof).proof), "1: 1 2, : 5 3 4");
    let proof = case(SQUARE, "-3 1: 1 2, 3: -5 1 2, 1: 6 1 2, : 7 3 4");
    assert_eq!(steps(&run("trim", &proof).proof), "3:, 1: 5 1 2, : 6 3 4");
}

#[test]
fn every_variant_recycles_a_pivot_within_a_tree() {
    let proof = case("1 2, -1 3, -2 1, -3 1, -1", "2 3: 1 2, : 5 3 4 6");
    assert_eq!(resolutions(VARIANTS, &proof), [2; 5]);
    let reduced = run("recycle-pivots", &proof);
    assert_eq!(steps(&reduced.proof), ": 5 3 1");
    assert_eq!(findings(&reduced), ["redundant-resolution 6/1"]);
}

#[test]
fn the_literals_of_a_shared_lemma_are_safe_for_all_but_the_plain_variant() {
    let proof = case("1 2, -1 3, -2 1, -3 4, -1, -3 -4", "2 3: 1 2, 1 3: 3 7, 1 4: 8 4, : 5 8 9 6");
    assert_eq!(resolutions(VARIANTS, &proof), [5, 2, 2, 2, 2]);
}

#[test]
fn only_intersection_finds_a_pivot_that_both_paths_resolve() {
    let proof = case("1 2, -1 3, -2 4, -2 -4, -3 1, -1", "2 3: 1 2, 1 4: 5 7 3, 1 -4: 5 7 4, : 6 8 9");
    assert_eq!(resolutions(VARIANTS, &proof), [7, 7, 7, 4, 4]);
}

#[test]
fn lowering_resolves_units_and_univalents_once() {
    let proof = case("1, -1 2, -2 3, -2 -3 4, -2 -3 -4", "3: 1 2 3, -3: 1 2 4 5, : 6 7");
    assert_eq!(resolutions(["lower-units", "lower-univalents"], &proof), [5, 4]);
    assert_eq!(findings(&run("lower-units", &proof)), ["lowerable-unit 1"]);
    assert_eq!(findings(&run("lower-univalents", &proof)), ["lowerable-unit 1", "lowerable-lemma 2"]);
}

#[test]
fn lowering_after_pivots_gains_what_each_does() {
    // The case above, where an irregular lemma stands in for the unit.
    let clauses = "1 6, -1 2, -2 3, -2 -3 4, -2 -3 -4, -6 7, -7 -8, 8 6, -7 6, -6 1";
    let proof = case(clauses, "1 7: 1 6, 1 6: 9 11, 1: 10 12, 3: 13 2 3, -3: 13 2 4 5, : 14 15");
    let passes = ["recycle-pivots", "lower-univalents", "lower-univalents:pivots=true"];
    assert_eq!(resolutions(passes, &proof), [7, 7, 5]);
}

#[test]
fn a_subsumed_lemma_gives_way_to_the_earlier_clause() {
    let proof = case("1 2, 1 -2, -1 2 3, -1 -2 3, -3 1, -3 -1", "1: 1 2, 3: 7 3 4, 1 -3: 1 2, : 8 9 6");
    let reduced = run("subsume", &proof);
    assert_eq!(steps(&reduced.proof), "1: 1 2, 3: 7 3 4, : 8 7 6");
    assert_eq!(findings(&reduced), ["subsumed-lemma 9"]);
}

#[test]
fn a_subsumed_resolvent_ends_its_chain() {
    let proof = case("1, -1 2, -2 3, -2 -3, -2", ": 1 2 3 4");
    assert_eq!(resolutions(["subsume:resolvents=false"], &proof), [3]);
    let reduced = run("subsume", &proof);
    assert_eq!(steps(&reduced.proof), ": 1 2 5");
    assert_eq!(findings(&reduced), ["subsumed-resolvent 6/3"]);
}

#[test]
fn a_later_lemma_replaces_one_that_it_does_not_depend_on() {
    let clauses = "1 2, 1 -2, 1 3 4, 1 3 -4, -1 3, -3 -1";
    let proof = case(clauses, "1 3: 3 4, 3: 7 5, 1: 1 2, : 8 9 6");
    let reduced = run("subsume-backward", &proof);
    assert_eq!(steps(&reduced.proof), "1: 1 2, 3: 7 5, : 8 7 6");
    assert_eq!(findings(&reduced), ["superseded-lemma 7"]);
}

#[test]
fn a_later_lemma_never_replaces_one_that_it_rests_on() {
    let proof = case("1 3 4, 1 3 -4, -3 2, 1 -2, -1", "1 3: 1 2, 1 2: 6 3, 1: 7 4, : 8 5");
    let reduced = run("subsume-backward", &proof);
    assert_eq!((steps(&reduced.proof), reduced.findings.len()), (steps(&proof.1), 0));
}

#[test]
fn equal_lemmas_are_merged() {
    let reduced = run("merge", &case(SQUARE, "1: 1 2, 2: 5 3, 1 1: 2 1, : 6 7 4"));
    assert_eq!(steps(&reduced.proof), "1: 1 2, 2: 5 3, : 6 5 4");
    assert_eq!(findings(&reduced), ["duplicate-lemma 7"]);
}

#[test]
fn a_lemma_is_inlined_if_its_hints_can_run_backwards() {
    let reduced = run("inline", &case("1 2, -2 3, -3, -1 4, -1 -4", "1 3: 1 2, : 3 6 4 5"));
    assert_eq!(steps(&reduced.proof), ": 3 2 1 4 5");
    assert_eq!(findings(&reduced), ["inlinable-lemma 6"]);
    // Here the lemma's literal reaches the conflict twice.
    assert_eq!(steps(&run("inline", &case(SQUARE, "1: 1 2, : 5 3 4")).proof), "1: 1 2, : 5 3 4");
}

#[test]
fn a_repeated_run_of_resolutions_becomes_a_lemma() {
    let clauses = "1 2, -2 3, -3 4, -4 5, -5 6, -5 -6, -1";
    let proof = case(clauses, "1 6: 1 2 3 4 5, 1 -6: 1 2 3 4 6, : 7 8 9");
    let reduced = run("share", &proof);
    assert_eq!(steps(&reduced.proof), "1 5: 1 2 3 4, 1 6: 8 5, 1 -6: 8 6, : 7 9 10");
    assert_eq!(findings(&reduced), ["repeated-chain 8"]);
    // One resolution saved does not pay for two literals.
    let proof = case("1 2, -2 5, -5 6, -5 -6, -1", "1 6: 1 2 3, 1 -6: 1 2 4, : 5 6 7");
    assert_eq!(run("share", &proof).figures.lemmas, 3);
    let parameters = Parameters { objective: Objective::Resolutions, ..Parameters::default() };
    assert_eq!(reduce("share", &proof, parameters).figures.resolutions, 5);
}

#[test]
fn reordering_derives_a_lemma_when_it_is_needed() {
    // Clauses 1 and 2 stay live to the end, so each early lemma adds to the peak.
    let clauses = "1 2, 1 -2, -1 3, -1 4, -1 5, -1 -3 -4 -5";
    let proof = case(clauses, "1: 1 2, 1: 1 2, 1: 1 2, 3: 7 3, 4: 8 4, 5: 9 5, : 10 11 12 6 1 2");
    let reduced = run("reorder", &proof);
    assert_eq!(reduced.figures.resolutions, 11);
    assert_eq!(findings(&reduced), ["crowded-proof 10"]);
    assert_eq!(reduced.findings[0].gain, 2);
}

#[test]
fn strengthening_finds_the_part_of_a_lemma_that_propagation_derives() {
    let proof =
        case("1 2, 1 -2, 1 3 4, 1 3 -4, -1 5 3, -1 -5 3, -3 6, -3 -6", "1 3: 3 4, 3: 9 5 6, : 10 7 8");
    let reduced = run("strengthen", &proof);
    assert_eq!(steps(&reduced.proof), "1: 1 2, 3: 9 5 6, : 10 7 8");
    assert_eq!(findings(&reduced), ["weak-lemma 9"]);
}

#[test]
fn rederiving_takes_the_short_way() {
    let proof = case("1 2, -2 3, -3 4, -4 1, -2 1, -1 5, -1 -5", "1: 1 2 3 4, : 8 6 7");
    let reduced = run("rederive", &proof);
    assert_eq!(reduced.figures.resolutions, 3);
    assert_eq!(findings(&reduced), ["long-derivation 8"]);
}

#[test]
fn refining_and_solving_again_shrink_a_solvers_proof() {
    let formula = pigeonhole(5);
    let proof = refute(formula.view(), 0).unwrap();
    let before = assert_verified(&formula, &proof).size();
    for (pass, code) in
        [("refine:patience=1", "avoidable-lemma"), ("solve-again:seeds=2", "roundabout-proof")]
    {
        let reduced = run(pass, &(formula.clone(), proof.clone()));
        assert!(reduced.figures.size() < before, "{pass}: {} of {before}", reduced.figures.size());
        assert_eq!(reduced.findings[0].code, code);
    }
}
