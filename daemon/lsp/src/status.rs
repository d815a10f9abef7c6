//! A file's verdict, for a code lens, a message, and the notification `resolint/status`.

use std::sync::atomic::Ordering::Relaxed;

use resolint_engine::text::{counted, grouped};
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::{Url, notification::Notification};

use crate::snapshot::{Content, Snapshot};

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum State {
    Checking,
    Verified,
    /// Of a model. It is not `Verified`, which clients take for unsatisfiable.
    Satisfies,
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
    /// How many there are, and whether that is all. Absent while there is nothing to say.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub findings: Option<String>,
}

impl Notification for Status {
    type Params = Self;
    const METHOD: &'static str = "resolint/status";
}

impl Status {
    pub fn without_verdict(uri: Url, state: State, summary: &str) -> Self {
        Self {
            uri,
            version: None,
            state,
            busy: state == State::Checking,
            summary: summary.to_owned(),
            findings: None,
        }
    }

    pub fn of(snapshot: &Snapshot, busy: bool) -> Self {
        let (state, summary) = verdict(snapshot);
        Self {
            uri: snapshot.file.uri.clone(),
            version: snapshot.file.version(),
            state,
            busy,
            summary,
            findings: findings(snapshot),
        }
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
        Content::Model(model) => match (model.verdict.is_verified(), model.formula.source().name()) {
            (true, name) => (State::Satisfies, format!("✓ a model of {name}, which is satisfiable")),
            (false, name) => (State::Rejected, format!("✗ no model of {name}: {errors}")),
        },
        Content::Unpaired => (State::Unpaired, "not checked: it has no formula".to_owned()),
        Content::Unreadable(cause) => (State::Unchecked, format!("not checked: {cause}")),
    }
}

fn findings(snapshot: &Snapshot) -> Option<String> {
    let analysis = snapshot.analysis().filter(|_| snapshot.is_analysed.load(Relaxed))?;
    let (mut counts, mut is_complete) = (Vec::new(), analysis.is_complete);
    // "At least 0" would say nothing.
    let tally = |count: usize, noun, is_complete| match is_complete {
        true => Some(counted(count, noun)),
        false => (count > 0).then(|| format!("at least {}", counted(count, noun))),
    };
    match snapshot.backbone.get() {
        Some(backbone) if backbone.is_satisfiable() == Some(false) => counts.push("unsatisfiable".to_owned()),
        Some(backbone) => {
            let redundant = analysis.redundant_clauses;
            counts.extend(redundant.and_then(|count| tally(count, "redundant clause", is_complete)));
            counts.extend(tally(backbone.literals().len(), "forced variable", backbone.is_complete()));
            is_complete &= backbone.is_complete();
        }
        None => {}
    }
    let unlisted = analysis.unlisted_count();
    let remarks = [
        (!counts.is_empty()).then(|| counts.join(", ")),
        (!is_complete).then(|| "the search is incomplete".to_owned()),
        (unlisted > 0).then(|| format!("{} listed only when in view", counted(unlisted, "finding"))),
    ];
    Some(Vec::from_iter(remarks.into_iter().flatten()).join("; ")).filter(|remarks| !remarks.is_empty())
}
