//! The progress bar, and the log lines that pass above it.

use std::{
    io::{self, Write},
    sync::{Arc, OnceLock},
    time::{Duration, Instant},
};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use resolint_analysis::{Event, Named, printable};
use resolint_plugin_api::sdk::Severity;

/// Quick jobs show no bar at all.
const DELAY: Duration = Duration::from_millis(200);
const TEMPLATE: &str = "{spinner} {elapsed:>4} {prefix:20} {bar:24} {wide_msg}";

/// Cheap to clone.
#[derive(Clone)]
pub struct Progress {
    bar: ProgressBar,
    started: Instant,
    shown: Arc<OnceLock<()>>,
    quiet: bool,
}

impl Progress {
    pub fn new(quiet: bool) -> Self {
        let style = ProgressStyle::with_template(TEMPLATE).unwrap_or_else(|_| ProgressStyle::default_bar());
        Self {
            bar: ProgressBar::hidden().with_style(style),
            started: Instant::now(),
            shown: Arc::default(),
            quiet,
        }
    }

    pub fn follow(&self, event: Event<'_>) {
        match event {
            Event::Stage(stage) => {
                self.bar.set_prefix(printable(stage));
                self.bar.set_position(0);
            }
            Event::Progress { done, total } => self.bar.update(|state| {
                state.set_len(total.max(1));
                state.set_pos(done.min(total));
            }),
            Event::Status(status) => self.bar.set_message(printable(status)),
            Event::Log { severity, .. }
                if severity == Severity::Hint || self.quiet && severity != Severity::Error => {}
            Event::Log { severity, message } => {
                self.print(&format!("{}: {}", Some(severity).name(), printable(message)))
            }
        }
        if !self.quiet && self.started.elapsed() > DELAY {
            self.shown.get_or_init(|| {
                // The target stays hidden unless it is a terminal.
                self.bar.set_draw_target(ProgressDrawTarget::stderr());
                if !self.bar.is_hidden() {
                    self.bar.enable_steady_tick(DELAY);
                }
            });
        }
    }

    /// Writes a line to standard error. If nobody reads it, the job goes on all the same.
    pub fn print(&self, line: &str) {
        self.suspend(|| drop(writeln!(io::stderr(), "{line}")));
    }

    pub fn suspend<T>(&self, write: impl FnOnce() -> T) -> T {
        self.bar.suspend(write)
    }

    pub fn finish(&self) {
        self.shown.get_or_init(|| ());
        self.bar.finish_and_clear();
    }
}
