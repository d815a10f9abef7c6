//! One worker process, as the daemon holds it.

use std::{
    io::{self, ErrorKind, Read},
    os::{
        fd::{AsFd, OwnedFd},
        unix::{
            net::UnixStream,
            process::{CommandExt, ExitStatusExt},
        },
    },
    path::Path,
    process::{Child, Command},
    thread,
    time::{Duration, Instant},
};

use resolint_system::worker::{self as system, Readiness};

use super::{
    protocol::{EXIT_OUT_OF_MEMORY, SUBCOMMAND, TICK},
    serve::can_be_worker,
};
use crate::text;

/// How much of what a plugin prints is kept.
const PRINTED_LIMIT: usize = 400;
/// How long to wait for a worker's exit status once its socket has closed, which happens a moment earlier.
const EXIT_TIMEOUT: Duration = Duration::from_secs(2);

/// Killed when dropped.
pub struct Process {
    child: Child,
    /// Does not block.
    pub socket: UnixStream,
    /// The worker's standard output and error, until it closes them. Does not block.
    output: Option<UnixStream>,
    printed: Vec<u8>,
    memory_limit: u64,
}

impl Process {
    pub fn start(program: Option<&Path>, library: &Path, memory_limit: u64) -> io::Result<Self> {
        let (socket, their_socket) = UnixStream::pair()?;
        let (output, their_output) = UnixStream::pair()?;
        socket.set_nonblocking(true)?;
        output.set_nonblocking(true)?;
        let mut command = Command::new(match program {
            Some(program) => program.into(),
            None if can_be_worker() => system::own_program()?,
            None => {
                return Err(io::Error::other("no worker program is set, and this program serves as none"));
            }
        });
        command.arg0("resolint").arg(SUBCOMMAND).arg(library).arg(memory_limit.to_string());
        command.stdin(OwnedFd::from(their_socket));
        command.stdout(OwnedFd::from(their_output.try_clone()?)).stderr(OwnedFd::from(their_output));
        let child = system::with_stop_signals_blocked(|| command.spawn())?;
        Ok(Self { child, socket, output: Some(output), printed: Vec::new(), memory_limit })
    }

    pub fn has_ended(&mut self) -> bool {
        !matches!(self.child.try_wait(), Ok(None))
    }

    /// Waits for the socket, at most one tick, and meanwhile keeps a printing plugin from blocking.
    pub fn wait(&mut self, readiness: Readiness) {
        let socket = (self.socket.as_fd(), readiness);
        let Some(output) = &self.output else {
            system::wait_for([socket], TICK);
            return;
        };
        if let [_, true] = system::wait_for([socket, (output.as_fd(), Readiness::Readable)], TICK) {
            self.read_output();
        }
    }

    fn read_output(&mut self) {
        let mut buffer = [0; 1 << 14];
        // The loop is bounded, as the plugin may print for ever. It still reads more than a socket can hold.
        for _ in 0..64 {
            let Some(output) = &mut self.output else { return };
            match output.read(&mut buffer) {
                Ok(0) => self.output = None,
                Ok(count) => {
                    let room = (PRINTED_LIMIT + 1).saturating_sub(self.printed.len());
                    self.printed.extend(&buffer[..count.min(room)]);
                }
                Err(_) => return,
            }
        }
    }

    /// The start of what the plugin has printed since the last call, as one line.
    pub fn take_printed(&mut self) -> Option<String> {
        self.read_output();
        let printed = String::from_utf8_lossy(&std::mem::take(&mut self.printed)).into_owned();
        Some(text::line_of_at_most(printed, PRINTED_LIMIT).trim().to_owned()).filter(|line| !line.is_empty())
    }

    /// Says why the conversation failed, as the end of a sentence about the plugin.
    pub fn explain(&mut self, error: &io::Error) -> String {
        let cause = match error.kind() {
            ErrorKind::TimedOut => error.to_string(),
            ErrorKind::InvalidData | ErrorKind::OutOfMemory => "sent a malformed message".to_owned(),
            _ => self.describe_exit(),
        };
        self.with_printed(cause)
    }

    pub fn with_printed(&mut self, cause: String) -> String {
        match self.take_printed() {
            Some(printed) => format!("{cause}; it printed: {printed}"),
            None => cause,
        }
    }

    fn describe_exit(&mut self) -> String {
        let start = Instant::now();
        while !self.has_ended() && start.elapsed() < EXIT_TIMEOUT {
            thread::sleep(Duration::from_millis(1));
        }
        let status = self.child.try_wait().ok().flatten();
        match status.map_or((None, None), |status| (status.code(), status.signal())) {
            (Some(EXIT_OUT_OF_MEMORY), _) => {
                format!("went over its memory limit of {} MiB", self.memory_limit >> 20)
            }
            (Some(code), _) => format!("ended its process with exit code {code}"),
            (_, Some(signal)) => system::describe_signal(signal),
            (None, None) => "closed its connection to resolint".to_owned(),
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
