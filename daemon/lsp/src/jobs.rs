//! The life cycle of what a user asks for: started once, shown while it runs, cancellable, and ended by a true message.

use std::{
    collections::HashMap,
    path::PathBuf,
    sync::Mutex,
    time::{Duration, Instant},
};

use resolint_engine::Error;
use serde_json::Value;
use tower_lsp::lsp_types::{MessageType, Url};

use crate::{
    editor::{Editor, Message},
    failure::Failure,
    file::{key_of, name_of},
    lock::locked,
};

const DOUBLE_CLICK: Duration = Duration::from_secs(1);

/// What is asked for, and of which file.
#[derive(Clone)]
pub struct Job {
    pub uri: Url,
    pub title: String,
    /// It comes from a lens or a menu, where a double-click asks twice.
    pub is_click: bool,
}

/// What a job has done, once all of that has happened.
#[derive(Default)]
pub struct Ending {
    pub messages: Vec<Message>,
    /// A file to bring to the front.
    pub shown: Option<Url>,
    /// The answer to the request.
    pub result: Value,
}

impl Ending {
    pub fn info(message: String) -> Self {
        Self { messages: vec![(MessageType::INFO, message)], ..Self::default() }
    }
}

/// The jobs that run or have just ended, by file and title.
#[derive(Default)]
pub struct Jobs(Mutex<HashMap<(PathBuf, String), Record>>);

#[derive(Clone, Copy)]
struct Record {
    started: Instant,
    is_running: bool,
}

/// Ends a job whose request the editor has given up.
struct Running<'a> {
    jobs: &'a Jobs,
    editor: &'a Editor,
    job: Option<&'a Job>,
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        if let Some(job) = self.job {
            self.jobs.end(job, false);
            job.announce(Error::Stopped.into(), self.editor);
        }
    }
}

impl Jobs {
    pub async fn run(
        &self,
        job: &Job,
        editor: &Editor,
        work: impl Future<Output = Result<Ending, Failure>>,
    ) -> Result<Value, Failure> {
        self.start(job, editor)?;
        let mut running = Running { jobs: self, editor, job: Some(job) };
        let outcome = work.await;
        running.job = None;
        self.end(job, outcome.is_ok());
        let Ending { messages, shown, result } = outcome.map_err(|failure| job.announce(failure, editor))?;
        shown.into_iter().for_each(|uri| editor.show_document(uri, None));
        editor.show_all(messages);
        Ok(result)
    }

    fn start(&self, job: &Job, editor: &Editor) -> Result<(), Failure> {
        let mut records = locked(&self.0);
        let is_recent = |record: &Record| record.started.elapsed() < DOUBLE_CLICK;
        records.retain(|_, record| record.is_running || is_recent(record));
        let Some(earlier) = records.get(&job.key()).filter(|earlier| earlier.is_running || job.is_click)
        else {
            records.insert(job.key(), Record { started: Instant::now(), is_running: true });
            return Ok(());
        };
        let refusal = format!("{} is already running.", job.subject());
        if !is_recent(earlier) {
            editor.show(MessageType::INFO, &refusal);
        }
        Err(Failure::Shown(Box::new(Failure::Refused(refusal))))
    }

    fn end(&self, job: &Job, has_succeeded: bool) {
        let mut records = locked(&self.0);
        if let Some(record) = records.remove(&job.key()).filter(|_| has_succeeded) {
            records.insert(job.key(), Record { is_running: false, ..record });
        }
    }
}

impl Job {
    pub fn new(title: &str, uri: Url) -> Self {
        Self { uri, title: title.to_owned(), is_click: false }
    }

    fn key(&self) -> (PathBuf, String) {
        (key_of(&self.uri), self.title.clone())
    }

    fn subject(&self) -> String {
        format!("\"{}\" on {}", self.title, name_of(&key_of(&self.uri)))
    }

    /// Says why there is no result. Some editors show nothing of a request's error.
    pub fn announce(&self, failure: Failure, editor: &Editor) -> Failure {
        let (kind, ending) = match &failure {
            Failure::Shown(_) => return failure,
            Failure::Outdated => (MessageType::WARNING, "was dropped, since the text has changed".to_owned()),
            Failure::Engine(Error::Stopped) => (MessageType::INFO, "was cancelled".to_owned()),
            Failure::TimeUp(limit) => {
                (MessageType::WARNING, format!("timed out after {} s", limit.as_secs_f64()))
            }
            _ => (MessageType::ERROR, format!("failed: {failure}")),
        };
        editor.show(kind, &format!("{} {ending}.", self.subject()));
        Failure::Shown(Box::new(failure))
    }
}
