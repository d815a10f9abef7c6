//! Runs two jobs at once, on different cores.

use std::{panic::resume_unwind, thread};

/// Runs `here` on this thread and `there` on another.
///
/// In virtual machines Linux often puts two threads that wake each other on one core, and leaves them
/// there for tens of milliseconds. Giving each half of the cores makes small checks a third faster.
pub fn side_by_side<A, B: Send>(here: impl FnOnce() -> A, there: impl FnOnce() -> B + Send) -> (A, B) {
    let halves = Halves::of_allowed_cores();
    thread::scope(|scope| {
        let other = scope.spawn(|| {
            halves.iter().for_each(Halves::move_to_far);
            there()
        });
        halves.iter().for_each(Halves::stay_in_near);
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

#[cfg(target_os = "linux")]
use linux::Halves;

#[cfg(target_os = "linux")]
mod linux {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};

    /// Dropping it gives the thread all its cores back. A refusal of the system only costs speed.
    pub(super) struct Halves {
        all: CpuSet,
        /// With the core that the thread is on.
        near: CpuSet,
        far: CpuSet,
    }

    impl Halves {
        pub(super) fn of_allowed_cores() -> Option<Self> {
            let all = sched_getaffinity(None).ok().filter(|all| all.count() > 1)?;
            let cores: Vec<_> = (0..CpuSet::MAX_CPU).filter(|&core| all.is_set(core)).collect();
            let own = cores.binary_search(&sched_getcpu()).ok()?;
            // Alternating keeps both halves on every socket.
            let (mut near, mut far) = (all, all);
            for (position, &core) in cores.iter().enumerate() {
                if position % 2 == own % 2 { &mut far } else { &mut near }.unset(core);
            }
            Some(Self { all, near, far })
        }

        pub(super) fn stay_in_near(&self) {
            _ = sched_setaffinity(None, &self.near);
        }

        pub(super) fn move_to_far(&self) {
            _ = sched_setaffinity(None, &self.far);
        }
    }

    impl Drop for Halves {
        fn drop(&mut self) {
            _ = sched_setaffinity(None, &self.all);
        }
    }

    #[test]
    fn the_caller_gets_all_its_cores_back() {
        let cores = || sched_getaffinity(None).unwrap();
        let before = cores();
        let (near, far) = super::side_by_side(cores, cores);
        assert_eq!(near.count() + far.count(), before.count().max(2));
        assert_eq!(cores(), before);
    }
}

#[cfg(not(target_os = "linux"))]
struct Halves;

#[cfg(not(target_os = "linux"))]
impl Halves {
    fn of_allowed_cores() -> Option<Self> {
        None
    }

    fn stay_in_near(&self) {}

    fn move_to_far(&self) {}
}
