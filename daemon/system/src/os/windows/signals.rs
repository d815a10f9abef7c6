//! Handles the console's events, for each of which Windows starts a thread. A signal is an event's number plus one.

use std::{
    ffi::c_int,
    sync::{Mutex, OnceLock, PoisonError},
    thread,
};

use windows_sys::Win32::{
    Foundation::STATUS_CONTROL_C_EXIT,
    System::Console::{CTRL_BREAK_EVENT, CTRL_C_EVENT, SetConsoleCtrlHandler},
};

use super::process::exit_at_once;

pub const INTERRUPTS: [c_int; 2] = [CTRL_C_EVENT as c_int + 1, CTRL_BREAK_EVENT as c_int + 1];

static ON_SIGNAL: OnceLock<fn(c_int)> = OnceLock::new();
static ON_ABORT: OnceLock<fn(c_int)> = OnceLock::new();
static AT_NEXT_INTERRUPT: Mutex<Option<Box<dyn FnOnce() + Send>>> = Mutex::new(None);

/// `on_abort` gets `errno`.
pub fn catch_fatal(on_signal: fn(c_int), on_abort: fn(c_int)) {
    unsafe extern "C" {
        fn _errno() -> *mut c_int;
    }
    extern "C" fn handle_abort(_: c_int) {
        // SAFETY: the C library gives the address of this thread's `errno`.
        ON_ABORT.get().inspect(|on_abort| on_abort(unsafe { *_errno() }));
    }
    catch_interrupts(on_signal);
    ON_ABORT.get_or_init(|| on_abort);
    // SAFETY: the handler has the type that `signal` calls.
    unsafe { libc::signal(libc::SIGABRT, handle_abort as extern "C" fn(c_int) as libc::sighandler_t) };
}

/// One handler serves all events.
pub fn catch_interrupts(on_signal: fn(c_int)) {
    if ON_SIGNAL.set(on_signal).is_ok() {
        // SAFETY: the handler lives as long as the process.
        unsafe { SetConsoleCtrlHandler(Some(handle_event), 1) };
    }
}

extern "system" fn handle_event(event: u32) -> i32 {
    let signal = event as c_int + 1;
    ON_SIGNAL.get().inspect(|on_signal| on_signal(signal));
    // Returning from any other event ends the process, and so would cut a deferral short.
    if !INTERRUPTS.contains(&signal) {
        loop {
            thread::park();
        }
    }
    if let Some(action) = AT_NEXT_INTERRUPT.lock().unwrap_or_else(PoisonError::into_inner).take() {
        action();
    }
    1
}

pub fn at_next_interrupt(action: Box<dyn FnOnce() + Send>) {
    *AT_NEXT_INTERRUPT.lock().unwrap_or_else(PoisonError::into_inner) = Some(action);
}

pub fn end_by(_: c_int) {
    exit_at_once(STATUS_CONTROL_C_EXIT);
}
