//! Has the editor apply edits, one at a time and only to the texts that they were made for.

use std::{sync::Arc, time::Duration};

use crate::{basis::Basis, edits::Changes, failure::Failure, work, workspace::Workspace};

/// An editor that has applied an edit reports the new text within this time.
const ECHO_TIMEOUT: Duration = Duration::from_secs(1);

impl Workspace {
    /// The same changes for the current versions of their files, if no text has changed.
    pub async fn renewed(self: &Arc<Self>, changes: Changes, basis: Basis) -> Result<Changes, Failure> {
        let workspace = Arc::clone(self);
        work::without_progress(move |control| {
            basis.renewed(&workspace, control)?;
            changes.renewed(|file| workspace.unchanged(file))
        })
        .await
    }

    pub async fn apply(self: &Arc<Self>, changes: Changes, basis: Basis) -> Result<(), Failure> {
        // Until the editor has reported the new text, a second edit of the old one would seem to fit.
        let _turn = self.applying.lock().await;
        let changes = self.renewed(changes, basis).await?;
        let Some((uri, version)) = changes.files().next().map(|file| (file.uri.clone(), file.version()))
        else {
            return Ok(());
        };
        let (client, mut news) = (self.editor.client.clone(), self.changes.subscribe());
        // Detached, since tower-lsp panics if a request to the client is dropped before its answer.
        let answer = tokio::spawn(async move { client.apply_edit(changes.finish()).await }).await;
        if !matches!(answer, Ok(Ok(answer)) if answer.applied) {
            return Err(Failure::refused("the editor did not apply the edit"));
        }
        let echo = async { while self.version(&uri) == version && news.changed().await.is_ok() {} };
        let _ = tokio::time::timeout(ECHO_TIMEOUT, echo).await;
        Ok(())
    }
}
