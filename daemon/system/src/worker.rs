//! Starts, watches and ends worker processes.

use std::{
    ffi::OsString,
    fs::File,
    io::{self, ErrorKind},
    path::PathBuf,
    process::{Child, Command, ExitStatus, Output, Stdio},
    sync::OnceLock,
    time::Duration,
};

pub use crate::os::Readiness;
use crate::os::{connection, process};

static EMBEDDING: OnceLock<Vec<OsString>> = OnceLock::new();

/// For a library within an interpreter: from here on, workers are started by this program with these first arguments.
pub fn embed(command: Vec<OsString>) {
    EMBEDDING.get_or_init(|| command);
}

pub fn is_embedded() -> bool {
    EMBEDDING.get().is_some()
}

/// Starts this program again. On Linux that is still the running one after an upgrade has replaced its file.
pub fn own_command() -> io::Result<Command> {
    let Some([program, arguments @ ..]) = EMBEDDING.get().map(Vec::as_slice) else {
        return process::own_command();
    };
    let mut command = Command::new(program);
    command.args(arguments);
    Ok(command)
}

/// Starts this program again, with pipes for its standard input and output. The new process leaves interrupts to this
/// one.
pub fn spawn_own_program(argument: &str) -> io::Result<Child> {
    process::spawn_worker(own_command()?.arg(argument).stdin(Stdio::piped()).stdout(Stdio::piped()))
}

/// The program of the process that has started this one, where the system tells it.
pub fn parent_program() -> Option<PathBuf> {
    process::parent_program()
}

/// Runs the command to its end. On Linux and Windows it is killed if this process ends first, however that happens.
pub fn output_unless_orphaned(command: &mut Command) -> io::Result<Output> {
    process::output_unless_orphaned(command)
}

/// Says how a process ended, as the end of a sentence about it.
pub fn describe_exit(status: ExitStatus) -> String {
    describe_crash(status).unwrap_or_else(|| format!("ended with {status}"))
}

/// As [`describe_exit`]; `None` if the process chose its exit code.
pub fn describe_crash(status: ExitStatus) -> Option<String> {
    process::describe_crash(status)
}

/// Called by a worker. On Linux it is named for `top`, and is killed before the daemon if memory runs out. On Windows it
/// crashes without a dialog.
pub fn declare_worker() {
    process::declare_worker();
}

pub fn flush_c_streams() {
    process::flush_c_streams();
}

/// Ends the process without running a plugin's exit handlers, which might never return.
pub fn exit_at_once(code: i32) -> ! {
    process::exit_at_once(code)
}

/// The daemon's end of the connection to a worker. Nothing but [`Self::wait`] blocks; the rest fails with
/// [`ErrorKind::WouldBlock`].
pub struct Connection(connection::Connection);

impl Connection {
    /// Starts a worker that calls [`take_connection`]. It never sees an interrupt, which terminals and job schedulers send
    /// to a whole group. The daemon gets that too, and asks the pass for its best result.
    pub fn spawn(mut command: Command) -> io::Result<(Child, Self)> {
        let connection = connection::Connection::attach(&mut command)?;
        Ok((process::spawn_worker(&mut command)?, Self(connection)))
    }

    pub fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    /// Reads what the worker has printed on its standard output and error.
    pub fn read_printed(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0
            .read_printed(buffer)
            .and_then(|count| if count > 0 { Ok(count) } else { Err(ErrorKind::BrokenPipe.into()) })
    }

    /// Waits until the connection is ready or closed. Returns whether the worker may have printed something.
    pub fn wait(&mut self, readiness: Readiness, timeout: Duration) -> bool {
        self.0.wait(readiness, timeout)
    }
}

/// The worker's end: a file to read requests from, and one to write replies to. It comes as the standard streams, which
/// are replaced so that a plugin that uses them disturbs nothing.
pub fn take_connection() -> io::Result<(File, File)> {
    connection::take()
}
