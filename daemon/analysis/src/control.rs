//! How a front end follows and stops long work.

use std::{
    ops::ControlFlow,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

use resolint_plugin_api::sdk::Severity;

/// News from running work. Texts may come from plugins, so they are not safe to show raw.
#[derive(Clone, Copy, Debug)]
pub enum Event<'a> {
    /// A new part of the job begins.
    Stage(&'a str),
    /// Within the stage; `total` is 0 if unknown.
    Progress {
        done: u64,
        total: u64,
    },
    /// The best result so far, in a few words.
    Status(&'a str),
    Log {
        severity: Severity,
        message: &'a str,
    },
}

type Observer = dyn Fn(Event<'_>) + Send + Sync;

/// Cheap to clone; clones stop together.
#[derive(Clone, Default)]
pub struct Control {
    stop: Arc<AtomicBool>,
    deadline: Option<Instant>,
    observer: Option<Arc<Observer>>,
}

impl Control {
    /// Work winds up once `limit` has passed from now.
    pub fn with_time_limit(mut self, limit: Option<Duration>) -> Self {
        self.deadline = limit.and_then(|limit| Instant::now().checked_add(limit));
        self
    }

    /// The observer is called on any thread.
    pub fn with_observer(mut self, observer: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        self.observer = Some(Arc::new(observer));
        self
    }

    /// For work without which there is no result at all, such as the first check of a proof.
    pub fn without_time_limit(&self) -> Self {
        self.clone().with_time_limit(None)
    }

    /// Setting it stops the work, also from a signal handler.
    pub fn stop_flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.stop)
    }

    /// Work that has a best result so far gives that; other work ends with [`crate::Error::Stopped`].
    pub fn stop(&self) {
        self.stop.store(true, Relaxed);
    }

    pub fn has_time_limit(&self) -> bool {
        self.deadline.is_some()
    }

    pub fn should_stop(&self) -> bool {
        self.stop.load(Relaxed) || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub fn notify(&self, event: Event<'_>) {
        if let Some(observer) = &self.observer {
            observer(event);
        }
    }

    /// Reports progress and says whether to go on.
    pub(crate) fn advance(&self, done: u64, total: u64) -> ControlFlow<()> {
        self.notify(Event::Progress { done, total });
        if self.should_stop() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// As [`Self::advance`], for work that knows only which fraction of it is done.
    pub(crate) fn advance_to(&self, fraction: f64) -> ControlFlow<()> {
        self.advance((fraction * 1000.0) as u64, 1000)
    }
}
