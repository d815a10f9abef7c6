//! The editor gives the guarantees of the command line.

use serde_json::json;

use super::Session;
use crate::{
    example,
    safe_fixes::{CLASH, LOST_ZERO, UNTIDY},
    sandbox,
};

fn with_formula(text: &str, settings: &str) -> (Session, String) {
    let sandbox = sandbox();
    sandbox.write("a.cnf", text).write("resolint.toml", settings);
    let mut session = Session::new(sandbox);
    let uri = session.visit("a.cnf");
    (session, uri)
}

/// The title of each action in the whole file, and whether it is preferred.
fn offers(session: &mut Session, uri: &str) -> Vec<(String, bool)> {
    let range = json!({"start": {"line": 0, "character": 0}, "end": {"line": 99, "character": 0}});
    let parameters = json!({"textDocument": {"uri": uri}, "range": range, "context": {"diagnostics": []}});
    let actions = session.request("textDocument/codeAction", parameters).unwrap();
    let offer = |action: &serde_json::Value| {
        (action["title"].as_str().unwrap().to_owned(), action["isPreferred"] == true)
    };
    actions.as_array().unwrap().iter().map(offer).collect()
}

#[test]
fn compressing_on_disk_keeps_a_better_result() {
    let sandbox = example();
    sandbox.run("compress a.cnf a.lrat").exits(0);
    let better = sandbox.write("resolint.toml", "passes = ['trim']").read("a.min.lrat");
    let mut session = Session::new(sandbox);
    let proof = session.uri("a.lrat");
    let result = session.execute("resolint.compressFile", json!([proof])).unwrap();
    assert!(session.sandbox.read("a.min.lrat") == better && result["kept"] == true);
    session.wait_until("the editor is told", |editor| {
        editor.latest("window/showMessage", "")["message"].to_string().contains("Kept a.min.lrat")
    });
}

#[test]
fn only_the_user_lowers_a_header() {
    let (mut session, uri) = with_formula(LOST_ZERO, "");
    let related = &session.diagnostic(&uri, "header-mismatch")["relatedInformation"][0];
    assert_eq!(related["location"]["range"]["start"]["line"], 2);
    assert_eq!(
        offers(&mut session, &uri),
        [("Fix the header: lower it to 3 clauses (unsafe)".to_owned(), false)]
    );
    assert!(
        session
            .execute("resolint.applyFix", json!([uri, "all"]))
            .unwrap_err()
            .contains("nothing was changed")
    );
    session.fix(&uri, "cnf 2 |4", "Fix the header").unwrap();
    assert_eq!(session.text("a.cnf"), LOST_ZERO.replace("2 4", "2 3"));
}

#[test]
fn an_unsatisfiable_formula_loses_no_clauses_in_bulk() {
    let (mut session, uri) = with_formula(CLASH, "");
    assert_eq!(session.diagnostic(&uri, "unsatisfiable")["relatedInformation"].as_array().unwrap().len(), 3);
    assert!(offers(&mut session, &uri).iter().all(|(title, _)| !title.starts_with("Remove all")));
    session.fix(&uri, "|p cnf", "Fix all findings in this file").unwrap();
    assert_eq!(session.text("a.cnf"), CLASH);
}

#[test]
fn remove_all_spares_what_is_turned_off_and_says_what_it_did() {
    for title in ["Remove all 2 redundant clauses", "Fix all findings in this file"] {
        let (mut session, uri) = with_formula(UNTIDY, "[severity]\ntautology = 'off'");
        session.fix(&uri, "|2 1 0", title).unwrap();
        assert_eq!(session.text("a.cnf"), "p cnf 3 2\n1 2 0\n3 -3 0\n");
        session.wait_until("the editor is told", |editor| {
            editor.latest("window/showMessage", "")["message"].to_string().contains("In a.cnf: removed ")
        });
    }
}
