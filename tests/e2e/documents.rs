//! Keeps the generated part of the docs current. `UPDATE_DOCS=1 cargo test` rewrites it.

use std::{env, fs};

use resolint_test_support::checkout;

use crate::sandbox;

const MARKER: &str = "<!-- The rest is generated from the texts of `resolint explain`. -->\n";

#[test]
fn the_diagnostics_page_has_the_texts_of_explain() {
    let listing = sandbox().run("explain --format json").exits(0).json();
    let section = |code: &serde_json::Value| {
        let [name, severity, summary, explanation] =
            ["code", "severity", "summary", "explanation"].map(|field| code[field].as_str().unwrap());
        format!("\n### {name}\n\n*{summary}* ({severity}). {explanation}\n")
    };
    let sections: String = listing["codes"].as_array().unwrap().iter().map(section).collect();
    let path = checkout().join("docs/diagnostics.md");
    let page = fs::read_to_string(&path).unwrap();
    let current = format!("{}{MARKER}{sections}", page.split_once(MARKER).unwrap().0);
    if env::var_os("UPDATE_DOCS").is_some() {
        fs::write(&path, &current).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap() == current, "run `UPDATE_DOCS=1 cargo test`");
}

#[test]
fn explain_knows_the_codes_of_readers_and_plugins() {
    let sandbox = sandbox();
    sandbox.run("explain header-mismatch").exits(0).says("p cnf VARIABLES CLAUSES");
    sandbox.run("explain unused-lemma").exits(0).says("unused-lemma (hint)");
    sandbox.run("explain nothing").exits(2).says("there is no code `nothing`");
}
