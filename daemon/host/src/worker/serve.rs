//! The worker's side: the only code that opens a library.

use std::{
    env,
    ffi::OsString,
    fs::File,
    io::{self, Write},
    path::Path,
    sync::{
        Mutex, PoisonError,
        atomic::{AtomicBool, Ordering::SeqCst},
        mpsc::{self, Sender},
    },
    thread::{self, Thread},
    time::{Duration, Instant},
};

use resolint_plugin_api::{Derivation, Lit, ProofView, sdk::*};
use resolint_system::{crash, memory, worker as system};

use super::{
    messages::{OwnedJob, Reply, Request},
    protocol::{EXIT_OUT_OF_MEMORY, SUBCOMMAND, TICK},
    wire::{Decoder, Encoder},
};
use crate::{Listener, Task, call::call, library, listener::BorrowingListener};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(20);

static CAN_BE_WORKER: AtomicBool = AtomicBool::new(false);
static IS_STOPPED: AtomicBool = AtomicBool::new(false);
/// Set while the plugin's code may be running.
static IS_BUSY: AtomicBool = AtomicBool::new(true);

/// Whether starting this program again would give a worker.
pub(super) fn can_be_worker() -> bool {
    CAN_BE_WORKER.load(SeqCst) || system::is_embedded()
}

/// If this process was started as a worker for a plugin library, does that job and never returns.
///
/// A program that calls this first thing in `main` is started again for its own workers.
pub fn serve_if_worker() {
    serve_if_asked(&Vec::from_iter(env::args_os()));
}

/// As [`serve_if_worker`], for a program that is told its arguments. The first is its name.
pub fn serve_if_asked(arguments: &[OsString]) {
    CAN_BE_WORKER.store(true, SeqCst);
    let mut arguments = arguments.iter().skip(1);
    if arguments.next().is_none_or(|first| first != SUBCOMMAND) {
        return;
    }
    let (library, memory_limit) = (arguments.next(), arguments.next());
    let memory_limit = memory_limit.and_then(|limit| limit.to_str()?.parse().ok());
    let (Some(library), Some(memory_limit), Ok(connection)) =
        (library, memory_limit, system::take_connection())
    else {
        eprintln!("error: `{SUBCOMMAND}` is only for resolint's own use");
        std::process::exit(2);
    };
    system::declare_worker();
    crash::report_crashes();
    system::exit_at_once(serve(connection, Path::new(library), memory_limit).is_err().into())
}

fn serve((requests, replies): (File, File), library: &Path, memory_limit: u64) -> io::Result<()> {
    let (jobs, next_jobs) = mpsc::channel();
    // Started first, since opening a library already runs its code.
    let memory_watcher = thread::Builder::new().spawn(move || watch_memory(memory_limit))?;
    thread::Builder::new().spawn(move || listen(requests, memory_watcher.thread(), &jobs))?;
    let sender = ReplySender { replies: Mutex::new(Encoder::new(replies)), last_progress: Mutex::new(None) };
    let opened = library::open(library);
    IS_BUSY.store(false, SeqCst);
    let manifest = opened.as_ref().map(|(manifest, _)| manifest).map_err(String::as_str);
    sender.send(|replies| replies.handshake(manifest));
    let Ok((_, functions)) = opened else { return Ok(()) };
    for job in next_jobs {
        let derivation = Derivation::new(job.formula.view(), job.proof.view());
        let task = Task {
            derivation,
            file_variables: &job.file_variables,
            parameters: job.parameters,
            is_compressed: job.is_compressed,
            has_exports: job.has_exports,
            imports: &job.imports,
            witnesses: &job.witnesses,
        };
        let outcome = call(functions[job.pass], &job.values, task, &sender);
        drop(job);
        system::flush_c_streams();
        io::stdout().flush()?;
        IS_BUSY.store(false, SeqCst);
        let resident_memory = memory::resident(std::process::id()).unwrap_or(0);
        sender.send_reply(
            outcome.map_or_else(Reply::Failed, |summary| Reply::Finished { summary, resident_memory }),
        );
    }
    Ok(())
}

/// Sleeps between jobs, and must be unparked for each.
fn watch_memory(limit: u64) {
    loop {
        thread::sleep(TICK);
        if !IS_BUSY.load(SeqCst) {
            thread::park();
        } else if memory::resident(std::process::id()).is_some_and(|resident| resident > limit) {
            system::exit_at_once(EXIT_OUT_OF_MEMORY);
        }
    }
}

/// The connection closes when the daemon ends, however it ends, and then so does this process, whatever the plugin is
/// doing.
fn listen(requests: File, memory_watcher: &Thread, jobs: &Sender<Box<OwnedJob>>) -> ! {
    let mut requests = Decoder::new(requests, u64::MAX);
    loop {
        match requests.request() {
            Ok(Request::Job(job)) => {
                IS_STOPPED.store(job.is_stopped, SeqCst);
                IS_BUSY.store(true, SeqCst);
                memory_watcher.unpark();
                let _ = jobs.send(job);
            }
            Ok(Request::Stop) => IS_STOPPED.store(true, SeqCst),
            Err(error) if error.kind() == io::ErrorKind::OutOfMemory => {
                system::exit_at_once(EXIT_OUT_OF_MEMORY)
            }
            Err(_) => system::exit_at_once(0),
        }
    }
}

/// The listener within a worker, which sends all that the pass reports to the daemon.
struct ReplySender {
    replies: Mutex<Encoder<File>>,
    last_progress: Mutex<Option<Instant>>,
}

impl ReplySender {
    fn buffer(&self, write: impl FnOnce(&mut Encoder<File>) -> io::Result<()>) {
        if write(&mut self.replies.lock().unwrap_or_else(PoisonError::into_inner)).is_err() {
            system::exit_at_once(1);
        }
    }

    fn send(&self, write: impl FnOnce(&mut Encoder<File>) -> io::Result<()>) {
        self.buffer(|replies| write(replies).and_then(|()| replies.flush()));
    }

    fn send_reply(&self, reply: Reply) {
        self.send(|replies| replies.reply(&reply));
    }
}

impl Listener for ReplySender {
    fn should_stop(&self) -> bool {
        IS_STOPPED.load(SeqCst)
    }

    fn progress(&self, done: u64, total: u64) {
        let Ok(mut last) = self.last_progress.try_lock() else { return };
        if last.is_none_or(|last| last.elapsed() >= PROGRESS_INTERVAL) {
            *last = Some(Instant::now());
            self.send_reply(Reply::Progress { done, total });
        }
    }

    fn log(&self, severity: Severity, message: &str) {
        self.send_reply(Reply::Log(severity, message.to_owned()));
    }

    fn report(&self, finding: Finding) {
        // Findings come by the hundred thousand, so they travel in batches.
        self.buffer(|replies| replies.reply(&Reply::Finding(finding)));
    }

    fn offer_subset(&self, subset: Subset) {
        self.send_reply(Reply::Subset(subset));
    }

    fn offer_bound(&self, lower_bound: u64) {
        self.send_reply(Reply::Bound(lower_bound));
    }

    fn offer_model(&self, literals: Vec<Lit>) {
        self.send_reply(Reply::Model(literals));
    }
}

impl BorrowingListener for ReplySender {
    fn offer_proof_view(&self, proof: ProofView<'_>) {
        self.send(|replies| replies.proof(proof));
    }

    fn offer_steps(&self, steps: &[u32]) {
        self.send_reply(Reply::Steps(steps.to_vec()));
    }
}
