//! Catches the exceptions of a crash.

use std::{ffi::c_int, process::Child, ptr::null_mut, sync::OnceLock};

use windows_sys::Win32::{
    Foundation::{STATUS_STACK_BUFFER_OVERRUN, STATUS_STACK_OVERFLOW},
    System::Diagnostics::Debug::{EXCEPTION_POINTERS, SetUnhandledExceptionFilter},
};

use super::process::exit_at_once;

static ON_CRASH: OnceLock<fn()> = OnceLock::new();

pub fn unbuffer_c_output() {
    unsafe extern "C" {
        fn __acrt_iob_func(stream: u32) -> *mut libc::FILE;
    }
    // SAFETY: standard output and error are open, and nothing has used them yet.
    _ = [1, 2].map(|stream| unsafe { libc::setvbuf(__acrt_iob_func(stream), null_mut(), libc::_IONBF, 0) });
}

pub fn catch(on_crash: fn()) {
    ON_CRASH.get_or_init(|| on_crash);
    // SAFETY: each handler has the type that is called, and lives as long as the process.
    unsafe {
        SetUnhandledExceptionFilter(Some(handle_exception));
        libc::signal(libc::SIGABRT, handle_abort as extern "C" fn(c_int) as libc::sighandler_t);
    }
}

pub fn provoke(_: &Child) -> bool {
    false
}

fn end_with(code: i32) -> ! {
    ON_CRASH.get().filter(|_| code != STATUS_STACK_OVERFLOW).inspect(|on_crash| on_crash());
    exit_at_once(code)
}

unsafe extern "system" fn handle_exception(exception: *const EXCEPTION_POINTERS) -> i32 {
    // SAFETY: the system lends the exception and its record.
    end_with(unsafe { (*(*exception).ExceptionRecord).ExceptionCode })
}

/// The older C library would exit with 3, as any program might. The newer one, and Rust, abort with this code.
extern "C" fn handle_abort(_: c_int) {
    end_with(STATUS_STACK_BUFFER_OVERRUN);
}
