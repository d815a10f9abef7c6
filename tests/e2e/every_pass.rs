//! What must hold for each pass that the program lists, those still to come included.

use resolint_test_support::{Sandbox, cnf_text, lrat_text, messy_refutation};

use crate::{pair, sandbox};

pub fn proof_passes() -> Vec<String> {
    let listing = sandbox().run("plugins --format json").exits(0).json();
    let passes =
        listing["plugins"].as_array().unwrap().iter().flat_map(|plugin| plugin["passes"].as_array().unwrap());
    passes
        .filter(|pass| pass["kind"] == "proof-to-proof")
        .map(|pass| pass["name"].as_str().unwrap().to_owned())
        .collect()
}

/// Gives how many resolutions the passes saved in all.
pub fn assert_passes_keep_valid(sandbox: &Sandbox, passes: &[String]) -> u64 {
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

#[test]
fn every_pass_keeps_an_untidy_proof_valid() {
    let passes = proof_passes();
    let saved = (0..4).map(|seed| {
        let (formula, proof) = messy_refutation(seed, 25);
        assert_passes_keep_valid(&pair(&cnf_text(&formula), &lrat_text(&formula, &proof)), &passes)
    });
    assert!(saved.sum::<u64>() > 0);
}
