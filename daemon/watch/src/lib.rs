//! Compresses the proofs that appear in watched folders.
//!
//! Notifications only say where to look. What is done follows from the files themselves and from
//! the records beside the results, so a lost event, a restart or a second instance does no harm.
//!
//! Each file is done in a worker process, for which the program must call [`serve_if_asked`].

mod agenda;
mod budget;
mod dispatcher;
mod event;
mod folder;
mod job;
mod message;
mod namesakes;
mod notifier;
mod options;
mod pool;
mod protocol;
mod records;
mod survey;
mod work;
mod worker;

use std::{
    path::PathBuf,
    sync::mpsc::{self, Sender},
    thread::{self, JoinHandle},
};

use dispatcher::Dispatcher;
pub use event::{Event, Fault, Outcome, Report};
use folder::Folder;
use message::Message;
pub use options::{Error, Options};
use survey::Survey;
pub use worker::serve_if_asked;

/// Works in the background until it is stopped or dropped.
pub struct Watcher {
    inbox: Sender<Message>,
    dispatcher: Option<JoinHandle<()>>,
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
        let dispatcher = Dispatcher::new(Survey::new(folders), options, inbox.clone(), Box::new(on_event));
        Ok(Self { inbox, dispatcher: Some(thread::spawn(move || dispatcher.run(&messages))) })
    }

    /// Gives up the work under way, publishing none of it, and returns once it has wound up.
    pub fn stop(self) {}

    /// As [`Self::stop`], for a watcher that has ended by itself. False if a bug ended it.
    pub fn finish(mut self) -> bool {
        self.join()
    }

    fn join(&mut self) -> bool {
        let _ = self.inbox.send(Message::Stop);
        self.dispatcher.take().is_none_or(|dispatcher| dispatcher.join().is_ok())
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        self.join();
    }
}
