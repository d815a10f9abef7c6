//! Publishes a file's listed diagnostics together with all findings in view, and walks through them.

use std::{collections::HashSet, sync::Arc};

use resolint_engine::{Diagnostic, Span};
use tower_lsp::lsp_types::{MessageType, Position, Range, Url};

use crate::{
    diagnostics,
    document::{Revision, View},
    failure::Failure,
    file::{key_of, name_of},
    lock::locked,
    snapshot::Snapshot,
    work,
    workspace::Workspace,
};

/// Findings are published this far beyond the view, so that they are there before a line scrolls in.
const MARGIN: u32 = 60;
/// An editor that asks for the inlay hints of more lines is asking for a whole file.
const MOST_LINES_IN_VIEW: u32 = 500;

impl Workspace {
    /// `has_news` says that the snapshot's own list has changed.
    pub fn publish(&self, revision: &Revision, snapshot: &Snapshot, has_news: bool) -> Result<(), Failure> {
        // Held throughout, so that an older list cannot overtake a newer one.
        let mut published = locked(&snapshot.published_in_view);
        let (mut in_view, mut seen) = (Vec::new(), HashSet::new());
        for range in self.with_view(&snapshot.file.uri, |view| view.ranges.clone()).unwrap_or_default() {
            let near = snapshot.unlisted_near(widened(range))?;
            in_view.extend(near.into_iter().filter(|found| seen.insert((found.site, found.code.clone()))));
        }
        if !has_news && seen == *published {
            return Ok(());
        }
        *published = seen;
        let all: Vec<Diagnostic> = snapshot.listed().iter().cloned().chain(in_view).collect();
        let (file, converted) = (&snapshot.file, diagnostics::convert(snapshot, &all)?);
        self.if_current(revision, || self.editor.publish(file.uri.clone(), converted, file.version()))
    }

    /// For an editor that says which lines it shows.
    pub async fn set_view(self: &Arc<Self>, uri: &Url, ranges: Vec<Range>) {
        let clips_inlays = self.with_view(uri, |view| {
            (view.ranges, view.is_stated) = (ranges, true);
            view.clips_inlays
        });
        if clips_inlays == Some(true) {
            self.editor.refresh(false);
        }
        self.publish_view(uri).await;
    }

    /// The part of `asked` to give inlay hints for. From other editors, that request is all that tells the view.
    pub fn inlay_range(self: &Arc<Self>, uri: &Url, asked: Range) -> Range {
        let is_view = asked.end.line.saturating_sub(asked.start.line) <= MOST_LINES_IN_VIEW;
        let choose = |view: &mut View| {
            view.clips_inlays = !is_view;
            if is_view && !view.is_stated {
                view.ranges = vec![asked];
                let (workspace, uri) = (Arc::clone(self), uri.clone());
                tokio::spawn(async move { workspace.publish_view(&uri).await });
            }
            view.ranges.first().filter(|_| !is_view && view.is_stated).copied().map(widened)
        };
        self.with_view(uri, choose).flatten().unwrap_or(asked)
    }

    /// Selects the next or the previous finding, and returns its range. Without a position, the first or the last.
    pub async fn go_to_finding(
        self: &Arc<Self>,
        uri: &Url,
        from: Option<Position>,
        is_backwards: bool,
    ) -> Result<Option<Range>, Failure> {
        let snapshot = self.current(uri).await?;
        let found = work::without_progress(move |_| {
            let Some((analysis, text)) = snapshot.analysis().zip(snapshot.file.text()) else {
                return Ok(None);
            };
            let offset = from.map(|position| text.offset(position));
            let found = if is_backwards { analysis.previous(offset)? } else { analysis.next(offset)? };
            Ok(found.map(|found| text.range(Span::at(found.site.span.start))))
        });
        let Some(range) = found.await? else {
            self.editor
                .show(MessageType::INFO, &format!("There is no finding in {}.", name_of(&key_of(uri))));
            return Ok(None);
        };
        self.with_view(uri, |view| view.ranges = vec![range]);
        self.publish_view(uri).await;
        self.editor.show_document(uri.clone(), Some(range));
        Ok(Some(range))
    }

    /// While a check is under way there is nothing to do, since it reads the view when it publishes.
    async fn publish_view(self: &Arc<Self>, uri: &Url) {
        let Some((revision, _)) = self.revision(uri) else { return };
        if let Some((snapshot, true)) = revision.newest() {
            let workspace = Arc::clone(self);
            let _ = work::without_progress(move |_| workspace.publish(&revision, &snapshot, false)).await;
        }
    }

    fn with_view<T>(&self, uri: &Url, action: impl FnOnce(&mut View) -> T) -> Option<T> {
        self.documents.get_mut(&key_of(uri)).map(|mut document| action(&mut document.view))
    }
}

fn widened(Range { start, end }: Range) -> Range {
    Range::new(
        Position::new(start.line.saturating_sub(MARGIN), 0),
        Position::new(end.line.saturating_add(MARGIN), 0),
    )
}
