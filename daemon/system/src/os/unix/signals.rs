//! Installs signal handlers. The actions must be fit to run in one.

use std::{ffi::c_int, io, mem::MaybeUninit, sync::Once, thread};

use libc::{SIGABRT, SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};
use signal_hook::{
    iterator::Signals,
    low_level::{emulate_default_handler, register},
};

/// The signals that ask a program to stop.
pub const INTERRUPTS: [c_int; 2] = [SIGINT, SIGTERM];
/// The other signals that terminals, job schedulers and limits end a process with.
const FATAL: [c_int; 6] = [SIGHUP, SIGQUIT, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU];

/// `on_abort` gets `errno`.
pub fn catch_fatal(on_signal: fn(c_int), on_abort: fn(c_int)) {
    let signals = INTERRUPTS.into_iter().chain(FATAL);
    signals.filter(|&signal| !is_ignored(signal)).for_each(|signal| catch(signal, on_signal));
    // SAFETY: the action only reads `errno` and calls functions that are made for signal handlers.
    _ = unsafe {
        register(SIGABRT, move || on_abort(io::Error::last_os_error().raw_os_error().unwrap_or(0)))
    };
    // With this signal caught, a write past the limit on file size fails like one on a full disk.
    // SAFETY: the action does nothing.
    _ = unsafe { register(SIGXFSZ, || {}) };
}

pub fn catch_interrupts(on_signal: fn(c_int)) {
    INTERRUPTS.into_iter().for_each(|signal| catch(signal, on_signal));
}

pub fn at_next_interrupt(action: Box<dyn FnOnce() + Send>) {
    if let Ok(mut signals) = Signals::new(INTERRUPTS) {
        thread::spawn(move || signals.forever().next().map(|_| action()));
    }
}

pub fn end_by(signal: c_int) {
    _ = emulate_default_handler(signal);
}

fn is_ignored(signal: c_int) -> bool {
    let mut current = MaybeUninit::<libc::sigaction>::zeroed();
    // SAFETY: without a new action the call only fills in `current`, for which zeros are valid too.
    unsafe {
        libc::sigaction(signal, std::ptr::null(), current.as_mut_ptr());
        current.assume_init().sa_sigaction == libc::SIG_IGN
    }
}

/// Installs the handler, once for each signal. If the system refuses, the signal keeps its usual meaning.
fn catch(signal: c_int, on_signal: fn(c_int)) {
    static CAUGHT: [Once; 32] = [const { Once::new() }; 32];
    // SAFETY: the action only uses atomics, and calls functions that are made for signal handlers.
    CAUGHT[signal as usize].call_once(|| _ = unsafe { register(signal, move || on_signal(signal)) });
}
