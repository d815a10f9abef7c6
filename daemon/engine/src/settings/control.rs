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
#[non_exhaustive]
pub enum Event<'a> {
    /// A new part of the job begins.
    Stage(&'a str),
    /// How far the stage has come.
    Progress {
        /// In the stage's own unit.
        done: u64,
        /// 0 if unknown.
        total: u64,
    },
    /// The best result so far, in a few words.
    Status(&'a str),
    /// The search for the shortest proof has narrowed its interval.
    Interval {
        /// Of the best proof so far.
        length: u64,
        /// No resolution proof is shorter.
        lower_bound: u64,
    },
    /// Something that the user should hear of, though the job goes on.
    Log {
        /// How much it matters.
        severity: Severity,
        /// One line.
        message: &'a str,
    },
    /// A run of a loaded pass has ended, and has printed something, such as a backtrace.
    Printed {
        /// The name of the pass.
        pass: &'a str,
        /// Lines without control characters.
        text: &'a str,
    },
}

type Observer = dyn Fn(Event<'_>) + Send + Sync;

/// Follows and stops the jobs of an [`Engine`](crate::Engine). Cheap to clone; clones stop together.
#[derive(Clone, Default)]
pub struct Control {
    stop: Arc<AtomicBool>,
    cancel: Arc<AtomicBool>,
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

    /// With this part of the time that is left, if there is a limit.
    pub(crate) fn with_share_of_time(&self, share: f64) -> Self {
        let left = self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        self.clone().with_time_limit(left.map(|left| left.mul_f64(share)))
    }

    /// For checking and saving a result, which stopping asks for and only cancelling gives up.
    pub(crate) fn until_cancelled(&self) -> Self {
        Self { stop: Arc::default(), deadline: None, ..self.clone() }
    }

    /// For a part of a stage, whose own progress is not that of the stage.
    pub(crate) fn without_progress(&self) -> Self {
        let outer = self.clone();
        self.clone().with_observer(move |event| {
            if !matches!(event, Event::Progress { .. }) {
                outer.notify(event);
            }
        })
    }

    /// Setting it stops the work, also from a signal handler.
    pub(crate) fn stop_flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.stop)
    }

    /// Work that has a best result so far gives that, and the result can still be saved. Other work ends with
    /// [`Error::Stopped`](crate::Error::Stopped).
    pub fn stop(&self) {
        self.stop.store(true, Relaxed);
    }

    /// As [`Self::stop`], for when no result is wanted any more: from now on nothing is saved.
    pub fn cancel(&self) {
        self.cancel.store(true, Relaxed);
    }

    pub(crate) fn has_time_limit(&self) -> bool {
        self.deadline.is_some()
    }

    /// Whether the work was stopped or cancelled, or its time is up.
    pub fn should_stop(&self) -> bool {
        self.stop.load(Relaxed)
            || self.cancel.load(Relaxed)
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub(crate) fn warn(&self, message: &str) {
        self.notify(Event::Log { severity: Severity::Warning, message });
    }

    /// Passes an event to the observer.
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
