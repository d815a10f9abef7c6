//! A run of the real binary that a test acts on while it lasts.

use std::{
    io::{BufRead, BufReader},
    process::{Child, Command, Stdio},
    sync::mpsc::{self, Receiver},
    thread,
    time::{Duration, Instant},
};

use serde_json::Value;

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

/// Leads a process group, as a terminal's job does. Killed when dropped.
pub struct Background {
    child: Child,
    lines: Receiver<String>,
}

impl Background {
    pub fn start(command: &mut Command) -> Self {
        let mut child = group::lead(command).stdin(Stdio::null()).stdout(Stdio::piped()).spawn().unwrap();
        let (sender, lines) = mpsc::channel();
        let output = BufReader::new(child.stdout.take().unwrap());
        thread::spawn(move || output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
        Self { child, lines }
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    /// The next line of standard output.
    #[track_caller]
    pub fn next_json(&self) -> Value {
        serde_json::from_str(&self.lines.recv_timeout(PATIENCE).expect("no further line")).unwrap()
    }

    /// Signals the whole group, as a terminal or a job scheduler does.
    pub fn signal(&self, name: &str) {
        group::signal(&self.child, name);
    }

    /// Waits for the end, and gives the exit code and the lines not yet taken.
    #[track_caller]
    pub fn finish(mut self) -> (Option<i32>, Vec<Value>) {
        eventually("the process ends", || self.child.try_wait().unwrap().is_some());
        let lines = self.lines.iter().map(|line| serde_json::from_str(&line).unwrap()).collect();
        (self.child.wait().unwrap().code(), lines)
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[track_caller]
pub fn eventually(what: &str, mut has_happened: impl FnMut() -> bool) {
    let start = Instant::now();
    while !has_happened() {
        assert!(start.elapsed() < PATIENCE, "waited in vain until {what}");
        thread::sleep(Duration::from_millis(2));
    }
}

#[cfg(unix)]
mod group {
    use std::{
        os::unix::process::CommandExt,
        process::{Child, Command},
    };

    pub fn lead(command: &mut Command) -> &mut Command {
        command.process_group(0)
    }

    pub fn signal(leader: &Child, name: &str) {
        let script = format!("kill -s {name} -- -{}", leader.id());
        assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
    }
}

#[cfg(windows)]
#[allow(unsafe_code)]
mod group {
    use std::{
        os::windows::io::AsRawHandle,
        process::{Child, Command},
        ptr::{null, null_mut, without_provenance},
    };

    use windows_sys::Win32::System::{
        LibraryLoader::{GetModuleHandleA, GetProcAddress},
        Threading::{CreateRemoteThread, LPTHREAD_START_ROUTINE},
    };

    pub fn lead(command: &mut Command) -> &mut Command {
        command
    }

    /// Delivers Ctrl-Break to the leader alone, as a console would: on a new thread. Tests have no console to do it.
    pub fn signal(leader: &Child, name: &str) {
        assert!(["INT", "TERM"].contains(&name));
        // SAFETY: the routine takes the event's number as a thread's argument, and has one address in all processes.
        let thread = unsafe {
            let library = GetModuleHandleA(c"kernelbase.dll".as_ptr().cast());
            let routine: LPTHREAD_START_ROUTINE =
                std::mem::transmute(GetProcAddress(library, c"CtrlRoutine".as_ptr().cast()));
            CreateRemoteThread(
                leader.as_raw_handle(),
                null(),
                0,
                routine,
                without_provenance(1),
                0,
                null_mut(),
            )
        };
        assert!(!thread.is_null());
    }
}
