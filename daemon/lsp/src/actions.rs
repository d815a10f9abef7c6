//! Which code actions a place has. Their edits are computed only when one is chosen.

use resolint_engine::{
    Diagnostic, FileRole, Fix,
    ide::{Builtin, CheckedProof},
    text::counted,
};
use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::lsp_types::{CodeAction, CodeActionKind, CodeActionOrCommand, Command, Range, Url};

use crate::{
    command_names::APPLY_FIX,
    diagnostics,
    failure::Failure,
    file::{name_of, path_of},
    lock::locked,
    snapshot::{Content, Snapshot},
    workspace::Workspace,
};

const FIX_ALL: CodeActionKind = CodeActionKind::new("source.fixAll.resolint");
pub const KINDS: [CodeActionKind; 3] = [CodeActionKind::QUICKFIX, CodeActionKind::REFACTOR_REWRITE, FIX_ALL];

/// The data of a code action.
#[derive(Clone, Serialize, Deserialize)]
pub struct FixRequest {
    pub uri: Url,
    pub fix: FixName,
}

impl FixRequest {
    pub fn command(&self, title: &str) -> Command {
        Command::new(title.to_owned(), APPLY_FIX.to_owned(), Some(vec![json!(self.uri), json!(self.fix)]))
    }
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
        let (data, command) = match workspace.editor.capabilities().resolves_edits {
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
    let found = fixable_diagnostics(snapshot, range);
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
    actions.retain(|action| action.kind.as_ref().is_some_and(is_wanted));
    for name in for_whole_file(snapshot, proofs.is_empty() && workspace.editor.capabilities().creates_files) {
        let kind = if name == FixName::All { FIX_ALL } else { CodeActionKind::REFACTOR_REWRITE };
        if is_wanted(&kind) && actions.iter().all(|known| known.title != name.title()) {
            actions.push(action(name.title(), kind, name));
        }
    }
    Ok(actions.into_iter().map(CodeActionOrCommand::CodeAction).collect())
}

/// The diagnostics with a fix on the lines of the range: first those that touch it, the narrowest first, then
/// the others.
fn fixable_diagnostics(snapshot: &Snapshot, range: Range) -> Vec<Diagnostic> {
    let (listed, Some(text)) = (snapshot.listed(), snapshot.file.text()) else { return Vec::new() };
    let wanted = text.span(range);
    let is_near = |diagnostic: &&Diagnostic| {
        let own = if diagnostic.site.file == snapshot.role {
            text.range(diagnostic.site.span)
        } else {
            Range::default()
        };
        !diagnostic.fixes.is_empty() && own.start.line <= range.end.line && range.start.line <= own.end.line
    };
    let mut near: Vec<_> = listed.iter().filter(is_near).cloned().collect();
    near.sort_by_key(|diagnostic| {
        let span = diagnostic.site.span;
        (span.start.saturating_sub(wanted.end).max(wanted.start.saturating_sub(span.end)), span.range().len())
    });
    near
}

fn keep(snapshot: &Snapshot, fix: &Fix) -> FixName {
    let mut offers = locked(&snapshot.offers);
    let position = offers.iter().position(|known| known == fix).unwrap_or_else(|| {
        offers.push(fix.clone());
        offers.len() - 1
    });
    FixName::Offered { snapshot: snapshot.id, position }
}

fn for_whole_file(snapshot: &Snapshot, may_add_proof: bool) -> Vec<FixName> {
    match &snapshot.content {
        Content::Formula(formula) if formula.is_parsed() && formula.ensure_complete().is_ok() => {
            let is_satisfiable =
                snapshot.backbone.get().is_some_and(|backbone| backbone.is_satisfiable() == Some(true));
            let can_prove = may_add_proof && !is_satisfiable && path_of(&snapshot.file.uri).is_some();
            can_prove.then_some(FixName::Prove).into_iter().chain([FixName::All]).collect()
        }
        Content::Proof(pair) if !pair.formula.has_errors() => {
            let is_unfinished = pair
                .verdict
                .diagnostics()
                .iter()
                .any(|diagnostic| diagnostic.code == Builtin::NoEmptyClause.name());
            match (pair.checked.as_ref().is_some_and(CheckedProof::is_rewritable), pair.verdict.is_verified())
            {
                (true, true) => vec![FixName::Compress, FixName::Shorten, FixName::All],
                (true, false) if is_unfinished => vec![FixName::Prove, FixName::All],
                _ => vec![FixName::All],
            }
        }
        _ => Vec::new(),
    }
}
