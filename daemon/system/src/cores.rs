//! Runs two jobs at once, on different cores.

use std::{panic::resume_unwind, thread};

/// Runs `here` on this thread and `there` on a new one, which first moves to another core.
///
/// In virtual machines Linux often starts a thread on the core of its parent, and leaves it there for tens of
/// milliseconds. The whole check of a small proof takes no longer, so it would gain nothing from the second
/// thread.
pub fn side_by_side<A, B: Send>(here: impl FnOnce() -> A, there: impl FnOnce() -> B + Send) -> (A, B) {
    let leave_this_core = core_switcher();
    thread::scope(|scope| {
        let other = scope.spawn(|| {
            leave_this_core();
            there()
        });
        // The other thread has to run for a moment before it can move.
        thread::yield_now();
        (here(), other.join().unwrap_or_else(|panic| resume_unwind(panic)))
    })
}

/// As [`side_by_side`] if there are threads to spare, and otherwise one after the other.
pub fn both<A, B: Send>(
    threads: usize,
    first: impl FnOnce() -> A,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if threads > 1 { side_by_side(first, second) } else { (first(), second()) }
}

/// Gives a function that moves its caller away from the present core. It forbids that core for a moment
/// only, so the system stays free to move the thread back.
#[cfg(target_os = "linux")]
fn core_switcher() -> impl Fn() + Sync {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};
    let core = sched_getcpu();
    move || {
        if core == sched_getcpu()
            && core < CpuSet::MAX_CPU
            && let Ok(all) = sched_getaffinity(None)
        {
            let mut others = all;
            others.unset(core);
            // A refusal, as where there is no other core, only costs speed.
            _ = sched_setaffinity(None, &others).and_then(|()| sched_setaffinity(None, &all));
        }
    }
}

#[cfg(not(target_os = "linux"))]
fn core_switcher() -> impl Fn() + Sync {
    || {}
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    #[test]
    fn a_thread_that_has_moved_keeps_all_its_cores() {
        let cores = || rustix::thread::sched_getaffinity(None).unwrap();
        let before = cores();
        super::core_switcher()();
        assert_eq!(cores(), before);
        assert_eq!(super::side_by_side(cores, cores), (before, before));
    }
}
