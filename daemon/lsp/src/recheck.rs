//! Applies changes from the editor and from the disk, and starts the checks that they call for.

use std::{
    path::{Path, PathBuf},
    sync::{Arc, atomic::Ordering::Relaxed},
};

use tokio::sync::{Semaphore, watch};
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Url};

use crate::{
    document::{Document, Revision, View},
    file::{Buffer, key_of, path_of, real},
    lock::locked,
    run::run,
    status::{State, Status},
    text::Text,
    workspace::{Rejection, Workspace},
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
        self.documents.insert(
            key.clone(),
            Document { buffer, real_path: real_path.clone(), latest, turn, view: View::default() },
        );
        self.recheck(&key);
        self.recheck_dependents(&[real_path]);
    }

    pub fn change(self: &Arc<Self>, parameters: DidChangeTextDocumentParams) {
        let key = key_of(&parameters.text_document.uri);
        let Some(mut document) = self.documents.get_mut(&key) else { return };
        parameters.content_changes.iter().for_each(|change| document.buffer.text.apply(change));
        document.buffer.version = parameters.text_document.version;
        let real_path = document.real_path.clone();
        let applied =
            locked(&self.announcement).take_if(|due| due.key == key && due.text == document.buffer.text);
        drop(document);
        applied.into_iter().for_each(|applied| self.editor.show_all(applied.messages));
        self.recheck(&key);
        self.recheck_dependents(&[real_path]);
    }

    pub fn close(self: &Arc<Self>, uri: &Url) {
        let Some((key, document)) = self.documents.remove(&key_of(uri)) else { return };
        self.editor.publish(document.buffer.uri, Vec::new(), None);
        self.file_watcher.forget(&key);
        self.publish_rejection(&key);
        self.recheck_dependents(&[document.real_path]);
    }

    /// Puts what auto-compression has found wrong with a file among the problems, or withdraws it.
    pub fn set_rejection(&self, path: &Path, rejection: Option<Rejection>) {
        if let Some(rejection) = rejection {
            self.rejections.insert(path.to_owned(), rejection);
            self.publish_rejection(path);
        } else if self.rejections.remove(path).is_some()
            && !self.documents.contains_key(path)
            && let Ok(uri) = Url::from_file_path(path)
        {
            self.editor.publish(uri, Vec::new(), None);
        }
    }

    /// The diagnostics of an open file are those of its buffer.
    fn publish_rejection(&self, path: &Path) {
        let rejection = self.rejections.get(path).map(|rejection| rejection.clone());
        if let Some(((diagnostic, files), uri)) = rejection.zip(Url::from_file_path(path).ok())
            && !self.documents.contains_key(path)
            && path.is_file()
        {
            self.file_watcher.record(&uri, files);
            self.file_watcher.watch();
            self.editor.publish(uri, vec![diagnostic], None);
        }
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
        self.changes.send_replace(());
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
