//! A file's verdict, for a code lens, a message, and the notification `resolint/status`.

use resolint_engine::text::{counted, grouped};
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::{Url, notification::Notification};

use crate::snapshot::{Content, Snapshot};

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum State {
    Checking,
    Verified,
    WellFormed,
    Rejected,
    Unpaired,
    Unchecked,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Status {
    pub uri: Url,
    /// Of the buffer that the verdict is about.
    pub version: Option<i32>,
    pub state: State,
    /// Findings are still being looked for.
    pub busy: bool,
    pub summary: String,
}

impl Notification for Status {
    type Params = Self;
    const METHOD: &'static str = "resolint/status";
}

impl Status {
    pub fn without_verdict(uri: Url, state: State, summary: &str) -> Self {
        Self { uri, version: None, state, busy: state == State::Checking, summary: summary.to_owned() }
    }

    pub fn of(snapshot: &Snapshot, busy: bool) -> Self {
        let (state, summary) = verdict(snapshot);
        Self { uri: snapshot.file.uri.clone(), version: snapshot.file.version(), state, busy, summary }
    }
}

fn verdict(snapshot: &Snapshot) -> (State, String) {
    let errors =
        counted(snapshot.listed().iter().filter(|diagnostic| diagnostic.is_error()).count(), "error");
    match &snapshot.content {
        Content::Formula(formula) if formula.has_errors() => {
            (State::Rejected, format!("✗ not well-formed: {errors}"))
        }
        Content::Formula(formula) => {
            let (variables, clauses) = (formula.variables(), formula.clause_count());
            (
                State::WellFormed,
                format!("well-formed: {}, {}", counted(variables, "variable"), counted(clauses, "clause")),
            )
        }
        Content::Proof(pair) => {
            let name = pair.formula.source().name();
            let Some(figures) = pair.verdict.figures() else {
                return (State::Rejected, format!("✗ not verified against {name}: {errors}"));
            };
            let counts = [
                (figures.lemmas, "lemma"),
                (figures.resolutions, "resolution"),
                (figures.core, "core clause"),
            ];
            let counts = counts.map(|(count, noun)| counted(count, noun)).join(", ");
            (State::Verified, format!("✓ verified against {name}: {counts}, size {}", grouped(figures.size)))
        }
        Content::Unpaired => (State::Unpaired, "not checked: it has no formula".to_owned()),
        Content::Unreadable(cause) => (State::Unchecked, format!("not checked: {cause}")),
    }
}
