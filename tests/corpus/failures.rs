//! A solver's real proof with one literal flipped.

use std::fs;

use resolint_test_support::corpus;

use crate::sandbox;

#[test]
fn the_flipped_lemma_is_named_and_cut_out() {
    let (sandbox, text) = (sandbox(), fs::read_to_string(corpus("formats/cadical-text.drat")).unwrap());
    sandbox.write("a.cnf", fs::read(corpus("formats/dlx2_aa.cnf")).unwrap());
    let (lines, mut named) = (Vec::from_iter(text.lines()), 0);
    for place in
        (lines.len() / 2..lines.len()).filter(|&place| lines[place].starts_with('-')).step_by(40).take(12)
    {
        let flipped = [&lines[..place], &[&lines[place][1..]], &lines[place + 1..]].concat().join("\n");
        let report = sandbox
            .write("a.drat", flipped)
            .run("check a.cnf a.drat --all-steps --reproduce out --format json")
            .json();
        let Some(error) =
            report["diagnostics"].as_array().unwrap().iter().find(|own| own["severity"] == "error")
        else {
            continue;
        };
        // The flipped lemma may happen to hold, and then a later one misses it.
        assert!(error["line"].as_u64().unwrap() > place as u64 && error["propagation"]["assumed"].is_array());
        named += usize::from(error["line"] == place + 1);
        sandbox.run("check out").exits(1).says("[lemma-not-implied]");
        assert!(
            20 * (sandbox.read("out/failure.cnf").len() + sandbox.read("out/failure.drat").len())
                < text.len()
        );
    }
    assert!(named >= 3, "{named}");
}
