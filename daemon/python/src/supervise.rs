//! Runs a job on a thread of its own, while the calling thread hands on its news and looks out for Ctrl-C.

use std::{
    panic::resume_unwind,
    path::PathBuf,
    sync::{
        Mutex,
        mpsc::{self, Receiver, RecvTimeoutError, Sender},
    },
    thread::{self, Scope, ScopedJoinHandle},
    time::{Duration, Instant},
};

use pyo3::{prelude::*, types::PyBytes};
use resolint_engine::{Control, Event, Severity, text::printable};

use crate::{
    jobs::{self, Request},
    values::{Input, Kept},
};

/// How often signals are looked for, and progress is reported.
const TICK: Duration = Duration::from_millis(50);
/// That of a program's main thread.
const STACK_BYTES: usize = 8 << 20;

/// Its kind, its text, and how much of how much is done.
type News = (&'static str, String, u64, u64);
/// The result as JSON, what it keeps of the files, and the bytes that were asked for.
type Answer<'py> = (String, Option<Kept>, Option<Bound<'py, PyBytes>>);

fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> std::io::Result<ScopedJoinHandle<'scope, T>> {
    thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work)
}

/// On some systems the interpreter's own thread has a smaller stack than a program.
pub fn with_full_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    thread::scope(|scope| {
        spawn(scope, &work)
            .map_or_else(|_| work(), |thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic)))
    })
}

/// An exception from `on_news`, or from a signal's handler, cancels the job and is raised once that has ended.
#[pyfunction]
pub fn run<'py>(
    job: &str,
    options: &str,
    inputs: Vec<Py<Input>>,
    kept: Option<Py<Kept>>,
    paths: Vec<PathBuf>,
    on_news: &Bound<'py, PyAny>,
) -> PyResult<Answer<'py>> {
    let (python, (sender, mut news)) = (on_news.py(), mpsc::channel());
    let control = Control::default().with_observer(observer(sender.clone()));
    let inputs = inputs.iter().map(Py::get).collect();
    let request =
        Request { job, options, inputs, kept: kept.as_ref().map(Py::get), paths, control: control.clone() };
    let outcome = thread::scope(|scope| {
        let thread = spawn(scope, move || {
            let _end = End(sender);
            jobs::run(request)
        })?;
        let relayed = relay(&mut news, on_news).inspect_err(|_| control.cancel());
        let outcome = python.detach(|| thread.join()).unwrap_or_else(|panic| resume_unwind(panic));
        relayed.map(|()| outcome)
    })?;
    Ok(match outcome {
        Ok(done) => {
            (done.result.to_string(), done.kept, done.bytes.map(|bytes| PyBytes::new(python, &bytes)))
        }
        Err(failure) => (failure.to_json().to_string(), None, None),
    })
}

/// Says that the job has ended, also after a panic.
struct End(Sender<Option<News>>);

impl Drop for End {
    fn drop(&mut self) {
        _ = self.0.send(None);
    }
}

fn relay(news: &mut Receiver<Option<News>>, on_news: &Bound<'_, PyAny>) -> PyResult<()> {
    loop {
        let waiting = &mut *news;
        match on_news.py().detach(move || waiting.recv_timeout(TICK)) {
            Ok(Some(news)) => drop(on_news.call1(news)?),
            Ok(None) | Err(RecvTimeoutError::Disconnected) => return Ok(()),
            Err(RecvTimeoutError::Timeout) => {}
        }
        on_news.py().check_signals()?;
    }
}

fn observer(sender: Sender<Option<News>>) -> impl Fn(Event<'_>) + Send + Sync {
    let last_progress = Mutex::new(Instant::now());
    let is_due = move || {
        last_progress
            .try_lock()
            .is_ok_and(|mut last| (last.elapsed() >= TICK).then(|| *last = Instant::now()).is_some())
    };
    move |event| {
        let news = match event {
            Event::Stage(stage) => ("stage", printable(stage), 0, 0),
            Event::Status(status) => ("status", printable(status), 0, 0),
            Event::Progress { done, total } if is_due() => ("progress", String::new(), done, total),
            Event::Interval { length, lower_bound } => {
                ("status", format!("length {length}, at least {lower_bound}"), 0, 0)
            }
            Event::Log { severity: Severity::Error | Severity::Warning, message } => {
                ("warning", message.to_owned(), 0, 0)
            }
            Event::Printed { pass, text } => ("warning", format!("pass `{pass}` printed:\n{text}"), 0, 0),
            _ => return,
        };
        _ = sender.send(Some(news));
    }
}
