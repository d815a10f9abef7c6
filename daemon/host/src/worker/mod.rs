//! Runs the passes of a shared library in worker processes.
//!
//! A worker is a program that calls [`serve_if_worker`], started with the arguments
//! `plugin-worker LIBRARY`. It opens that one library,
//! describes it, and then does one job at a time. A crash, a hang or a memory blow-up therefore
//! costs one run, and reloading a library is starting a new worker. This guards against mistakes,
//! not malice: the worker has all the rights of the user.

mod messages;
mod pool;
mod process;
mod serve;
mod supervise;
mod wire;

use std::{path::PathBuf, time::Duration};

pub(crate) use pool::Pool;
pub use serve::serve_if_worker;

const SUBCOMMAND: &str = "plugin-worker";
/// The exit code of a worker that found itself over its memory limit.
const EXIT_OUT_OF_MEMORY: i32 = 97;
/// How often a running pass is checked against its limits.
const TICK: Duration = Duration::from_millis(5);

/// How loaded libraries are kept from harming the daemon.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Isolation {
    /// When one run of a pass is told to stop. By default that is after a minute for a third
    /// party's pass, and never for a shipped one, whose effort is bounded by the work it counts.
    pub time_limit: Option<Duration>,
    /// The resident bytes of one worker. By default, half of the machine's memory.
    pub memory_limit: Option<u64>,
    /// A program that calls [`serve_if_worker`]. By default the running one, if it has made that call.
    pub program: Option<PathBuf>,
}
