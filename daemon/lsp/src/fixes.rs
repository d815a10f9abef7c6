//! Carries out a code action, and announces it only once its edits are in the editor's text.

use std::sync::Arc;

use tower_lsp::lsp_types::WorkspaceEdit;

use crate::{
    actions::{FixName, FixRequest},
    basis::Basis,
    failure::Failure,
    file::key_of,
    jobs::{Ending, Job},
    lock::locked,
    snapshot::Content,
    workspace::{Announcement, Workspace},
};

impl Workspace {
    /// For `codeAction/resolve`. An editor may only want a preview, so nothing is said until the text changes.
    pub async fn resolve(self: &Arc<Self>, request: FixRequest) -> Result<WorkspaceEdit, Failure> {
        let job = Job::new(&self.title_of(&request), request.uri.clone());
        let resolve = async {
            let snapshot = self.current(&request.uri).await?;
            let plan = self.plan(&job.title, &snapshot, request.fix).await?;
            let changes = self.renewed(plan.changes, Basis::of(&snapshot)).await?;
            match changes.text_after(&snapshot.file) {
                Some(text) => {
                    let announcement =
                        Announcement { key: key_of(&request.uri), text, messages: plan.messages };
                    *locked(&self.announcement) = Some(announcement);
                }
                None => self.editor.show_all(plan.messages),
            }
            Ok(changes.finish())
        };
        resolve.await.map_err(|failure| job.announce(failure, &self.editor))
    }

    /// For a command.
    pub async fn apply_fix(self: &Arc<Self>, job: &Job, fix: FixName) -> Result<Ending, Failure> {
        let snapshot = self.current(&job.uri).await?;
        if fix == FixName::Prove && matches!(snapshot.content, Content::Formula(_)) {
            return self.prove_formula(&job.title, &snapshot).await;
        }
        let plan = self.plan(&job.title, &snapshot, fix).await?;
        if plan.changes.is_empty() && plan.messages.is_empty() {
            return Ok(Ending::info(format!("There is nothing to fix in {}.", snapshot.file.source.name())));
        }
        self.apply(plan.changes, Basis::of(&snapshot)).await?;
        Ok(Ending { messages: plan.messages, ..Ending::default() })
    }
}
