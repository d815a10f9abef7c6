//! Makes sure that a process which runs others' code leaves all that it has to say, however it ends.

use std::{
    backtrace::Backtrace,
    io::{self, Write},
    process::Child,
};

use crate::os;

/// A stack that has overflowed has thousands.
const MOST_LINES: usize = 200;

/// From here on what C code prints is written at once, and a crash prints a backtrace.
pub fn report_crashes() {
    os::crash::unbuffer_c_output();
    os::crash::catch(print_backtrace);
}

/// Has a process that reports its crashes print where it is, and end. Returns false on Windows, where that cannot be done.
pub fn provoke_crash(child: &Child) -> bool {
    os::crash::provoke(child)
}

/// The process is lost anyway, so this takes the risk of allocating.
fn print_backtrace() {
    let text = Backtrace::force_capture().to_string();
    let lines = Vec::from_iter(text.lines().filter(|line| !line.ends_with("<unknown>")).take(MOST_LINES));
    _ = writeln!(io::stderr(), "stack backtrace:\n{}", lines.join("\n"));
}
