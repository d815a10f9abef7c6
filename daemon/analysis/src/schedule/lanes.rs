//! Runs a fixed number of jobs on however many threads there are.

use std::{
    sync::{
        OnceLock,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
    thread,
};

/// The most runs in a round. It is not the number of cores, since the result must not depend on that.
pub(super) const LANES: usize = 4;

/// Calls `job` with each lane and the threads that it may use, and gives the results in order.
pub(super) fn in_lanes<T: Send + Sync>(
    lanes: usize,
    threads: usize,
    job: impl Fn(usize, usize) -> T + Sync,
) -> Vec<T> {
    let results: Vec<OnceLock<T>> = (0..lanes).map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    let work = || {
        loop {
            let lane = next.fetch_add(1, Relaxed);
            let Some(result) = results.get(lane) else { break };
            result.get_or_init(|| job(lane, (threads / lanes).max(1)));
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads.min(lanes) {
            // If the system refuses a thread, the others take its lanes.
            _ = thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
    results.into_iter().filter_map(OnceLock::into_inner).collect()
}
