//! `resolint lsp`, driven as an editor drives it.

mod actions;
mod diagnostics;
mod jobs;
mod lifecycle;
mod reading;
mod safety;
mod view;
mod workspace;

use std::ops::{Deref, DerefMut};

use resolint_test_support::{
    Sandbox,
    editor::{Editor, uri_of},
};
use serde_json::{Value, json};

/// Clause 4 is redundant. In the proof, lemma 13 is unused and hint 1 of step 11 is redundant.
pub const PIGEONS: &str = include_str!("../../editors/workspace/pigeons.cnf");
pub const PIGEONS_PROOF: &str = include_str!("../../editors/workspace/pigeons.lrat");

/// An editor in a sandbox. Files are called by their names there.
struct Session {
    editor: Editor,
    sandbox: Sandbox,
}

impl Deref for Session {
    type Target = Editor;

    fn deref(&self) -> &Editor {
        &self.editor
    }
}

impl DerefMut for Session {
    fn deref_mut(&mut self) -> &mut Editor {
        &mut self.editor
    }
}

impl Session {
    fn new(sandbox: Sandbox) -> Self {
        Self::with(sandbox, json!({}), Editor::full_capabilities())
    }

    fn with(sandbox: Sandbox, settings: Value, capabilities: Value) -> Self {
        Self { editor: Editor::start(sandbox.command(), sandbox.root(), settings, capabilities), sandbox }
    }

    fn pigeons() -> Self {
        Self::new(crate::pair(PIGEONS, PIGEONS_PROOF))
    }

    fn uri(&self, name: &str) -> String {
        uri_of(&self.sandbox.path(name))
    }

    /// Opens a file and waits for its findings.
    fn visit(&mut self, name: &str) -> String {
        let (uri, text) = (self.uri(name), self.sandbox.read(name));
        self.open(&uri, &text);
        self.await_findings(&uri);
        uri
    }

    fn text(&self, name: &str) -> &str {
        &self.buffers[&self.uri(name)].text
    }

    /// Where the `|` of `place` is in the buffer.
    #[track_caller]
    fn cursor(&self, uri: &str, place: &str) -> Value {
        let start = self.buffers[uri].text.find(&place.replace('|', "")).expect("the place is in the text");
        self.position(uri, start + place.find('|').unwrap())
    }

    #[track_caller]
    fn ask(&mut self, method: &str, uri: &str, place: &str) -> Value {
        let position = self.cursor(uri, place);
        let context = json!({"includeDeclaration": false});
        self.request(method, json!({"textDocument": {"uri": uri}, "position": position, "context": context}))
            .unwrap()
    }

    #[track_caller]
    fn replace(&mut self, uri: &str, old: &str, new: &str) {
        let start = self.buffers[uri].text.find(old).expect("the old text is there");
        self.edit(uri, start..start + old.len(), new);
    }

    fn execute(&mut self, command: &str, arguments: Value) -> Result<Value, String> {
        self.request("workspace/executeCommand", json!({"command": command, "arguments": arguments}))
    }

    fn await_state(&mut self, uri: &str, state: &str) {
        self.wait_until(state, |editor| {
            editor.status(uri)["state"] == state && editor.status(uri)["busy"] == false
        });
    }

    /// The text that each diagnostic with this code marks.
    fn marked(&self, uri: &str, code: &str) -> Vec<&str> {
        let found = self.diagnostics(uri).iter().filter(|diagnostic| diagnostic["code"] == code);
        found.map(|diagnostic| &self.buffers[uri].text[self.bytes(uri, &diagnostic["range"])]).collect()
    }

    #[track_caller]
    fn diagnostic(&self, uri: &str, code: &str) -> &Value {
        let found = self.diagnostics(uri).iter().find(|diagnostic| diagnostic["code"] == code);
        found.unwrap_or_else(|| panic!("no {code} in {:#?}", self.diagnostics(uri)))
    }

    /// The code action at `place` whose title begins so.
    #[track_caller]
    fn action(&mut self, uri: &str, place: &str, title: &str) -> Value {
        let range = json!({"start": self.cursor(uri, place), "end": self.cursor(uri, place)});
        let parameters =
            json!({"textDocument": {"uri": uri}, "range": range, "context": {"diagnostics": []}});
        let actions = self.request("textDocument/codeAction", parameters).unwrap();
        let found = actions
            .as_array()
            .unwrap()
            .iter()
            .find(|action| action["title"].as_str().unwrap().starts_with(title));
        found.unwrap_or_else(|| panic!("no {title:?} in {actions:#}")).clone()
    }

    /// Carries out a code action, and returns its edit or the result of its command.
    #[track_caller]
    fn fix(&mut self, uri: &str, place: &str, title: &str) -> Result<Value, String> {
        let action = self.action(uri, place, title);
        assert!(action["edit"].is_null(), "edits are computed on resolve");
        if action["command"].is_object() {
            return self.request("workspace/executeCommand", action["command"].clone());
        }
        let edit = self.request("codeAction/resolve", action)?["edit"].take();
        self.apply(&edit);
        Ok(edit)
    }

    /// Saves all buffers, and has the command line check the pair.
    #[track_caller]
    fn assert_verified(&self, formula: &str, proof: &str) {
        for name in [formula, proof].into_iter().filter(|name| self.buffers.contains_key(&self.uri(name))) {
            self.sandbox.write(name, self.text(name));
        }
        self.sandbox.run(&format!("check {formula} {proof}")).exits(0).says("s VERIFIED");
    }
}
