//! The watcher's side of its workers: starts them, keeps the idle ones, and cancels a job.

use std::{
    io::{self, BufRead, BufReader, Write},
    process::{Child, ChildStdin, ChildStdout},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use resolint_engine::process::{describe_exit, resident_memory, spawn_own_program};

use crate::protocol::{Reply, Request, WORKER_ARGUMENT};

/// A worker that holds more than this after a job is ended, which gives the memory back.
const MOST_IDLE_MEMORY: u64 = 32 << 20;

/// Cheap to clone. The idle workers end with the last clone.
#[derive(Clone, Default)]
pub struct Pool {
    idle: Arc<Mutex<Vec<Worker>>>,
}

/// Lets another thread measure and cancel a job.
#[derive(Clone, Default)]
pub struct Handle(Arc<Mutex<JobState>>);

#[derive(Default)]
struct JobState {
    is_cancelled: bool,
    /// Of the worker, while it is on this job. Closing it cancels the job there.
    input: Option<ChildStdin>,
    /// The worker's process id, and the memory that it had before.
    process: Option<(u32, u64)>,
}

struct Worker {
    child: Child,
    replies: BufReader<ChildStdout>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Handle {
    pub fn cancel(&self) {
        let mut state = locked(&self.0);
        (state.is_cancelled, state.input) = (true, None);
    }

    pub fn is_cancelled(&self) -> bool {
        locked(&self.0).is_cancelled
    }

    /// The bytes that the job has taken so far.
    pub fn memory(&self) -> u64 {
        let process = locked(&self.0).process;
        process.and_then(|(id, before)| resident_memory(id)?.checked_sub(before)).unwrap_or(0)
    }
}

impl Pool {
    /// Gives the worker's last reply. Its warnings go to `on_warning`.
    pub fn run(
        &self,
        request: &Request,
        handle: &Handle,
        mut on_warning: impl FnMut(String),
    ) -> io::Result<Reply> {
        let line = serde_json::to_string(request)? + "\n";
        let mut worker = self.take_idle().map_or_else(Worker::start, Ok)?;
        let id = worker.child.id();
        {
            let mut state = locked(&handle.0);
            if state.is_cancelled {
                return Ok(Reply::Postponed);
            }
            (state.input, state.process) =
                (worker.child.stdin.take(), Some((id, resident_memory(id).unwrap_or(0))));
            // If the worker has died, reading its reply says how.
            state.input.iter_mut().for_each(|input| _ = input.write_all(line.as_bytes()));
        }
        let replies = (&mut worker.replies).lines().map_while(Result::ok);
        let reply =
            replies.filter_map(|line| serde_json::from_str(&line).ok()).find_map(|reply| match reply {
                Reply::Warning(message) => {
                    on_warning(message);
                    None
                }
                last => Some(last),
            });
        let mut state = locked(&handle.0);
        (worker.child.stdin, state.process) = (state.input.take(), None);
        let is_cancelled = state.is_cancelled;
        drop(state);
        let Some(reply) = reply else {
            let ending = format!("the process that worked on it {}", describe_exit(worker.end()?));
            return Ok(if is_cancelled { Reply::Postponed } else { Reply::Failed(ending) });
        };
        // One that reports a lack of memory is about to end.
        let is_reusable = !is_cancelled && !matches!(reply, Reply::Failed(_));
        if is_reusable && resident_memory(id).is_none_or(|bytes| bytes <= MOST_IDLE_MEMORY) {
            locked(&self.idle).push(worker);
        }
        Ok(reply)
    }

    fn take_idle(&self) -> Option<Worker> {
        let mut idle = locked(&self.idle);
        idle.retain_mut(|worker| matches!(worker.child.try_wait(), Ok(None)));
        idle.pop()
    }
}

impl Worker {
    fn start() -> io::Result<Self> {
        let mut child = spawn_own_program(WORKER_ARGUMENT)?;
        let replies = BufReader::new(child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?);
        Ok(Self { child, replies })
    }

    /// Waiting closes its input first, which is what ends it.
    fn end(&mut self) -> io::Result<std::process::ExitStatus> {
        self.child.wait()
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        _ = self.end();
    }
}
