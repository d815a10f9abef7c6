//! The code lenses at the top of a file: its verdict, what can be done next, and the count of its findings.

use resolint_engine::ide::CheckedProof;
use serde_json::json;
use tower_lsp::lsp_types::{CodeLens, Command, Range};

use crate::{
    actions::{FixName, FixRequest},
    command_names::{CHECK_FILE, GO_TO_FINDING},
    snapshot::{Content, Snapshot},
    status::Status,
};

pub fn lenses(snapshot: &Snapshot) -> Vec<CodeLens> {
    let (uri, status) = (&snapshot.file.uri, Status::of(snapshot, false));
    let on_file =
        |title: String, command: &str| Command::new(title, command.to_owned(), Some(vec![json!(uri)]));
    let next = match &snapshot.content {
        Content::Proof(pair)
            if pair.verdict.is_verified()
                && pair.checked.as_ref().is_some_and(CheckedProof::is_rewritable) =>
        {
            Some(FixRequest { uri: uri.clone(), fix: FixName::Compress }.command("Compress"))
        }
        Content::Unreadable(_) => Some(on_file("Check on disk".to_owned(), CHECK_FILE)),
        _ => None,
    };
    let findings = status.findings.map(|findings| on_file(findings, GO_TO_FINDING));
    let lens = |command| CodeLens { range: Range::default(), command: Some(command), data: None };
    [Command::new(status.summary, String::new(), None)]
        .into_iter()
        .chain(next)
        .chain(findings)
        .map(lens)
        .collect()
}
