//! Which code actions a place has. Their edits are computed only when one is chosen.

use resolint_engine::{Action, Diagnostic, FileRole, Fix, ide::CheckedProof, text::counted};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::lsp_types::{CodeAction, CodeActionKind, CodeActionOrCommand, Command, Range, Url};

use crate::{
    command_names::{APPLY_FIX, BACKBONE, DIFF, GO_TO_FINDING, PAIR},
    diagnostics,
    failure::Failure,
    file::{name_of, path_of},
    lock::locked,
    snapshot::{Content, Snapshot},
    workspace::Workspace,
};

const FIX_ALL: CodeActionKind = CodeActionKind::new("source.fixAll.resolint");
/// These change nothing. They are code actions for the editors that have no other way to run a command.
const REPORT: CodeActionKind = CodeActionKind::new("source.resolint");
pub const KINDS: [CodeActionKind; 4] =
    [CodeActionKind::QUICKFIX, CodeActionKind::REFACTOR_REWRITE, FIX_ALL, REPORT];

/// The data of a code action.
#[derive(Clone, Serialize, Deserialize)]
pub struct FixRequest {
    pub uri: Url,
    pub fix: FixName,
}

impl FixRequest {
    pub fn command(&self, title: &str) -> Command {
        clicked(title, APPLY_FIX, [json!(self.uri), json!(self.fix)])
    }
}

/// A command for the user to click. Its last argument tells the server that no program waits for the result.
fn clicked(title: &str, command: &str, arguments: impl IntoIterator<Item = Value>) -> Command {
    Command::new(
        title.to_owned(),
        command.to_owned(),
        Some(arguments.into_iter().chain([json!({"click": true})]).collect()),
    )
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum FixName {
    All,
    Compress,
    Shorten,
    Prove,
    /// One of [`Snapshot::offers`].
    Offered {
        snapshot: u64,
        position: usize,
    },
}

impl FixName {
    pub fn offered_by(self, snapshot: &Snapshot) -> Option<Fix> {
        let Self::Offered { snapshot: id, position } = self else { return None };
        locked(&snapshot.offers).get(position).filter(|_| id == snapshot.id).cloned()
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::All => "Fix all findings in this file",
            Self::Compress => "Compress proof",
            Self::Shorten => "Search for the shortest proof",
            Self::Prove => "Prove the formula unsatisfiable",
            Self::Offered { .. } => "Apply the fix",
        }
    }
}

pub fn offer(
    workspace: &Workspace,
    snapshot: &Snapshot,
    range: Range,
    only: Option<&[CodeActionKind]>,
) -> Result<Vec<CodeActionOrCommand>, Failure> {
    let is_wanted = |kind: &CodeActionKind| {
        let is_within = |wanted: &CodeActionKind| {
            kind == wanted || kind.as_str().starts_with(&format!("{}.", wanted.as_str()))
        };
        only.is_none_or(|only| only.iter().any(is_within))
    };
    let action = |title: &str, kind, fix| {
        let request = FixRequest { uri: snapshot.file.uri.clone(), fix };
        // These may take longer than an editor waits for an edit.
        let is_search = matches!(fix, FixName::Compress | FixName::Shorten | FixName::Prove);
        let (data, command) = match workspace.editor.capabilities().resolves_edits && !is_search {
            true => (Some(json!(request)), None),
            false => (None, Some(request.command(title))),
        };
        CodeAction { title: title.to_owned(), kind: Some(kind), data, command, ..CodeAction::default() }
    };
    let proofs = if snapshot.role == FileRole::Formula { workspace.proofs_of(snapshot) } else { Vec::new() };
    let follow_up = match &proofs[..] {
        [] => String::new(),
        [proof] => format!(" and update {}", name_of(proof)),
        _ => format!(" and update {}", counted(proofs.len(), "proof")),
    };
    let mut actions: Vec<CodeAction> = Vec::new();
    let found = fixable_diagnostics(snapshot, range)?;
    for (diagnostic, converted) in std::iter::zip(&found, diagnostics::convert(snapshot, &found)?) {
        for (rank, fix) in diagnostic.fixes.iter().enumerate() {
            let title = format!("{}{}", fix.title, if fix.action.moves_clauses() { &follow_up } else { "" });
            if actions.iter().all(|known| known.title != title) {
                let (diagnostics, is_preferred) =
                    (Some(vec![converted.clone()]), Some(rank == 0 && fix.action.is_safe()));
                actions.push(CodeAction {
                    diagnostics,
                    is_preferred,
                    ..action(&title, CodeActionKind::QUICKFIX, keep(snapshot, fix))
                });
            }
        }
    }
    actions.extend(commands(workspace, snapshot, range));
    actions.retain(|action| action.kind.as_ref().is_some_and(is_wanted));
    for name in for_whole_file(snapshot) {
        let kind = if name == FixName::All { FIX_ALL } else { CodeActionKind::REFACTOR_REWRITE };
        if is_wanted(&kind) && actions.iter().all(|known| known.title != name.title()) {
            actions.push(action(name.title(), kind, name));
        }
    }
    Ok(actions.into_iter().map(CodeActionOrCommand::CodeAction).collect())
}

/// The diagnostics with a fix on the lines of the range: first those that touch it, the narrowest first, then
/// the others.
fn fixable_diagnostics(snapshot: &Snapshot, range: Range) -> Result<Vec<Diagnostic>, Failure> {
    let Some(text) = snapshot.file.text() else { return Ok(Vec::new()) };
    let (listed, unlisted) = (snapshot.listed(), snapshot.unlisted_near(range)?);
    let wanted = text.span(range);
    let is_near = |diagnostic: &&Diagnostic| {
        let own = if diagnostic.site.file == snapshot.role {
            text.range(diagnostic.site.span)
        } else {
            Range::default()
        };
        !diagnostic.fixes.is_empty() && own.start.line <= range.end.line && range.start.line <= own.end.line
    };
    let mut near: Vec<_> = listed.iter().chain(&unlisted).filter(is_near).cloned().collect();
    near.sort_by_key(|diagnostic| {
        let span = diagnostic.site.span;
        (span.start.saturating_sub(wanted.end).max(wanted.start.saturating_sub(span.end)), span.range().len())
    });
    Ok(near)
}

fn keep(snapshot: &Snapshot, fix: &Fix) -> FixName {
    if fix.action == Action::Compress {
        return FixName::Compress;
    }
    let mut offers = locked(&snapshot.offers);
    let position = offers.iter().position(|known| known == fix).unwrap_or_else(|| {
        offers.push(fix.clone());
        offers.len() - 1
    });
    FixName::Offered { snapshot: snapshot.id, position }
}

/// The actions that edit no text.
fn commands(workspace: &Workspace, snapshot: &Snapshot, range: Range) -> Vec<CodeAction> {
    let (uri, mut actions) = (&snapshot.file.uri, Vec::new());
    let mut add = |title: String, kind, command, more: &[Value]| {
        let command = Some(clicked(&title, command, [&[json!(uri)], more].concat()));
        actions.push(CodeAction { title, kind: Some(kind), command, ..CodeAction::default() });
    };
    match &snapshot.content {
        Content::Unpaired => {
            for formula in workspace.suggested_formulas(uri) {
                let title = format!("Check against {}", name_of(&formula));
                add(title, CodeActionKind::QUICKFIX, PAIR, &[json!(Url::from_file_path(formula).ok())]);
            }
        }
        Content::Formula(formula) if formula.ensure_complete().is_ok() && !formula.has_errors() => {
            add("List the forced variables".to_owned(), REPORT, BACKBONE, &[]);
            if path_of(uri).is_some() {
                add("Compare with the saved file".to_owned(), REPORT, DIFF, &[]);
            }
        }
        _ => {}
    }
    if snapshot.analysis().is_some_and(|analysis| analysis.unlisted_count() > 0) {
        add("Go to the next finding".to_owned(), REPORT, GO_TO_FINDING, &[json!(range.start), json!(false)]);
    }
    actions
}

fn for_whole_file(snapshot: &Snapshot) -> Vec<FixName> {
    match &snapshot.content {
        Content::Formula(formula) if formula.is_parsed() && formula.ensure_complete().is_ok() => {
            let is_satisfiable =
                snapshot.backbone.get().is_some_and(|backbone| backbone.is_satisfiable() == Some(true));
            let can_prove = !is_satisfiable && path_of(&snapshot.file.uri).is_some();
            can_prove.then_some(FixName::Prove).into_iter().chain([FixName::All]).collect()
        }
        Content::Proof(pair) if !pair.formula.has_errors() => {
            match (pair.checked.as_ref().is_some_and(CheckedProof::is_rewritable), pair.verdict.is_verified())
            {
                (true, true) => vec![FixName::Compress, FixName::Shorten, FixName::All],
                (true, false) => vec![FixName::Prove, FixName::All],
                (false, _) => vec![FixName::All],
            }
        }
        _ => Vec::new(),
    }
}
