//! What follows an edit: first the errors, then the findings.

use std::{
    sync::{Arc, atomic::Ordering::Relaxed},
    time::Duration,
};

use resolint_engine::{Backbone, Control, Error, FileRole};
use tokio::sync::Semaphore;
use tower_lsp::lsp_types::MessageType;

use crate::{
    check_context::Origin,
    document::Revision,
    failure::Failure,
    file::{Buffer, File, name_of},
    snapshot::{Content, Keep, Snapshot, role_of},
    status::{State, Status},
    work::{self, Cause},
    workspace::Workspace,
};

/// The search for findings waits for a pause in typing.
const DEBOUNCE: Duration = Duration::from_millis(150);

#[derive(Clone)]
struct Run {
    workspace: Arc<Workspace>,
    revision: Revision,
}

pub async fn run(workspace: Arc<Workspace>, revision: Revision, buffer: Buffer, turn: Arc<Semaphore>) {
    let (run, uri) = (Run { workspace, revision }, buffer.uri.clone());
    if let Err(error @ (Failure::Engine(_) | Failure::Refused(_))) =
        run.revision.while_current(run.stages(buffer, turn)).await
    {
        let (editor, cause) = (&run.workspace.editor, format!("{}: {error}", name_of(&run.revision.key)));
        editor.show(MessageType::ERROR, &cause);
        editor.report(Status::without_verdict(uri, State::Unchecked, &cause));
        run.workspace.give_up(&run.revision);
    }
}

impl Run {
    /// Finds the errors, and after a pause the findings. Each semaphore permit moves into its job, because a
    /// cancelled job takes a moment to end, and the next must not start before that.
    async fn stages(&self, buffer: Buffer, turn: Arc<Semaphore>) -> Result<(), Failure> {
        let (run, permit) = (self.clone(), turn.acquire_owned().await);
        let snapshot =
            work::without_progress(move |control| run.find_errors(buffer, control).inspect(|_| drop(permit)))
                .await?;
        if !snapshot.may_have_findings() {
            return Ok(());
        }
        tokio::time::sleep(DEBOUNCE).await;
        let (run, permit) = (self.clone(), Arc::clone(&self.workspace.searches).acquire_owned().await);
        let title = format!("Analysing {}", snapshot.file.source.name());
        self.workspace
            .workers
            .run(&title, Cause::Edit, move |control| run.lint(&snapshot, control).inspect(|()| drop(permit)))
            .await
    }

    fn find_errors(&self, buffer: Buffer, control: &Control) -> Result<Arc<Snapshot>, Failure> {
        let Self { workspace, revision } = self;
        let file = File::of_buffer(buffer);
        let role = role_of(&file);
        let context = workspace.check_context(&file.uri, role, Origin::BufferOrDisk, &|needed| {
            if workspace
                .if_current(revision, || workspace.file_watcher.record(&file.uri, needed.clone()))
                .is_ok()
            {
                workspace.file_watcher.watch();
            }
        });
        let snapshot = Arc::new(Snapshot::take(file, role, context, Keep::Places, control)?);
        let was_edited =
            revision.newest().is_none_or(|(earlier, _)| earlier.file.version() != snapshot.file.version());
        workspace.publish(revision, &snapshot, true)?;
        workspace.if_current(revision, || {
            workspace.editor.report(Status::of(&snapshot, snapshot.may_have_findings()))
        })?;
        workspace.install(revision, Arc::clone(&snapshot));
        workspace.editor.refresh(was_edited);
        Ok(snapshot)
    }

    fn lint(&self, snapshot: &Snapshot, control: &Control) -> Result<(), Failure> {
        let limited = control.clone().with_time_limit(snapshot.settings().time_limit);
        let has_proof = snapshot.role == FileRole::Formula && !self.workspace.proofs_of(snapshot).is_empty();
        // If publishing fails, the run is outdated and is being stopped.
        match snapshot.lint(&snapshot.engine.controlled_by(limited.clone()), has_proof, &|has_news| {
            drop(self.workspace.publish(&self.revision, snapshot, has_news))
        }) {
            Ok(()) | Err(Error::Stopped) => {}
            Err(error) => return Err(error.into()),
        }
        if let Content::Formula(formula) = &snapshot.content {
            let known = snapshot.analysis().and_then(|analysis| analysis.backbone.clone());
            snapshot.backbone.get_or_init(|| known.unwrap_or_else(|| Backbone::of(formula, &limited)));
        }
        snapshot.is_analysed.store(true, Relaxed);
        self.workspace.if_current(&self.revision, || {
            self.workspace.editor.report(Status::of(snapshot, false));
            self.workspace.editor.refresh(true);
        })
    }
}
