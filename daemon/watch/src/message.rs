//! What the dispatcher's thread is told by the others.

use std::path::PathBuf;

use crate::event::Report;

pub enum Message {
    Notice(Notice),
    Finished(Box<Ending>),
    Stop,
}

/// From the notifier. Paths are canonical.
pub enum Notice {
    Touched {
        path: PathBuf,
        is_closed: bool,
    },
    /// Some notifications were lost.
    Overflow,
    /// Notifications cannot be relied on any more.
    Failure(String),
}

/// How a job has ended.
pub struct Ending {
    pub report: Report,
    /// Another instance has the input, or it has changed: there is no verdict on it yet.
    pub is_postponed: bool,
}
