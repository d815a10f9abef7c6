//! Runs the watcher of `resolint watch` on the workspace while the user wants that.

use std::sync::{Arc, Mutex};

use resolint_watch::{Event, Options, Outcome, Watcher};
use tower_lsp::lsp_types::MessageType;

use crate::{editor::Editor, lock::locked, workspace::Workspace};

#[derive(Clone, Default)]
pub struct AutoCompressor {
    watcher: Arc<Mutex<Option<Watcher>>>,
}

impl AutoCompressor {
    /// Starts, restarts or stops the watcher to match the preferences. That takes a while, so a worker does it.
    pub fn follow(&self, workspace: &Arc<Workspace>) {
        let (slot, workspace) = (Arc::clone(&self.watcher), Arc::clone(workspace));
        tokio::task::spawn_blocking(move || {
            let mut watcher = locked(&slot);
            *watcher = None;
            if locked(&workspace.preferences).auto_compress {
                let warn = |cause: &String| {
                    workspace.editor.show(MessageType::WARNING, &format!("No auto-compression: {cause}"))
                };
                *watcher = start(&workspace).inspect_err(warn).ok();
            }
        });
    }

    /// Returns once no temporary file is left.
    pub async fn stop(&self) {
        let slot = Arc::clone(&self.watcher);
        let _ = tokio::task::spawn_blocking(move || *locked(&slot) = None).await;
    }
}

fn start(workspace: &Workspace) -> Result<Watcher, String> {
    let (folders, editor) = (locked(&workspace.folders).clone(), Arc::clone(&workspace.editor));
    if folders.is_empty() {
        return Err("no folder is open".to_owned());
    }
    let options = Options::new(workspace.own_settings(), workspace.new_plugins());
    Watcher::start(&folders, options, move |event| report(&editor, &event)).map_err(|error| error.to_string())
}

/// A folder may hold thousands of proofs, so news of a single one goes only to the log.
fn report(editor: &Editor, event: &Event) {
    match event {
        Event::Warning(message) => editor.show(MessageType::WARNING, message),
        Event::File(report)
            if matches!(report.outcome, Outcome::Rejected { .. } | Outcome::Failed { .. }) =>
        {
            editor.log(MessageType::WARNING, &event.to_string());
        }
        _ => editor.log(MessageType::INFO, &event.to_string()),
    }
}
