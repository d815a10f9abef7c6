//! One worker process, as the daemon holds it.

use std::{
    io::{self, ErrorKind},
    path::Path,
    process::{Child, Command},
    thread,
    time::{Duration, Instant},
};

use resolint_system::{
    crash::provoke_crash,
    library::Loadable,
    worker::{self as system, Connection, Readiness},
};

use super::{
    printed::Printed,
    protocol::{EXIT_OUT_OF_MEMORY, SUBCOMMAND, TICK},
    serve::can_be_worker,
};

/// How long to wait for a worker's exit status once its connection has closed, which happens a moment earlier.
const EXIT_TIMEOUT: Duration = Duration::from_secs(2);

/// Killed when dropped.
pub struct Process {
    child: Child,
    pub connection: Connection,
    printed: Printed,
    memory_limit: u64,
    /// Outlasts the process.
    _library: Option<Loadable>,
}

impl Process {
    /// A library that `is_shipped` is never built again while it is in use.
    pub fn start(
        program: Option<&Path>,
        (library, is_shipped): (&Path, bool),
        memory_limit: u64,
    ) -> io::Result<Self> {
        let mut command = match program {
            Some(program) => Command::new(program),
            None if can_be_worker() => system::own_command()?,
            None => {
                return Err(io::Error::other("no worker program is set, and this program serves as none"));
            }
        };
        if std::env::var_os("RUST_BACKTRACE").is_none() {
            command.env("RUST_BACKTRACE", "1");
        }
        let loadable = (!is_shipped).then(|| Loadable::new(library, &mut command)).transpose()?;
        command
            .arg(SUBCOMMAND)
            .arg(loadable.as_ref().map_or(library, |loadable| &loadable.path))
            .arg(memory_limit.to_string());
        let (child, connection) = Connection::spawn(command)?;
        Ok(Self { child, connection, printed: Printed::default(), memory_limit, _library: loadable })
    }

    pub fn has_ended(&mut self) -> bool {
        !matches!(self.child.try_wait(), Ok(None))
    }

    /// Waits for the connection, at most one tick, and meanwhile keeps a printing plugin from blocking.
    pub fn wait(&mut self, readiness: Readiness) {
        if self.connection.wait(readiness, TICK) {
            self.read_output();
        }
    }

    fn read_output(&mut self) {
        let mut buffer = [0; 1 << 14];
        // The loop is bounded, as the plugin may print for ever. It still reads more than the system buffers.
        for _ in 0..64 {
            let Ok(count) = self.connection.read_printed(&mut buffer) else { return };
            self.printed.add(&buffer[..count]);
        }
    }

    /// What the plugin has printed since the last call.
    pub fn take_printed(&mut self) -> Option<String> {
        self.read_output();
        std::mem::take(&mut self.printed).into_text()
    }

    /// Says why the conversation failed, as the end of a sentence about the plugin.
    pub fn explain(&mut self, error: &io::Error) -> String {
        match error.kind() {
            ErrorKind::TimedOut => {
                if !self.has_ended() && provoke_crash(&self.child) {
                    self.await_exit();
                }
                error.to_string()
            }
            ErrorKind::InvalidData | ErrorKind::OutOfMemory => "sent a malformed message".to_owned(),
            _ => self.describe_exit(),
        }
    }

    fn await_exit(&mut self) {
        let start = Instant::now();
        while !self.has_ended() && start.elapsed() < EXIT_TIMEOUT {
            self.read_output();
            thread::sleep(Duration::from_millis(1));
        }
    }

    fn describe_exit(&mut self) -> String {
        self.await_exit();
        let Ok(Some(status)) = self.child.try_wait() else {
            return "closed its connection to resolint".to_owned();
        };
        system::describe_crash(status).unwrap_or_else(|| match status.code().unwrap_or_default() {
            EXIT_OUT_OF_MEMORY => format!("went over its memory limit of {} MiB", self.memory_limit >> 20),
            code => format!("ended its process with exit code {code}"),
        })
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
