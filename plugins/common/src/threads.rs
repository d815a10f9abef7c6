//! Spreads a fixed set of workers over however many threads there are.

use std::{sync::Mutex, thread};

/// Threads only decide when each worker runs, so the outcome does not depend on their number.
pub fn run_all<Worker: Send>(workers: &mut [Worker], threads: usize, run: impl Fn(&mut Worker) + Sync) {
    let helpers = threads.min(workers.len()).saturating_sub(1);
    let waiting = Mutex::new(workers.iter_mut());
    let next = || waiting.lock().ok()?.next();
    let work = || std::iter::from_fn(next).for_each(&run);
    thread::scope(|scope| {
        // A thread that cannot be started only costs speed.
        (0..helpers).for_each(|_| drop(thread::Builder::new().spawn_scoped(scope, work)));
        work();
    });
}
