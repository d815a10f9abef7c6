//! Runs work on an open file for as long as the texts that it started from stay the same.
//!
//! Opening, saving or closing a file, and changing a setting, make no result stale.

use std::{sync::Arc, time::Duration};

use resolint_engine::{Control, Engine, Error, Formula, Settings, ide::write_edited};
use tower_lsp::lsp_types::Url;

use crate::{
    document::Revision,
    failure::Failure,
    file::{File, key_of},
    snapshot::Snapshot,
    work::{self, Cause},
    workspace::Workspace,
};

/// What a result depends on: the text of its file, and the clauses of a proof's formula.
#[derive(Clone)]
pub struct Basis {
    file: File,
    formula: Option<(File, Formula)>,
}

impl Basis {
    pub fn of(snapshot: &Snapshot) -> Self {
        let formula = snapshot.pair().map(|pair| (pair.formula_file.clone(), pair.formula.clone()));
        Self { file: snapshot.file.clone(), formula }
    }

    /// The same basis in the files as they are now.
    pub fn renewed(self, workspace: &Workspace, control: &Control) -> Result<Self, Failure> {
        let renew = |(file, formula): (File, Formula)| {
            let with_same_clauses = |_| {
                let now = workspace.file(&key_of(&file.uri)).ok()?;
                let read =
                    Engine::default().controlled_by(control.clone()).read_formula(now.source.clone()).ok()?;
                (!read.has_errors() && read.clauses().eq(formula.clauses())).then_some(now)
            };
            let now = workspace.unchanged(&file).map_or_else(with_same_clauses, Some);
            now.map(|now| (now, formula)).ok_or(Failure::Outdated)
        };
        Ok(Self { file: workspace.unchanged(&self.file)?, formula: self.formula.map(renew).transpose()? })
    }
}

impl Workspace {
    /// The file as it is now, in a buffer or on disk, if it still has this text.
    pub fn unchanged(&self, file: &File) -> Result<File, Failure> {
        let now = self.file(&key_of(&file.uri)).map_err(|_| Failure::Outdated)?;
        let is_same = match (&file.buffer, &now.buffer) {
            (Some((_, then)), Some((_, now))) => then == now,
            (None, _) if file.source.has_changed(false) => false,
            (None, None) => true,
            // An editor drops a byte order mark, and may even out the line endings.
            _ => text_of(file)?
                .trim_start_matches(['\u{feff}', ' '])
                .lines()
                .eq(text_of(&now)?.trim_start_matches(['\u{feff}', ' ']).lines()),
        };
        if is_same { Ok(now) } else { Err(Failure::Outdated) }
    }

    /// The snapshot of an open file's current text.
    pub async fn current(&self, uri: &Url) -> Result<Arc<Snapshot>, Failure> {
        loop {
            let (revision, text) =
                self.revision(uri).ok_or_else(|| Failure::refused("the file is not open"))?;
            let snapshot = revision.snapshot().await;
            let is_checked_anew =
                |(next, now): (Revision, _)| next.generation != revision.generation && now == text;
            if snapshot.is_ok() || !self.revision(uri).is_some_and(is_checked_anew) {
                return snapshot;
            }
        }
    }

    /// Runs `work` with progress, under the file's settings. `usual_limit` holds if those give no time limit.
    pub async fn work_on<T: Send + 'static>(
        self: &Arc<Self>,
        title: &str,
        snapshot: &Arc<Snapshot>,
        usual_limit: Option<Duration>,
        work: impl FnOnce(&Self, &Snapshot, &Engine) -> Result<T, Failure> + Send + 'static,
    ) -> Result<T, Failure> {
        let (workspace, own) = (Arc::clone(self), Arc::clone(snapshot));
        let running = self.workers.run(title, Cause::Asked, move |control| {
            let limit = own.settings().time_limit.or(usual_limit);
            // The limit goes into the control and not the settings. There it would make the search for the
            // shortest proof use all of the time.
            let settings = Settings { time_limit: None, ..own.settings().clone() };
            let engine = Engine::with_plugins(settings, own.engine.plugins().clone());
            match (
                work(&workspace, &own, &engine.controlled_by(control.clone().with_time_limit(limit))),
                limit,
            ) {
                // The button says "Cancel", so not even the best result so far is wanted.
                _ if control.should_stop() => Err(Error::Stopped.into()),
                (Err(Failure::Engine(Error::Stopped)), Some(limit)) => Err(Failure::TimeUp(limit)),
                (outcome, _) => outcome,
            }
        });
        tokio::select! {
            outcome = running => outcome,
            failure = self.until_stale(Basis::of(snapshot)) => Err(failure),
        }
    }

    async fn until_stale(self: &Arc<Self>, mut basis: Basis) -> Failure {
        let mut changes = self.changes.subscribe();
        loop {
            let workspace = Arc::clone(self);
            match work::without_progress(move |control| basis.renewed(&workspace, control)).await {
                Ok(renewed) => basis = renewed,
                Err(failure) => return failure,
            }
            // The sender lives as long as the workspace.
            let _ = changes.changed().await;
        }
    }
}

fn text_of(file: &File) -> Result<String, Failure> {
    let mut bytes = Vec::new();
    write_edited(&mut bytes, file.source.name(), &file.source, &[])?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
