//! Turns the operating system's notifications into messages for the dispatcher.

use std::{path::Path, sync::mpsc::Sender};

use notify::{
    Config, ErrorKind, EventKind, RecommendedWatcher, RecursiveMode, Watcher as _,
    event::{AccessKind, AccessMode, ModifyKind},
};
use walkdir::WalkDir;

use crate::message::{Message, Notice};

pub struct Notifier(RecommendedWatcher);

impl Notifier {
    pub fn new(inbox: Sender<Message>) -> Result<Self, String> {
        let forward = move |event| {
            notices(event).into_iter().for_each(|notice| drop(inbox.send(Message::Notice(notice))))
        };
        let watcher = RecommendedWatcher::new(forward, Config::default().with_follow_symlinks(false));
        watcher.map(Self).map_err(|error| error.to_string())
    }

    /// Once this returns, changes anywhere below `folder` are noticed.
    pub fn watch(&mut self, folder: &Path) -> Result<(), String> {
        if self.add(folder, RecursiveMode::Recursive)? {
            return Ok(());
        }
        // `notify` gives up at the first folder that vanishes, and leaves those after it unwatched.
        let mut entries =
            WalkDir::new(folder).into_iter().flatten().filter(|entry| entry.file_type().is_dir());
        entries.try_for_each(|entry| self.add(entry.path(), RecursiveMode::NonRecursive).map(drop))
    }

    /// False if a folder has vanished meanwhile.
    fn add(&mut self, folder: &Path, mode: RecursiveMode) -> Result<bool, String> {
        match self.0.watch(folder, mode) {
            Err(error) if !has_vanished(&error) => Err(error.to_string()),
            outcome => Ok(outcome.is_ok()),
        }
    }
}

fn has_vanished(error: &notify::Error) -> bool {
    match &error.kind {
        ErrorKind::Io(cause) => cause.kind() == std::io::ErrorKind::NotFound,
        kind => matches!(kind, ErrorKind::PathNotFound | ErrorKind::WatchNotFound),
    }
}

fn notices(event: notify::Result<notify::Event>) -> Vec<Notice> {
    let event = match event {
        Ok(event) if event.need_rescan() => return vec![Notice::Overflow],
        Ok(event) => event,
        Err(error) if has_vanished(&error) => return Vec::new(),
        Err(error) => return vec![Notice::Failure(error.to_string())],
    };
    let is_closed = match event.kind {
        EventKind::Access(AccessKind::Close(AccessMode::Write)) | EventKind::Modify(ModifyKind::Name(_)) => {
            true
        }
        // Our own reading causes these.
        EventKind::Access(_) => return Vec::new(),
        _ => false,
    };
    event.paths.into_iter().map(|path| Notice::Touched { path, is_closed }).collect()
}
