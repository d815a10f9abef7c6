//! For programs: what concerns the whole process, and so is never done by the library unasked.

pub use resolint_host::{serve_if_asked, serve_if_worker};
pub use resolint_system::{
    files::{leads_to, try_lock, unlock},
    memory::{resident as resident_memory, return_freed_memory},
    out_of_memory::{Allocator, on_out_of_memory},
    signals::at_next_interrupt,
    worker::{declare_worker, describe_exit, embed, spawn_own_program},
};

use crate::settings::{control::Control, layers::Settings};

/// From here on a signal that ends the process first removes the files that are being staged, and going over
/// the limit on file size is an error like a full disk. Call it before any thread is started.
pub fn end_cleanly() {
    resolint_system::memory::spare_address_space();
    resolint_system::signals::clean_up_on_signals();
}

/// From here on the first SIGINT or SIGTERM stops `control`, and a second one ends the process. Only the first
/// call counts.
pub fn stop_on_interrupt(control: &Control) {
    resolint_system::signals::stop_on_interrupt(control.stop_flag());
}

/// The C library keeps some tens of megabytes of freed memory, which is quicker. Where that would count beside the
/// memory limit of `settings`, this makes it give them back.
pub fn keep_within_limit(settings: &Settings) {
    const AMPLE: u64 = 2 << 30;
    if settings.memory() < AMPLE {
        return_freed_memory();
    }
}
