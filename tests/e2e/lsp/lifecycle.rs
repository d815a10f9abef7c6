//! Cancellation, bursts of edits, and the end of the server.

use fastrand::Rng;
use resolint_test_support::{cnf_text, editor::Editor, pigeonhole};
use serde_json::{Value, json};

use super::{PIGEONS, PIGEONS_PROOF, Session};
use crate::pair;

const SCRAPS: [&str; 10] = ["", "", " ", "\n", "0", "-", "3 ", "11", "c 𝒳\n", " d "];

/// A session whose request with the returned id will not end by itself.
fn busy_session() -> (Session, String, i64) {
    let mut session = Session::new(crate::sandbox());
    let formula = session.uri("hard.cnf");
    // Eleven holes take a solver hours.
    session.open(&formula, &cnf_text(&pigeonhole(11)));
    let request = session.send(
        "workspace/executeCommand",
        json!({"command": "resolint.applyFix", "arguments": [formula, "prove"]}),
    );
    (session, formula, request)
}

#[test]
fn long_work_shows_progress_holds_up_nothing_and_can_be_cancelled() {
    let (mut session, formula, request) = busy_session();
    assert!(session.ask("textDocument/hover", &formula, "\n|1 2 3")["contents"].is_object());
    session.notify("$/cancelRequest", json!({"id": request}));
    assert_eq!(session.response(request), Err("Canceled".to_owned()));
    session.await_message("was cancelled");
    let prove = json!({"command": "resolint.applyFix", "arguments": [formula, "prove"]});
    let request = session.send("workspace/executeCommand", prove.clone());
    session.wait_until("progress", |editor| {
        editor.latest("$/progress", "")["value"]["title"] == "Prove the formula unsatisfiable"
    });
    let token = session.latest("$/progress", "")["token"].clone();
    session.notify("window/workDoneProgress/cancel", json!({"token": token}));
    assert!(session.response(request).unwrap_err().starts_with("stopped"));
    let request = session.send("workspace/executeCommand", prove.clone());
    assert!(session.request("workspace/executeCommand", prove).unwrap_err().contains("already running"));
    session.replace(&formula, "p cnf", "c\np cnf");
    assert_eq!(session.response(request), Err("the file has changed".to_owned()));
}

#[test]
fn the_server_ends_with_its_client_even_while_busy() {
    let (mut session, ..) = busy_session();
    session.request("shutdown", Value::Null).unwrap();
    session.notify("exit", Value::Null);
    assert_eq!(session.await_exit(), Some(0));
    let (mut session, ..) = busy_session();
    session.hang_up();
    assert_eq!(session.await_exit(), Some(1));
}

fn random_edit(session: &mut Session, uri: &str, original: &str, random: &mut Rng) {
    let text = &session.buffers[uri].text;
    let bounds: Vec<_> = (0..=text.len()).filter(|&offset| text.is_char_boundary(offset)).collect();
    let first = random.usize(..bounds.len());
    let (bytes, new) = match random.u8(..3) {
        // Without this the files would hardly ever be valid, and no findings would be searched for.
        0 => (0..text.len(), original),
        _ => (
            bounds[first]..bounds[(first + random.usize(..4)).min(bounds.len() - 1)],
            SCRAPS[random.usize(..SCRAPS.len())],
        ),
    };
    session.edit(uri, bytes, new);
}

fn random_request(session: &mut Session, uri: &str, random: &mut Rng) -> i64 {
    let position = json!({"line": random.u8(..20), "character": random.u8(..20)});
    let methods = ["hover", "definition", "references", "inlayHint", "codeAction", "codeLens"];
    let parameters = json!({
        "textDocument": {"uri": uri},
        "position": position,
        "range": {"start": {"line": 0, "character": 0}, "end": position},
        "context": {"diagnostics": [], "includeDeclaration": true},
    });
    session.send(&format!("textDocument/{}", methods[random.usize(..methods.len())]), parameters)
}

#[test]
fn random_edits_cancels_and_closes_end_like_a_fresh_open() {
    for seed in 0..6 {
        let (mut session, mut random) = (Session::new(pair(PIGEONS, PIGEONS_PROOF)), Rng::with_seed(seed));
        let files = [(session.uri("a.cnf"), PIGEONS), (session.uri("a.lrat"), PIGEONS_PROOF)];
        let mut requests = Vec::new();
        for _ in 0..200 {
            let (uri, original) = &files[random.usize(..2)];
            match random.u8(..12) {
                _ if !session.buffers.contains_key(uri) => session.open(uri, original),
                0 => session.close(uri),
                1 => requests
                    .iter()
                    .rev()
                    .take(2)
                    .for_each(|id| session.notify("$/cancelRequest", json!({"id": id}))),
                2 => session.await_errors(uri),
                3..6 => requests.push(random_request(&mut session, uri, &mut random)),
                _ => random_edit(&mut session, uri, original, &mut random),
            }
        }
        for refusal in requests.into_iter().filter_map(|id| session.response(id).err()) {
            assert!(["Canceled", "the file has changed"].contains(&&*refusal), "seed {seed}: {refusal}");
        }
        let mut fresh =
            Editor::start(session.sandbox.command(), session.sandbox.root(), json!({}), json!({}));
        for (uri, original) in &files {
            if seed % 2 == 0 && session.buffers.contains_key(uri) {
                let length = session.buffers[uri].text.len();
                session.edit(uri, 0..length, original);
            }
            session.buffers.get(uri).inspect(|buffer| fresh.open(uri, &buffer.text));
        }
        session.settle();
        fresh.settle();
        files
            .iter()
            .for_each(|(uri, _)| assert_eq!(session.diagnostics(uri), fresh.diagnostics(uri), "seed {seed}"));
    }
}
