//! Compresses the proofs that appear in watched folders.
//!
//! Notifications only say where to look. What is done follows from the files themselves and from
//! the records beside the results, so a lost event, a restart or a second instance does no harm.

mod agenda;
mod budget;
mod engine;
mod event;
mod folder;
mod job;
mod ledger;
mod notifier;
mod survey;
mod work;

use std::{
    io,
    path::PathBuf,
    sync::mpsc::{self, Sender},
    thread::{self, JoinHandle},
};

use engine::{Engine, Message};
pub use event::{Event, Fault, Outcome, Report};
use folder::Folder;
use resolint_analysis::{Plugins, Settings};
use survey::Survey;

#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// Laid over the `resolint.toml` that is nearest to each file. But for its `effort`, the
    /// `[watch]` table comes from the one nearest to each watched folder.
    pub settings: Settings,
    /// Refreshed as the work goes on, so that a rebuilt library is picked up.
    pub plugins: Plugins,
    /// Replace each proof by its compressed form, whatever `out-dir` says. No settings file can turn this on.
    pub in_place: bool,
    /// Do the files that are there, and end.
    pub once: bool,
}

impl Options {
    /// Watches until stopped, and leaves the inputs alone.
    pub fn new(settings: Settings, plugins: Plugins) -> Self {
        Self { settings, plugins, in_place: false, once: false }
    }
}

/// Why watching could not begin.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("cannot use the folder {}: {cause}", folder.display())]
    Folder { folder: PathBuf, cause: io::Error },
    #[error("{0}")]
    Options(String),
    #[error(transparent)]
    Settings(#[from] resolint_analysis::Error),
}

/// Works in the background until it is stopped or dropped.
pub struct Watcher {
    inbox: Sender<Message>,
    engine: Option<JoinHandle<()>>,
}

impl Watcher {
    /// `on_event` is called on one background thread, and must not stop the watcher itself. Its last
    /// event is [`Event::Ended`].
    pub fn start(
        folders: &[PathBuf],
        options: Options,
        on_event: impl FnMut(Event) + Send + 'static,
    ) -> Result<Self, Error> {
        let folders = Folder::all(folders, &options)?;
        let (inbox, messages) = mpsc::channel();
        let engine = Engine::new(Survey::new(folders), options, inbox.clone(), Box::new(on_event));
        Ok(Self { inbox, engine: Some(thread::spawn(move || engine.run(&messages))) })
    }

    /// Gives up the work under way, publishing none of it, and returns once it has wound up.
    pub fn stop(self) {}

    /// As [`Self::stop`], for a watcher that has ended by itself. False if a bug ended it.
    pub fn finish(mut self) -> bool {
        self.join()
    }

    fn join(&mut self) -> bool {
        let _ = self.inbox.send(Message::Stop);
        self.engine.take().is_none_or(|engine| engine.join().is_ok())
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        self.join();
    }
}
