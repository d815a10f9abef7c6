//! Starts and ends processes.

use std::{
    io,
    mem::MaybeUninit,
    os::unix::process::{CommandExt, ExitStatusExt, parent_id},
    path::PathBuf,
    process::{Child, Command, ExitStatus, Output},
};

pub fn own_command() -> io::Result<Command> {
    let image = PathBuf::from("/proc/self/exe");
    let mut command = Command::new(if image.exists() { image } else { std::env::current_exe()? });
    command.arg0("resolint");
    Ok(command)
}

/// The process inherits that SIGINT and SIGTERM are blocked.
pub fn spawn_worker(command: &mut Command) -> io::Result<Child> {
    let (mut blocked, mut before) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    // SAFETY: each set is initialised by the first call that is given it.
    unsafe {
        libc::sigemptyset(blocked.as_mut_ptr());
        libc::sigaddset(blocked.as_mut_ptr(), libc::SIGINT);
        libc::sigaddset(blocked.as_mut_ptr(), libc::SIGTERM);
        libc::pthread_sigmask(libc::SIG_BLOCK, blocked.as_ptr(), before.as_mut_ptr());
        let spawned = command.spawn();
        libc::pthread_sigmask(libc::SIG_SETMASK, before.as_ptr(), std::ptr::null_mut());
        spawned
    }
}

#[cfg(not(target_os = "macos"))]
pub fn parent_program() -> Option<PathBuf> {
    std::fs::read_link(format!("/proc/{}/exe", parent_id())).ok()
}

#[cfg(target_os = "macos")]
pub fn parent_program() -> Option<PathBuf> {
    let mut path = vec![0_u8; libc::PROC_PIDPATHINFO_MAXSIZE as usize];
    // SAFETY: the call writes within the length that it is given.
    let length =
        unsafe { libc::proc_pidpath(parent_id() as i32, path.as_mut_ptr().cast(), path.len() as u32) };
    path.truncate(usize::try_from(length).ok().filter(|&length| length > 0)?);
    String::from_utf8(path).ok().map(PathBuf::from)
}

pub fn output_unless_orphaned(command: &mut Command) -> io::Result<Output> {
    #[cfg(target_os = "linux")]
    // SAFETY: the closure makes one system call, and neither allocates nor locks.
    unsafe {
        use rustix::process::{Signal, set_parent_process_death_signal};
        command.pre_exec(|| Ok(set_parent_process_death_signal(Some(Signal::KILL))?));
    }
    command.output()
}

pub fn declare_worker() {
    let _ = std::fs::write("/proc/self/comm", "resolint-worker");
    let _ = std::fs::write("/proc/self/oom_score_adj", "1000");
}

pub fn flush_c_streams() {
    // SAFETY: a null stream stands for all of them.
    unsafe { libc::fflush(std::ptr::null_mut()) };
}

pub fn exit_at_once(code: i32) -> ! {
    // SAFETY: `_exit` has no preconditions.
    unsafe { libc::_exit(code) }
}

/// May be called in a signal handler.
pub fn write_unbuffered(stderr: &str, stdout: &str) {
    for (file, text) in [(libc::STDERR_FILENO, stderr), (libc::STDOUT_FILENO, stdout)] {
        // SAFETY: the text is valid for its length.
        unsafe { libc::write(file, text.as_ptr().cast(), text.len()) };
    }
}

pub fn describe_crash(status: ExitStatus) -> Option<String> {
    status.signal().map(describe_signal)
}

fn describe_signal(signal: i32) -> String {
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
