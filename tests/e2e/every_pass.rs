//! What must hold for each pass that the program lists, those still to come included.

use resolint_plugin_api::{ClauseIndex, Derivation, Formula, Hint, Lit, Origin, Proof, Var};
use resolint_test_support::{Sandbox, cnf_text, lrat_text, messy_refutation, refute, refuted_random_formula};

use crate::{pair, sandbox};

fn proof_passes() -> Vec<String> {
    let listing = sandbox().run("plugins --format json").exits(0).json();
    let passes =
        listing["plugins"].as_array().unwrap().iter().flat_map(|plugin| plugin["passes"].as_array().unwrap());
    passes
        .filter(|pass| pass["kind"] == "proof-to-proof")
        .map(|pass| pass["name"].as_str().unwrap().to_owned())
        .collect()
}

/// Gives how many resolutions the passes saved in all.
fn assert_passes_keep_valid(sandbox: &Sandbox, passes: &[String]) -> u64 {
    let mut saved = 0;
    for pass in passes {
        let arguments = format!(
            "compress a.cnf a.lrat --passes {pass} --effort fast --objective resolutions --format json"
        );
        let report = sandbox.run(&arguments).exits(0).json();
        sandbox.run("check a.cnf a.min.lrat --strict").exits(0);
        let [trimmed, after] =
            ["trimmed", "after"].map(|stage| report[stage]["resolutions"].as_u64().unwrap());
        saved += trimmed.checked_sub(after).unwrap_or_else(|| panic!("{pass} is worse than trimming"));
    }
    saved
}

/// Eliminates variable 1 by resolution and deletes its clauses. RAT steps then define it anew as a
/// copy of variable 2, and the rest of the proof speaks of the copy only.
fn proof_with_rat_steps(formula: &Formula) -> String {
    let [copy, original] = [1, 2].map(Var::new);
    let inputs = formula.clauses.len();
    let hint = |clause: usize| Hint::new(ClauseIndex::new(clause));
    let holding =
        |literal: Lit| (0..inputs).filter(move |&clause| formula.clauses[clause].contains(&literal));
    let gone: Vec<_> = holding(copy.positive()).chain(holding(copy.negative())).collect();
    let mut left: Vec<_> = (0..inputs).filter(|clause| !gone.contains(clause)).collect();
    let mut proof = Proof::default();
    for positive in holding(copy.positive()) {
        for negative in holding(copy.negative()) {
            let mut resolvent = [&formula.clauses[positive], &formula.clauses[negative]].concat();
            resolvent.retain(|literal| literal.var() != copy);
            left.push(inputs + proof.len());
            proof.push(&resolvent, &[hint(positive), hint(negative)], Origin::NONE);
        }
    }
    let resolvents = proof.len();
    proof.push(&[copy.positive(), original.negative()], &[], Origin::NONE);
    proof.push(&[copy.negative(), original.positive()], &[], Origin::NONE);
    let mut renamed = Formula::default();
    for clause in left {
        let mut literals =
            Derivation::new(formula.view(), proof.view()).clause(ClauseIndex::new(clause)).to_vec();
        let mut hints = vec![hint(clause)];
        for literal in literals.iter_mut().filter(|literal| literal.var() == original) {
            hints.insert(0, hint(inputs + resolvents + usize::from(literal.is_negative())));
            *literal = copy.lit(!literal.is_negative());
        }
        proof.push(&literals, &hints, Origin::NONE);
        renamed.clauses.push_slice(&literals);
    }
    let refutation = refute(renamed.view(), 0).unwrap();
    for (lemma, hints) in refutation.lemmas.iter().zip(refutation.hints.iter()) {
        let shifted: Vec<_> =
            hints.iter().map(|cited| hint(inputs + resolvents + 2 + cited.index())).collect();
        proof.push(lemma, &shifted, Origin::NONE);
    }
    let mut lines: Vec<_> = lrat_text(formula, &proof).lines().map(str::to_owned).collect();
    let ids: String = gone.iter().map(|clause| format!("{} ", clause + 1)).collect();
    lines.insert(resolvents, format!("{} d {ids}0", inputs + resolvents));
    lines.join("\n")
}

#[test]
fn every_pass_keeps_an_untidy_proof_valid() {
    let passes = proof_passes();
    let saved = (0..4).map(|seed| {
        let (formula, proof) = messy_refutation(seed, 25);
        assert_passes_keep_valid(&pair(&cnf_text(&formula), &lrat_text(&formula, &proof)), &passes)
    });
    assert!(saved.sum::<u64>() > 0);
}

#[test]
fn every_pass_keeps_rat_steps_valid_and_the_rest_shrinks() {
    let passes = proof_passes();
    for seed in 0..3 {
        let (formula, _) = refuted_random_formula(seed, 30);
        let sandbox = pair(&cnf_text(&formula), &proof_with_rat_steps(&formula));
        sandbox.run("compress a.cnf a.lrat --passes trim -o a.trace").exits(2).says("has RAT steps");
        assert!(assert_passes_keep_valid(&sandbox, &passes) > 0);
        sandbox.run("compress a.cnf a.lrat --effort fast -o a.drat").exits(0);
        sandbox.run("check a.cnf a.drat --all-steps").exits(0);
    }
}
