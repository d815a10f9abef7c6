//! The open documents, and when each has to be checked again.

use std::{
    path::{Path, PathBuf},
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
};

use dashmap::DashMap;
use resolint_engine::plugins::Plugins;
use tokio::sync::{Semaphore, watch};
use tower_lsp::{
    Client,
    lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Url},
};

use crate::{
    disk::Disk,
    editor::Editor,
    failure::Failure,
    file::{Buffer, File, key_of, path_of, real},
    preferences::{Options, Preferences},
    snapshot::Snapshot,
    status::{State, Status},
    text::Text,
    work::Workers,
};

/// How many files are searched for findings at once. One long search then holds up no other file.
const SEARCHES: usize = 2;

pub struct Workspace {
    pub editor: Arc<Editor>,
    pub workers: Workers,
    pub options: Options,
    pub preferences: Mutex<Preferences>,
    pub folders: Mutex<Vec<PathBuf>>,
    /// The formula that the user chose for a proof.
    pub chosen_formulas: DashMap<PathBuf, PathBuf>,
    /// By the folder of their settings file.
    pub plugins: DashMap<Option<PathBuf>, Arc<Mutex<Plugins>>>,
    pub disk: Disk,
    pub searches: Arc<Semaphore>,
    documents: DashMap<PathBuf, Document>,
    generations: AtomicU64,
}

struct Document {
    buffer: Buffer,
    real_path: PathBuf,
    latest: watch::Sender<Latest>,
    /// Checks take turns, so that a burst of edits costs one or two.
    turn: Arc<Semaphore>,
}

#[derive(Default)]
struct Latest {
    /// Changes with anything that the document's verdict depends on.
    generation: u64,
    failed_generation: u64,
    /// May be of an earlier generation.
    snapshot: Option<(u64, Arc<Snapshot>)>,
}

/// One generation of a document.
#[derive(Clone)]
pub struct Ticket {
    pub key: PathBuf,
    pub generation: u64,
    latest: watch::Receiver<Latest>,
}

impl Ticket {
    /// Gives `work` up once the document has a new generation or is closed.
    pub async fn while_current<T>(
        &self,
        work: impl Future<Output = Result<T, Failure>>,
    ) -> Result<T, Failure> {
        let mut latest = self.latest.clone();
        tokio::select! {
            biased;
            _ = async { latest.wait_for(|latest| latest.generation != self.generation).await.is_ok() } => Err(Failure::Outdated),
            outcome = work => outcome,
        }
    }

    /// The newest snapshot there is, and whether it is of this generation.
    pub fn newest(&self) -> Option<(Arc<Snapshot>, bool)> {
        self.latest
            .borrow()
            .snapshot
            .clone()
            .map(|(generation, snapshot)| (snapshot, generation == self.generation))
    }

    pub async fn snapshot(&self) -> Result<Arc<Snapshot>, Failure> {
        let mut latest = self.latest.clone();
        let is_decided = |latest: &Latest| {
            latest.generation != self.generation
                || latest.failed_generation == self.generation
                || latest.snapshot.as_ref().is_some_and(|(of, _)| *of == self.generation)
        };
        latest.wait_for(is_decided).await.map_err(|_| Failure::Outdated)?;
        self.newest()
            .filter(|&(_, is_current)| is_current)
            .map(|(snapshot, _)| snapshot)
            .ok_or(Failure::Outdated)
    }
}

/// No lock here guards anything that a panic could leave half done.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Workspace {
    pub fn new(client: Client, options: Options) -> Arc<Self> {
        let editor = Arc::new(Editor::new(client));
        Arc::new_cyclic(|workspace| Self {
            workers: Workers::new(Arc::clone(&editor)),
            disk: Disk::new(workspace.clone(), Arc::clone(&editor)),
            editor,
            options,
            preferences: Mutex::default(),
            folders: Mutex::default(),
            chosen_formulas: DashMap::new(),
            plugins: DashMap::new(),
            searches: Arc::new(Semaphore::new(SEARCHES)),
            documents: DashMap::new(),
            generations: AtomicU64::new(1),
        })
    }

    pub fn open(self: &Arc<Self>, TextDocumentItem { uri, language_id, version, text }: TextDocumentItem) {
        let key = key_of(&uri);
        let real_path = path_of(&uri).map_or_else(|| key.clone(), |path| real(&path));
        let buffer = Buffer {
            uri,
            language: language_id,
            version,
            text: Text::new(&text, self.editor.abilities().encoding),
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
        self.disk.forget(&key);
        self.recheck_dependents(&[document.real_path]);
    }

    /// Starts a new generation of an open document, which ends all work on the earlier ones.
    pub fn recheck(self: &Arc<Self>, key: &Path) {
        let Some(document) = self.documents.get_mut(key) else { return };
        let generation = self.generations.fetch_add(1, Relaxed);
        document.latest.send_modify(|latest| latest.generation = generation);
        self.editor.report(Status::without_verdict(document.buffer.uri.clone(), State::Checking, "checking"));
        let ticket = Ticket { key: key.to_owned(), generation, latest: document.latest.subscribe() };
        tokio::spawn(crate::run::run(
            Arc::clone(self),
            ticket,
            document.buffer.clone(),
            Arc::clone(&document.turn),
        ));
    }

    pub fn recheck_all(self: &Arc<Self>) {
        let keys: Vec<_> = self.documents.iter().map(|document| document.key().clone()).collect();
        keys.iter().for_each(|key| self.recheck(key));
    }

    fn recheck_dependents(self: &Arc<Self>, changed: &[PathBuf]) {
        self.disk.dependents(changed).iter().for_each(|(key, _)| self.recheck(key));
    }

    pub fn files_changed(self: &Arc<Self>, mut changed: Vec<PathBuf>) {
        for (key, uri) in self.disk.dependents(&changed) {
            // It was checked on disk, on request.
            if !self.documents.contains_key(&key) {
                self.disk.forget(&key);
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

    pub fn ticket(&self, uri: &Url) -> Option<(Ticket, Text)> {
        let document = self.documents.get(&key_of(uri))?;
        let (latest, generation) = (document.latest.subscribe(), document.latest.borrow().generation);
        Some((Ticket { key: document.key().clone(), generation, latest }, document.buffer.text.clone()))
    }

    /// Does `action` only if the ticket is current, and keeps it so meanwhile.
    pub fn if_current(&self, ticket: &Ticket, action: impl FnOnce()) -> Result<(), Failure> {
        let document = self.documents.get(&ticket.key);
        let document = document.filter(|document| document.latest.borrow().generation == ticket.generation);
        document.map(|_held| action()).ok_or(Failure::Outdated)
    }

    /// Lets requests read the snapshot.
    pub fn install(&self, ticket: &Ticket, snapshot: Arc<Snapshot>) {
        let mut other = Some((ticket.generation, snapshot));
        if let Some(document) = self.documents.get(&ticket.key) {
            document.latest.send_if_modified(|latest| {
                let is_current = latest.generation == ticket.generation;
                if is_current {
                    std::mem::swap(&mut latest.snapshot, &mut other);
                }
                is_current
            });
        }
        // Freeing a large snapshot takes a while, so it happens here and not under the locks.
        drop(other);
    }

    /// Releases the requests that wait for a snapshot that will not come.
    pub fn give_up(&self, ticket: &Ticket) {
        if let Some(document) = self.documents.get(&ticket.key) {
            document.latest.send_modify(|latest| latest.failed_generation = ticket.generation);
        }
    }

    pub fn open_uris(&self) -> Vec<Url> {
        self.documents.iter().map(|document| document.buffer.uri.clone()).collect()
    }

    /// The buffer of the file at `real_path`, by whichever path it was opened.
    pub fn buffer(&self, real_path: &Path) -> Option<Buffer> {
        self.documents
            .iter()
            .find(|document| document.real_path == real_path)
            .map(|document| document.buffer.clone())
    }

    /// The file's buffer if it is open, else the file on disk.
    pub fn file(&self, path: &Path) -> Result<File, Failure> {
        self.buffer(&real(path)).map_or_else(|| File::on_disk(path), |buffer| Ok(File::of_buffer(buffer)))
    }
}
