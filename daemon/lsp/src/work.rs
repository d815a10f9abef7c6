//! Runs analysis off the protocol's thread, with progress, and stops it when nobody waits for it.

use std::{
    sync::{
        Arc,
        atomic::{AtomicI32, Ordering::Relaxed},
    },
    time::Duration,
};

use dashmap::DashMap;
use resolint_engine::{
    Control, Error, Event, Severity,
    text::{grouped, printable},
};
use tokio::sync::{oneshot, watch};
use tower_lsp::lsp_types::{
    MessageType, ProgressParams, ProgressParamsValue, ProgressToken, WorkDoneProgress, WorkDoneProgressBegin,
    WorkDoneProgressCreateParams, WorkDoneProgressEnd, WorkDoneProgressReport, notification, request,
};

use crate::{editor::Editor, failure::Failure, markup::without_links};

/// Work that ends sooner shows no progress, and longer work shows it no more often.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(300);

/// The progress token tells it, so that an editor can show the two differently.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    Asked,
    Edit,
}

pub struct Workers {
    editor: Arc<Editor>,
    tokens: AtomicI32,
    /// The work whose progress is on show, which the user can cancel there.
    shown: Arc<DashMap<ProgressToken, Control>>,
}

#[derive(Clone, Default, PartialEq)]
struct Progress {
    stage: String,
    percentage: Option<u32>,
}

struct CancelOnDrop(Control);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// Runs `job` on a worker. A panic becomes an error, and dropping the future stops the job.
pub async fn without_progress<T: Send + 'static>(
    job: impl FnOnce(&Control) -> Result<T, Failure> + Send + 'static,
) -> Result<T, Failure> {
    with_control(Control::default(), job).await
}

async fn with_control<T: Send + 'static>(
    control: Control,
    job: impl FnOnce(&Control) -> Result<T, Failure> + Send + 'static,
) -> Result<T, Failure> {
    let _guard = CancelOnDrop(control.clone());
    let outcome = tokio::task::spawn_blocking(move || job(&control)).await;
    outcome.unwrap_or_else(|panic| Err(Error::Internal(panic.to_string()).into()))
}

impl Workers {
    pub fn new(editor: Arc<Editor>) -> Self {
        Self { editor, tokens: AtomicI32::new(0), shown: Arc::default() }
    }

    /// As [`without_progress`], but the editor shows how far the job has come.
    pub async fn run<T: Send + 'static>(
        &self,
        title: &str,
        cause: Cause,
        job: impl FnOnce(&Control) -> Result<T, Failure> + Send + 'static,
    ) -> Result<T, Failure> {
        let (sender, progress) = watch::channel(Progress::default());
        let editor = Arc::clone(&self.editor);
        let control = Control::default().with_observer(move |event| forward_event(event, &sender, &editor));
        let (_running, ended) = oneshot::channel();
        if self.editor.capabilities().shows_progress {
            let (editor, shown, title) =
                (Arc::clone(&self.editor), Arc::clone(&self.shown), without_links(title));
            let prefix = if cause == Cause::Asked { "job" } else { "check" };
            let (token, control) = (
                ProgressToken::String(format!("{prefix}-{}", self.tokens.fetch_add(1, Relaxed))),
                control.clone(),
            );
            // Detached, since tower-lsp panics if a request to the client is dropped before its answer.
            tokio::spawn(async move {
                shown.insert(token.clone(), control);
                show_progress(&editor, &token, title, &progress, ended).await;
                shown.remove(&token);
            });
        }
        with_control(control, job).await
    }

    pub fn cancel(&self, token: &ProgressToken) {
        if let Some(control) = self.shown.get(token) {
            control.stop();
        }
    }
}

fn forward_event(event: Event<'_>, sender: &watch::Sender<Progress>, editor: &Editor) {
    match event {
        Event::Stage(stage) | Event::Status(stage) => {
            sender.send_replace(Progress { stage: without_links(&printable(stage)), percentage: None });
        }
        Event::Interval { length, lower_bound } => {
            let stage = format!("length {}, at least {}", grouped(length), grouped(lower_bound));
            sender.send_replace(Progress { stage, percentage: None });
        }
        Event::Progress { done, total } => {
            let percentage = (u128::from(done.min(total)) * 100).checked_div(total.into());
            sender
                .send_modify(|progress| progress.percentage = percentage.map(|percentage| percentage as u32));
        }
        Event::Log { severity: Severity::Error | Severity::Warning, message } => {
            editor.log(MessageType::WARNING, message)
        }
        Event::Printed { pass, text } => {
            text.lines().for_each(|line| editor.log(MessageType::LOG, &format!("{pass} | {line}")))
        }
        Event::Log { message, .. } => editor.log(MessageType::LOG, message),
        _ => {}
    }
}

async fn show_progress(
    editor: &Editor,
    token: &ProgressToken,
    title: String,
    progress: &watch::Receiver<Progress>,
    mut ended: oneshot::Receiver<()>,
) {
    let send = |value| {
        let parameters = ProgressParams { token: token.clone(), value: ProgressParamsValue::WorkDone(value) };
        editor.client.send_notification::<notification::Progress>(parameters)
    };
    let creation = WorkDoneProgressCreateParams { token: token.clone() };
    if tokio::time::timeout(PROGRESS_INTERVAL, &mut ended).await.is_ok()
        || editor.client.send_request::<request::WorkDoneProgressCreate>(creation).await.is_err()
    {
        return;
    }
    let mut shown = progress.borrow().clone();
    let (cancellable, message) = (Some(true), Some(shown.stage.clone()));
    send(WorkDoneProgress::Begin(WorkDoneProgressBegin { title, cancellable, message, percentage: None }))
        .await;
    while tokio::time::timeout(PROGRESS_INTERVAL, &mut ended).await.is_err() {
        let latest = progress.borrow().clone();
        if latest != shown {
            // The protocol's percentage must not fall, but each stage counts from 0.
            let percentage =
                latest.percentage.map(|percentage| format!(" {percentage}%")).unwrap_or_default();
            let message = Some(format!("{}{percentage}", latest.stage));
            send(WorkDoneProgress::Report(WorkDoneProgressReport { cancellable, message, percentage: None }))
                .await;
            shown = latest;
        }
    }
    send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
}
