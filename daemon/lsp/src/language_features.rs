//! Hover, navigation, inlay hints and the derivation graph.

use std::{sync::Arc, time::Duration};

use resolint_engine::{
    Control, Diagnostic, FileRole,
    ide::{Block, GraphRoot, InlayKind, Reading, is_about_whole_file},
};
use serde_json::{Value, json};
use tower_lsp::lsp_types::{Hover, HoverContents, InlayHint, InlayHintLabel, Location, Position, Range, Url};

use crate::{
    failure::Failure,
    lock::locked,
    markup,
    snapshot::{Content, Snapshot},
    status::Status,
    text::Text,
    work,
    workspace::Workspace,
};

/// How long a hover waits for the check of the latest edit before it reads the version before.
const HOVER_TIMEOUT: Duration = Duration::from_millis(5);
/// How long a hover searches for the clauses that imply a redundant one, before it leaves them out.
const REASON_TIMEOUT: Duration = Duration::from_secs(2);

impl Snapshot {
    /// `None` if the file could not be read together with its formula.
    fn read<T>(&self, ask: impl FnOnce(Reading<'_>, &Text) -> T) -> Option<T> {
        let (buffer, contents) = self.file.buffer.as_ref()?;
        let (formula, proof) = match &self.content {
            Content::Formula(formula) => (formula, None),
            Content::Proof(pair) => (&pair.formula, pair.checked.as_ref()),
            Content::Model(_) | Content::Unpaired | Content::Unreadable(_) => return None,
        };
        let line_of = &|offset| u64::from(buffer.text.position(offset).line) + 1;
        Some(ask(
            Reading { formula, proof, file: self.role, text: contents.as_bytes(), line_of },
            &buffer.text,
        ))
    }
}

impl Workspace {
    /// Answers from the snapshot of the document's current text; the default if it is not open.
    pub async fn ask<T: Default + Send + 'static>(
        self: &Arc<Self>,
        uri: &Url,
        question: impl FnOnce(&Self, &Snapshot, &Control) -> Result<T, Failure> + Send + 'static,
    ) -> Result<T, Failure> {
        let Some((revision, _)) = self.revision(uri) else { return Ok(T::default()) };
        let (workspace, snapshot) = (Arc::clone(self), revision.snapshot().await?);
        revision
            .while_current(work::without_progress(move |control| question(&workspace, &snapshot, control)))
            .await
    }

    pub async fn hover(&self, uri: &Url, position: Position) -> Result<Option<Hover>, Failure> {
        let Some((revision, text)) = self.revision(uri) else { return Ok(None) };
        let _ = tokio::time::timeout(HOVER_TIMEOUT, revision.snapshot()).await;
        let known = revision
            .newest()
            .and_then(|(snapshot, _)| Some((text.position_in(snapshot.file.text()?, position)?, snapshot)));
        let (then, snapshot) = match known {
            Some(known) => known,
            None => (position, revision.snapshot().await?),
        };
        let markup = self.editor.capabilities().hover_markup.clone();
        let answer = move |reading: Reading<'_>, text: &Text, snapshot: &Snapshot, control: &Control| {
            let offset = text.offset(then);
            let here = diagnostics_at(snapshot, offset, then);
            let limited = control.clone().with_time_limit(Some(REASON_TIMEOUT));
            let reasons = reading.why_redundant(offset, &here, &limited);
            let explanation = if reasons.is_none() { explanation(snapshot, here) } else { None };
            let mut hover = reading.hover(offset, snapshot.backbone.get(), reasons.unwrap_or_default())?;
            hover.blocks.extend(explanation);
            let range = Some(text.range(hover.span)).filter(|_| then == position);
            Some(Hover { contents: HoverContents::Markup(markup::render(&hover.blocks, markup)), range })
        };
        work::without_progress(move |control| {
            Ok(snapshot.read(|reading, text| answer(reading, text, &snapshot, control)).flatten())
        })
        .await
    }
}

fn diagnostics_at(snapshot: &Snapshot, offset: u64, position: Position) -> Vec<Diagnostic> {
    let is_here = |found: &&Diagnostic| {
        found.site.file == snapshot.role && found.site.span.range().contains(&(offset as usize))
    };
    let unlisted = snapshot.unlisted_near(Range::new(position, position)).unwrap_or_default();
    snapshot.listed().iter().chain(&unlisted).filter(is_here).cloned().collect()
}

/// The start of what `resolint explain` says of the narrowest of the diagnostics.
fn explanation(snapshot: &Snapshot, here: Vec<Diagnostic>) -> Option<Block> {
    let here = here.into_iter().filter(|found| !is_about_whole_file(&found.code));
    let name = here.min_by_key(|found| found.site.span.range().len())?.code;
    let code = snapshot.engine.plugins().codes().into_iter().find(|code| code.code == name)?;
    Some(Block::Prose(format!("{}: {}", code.code, code.explanation.split("\n\n").next()?)))
}

pub fn definition(snapshot: &Snapshot, position: Position) -> Result<Option<Location>, Failure> {
    let site =
        snapshot.read(|reading, text| reading.definition(text.offset(position))).transpose()?.flatten();
    Ok(snapshot.locations(site.as_slice())?.pop())
}

pub fn references(
    workspace: &Workspace,
    snapshot: &Snapshot,
    position: Position,
    with_definition: bool,
    control: &Control,
) -> Result<Vec<Location>, Failure> {
    let find = |reading: Reading<'_>, text: &Text| -> Result<_, Failure> {
        let offset = text.offset(position);
        let mut locations = snapshot.locations(&reading.references(offset, with_definition)?)?;
        let proofs =
            if snapshot.role == FileRole::Formula { workspace.proofs_of(snapshot) } else { Vec::new() };
        // A proof that cannot be read cites nothing.
        for proof in proofs.iter().filter_map(|path| workspace.paired_proof(path, snapshot, control).ok()) {
            let mut sites = Reading { proof: proof.checked(), ..reading }.references(offset, false)?;
            sites.retain(|site| site.file == FileRole::Proof);
            locations.extend(proof.locations(&sites)?);
        }
        Ok(locations)
    };
    snapshot.read(find).unwrap_or(Ok(Vec::new()))
}

pub fn inlay_hints(workspace: &Workspace, snapshot: &Snapshot, range: Range) -> Vec<InlayHint> {
    let choices = locked(&workspace.preferences).inlay_hints;
    let hints = snapshot.read(|reading, text| {
        let inlays =
            reading.inlays(text.span(range), choices.limit).into_iter().filter(|inlay| match inlay.kind {
                InlayKind::ClauseNumber => choices.clause_numbers,
                InlayKind::Pivot => choices.pivots,
            });
        // A line has many hints, and counting on from the last is far quicker than a search in the text.
        let mut last = (0, Position::default());
        let mut position_of = |offset: u64| {
            let between = reading.text.get(last.0..offset as usize).filter(|_| last.0 > 0);
            let position = match between.filter(|bytes| bytes.iter().all(|byte| (b' '..=b'~').contains(byte)))
            {
                Some(bytes) => Position::new(last.1.line, last.1.character + bytes.len() as u32),
                None => text.position(offset),
            };
            last = (offset as usize, position);
            position
        };
        let hints = inlays.map(|inlay| InlayHint {
            position: position_of(inlay.offset),
            label: InlayHintLabel::String(inlay.label),
            padding_right: (inlay.kind == InlayKind::ClauseNumber).then_some(true),
            padding_left: None,
            kind: None,
            text_edits: None,
            tooltip: None,
            data: None,
        });
        hints.collect()
    });
    hints.unwrap_or_default()
}

/// Of the lemma with the number `step`, or else of that at `position`.
pub fn graph(
    snapshot: &Snapshot,
    position: Position,
    step: Option<usize>,
    control: &Control,
) -> Result<Value, Failure> {
    let engine = snapshot.engine.controlled_by(control.clone());
    let graph = snapshot.read(|reading, text| {
        reading.graph(step.map_or(GraphRoot::At(text.offset(position)), GraphRoot::Step), &engine)
    });
    let graph = graph
        .ok_or_else(|| Failure::refused(format!("this file is {}", Status::of(snapshot, false).summary)))??;
    let is_valid = snapshot.pair().is_some_and(|pair| pair.verdict.is_verified());
    let reason =
        if is_valid { "this is no lemma that the empty clause needs" } else { "this is no valid proof" };
    let graph = graph.ok_or_else(|| Failure::refused(format!("there is no derivation to show: {reason}")))?;
    let sites: Vec<_> = graph.nodes.iter().filter_map(|node| node.site).collect();
    let mut locations = snapshot.locations(&sites)?.into_iter();
    let nodes = graph.nodes.into_iter().map(|node| {
        json!({
            "name": node.name,
            "clause": node.clause,
            "isInput": node.is_input,
            "step": node.step,
            "hiddenPremises": node.hidden_premises,
            "location": node.site.and_then(|_| locations.next()),
        })
    });
    let edges = graph.edges.into_iter();
    let edges = edges.map(|edge| json!({"premise": edge.premise, "lemma": edge.lemma, "pivot": edge.pivot, "redundant": edge.redundant}));
    Ok(json!({"nodes": nodes.collect::<Value>(), "edges": edges.collect::<Value>()}))
}
