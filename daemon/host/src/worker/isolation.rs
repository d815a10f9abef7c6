//! The settings of worker processes.

use std::{path::PathBuf, time::Duration};

/// How loaded libraries are kept from harming the daemon.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Isolation {
    /// When one run of a pass is told to stop. By default that is after a minute for a third
    /// party's pass, and never for a shipped one, whose effort is bounded by the work it counts.
    pub time_limit: Option<Duration>,
    /// The resident bytes of one worker. By default, half of the machine's memory.
    pub memory_limit: Option<u64>,
    /// A program that calls [`serve_if_worker`](crate::serve_if_worker). By default the running one, if
    /// it has made that call.
    pub program: Option<PathBuf>,
}
