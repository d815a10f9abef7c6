//! What signals do to the process.

#![allow(unsafe_code)]

use std::{
    ffi::c_int,
    mem::MaybeUninit,
    sync::{
        Arc, Once, OnceLock,
        atomic::{AtomicBool, AtomicI32, AtomicUsize, Ordering::SeqCst},
    },
};

use libc::{SIGABRT, SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};
use signal_hook::low_level::{emulate_default_handler, register};

use crate::{cleanup, out_of_memory};

/// The signals that ask a program to stop.
const INTERRUPTS: [c_int; 2] = [SIGINT, SIGTERM];
/// The other signals that terminals, job schedulers and limits end a process with.
const FATAL: [c_int; 6] = [SIGHUP, SIGQUIT, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU];

static STOP_FLAG: OnceLock<Arc<AtomicBool>> = OnceLock::new();
static DEFERRALS: AtomicUsize = AtomicUsize::new(0);
/// A signal that came during a [`Deferral`], or 0.
static DEFERRED: AtomicI32 = AtomicI32::new(0);

/// From here on a signal that ends the process removes its temporary files first. A signal that is being
/// ignored, as under `nohup`, stays so.
pub fn clean_up_on_signals() {
    INTERRUPTS.into_iter().chain(FATAL).filter(|&signal| !is_ignored(signal)).for_each(catch);
    // SAFETY: the action only reads `errno` and calls functions that are made for signal handlers.
    _ = unsafe { register(SIGABRT, on_abort) };
    // With this signal caught, a write past the limit on file size fails like one on a full disk.
    // SAFETY: the action does nothing.
    _ = unsafe { register(SIGXFSZ, || {}) };
}

/// From here on the first SIGINT or SIGTERM only sets `flag`. One that finds it set ends the process.
pub fn stop_on_interrupt(flag: Arc<AtomicBool>) {
    STOP_FLAG.get_or_init(|| flag);
    INTERRUPTS.into_iter().for_each(catch);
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
fn catch(signal: c_int) {
    static CAUGHT: [Once; 32] = [const { Once::new() }; 32];
    // SAFETY: the action only uses atomics, and calls functions that are made for signal handlers.
    CAUGHT[signal as usize].call_once(|| _ = unsafe { register(signal, move || on_signal(signal)) });
}

fn on_signal(signal: c_int) {
    if INTERRUPTS.contains(&signal) && STOP_FLAG.get().is_some_and(|flag| !flag.swap(true, SeqCst)) {
        return;
    }
    DEFERRED.store(signal, SeqCst);
    end_unless_deferred();
}

fn end_unless_deferred() {
    let signal = DEFERRED.load(SeqCst);
    if signal != 0 && DEFERRALS.load(SeqCst) == 0 {
        cleanup::remove_all();
        _ = emulate_default_handler(signal);
    }
}

/// Reports an abort as running out of memory if `errno` is `ENOMEM`. That is how C and C++ code, such as the
/// SAT solver, ends when an allocation fails.
fn on_abort() {
    if std::io::Error::last_os_error().raw_os_error() == Some(libc::ENOMEM) {
        out_of_memory::end_if_arranged();
    }
    cleanup::remove_all();
}

/// While one exists, a caught signal does not end the process. It does so once the last is dropped.
pub struct Deferral(());

pub fn defer() -> Deferral {
    DEFERRALS.fetch_add(1, SeqCst);
    Deferral(())
}

impl Drop for Deferral {
    fn drop(&mut self) {
        DEFERRALS.fetch_sub(1, SeqCst);
        end_unless_deferred();
    }
}
