//! Applies changes from the editor and from the disk, and starts the checks that they call for.

use std::{
    path::{Path, PathBuf},
    sync::{Arc, atomic::Ordering::Relaxed},
};

use tokio::sync::{Semaphore, watch};
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Url};

use crate::{
    document::{Document, Revision},
    file::{Buffer, key_of, path_of, real},
    run::run,
    status::{State, Status},
    text::Text,
    workspace::Workspace,
};

impl Workspace {
    pub fn open(self: &Arc<Self>, TextDocumentItem { uri, language_id, version, text }: TextDocumentItem) {
        let key = key_of(&uri);
        let real_path = path_of(&uri).map_or_else(|| key.clone(), |path| real(&path));
        let buffer = Buffer {
            uri,
            language: language_id,
            version,
            text: Text::new(&text, self.editor.capabilities().encoding),
        };
        let (latest, turn) = (watch::Sender::default(), Arc::new(Semaphore::new(1)));
        self.documents.insert(key.clone(), Document { buffer, real_path: real_path.clone(), latest, turn });
        self.recheck(&key);
        self.recheck_dependents(&[real_path]);
    }

    pub fn change(self: &Arc<Self>, parameters: DidChangeTextDocumentParams) {
        let key = key_of(&parameters.text_document.uri);
        let Some(mut document) = self.documents.get_mut(&key) else { return };
        parameters.content_changes.iter().for_each(|change| document.buffer.text.apply(change));
        document.buffer.version = parameters.text_document.version;
        let real_path = document.real_path.clone();
        drop(document);
        self.recheck(&key);
        self.recheck_dependents(&[real_path]);
    }

    pub fn close(self: &Arc<Self>, uri: &Url) {
        let Some((key, document)) = self.documents.remove(&key_of(uri)) else { return };
        self.editor.publish(document.buffer.uri, Vec::new(), None);
        self.file_watcher.forget(&key);
        self.recheck_dependents(&[document.real_path]);
    }

    /// Starts a new generation of an open document, which ends all work on the earlier ones.
    pub fn recheck(self: &Arc<Self>, key: &Path) {
        let Some(document) = self.documents.get_mut(key) else { return };
        let generation = self.generations.fetch_add(1, Relaxed);
        document.latest.send_modify(|latest| latest.generation = generation);
        self.editor.report(Status::without_verdict(document.buffer.uri.clone(), State::Checking, "checking"));
        let revision = Revision { key: key.to_owned(), generation, latest: document.latest.subscribe() };
        tokio::spawn(run(Arc::clone(self), revision, document.buffer.clone(), Arc::clone(&document.turn)));
    }

    pub fn recheck_all(self: &Arc<Self>) {
        let keys: Vec<_> = self.documents.iter().map(|document| document.key().clone()).collect();
        keys.iter().for_each(|key| self.recheck(key));
    }

    fn recheck_dependents(self: &Arc<Self>, changed: &[PathBuf]) {
        self.file_watcher.dependents(changed).iter().for_each(|(key, _)| self.recheck(key));
    }

    pub fn files_changed(self: &Arc<Self>, mut changed: Vec<PathBuf>) {
        for (key, uri) in self.file_watcher.dependents(&changed) {
            // A file that is not open was checked on request. Withdraw its verdict instead of checking it
            // again.
            if !self.documents.contains_key(&key) {
                self.file_watcher.forget(&key);
                self.editor.publish(uri.clone(), Vec::new(), None);
                self.editor.report(Status::without_verdict(
                    uri,
                    State::Unchecked,
                    "changed since it was checked",
                ));
            }
        }
        // What is open is read from its buffer, so saving it changes nothing.
        changed.retain(|path| self.buffer(path).is_none());
        self.recheck_dependents(&changed);
    }
}
