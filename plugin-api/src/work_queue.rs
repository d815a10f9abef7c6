//! Shares tasks among threads. The daemon and its plugins use this one queue, and this is the only
//! crate that both may depend on.
//!
//! Threads decide only when a task runs, so the results do not depend on their number. They are
//! started for one call, as a plugin must leave none behind, and the caller works too. So if the
//! system refuses a thread, that only costs speed.

use std::{
    panic::resume_unwind,
    sync::{Mutex, PoisonError},
    thread,
};

/// The results of `run` on each task, in the order of the tasks.
pub fn map<Task, Output: Send>(
    tasks: impl Iterator<Item = Task> + Send,
    threads: usize,
    run: impl Fn(Task) -> Output + Sync,
) -> Vec<Output> {
    let threads = threads.min(tasks.size_hint().1.unwrap_or(usize::MAX)).max(1);
    map_with(tasks, &mut vec![(); threads], |(), task| run(task))
}

/// As [`map`], on one thread for each of `states`, which that thread may use for all its tasks.
/// `tasks` is asked as threads come free, so it can end the work early.
pub fn map_with<Task, State: Send, Output: Send>(
    tasks: impl Iterator<Item = Task> + Send,
    states: &mut [State],
    run: impl Fn(&mut State, Task) -> Output + Sync,
) -> Vec<Output> {
    let (own, others) = states.split_first_mut().expect("there is a state for the calling thread");
    let queue = Mutex::new(tasks.fuse().enumerate());
    let take = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let work = |state: &mut State| -> Vec<_> {
        std::iter::from_fn(take).map(|(position, task)| (position, run(state, task))).collect()
    };
    let mut outputs = thread::scope(|scope| {
        let spawn = |state| thread::Builder::new().spawn_scoped(scope, || work(state)).ok();
        let helpers: Vec<_> = others.iter_mut().filter_map(spawn).collect();
        let mut outputs = work(own);
        for helper in helpers {
            outputs.extend(helper.join().unwrap_or_else(|panic| resume_unwind(panic)));
        }
        outputs
    });
    outputs.sort_by_key(|&(position, _)| position);
    outputs.into_iter().map(|(_, output)| output).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn results_keep_the_order_of_the_tasks_on_any_number_of_threads() {
        let squares: Vec<_> = (0..1000).map(|number| number * number).collect();
        for threads in [0, 1, 7] {
            assert_eq!(super::map(0..1000, threads, |number| number * number), squares);
        }
    }
}
