//! Notices changes on disk to the files that verdicts depend on. Not every editor reports them.
//!
//! Folders are watched and not files, since a watch on a file ends when a rename replaces it.

use std::{
    collections::{BTreeSet, HashMap},
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
    time::Duration,
};

use notify::{
    Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher,
    event::{AccessKind, AccessMode, ModifyKind},
};
use tokio::{
    sync::mpsc::{self, UnboundedReceiver},
    time::{Instant, timeout_at},
};
use tower_lsp::lsp_types::{MessageType, Url};

use crate::{editor::Editor, file::key_of, lock::locked};

/// A file is read once it has been left alone for this long ...
const DEBOUNCE: Duration = Duration::from_millis(50);
/// ... or, if it keeps changing, after this long.
const LONGEST_WAIT: Duration = Duration::from_secs(1);

/// For each checked file: its URI, and the real paths that it depends on, which need not exist.
type Dependencies = HashMap<PathBuf, (Url, BTreeSet<PathBuf>)>;

pub struct FileWatcher {
    dependencies: Arc<Mutex<Dependencies>>,
    watches: Mutex<Watches>,
    editor: Arc<Editor>,
}

struct Watches {
    watcher: notify::Result<RecommendedWatcher>,
    folders: BTreeSet<PathBuf>,
    has_warned: bool,
}

impl FileWatcher {
    /// `on_change` gets the changed paths in batches.
    pub fn new(editor: Arc<Editor>, on_change: impl Fn(Vec<PathBuf>) + Send + 'static) -> Self {
        let dependencies = Arc::<Mutex<Dependencies>>::default();
        let (changes, queue) = mpsc::unbounded_channel();
        tokio::spawn(debounce(queue, on_change));
        let known = Arc::clone(&dependencies);
        let watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
            let mut paths = event.map_or_else(|_| Vec::new(), changed_paths);
            paths.retain(|path| locked(&known).values().any(|(_, needed)| is_affected(needed, path)));
            paths.into_iter().for_each(|path| drop(changes.send(path)));
        });
        Self {
            dependencies,
            watches: Mutex::new(Watches { watcher, folders: BTreeSet::new(), has_warned: false }),
            editor,
        }
    }

    /// Notes the paths that a file's verdict depends on. Call it, then [`Self::watch`], before reading the
    /// files, so that no change falls in between.
    pub fn record(&self, uri: &Url, paths: BTreeSet<PathBuf>) {
        locked(&self.dependencies).insert(key_of(uri), (uri.clone(), paths));
    }

    pub fn is_recorded(&self, key: &Path) -> bool {
        locked(&self.dependencies).contains_key(key)
    }

    pub fn forget(&self, key: &Path) {
        locked(&self.dependencies).remove(key);
    }

    /// Watches the folders of all recorded paths, and no others.
    pub fn watch(&self) {
        let Watches { watcher, folders, has_warned } = &mut *locked(&self.watches);
        let parents = |(_, paths): &(Url, BTreeSet<PathBuf>)| -> Vec<_> {
            paths.iter().filter_map(|path| Some(path.parent()?.to_owned())).collect()
        };
        let mut needed: BTreeSet<_> = locked(&self.dependencies).values().flat_map(parents).collect();
        needed.retain(|folder| folder.is_dir());
        let outcome = watcher.as_mut().map_err(|error| error.to_string()).and_then(|watcher| {
            folders.difference(&needed).for_each(|folder| drop(watcher.unwatch(folder)));
            // All are watched anew, since a folder that was replaced has lost its watch.
            let outcomes = needed.iter().map(|folder| watcher.watch(folder, RecursiveMode::NonRecursive));
            outcomes.fold(Ok(()), Result::and).map_err(|error| error.to_string())
        });
        *folders = needed;
        if let Err(cause) = outcome
            && !std::mem::replace(has_warned, true)
        {
            self.editor.show(MessageType::WARNING, &format!("Changes on disk may go unnoticed: {cause}"));
        }
    }

    /// The key and URI of each checked file that depends on one of the paths.
    pub fn dependents(&self, changed: &[PathBuf]) -> Vec<(PathBuf, Url)> {
        let dependencies = locked(&self.dependencies);
        let affected = dependencies
            .iter()
            .filter(|(_, (_, needed))| changed.iter().any(|path| is_affected(needed, path)));
        affected.map(|(key, (uri, _))| (key.clone(), uri.clone())).collect()
    }
}

/// `changed` may be a folder above a needed path.
fn is_affected(needed: &BTreeSet<PathBuf>, changed: &Path) -> bool {
    needed.iter().any(|path| path.starts_with(changed))
}

fn changed_paths(event: Event) -> Vec<PathBuf> {
    match event.kind {
        _ if event.need_rescan() => vec![PathBuf::from("/")],
        EventKind::Access(AccessKind::Close(AccessMode::Write)) => event.paths,
        // Our own reading causes these.
        EventKind::Access(_) => Vec::new(),
        EventKind::Modify(ModifyKind::Metadata(_)) => {
            event.paths.into_iter().filter(|path| !path.is_dir()).collect()
        }
        _ => event.paths,
    }
}

async fn debounce(mut queue: UnboundedReceiver<PathBuf>, on_change: impl Fn(Vec<PathBuf>)) {
    while let Some(first) = queue.recv().await {
        let (mut changed, deadline) = (BTreeSet::from([first]), Instant::now() + LONGEST_WAIT);
        while Instant::now() < deadline
            && let Ok(Some(path)) = timeout_at(Instant::now() + DEBOUNCE, queue.recv()).await
        {
            changed.insert(path);
        }
        on_change(Vec::from_iter(changed));
    }
}
