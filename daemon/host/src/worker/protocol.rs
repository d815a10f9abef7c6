//! What the daemon and a worker agree on beside their messages.

use std::time::Duration;

/// The first argument, which makes the program a worker.
pub const SUBCOMMAND: &str = "plugin-worker";
/// The exit code of a worker that found itself over its memory limit.
pub const EXIT_OUT_OF_MEMORY: i32 = 97;
/// How often a running pass is checked against its limits.
pub const TICK: Duration = Duration::from_millis(5);
