//! Keeps track of the formulas and proofs in the folders, and says which have changed.

use std::{
    collections::{BTreeMap, HashSet},
    fs,
    io::ErrorKind,
    path::{Path, PathBuf},
    sync::mpsc::Sender,
    time::{Duration, Instant},
};

use resolint_engine::paths::{FileStamp, in_real_folder};
use walkdir::WalkDir;

use crate::{
    folder::{Folder, role_of},
    message::{Message, Notice},
    notifier::Notifier,
};

/// A closed file rests this long, in case its writer opens it again.
const REST_WHEN_CLOSED: Duration = Duration::from_millis(50);
/// A file that may still be open rests longer, and longer with its size, as a look at it costs more.
const REST: Duration = Duration::from_millis(400);
const LONGEST_REST: Duration = Duration::from_secs(30);
const BYTES_PER_SECOND_OF_REST: f64 = 20e6;
const SHORTEST_POLL: Duration = Duration::from_millis(20);
const FALLBACK_POLL: Duration = Duration::from_secs(2);
/// Notifications miss some writes, such as those of another machine.
const SAFETY_SCAN: Duration = Duration::from_secs(60);

pub enum Change {
    /// The file is new or different, and should be left alone until `due`.
    Written {
        path: PathBuf,
        due: Instant,
    },
    /// The file is as last seen, but its writer is done.
    Closed {
        path: PathBuf,
        due: Instant,
    },
    Removed(PathBuf),
    Unreadable {
        path: PathBuf,
        cause: String,
    },
    Trouble(String),
}

pub struct Survey {
    pub folders: Vec<Folder>,
    files: BTreeMap<PathBuf, FileStamp>,
    unreadable: HashSet<PathBuf>,
    notifier: Option<Notifier>,
    next_scan: Option<Instant>,
    changes: Vec<Change>,
}

impl Survey {
    pub fn new(folders: Vec<Folder>) -> Self {
        let (files, unreadable) = Default::default();
        Self { folders, files, unreadable, notifier: None, next_scan: None, changes: Vec::new() }
    }

    /// Lists the backlog and, if there is an inbox for notices, starts watching.
    pub fn begin(&mut self, inbox: Option<Sender<Message>>) -> Vec<Change> {
        let is_watching = inbox.is_some();
        if let Some(inbox) = inbox.filter(|_| self.folders.iter().any(|folder| folder.poll.is_none())) {
            let started = Notifier::new(inbox).and_then(|mut notifier| {
                let mut notified = self.folders.iter().filter(|folder| folder.poll.is_none());
                notified.try_for_each(|folder| notifier.watch(&folder.real_path)).map(|()| notifier)
            });
            match started {
                Ok(notifier) => self.notifier = Some(notifier),
                Err(cause) => self.fall_back(&cause),
            }
        }
        self.scan_all(true);
        self.next_scan = self.next_scan.filter(|_| is_watching);
        std::mem::take(&mut self.changes)
    }

    pub fn next_scan(&self) -> Option<Instant> {
        self.next_scan
    }

    pub fn update(&mut self, notices: Vec<Notice>) -> Vec<Change> {
        let mut touched = BTreeMap::new();
        for notice in notices {
            match notice {
                Notice::Touched { path, is_closed } => drop(touched.insert(path, is_closed)),
                Notice::Overflow => self.next_scan = Some(Instant::now()),
                Notice::Failure(cause) => self.fall_back(&cause),
            }
        }
        touched.iter().for_each(|(real_path, &is_closed)| self.look_at(real_path, is_closed));
        if self.next_scan.is_some_and(|due| due <= Instant::now()) {
            self.scan_all(false);
        }
        std::mem::take(&mut self.changes)
    }

    /// With its position.
    pub fn folder_of(&self, path: &Path) -> Option<(usize, &Folder)> {
        // `..` is not within `.`, though its path may start so.
        let holding = self.folders.iter().enumerate().filter(|(_, folder)| path.starts_with(&folder.path));
        holding.max_by_key(|(_, folder)| folder.path.components().count())
    }

    /// The path under which changes to a file are reported, if it lies in a watched folder.
    pub fn name_of(&self, path: &Path) -> PathBuf {
        let adopted =
            in_real_folder(path).and_then(|real| self.folders.iter().find_map(|folder| folder.adopt(&real)));
        adopted.unwrap_or_else(|| path.to_owned())
    }

    fn fall_back(&mut self, cause: &str) {
        if self.folders.iter().any(|folder| folder.poll.is_none()) {
            self.folders.iter_mut().for_each(|folder| folder.poll = folder.poll.or(Some(FALLBACK_POLL)));
            (self.notifier, self.next_scan) = (None, Some(Instant::now()));
            self.changes
                .push(Change::Trouble(format!("polling from now on, as notifications failed: {cause}")));
        }
    }

    fn look_at(&mut self, real_path: &Path, is_closed: bool) {
        let adopt = |folder: &Folder| folder.adopt(real_path).filter(|path| !folder.ignores(path));
        let Some(path) = self.folders.iter().find_map(adopt) else { return };
        if !real_path.is_dir() && self.folders.iter().any(|folder| folder.real_path == real_path) {
            self.fall_back(&format!("{} was moved or removed", path.display()));
        }
        match fs::metadata(&path) {
            Ok(metadata) if metadata.is_file() => {
                if !self.see(&path, is_closed) && is_closed {
                    self.changes.push(Change::Closed { path, due: Instant::now() + REST_WHEN_CLOSED });
                }
            }
            Ok(_) if real_path.is_symlink() => {}
            Ok(metadata) if metadata.is_dir() => {
                // Files may have come before the new folder was watched.
                if let Some(Err(cause)) = self.notifier.as_mut().map(|notifier| notifier.watch(real_path)) {
                    self.fall_back(&cause);
                }
                self.scan(&path, is_closed);
            }
            _ => self.forget_below(&path, &HashSet::new()),
        }
    }

    /// Returns whether the file is a formula or proof that has changed.
    fn see(&mut self, path: &Path, is_closed: bool) -> bool {
        let Some(stamp) = role_of(path).and_then(|_| FileStamp::of(path).ok()) else { return false };
        if self.files.insert(path.to_owned(), stamp) == Some(stamp) {
            return false;
        }
        let for_size = Duration::from_secs_f64(stamp.length() as f64 / BYTES_PER_SECOND_OF_REST);
        let due =
            Instant::now() + if is_closed { REST_WHEN_CLOSED } else { LONGEST_REST.min(REST + for_size) };
        self.changes.push(Change::Written { path: path.to_owned(), due });
        true
    }

    fn scan_all(&mut self, is_backlog: bool) {
        let start = Instant::now();
        let paths: Vec<_> = self.folders.iter().map(|folder| folder.path.clone()).collect();
        paths.iter().for_each(|path| self.scan(path, is_backlog));
        let interval = self.folders.iter().filter_map(|folder| folder.poll).min().unwrap_or(SAFETY_SCAN);
        // However large the folders are, scanning takes a small part of the time.
        self.next_scan = Instant::now().checked_add(interval.max(SHORTEST_POLL).max(5 * start.elapsed()));
    }

    fn scan(&mut self, top: &Path, is_closed: bool) {
        let Some((_, folder)) = self.folder_of(top) else { return };
        let entries = WalkDir::new(top).sort_by_file_name().into_iter();
        let entries: Vec<_> = entries.filter_entry(|entry| !folder.ignores(entry.path())).collect();
        let mut present = HashSet::new();
        for entry in entries {
            match entry.map(walkdir::DirEntry::into_path) {
                Ok(path) if role_of(&path).is_some() && path.is_file() => {
                    self.see(&path, is_closed);
                    present.insert(path);
                }
                Ok(_) => {}
                Err(error) => {
                    if let (Some(path), Some(cause)) = (error.path(), error.io_error())
                        && cause.kind() != ErrorKind::NotFound
                        && self.unreadable.insert(path.to_owned())
                    {
                        self.changes.push(Change::Unreadable { path: path.into(), cause: cause.to_string() });
                    }
                }
            }
        }
        self.forget_below(top, &present);
    }

    fn forget_below(&mut self, top: &Path, present: &HashSet<PathBuf>) {
        let below =
            self.files.range(top.to_owned()..).map(|(path, _)| path).take_while(|path| path.starts_with(top));
        let gone: Vec<_> =
            below.filter(|&path| !present.contains(path) && !path.is_file()).cloned().collect();
        for path in gone {
            self.files.remove(&path);
            self.changes.push(Change::Removed(path));
        }
    }
}
