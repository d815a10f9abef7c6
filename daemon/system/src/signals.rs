//! What signals do to the process. On Windows they are the console's events, such as Ctrl-C and closing the window.

use std::sync::{
    Arc, OnceLock,
    atomic::{AtomicBool, AtomicI32, AtomicUsize, Ordering::SeqCst},
};

use crate::{cleanup, os::signals as os, out_of_memory};

static STOP_FLAG: OnceLock<Arc<AtomicBool>> = OnceLock::new();
static DEFERRALS: AtomicUsize = AtomicUsize::new(0);
/// A signal that came during a [`Deferral`], or 0.
static DEFERRED: AtomicI32 = AtomicI32::new(0);

/// From here on a signal that ends the process removes its temporary files first. A signal that is being
/// ignored, as under `nohup`, stays so.
pub fn clean_up_on_signals() {
    os::catch_fatal(on_signal, on_abort);
}

/// From here on the first interrupt, which is SIGINT or SIGTERM, only sets `flag`. One that finds it set ends the process.
pub fn stop_on_interrupt(flag: Arc<AtomicBool>) {
    STOP_FLAG.get_or_init(|| flag);
    os::catch_interrupts(on_signal);
}

/// Has another thread run `action` at the next interrupt. Call [`stop_on_interrupt`] first.
pub fn at_next_interrupt(action: impl FnOnce() + Send + 'static) {
    os::at_next_interrupt(Box::new(action));
}

fn on_signal(signal: i32) {
    if os::INTERRUPTS.contains(&signal) && STOP_FLAG.get().is_some_and(|flag| !flag.swap(true, SeqCst)) {
        return;
    }
    DEFERRED.store(signal, SeqCst);
    end_unless_deferred();
}

fn end_unless_deferred() {
    let signal = DEFERRED.load(SeqCst);
    if signal != 0 && DEFERRALS.load(SeqCst) == 0 {
        cleanup::remove_all();
        os::end_by(signal);
    }
}

/// C and C++ code, such as the SAT solver, aborts when an allocation fails.
fn on_abort(errno: i32) {
    if errno == libc::ENOMEM {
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
