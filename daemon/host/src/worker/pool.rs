//! The workers of one library: one for each run under way, and the idle ones kept for the next.

use std::{
    io,
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use resolint_plugin_api::{Derivation, sdk::*};
use resolint_system::FileStamp;

use super::{
    Isolation,
    messages::Reply,
    process::Process,
    supervise::{Supervised, Timeouts},
    wire::{Decoder, Encoder},
};
use crate::{RunSummary, Task, listener::BorrowingListener, manifest::Manifest, text};

const THIRD_PARTY_TIME_LIMIT: Duration = Duration::from_secs(60);
const LOADING_TIME_LIMIT: Duration = Duration::from_secs(10);
const MANIFEST_LIMIT: u64 = 16 << 20;
/// A pass that is asked to stop still has to build its result, so it gets a second more for each
/// so many bytes of its job.
const BYTES_PER_SECOND_OF_GRACE: u64 = 4 << 20;
/// A worker that holds more memory after a job is ended instead of kept idle. Its job was large, so starting
/// a new process costs little in comparison.
const IDLE_MEMORY_LIMIT: u64 = 64 << 20;

pub struct Pool {
    library: PathBuf,
    is_shipped: bool,
    program: Option<PathBuf>,
    timeouts: Timeouts,
    memory_limit: u64,
    idle: Mutex<Vec<Worker>>,
}

struct Worker {
    process: Process,
    /// The library as it was just before this worker opened it.
    stamp: Option<FileStamp>,
}

impl Pool {
    /// Starts the first worker, which describes the library.
    pub fn open(library: &Path, isolation: &Isolation, is_shipped: bool) -> Result<(Manifest, Self), String> {
        let (default_time_limit, grace) =
            if is_shipped { (Duration::MAX, 10) } else { (THIRD_PARTY_TIME_LIMIT, 1) };
        let pool = Self {
            library: std::path::absolute(library).map_err(|error| error.to_string())?,
            is_shipped,
            program: isolation.program.clone(),
            timeouts: Timeouts {
                time_limit: isolation.time_limit.unwrap_or(default_time_limit),
                grace: Duration::from_secs(grace),
            },
            memory_limit: isolation.memory_limit.unwrap_or(u64::MAX),
            idle: Mutex::default(),
        };
        let (manifest, worker) = pool.start_worker()?;
        pool.idle().push(worker);
        Ok((manifest, pool))
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Worker>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn start_worker(&self) -> Result<(Manifest, Worker), String> {
        let stamp = FileStamp::of(&self.library).ok();
        let mut process =
            Process::start(self.program.as_deref(), (&self.library, self.is_shipped), self.memory_limit)
                .map_err(|error| format!("no worker process could be started: {error}"))?;
        let timeouts =
            Timeouts { time_limit: self.timeouts.time_limit.min(LOADING_TIME_LIMIT), ..self.timeouts };
        match Decoder::new(Supervised::new(&mut process, timeouts, &|| false), MANIFEST_LIMIT).handshake() {
            Ok(Ok(manifest)) => Ok((manifest.checked()?, Worker { process, stamp })),
            Ok(Err(cause)) => Err(text::line(cause)),
            Err(error) => {
                let cause = process.explain(&error);
                let printed = process.take_printed().map(|printed| format!("; it printed: {printed}"));
                Err(text::line(format!("while loading, it {cause}{}", printed.unwrap_or_default())))
            }
        }
    }

    /// A worker that runs the library as it is now, provided that `manifest` still describes it.
    fn take_worker(&self, manifest: &Manifest) -> Result<Worker, String> {
        let stamp = FileStamp::of(&self.library).ok();
        while let Some(mut worker) = self.idle().pop() {
            if (stamp.is_none() || worker.stamp == stamp) && !worker.process.has_ended() {
                return Ok(worker);
            }
        }
        match self.start_worker() {
            Ok((current, worker)) if current == *manifest => Ok(worker),
            Ok(_) => Err("was rebuilt with other passes or options since it was loaded".to_owned()),
            Err(cause) => Err(format!("could not be loaded again: {cause}")),
        }
    }

    /// An error completes the sentence that starts with the pass's name.
    pub fn run(
        &self,
        manifest: &Manifest,
        pass: usize,
        values: &[OptionValue],
        mut task: Task<'_>,
        listener: &dyn BorrowingListener,
    ) -> Result<RunSummary, String> {
        let job_bytes = bytes_of(task.derivation);
        let Some(spare_memory) = self.memory_limit.checked_sub(job_bytes) else {
            let limit = self.memory_limit >> 20;
            return Err(format!("was not run, as its input alone is over its memory limit of {limit} MiB"));
        };
        task.parameters.memory_limit = task.parameters.memory_limit.min(spare_memory);
        let grace = self.timeouts.grace + Duration::from_secs(job_bytes / BYTES_PER_SECOND_OF_GRACE);
        let mut worker = self.take_worker(manifest)?;
        let should_stop = || listener.should_stop();
        let mut link =
            Supervised::new(&mut worker.process, Timeouts { grace, ..self.timeouts }, &should_stop);
        let sent = {
            let mut requests = Encoder::new(&mut link);
            requests.job(pass, should_stop(), values, task).and_then(|()| requests.flush())
        };
        let ending = sent.and_then(|()| relay(Decoder::new(&mut link, self.memory_limit), listener));
        let ran_out_of_time = link.ran_out_of_time();
        let ending = ending.unwrap_or_else(|error| Err(worker.process.explain(&error)));
        worker.process.take_printed().inspect(|printed| listener.printed(printed));
        // After any failure the worker is dropped, since the plugin's state may be anything.
        let (summary, resident_memory) = ending?;
        if ran_out_of_time && summary.completion == Completion::Partial {
            let limit = self.timeouts.time_limit.as_secs_f64();
            listener.log(Severity::Warning, &format!("was stopped at its time limit of {limit} s"));
        }
        if resident_memory <= IDLE_MEMORY_LIMIT.min(self.memory_limit / 2) {
            self.idle().push(worker);
        }
        Ok(RunSummary { ran_out_of_time, ..summary })
    }
}

fn bytes_of(Derivation { formula, proof }: Derivation<'_>) -> u64 {
    let items = formula.clauses.items().len() + proof.lemmas.items().len() + proof.hints.items().len();
    let rows = formula.clauses.len() + 2 * proof.len();
    (items * size_of::<u32>() + rows * size_of::<u64>()) as u64
}

/// Hands replies to the listener until the run ends: with its summary and the worker's resident
/// memory, or with the cause of the pass's failure.
fn relay(
    mut replies: Decoder<impl io::Read>,
    listener: &dyn BorrowingListener,
) -> io::Result<Result<(RunSummary, u64), String>> {
    loop {
        match replies.reply()? {
            Reply::Progress { done, total } => listener.progress(done, total),
            Reply::Log(severity, message) => listener.log(severity, &message),
            Reply::Finding(finding) => listener.report(finding),
            Reply::Proof(proof) => listener.offer_proof(proof),
            Reply::Steps(steps) => listener.offer_steps(&steps),
            Reply::Subset(subset) => listener.offer_subset(subset),
            Reply::Bound(bound) => listener.offer_bound(bound),
            Reply::Model(literals) => listener.offer_model(literals),
            Reply::Finished { summary, resident_memory } => return Ok(Ok((summary, resident_memory))),
            Reply::Failed(cause) => return Ok(Err(cause)),
        }
    }
}
