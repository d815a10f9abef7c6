//! Ends the process in an orderly way when the system refuses it memory.
//!
//! Rust cannot unwind from a failed allocation, and aborts. So the report is worded beforehand, and the
//! allocator only has to write it out.

#![allow(unsafe_code)]

use std::{
    alloc::{GlobalAlloc, Layout, System},
    panic,
    ptr::null_mut,
    sync::{
        Once,
        atomic::{AtomicBool, AtomicPtr, Ordering::SeqCst},
    },
};

use crate::{cleanup, memory::prefer_huge_pages, os::process};

struct Report {
    stdout: String,
    stderr: String,
    exit_code: u8,
}

/// Null, or a report that is never freed.
static REPORT: AtomicPtr<Report> = AtomicPtr::new(null_mut());

/// From here on, a process that gets no memory removes its temporary files, prints these texts and
/// exits. A later call replaces the texts. Rust's own allocations are covered only if [`Allocator`] is
/// the global allocator.
pub fn on_out_of_memory(stdout: String, stderr: String, exit_code: u8) {
    REPORT.store(Box::into_raw(Box::new(Report { stdout, stderr, exit_code })), SeqCst);
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            // The standard library and tokio panic if they get no room for the stack of a new thread.
            let message = panic.payload().downcast_ref::<String>().map_or("", String::as_str);
            if message.starts_with("failed to spawn thread")
                || message.starts_with("OS can't spawn worker thread")
            {
                end_if_arranged();
            }
            usual(panic);
        }));
    });
}

/// Returns only if [`on_out_of_memory`] was never called. May be called in a signal handler.
#[cold]
pub(crate) fn end_if_arranged() {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    // SAFETY: a report is never changed or freed.
    let Some(report) = (unsafe { REPORT.load(SeqCst).as_ref() }) else { return };
    // Several threads may run out at once, and the report must appear only once.
    while IS_ENDING.swap(true, SeqCst) {
        std::thread::sleep(std::time::Duration::from_secs(1));
    }
    cleanup::remove_all();
    process::write_unbuffered(&report.stderr, &report.stdout);
    process::exit_at_once(report.exit_code.into());
}

/// The system's allocator, which on a refusal ends the process as [`on_out_of_memory`] has arranged. It asks
/// for huge pages for large blocks.
pub struct Allocator;

#[inline]
fn granted(block: *mut u8, size: usize) -> *mut u8 {
    // The last huge page of a block may stay nearly empty, which must be little beside the block.
    const LARGE: usize = 8 << 20;
    if block.is_null() {
        end_if_arranged();
    } else if size >= LARGE {
        prefer_huge_pages(std::ptr::slice_from_raw_parts(block, size));
    }
    block
}

// SAFETY: each call goes to the system's allocator unchanged, and none unwinds.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        granted(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { System.realloc(block, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}
