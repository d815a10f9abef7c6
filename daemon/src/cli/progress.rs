//! The progress bar, and the log lines that pass above it.

use std::{
    fmt,
    io::{self, IsTerminal, Write},
    sync::{Arc, Mutex, OnceLock},
    time::{Duration, Instant},
};

use indicatif::{HumanDuration, ProgressBar, ProgressDrawTarget, ProgressState, ProgressStyle};
use resolint_engine::{
    Event, Named, Severity,
    text::{grouped, printable},
};

/// Quick jobs show no bar at all.
const DELAY: Duration = Duration::from_millis(200);
/// Without a terminal, the gains of a search are logged at most this often.
const LOG_INTERVAL: Duration = Duration::from_millis(500);
const TEMPLATE: &str = "{spinner} {elapsed:>4} {prefix:20} {bar:24} {left}{wide_msg}";

/// Cheap to clone.
#[derive(Clone)]
pub struct Progress {
    bar: ProgressBar,
    started: Instant,
    shown: Arc<OnceLock<()>>,
    last_gain_logged: Arc<Mutex<Option<Instant>>>,
    quiet: bool,
}

impl Progress {
    pub fn new(quiet: bool) -> Self {
        let style = ProgressStyle::with_template(TEMPLATE).unwrap_or_else(|_| ProgressStyle::default_bar());
        Self {
            bar: ProgressBar::hidden().with_style(style.with_key("left", write_time_left)),
            started: Instant::now(),
            shown: Arc::default(),
            last_gain_logged: Arc::default(),
            quiet,
        }
    }

    pub fn follow(&self, event: Event<'_>) {
        match event {
            Event::Stage(stage) => {
                self.bar.set_prefix(printable(stage));
                self.bar.set_position(0);
                self.bar.reset_eta();
            }
            Event::Progress { done, total } => self.bar.update(|state| {
                state.set_len(total.max(1));
                state.set_pos(done.min(total));
            }),
            Event::Status(status) => self.bar.set_message(printable(status)),
            Event::Interval { length, lower_bound } => self.show_gain(&interval(length, lower_bound)),
            Event::Log { severity, .. }
                if severity == Severity::Hint || self.quiet && severity != Severity::Error => {}
            Event::Log { severity, message } => {
                self.print(&format!("{}: {}", Some(severity).name(), printable(message)))
            }
            Event::Printed { pass, text } if !self.quiet => {
                self.print(&format!("pass `{pass}` printed:\n{}", quoted(text)))
            }
            _ => {}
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

    fn show_gain(&self, message: &str) {
        self.bar.set_message(message.to_owned());
        if let Ok(mut last_logged) = self.last_gain_logged.lock()
            && last_logged.is_none_or(|time| time.elapsed() >= LOG_INTERVAL)
            && !io::stderr().is_terminal()
        {
            *last_logged = Some(Instant::now());
            self.follow(Event::Log { severity: Severity::Info, message });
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

/// Of the present stage, at its recent speed. Nothing while that is unknown.
fn write_time_left(state: &ProgressState, line: &mut dyn fmt::Write) {
    if state.pos() > 0 && state.eta() >= Duration::from_secs(1) {
        _ = write!(line, "{:#} left  ", HumanDuration(state.eta()));
    }
}

pub fn interval(length: u64, bound: u64) -> String {
    format!("length {}, lower bound {}", grouped(length), grouped(bound))
}

/// Sets a plugin's lines apart, so that none can pass for one of ours.
pub fn quoted(text: &str) -> String {
    Vec::from_iter(text.lines().map(|line| format!("  | {line}"))).join("\n")
}
