//! The state that all requests share: the open documents, the settings and the plugins.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, Weak, atomic::AtomicU64},
};

use dashmap::DashMap;
use resolint_engine::{paths::ChosenFormulas, plugins::Plugins};
use tokio::sync::{Semaphore, watch};
use tower_lsp::{
    Client,
    lsp_types::{Diagnostic, Url},
};

use crate::{
    document::{Document, Revision},
    editor::{Editor, Message},
    failure::Failure,
    file::{Buffer, File, key_of, real},
    file_watcher::FileWatcher,
    jobs::Jobs,
    preferences::{Options, Preferences},
    snapshot::Snapshot,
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
    pub chosen_formulas: Mutex<ChosenFormulas>,
    /// The loaded plugins, by the folder of the settings file that they were loaded for.
    pub plugins: DashMap<Option<PathBuf>, Arc<Mutex<Plugins>>>,
    pub file_watcher: FileWatcher,
    /// Limits the files that are searched for findings at once.
    pub searches: Arc<Semaphore>,
    pub documents: DashMap<PathBuf, Document>,
    /// The next unused generation.
    pub generations: AtomicU64,
    pub jobs: Jobs,
    /// Ticks when any text may have changed.
    pub changes: watch::Sender<()>,
    /// Held while the editor applies an edit.
    pub applying: tokio::sync::Mutex<()>,
    pub announcement: Mutex<Option<Announcement>>,
    /// By the file that auto-compression has rejected.
    pub rejections: DashMap<PathBuf, Rejection>,
}

/// What to say of the latest resolved code action, once its file has the text that the action gives.
pub struct Announcement {
    pub key: PathBuf,
    pub text: Text,
    pub messages: Vec<Message>,
}

/// The fault, and the real paths of the files that it was found in.
pub type Rejection = (Diagnostic, BTreeSet<PathBuf>);

impl Workspace {
    /// `on_disk_change` gets the watched paths that have changed.
    pub fn new(client: Client, options: Options, on_disk_change: fn(&Arc<Self>, Vec<PathBuf>)) -> Arc<Self> {
        let editor = Arc::new(Editor::new(client));
        let forward_to = |workspace: Weak<Self>| {
            move |changed| {
                if let Some(workspace) = workspace.upgrade() {
                    on_disk_change(&workspace, changed);
                }
            }
        };
        Arc::new_cyclic(|workspace| Self {
            workers: Workers::new(Arc::clone(&editor)),
            file_watcher: FileWatcher::new(Arc::clone(&editor), forward_to(workspace.clone())),
            editor,
            options,
            preferences: Mutex::default(),
            folders: Mutex::default(),
            chosen_formulas: Mutex::default(),
            plugins: DashMap::new(),
            searches: Arc::new(Semaphore::new(SEARCHES)),
            documents: DashMap::new(),
            generations: AtomicU64::new(1),
            jobs: Jobs::default(),
            changes: watch::Sender::default(),
            applying: tokio::sync::Mutex::default(),
            announcement: Mutex::default(),
            rejections: DashMap::new(),
        })
    }

    pub fn revision(&self, uri: &Url) -> Option<(Revision, Text)> {
        let document = self.documents.get(&key_of(uri))?;
        let (latest, generation) = (document.latest.subscribe(), document.latest.borrow().generation);
        Some((Revision { key: document.key().clone(), generation, latest }, document.buffer.text.clone()))
    }

    /// `None` if the file is not open.
    pub fn version(&self, uri: &Url) -> Option<i32> {
        self.documents.get(&key_of(uri)).map(|document| document.buffer.version)
    }

    /// Does `action` only if the revision is current. The document stays locked meanwhile, so no edit can
    /// come in between.
    pub fn if_current(&self, revision: &Revision, action: impl FnOnce()) -> Result<(), Failure> {
        let document = self.documents.get(&revision.key);
        let document = document.filter(|document| document.latest.borrow().generation == revision.generation);
        document.map(|_held| action()).ok_or(Failure::Outdated)
    }

    /// Lets requests read the snapshot.
    pub fn install(&self, revision: &Revision, snapshot: Arc<Snapshot>) {
        let mut other = Some((revision.generation, snapshot));
        if let Some(document) = self.documents.get(&revision.key) {
            document.latest.send_if_modified(|latest| {
                let is_current = latest.generation == revision.generation;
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
    pub fn give_up(&self, revision: &Revision) {
        if let Some(document) = self.documents.get(&revision.key) {
            document.latest.send_modify(|latest| latest.failed_generation = revision.generation);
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
