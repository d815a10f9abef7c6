//! Starts, watches and ends worker processes.

#![allow(unsafe_code)]

use std::{
    fs::File,
    io,
    mem::MaybeUninit,
    os::{
        fd::{AsFd, AsRawFd, BorrowedFd},
        unix::{
            net::UnixStream,
            process::{CommandExt, ExitStatusExt},
        },
    },
    path::PathBuf,
    process::{Child, Command, ExitStatus, Stdio},
    time::Duration,
};

/// On Linux this is still the running program after an upgrade has replaced its file.
pub fn own_program() -> io::Result<PathBuf> {
    let image = PathBuf::from("/proc/self/exe");
    if image.exists() { Ok(image) } else { std::env::current_exe() }
}

/// Starts this program again, with pipes for its standard input and output. The new process leaves SIGINT and
/// SIGTERM to this one.
pub fn spawn_own_program(argument: &str) -> io::Result<Child> {
    let mut command = Command::new(own_program()?);
    command.arg0("resolint").arg(argument).stdin(Stdio::piped()).stdout(Stdio::piped());
    with_stop_signals_blocked(|| command.spawn())
}

/// The program of the process that has started this one, where the system tells it.
pub fn parent_program() -> Option<PathBuf> {
    std::fs::read_link(format!("/proc/{}/exe", std::os::unix::process::parent_id())).ok()
}

/// On Linux, the command's process is killed when the thread that starts it ends, however that happens.
pub fn ending_with_this_process(command: &mut Command) -> &mut Command {
    #[cfg(target_os = "linux")]
    // SAFETY: the closure makes one system call, and neither allocates nor locks.
    unsafe {
        use rustix::process::{Signal, set_parent_process_death_signal};
        command.pre_exec(|| Ok(set_parent_process_death_signal(Some(Signal::KILL))?));
    }
    command
}

/// Says how a process ended, as the end of a sentence about it.
pub fn describe_exit(status: ExitStatus) -> String {
    status.signal().map_or_else(|| format!("ended with {status}"), describe_signal)
}

/// A process started by `spawn` never sees Ctrl-C or SIGTERM, which terminals and job schedulers
/// send to a whole group. The daemon gets them too, and asks the pass for its best result.
pub fn with_stop_signals_blocked<T>(spawn: impl FnOnce() -> T) -> T {
    let (mut blocked, mut before) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    // SAFETY: each set is initialised by the first call that is given it.
    unsafe {
        libc::sigemptyset(blocked.as_mut_ptr());
        libc::sigaddset(blocked.as_mut_ptr(), libc::SIGINT);
        libc::sigaddset(blocked.as_mut_ptr(), libc::SIGTERM);
        libc::pthread_sigmask(libc::SIG_BLOCK, blocked.as_ptr(), before.as_mut_ptr());
        let spawned = spawn();
        libc::pthread_sigmask(libc::SIG_SETMASK, before.as_ptr(), std::ptr::null_mut());
        spawned
    }
}

#[derive(Clone, Copy)]
pub enum Readiness {
    Readable,
    Writable,
}

/// Waits until one of the files is ready or closed, and says for each whether it is.
pub fn wait_for<const N: usize>(files: [(BorrowedFd<'_>, Readiness); N], timeout: Duration) -> [bool; N] {
    let mut polled = files.map(|(file, readiness)| {
        let events = match readiness {
            Readiness::Readable => libc::POLLIN,
            Readiness::Writable => libc::POLLOUT,
        };
        libc::pollfd { fd: file.as_raw_fd(), events, revents: 0 }
    });
    // SAFETY: the array has `N` entries. A failure leaves them all unready.
    unsafe { libc::poll(polled.as_mut_ptr(), N as _, timeout.as_millis() as _) };
    polled.map(|entry| entry.revents != 0)
}

/// Takes over the worker's socket to the daemon, which it inherits as standard input. `/dev/null` is put in
/// its place, so that a plugin that reads standard input cannot consume requests.
pub fn take_socket() -> io::Result<UnixStream> {
    let socket = UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
    socket.local_addr()?;
    let nothing = File::open("/dev/null")?;
    // SAFETY: standard input stays open, as another file.
    match unsafe { libc::dup2(nothing.as_raw_fd(), libc::STDIN_FILENO) } {
        -1 => Err(io::Error::last_os_error()),
        _ => Ok(socket),
    }
}

/// Names the process for `top`, and has the kernel kill it before the daemon if memory runs out.
pub fn declare_worker() {
    let _ = std::fs::write("/proc/self/comm", "resolint-worker");
    let _ = std::fs::write("/proc/self/oom_score_adj", "1000");
}

pub fn flush_c_streams() {
    // SAFETY: a null stream stands for all of them.
    unsafe { libc::fflush(std::ptr::null_mut()) };
}

/// Ends the process without running a plugin's exit handlers, which might never return.
pub fn exit_at_once(code: i32) -> ! {
    // SAFETY: `_exit` has no preconditions.
    unsafe { libc::_exit(code) }
}

/// Says what a signal that ended a process means, as the end of a sentence about its code.
pub fn describe_signal(signal: i32) -> String {
    match signal {
        libc::SIGSEGV => "crashed with a bad memory access (SIGSEGV)".to_owned(),
        libc::SIGBUS => "crashed with a bad memory access (SIGBUS)".to_owned(),
        libc::SIGFPE => "crashed with an arithmetic error (SIGFPE)".to_owned(),
        libc::SIGILL => "crashed with an illegal instruction (SIGILL)".to_owned(),
        libc::SIGABRT => "aborted (SIGABRT)".to_owned(),
        libc::SIGKILL => "was killed (SIGKILL), perhaps for lack of memory".to_owned(),
        _ => format!("was ended by signal {signal}"),
    }
}
