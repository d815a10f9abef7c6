//! Catches the signals of a crash.

use std::{ffi::c_int, mem::zeroed, process::Child, ptr::null_mut, sync::OnceLock};

use rustix::process::{Pid, Signal, kill_process};

const CRASHES: [c_int; 5] = [libc::SIGSEGV, libc::SIGBUS, libc::SIGFPE, libc::SIGILL, libc::SIGABRT];
/// The handler has a stack of its own, since the crash may be that the other is full.
const STACK_BYTES: usize = 1 << 20;
/// The handler may wait for ever on a lock that the crashed code holds.
const PATIENCE_SECONDS: u32 = 3;

static ON_CRASH: OnceLock<fn()> = OnceLock::new();
static SIGNAL: OnceLock<c_int> = OnceLock::new();

pub fn unbuffer_c_output() {
    unsafe extern "C" {
        #[cfg_attr(target_os = "macos", link_name = "__stdoutp")]
        static stdout: *mut libc::FILE;
    }
    // SAFETY: the stream is open, and nothing has used it yet.
    unsafe { libc::setvbuf(stdout, null_mut(), libc::_IONBF, 0) };
}

pub fn catch(on_crash: fn()) {
    ON_CRASH.get_or_init(|| on_crash);
    let stack = vec![0_u8; STACK_BYTES].leak();
    // SAFETY: the stack is never freed, zeros are a valid action, and the handler has the type that is called.
    unsafe {
        libc::sigaltstack(
            &libc::stack_t { ss_sp: stack.as_mut_ptr().cast(), ss_flags: 0, ss_size: STACK_BYTES },
            null_mut(),
        );
        let mut action: libc::sigaction = zeroed();
        action.sa_sigaction = handle as extern "C" fn(c_int) as libc::sighandler_t;
        action.sa_flags = libc::SA_ONSTACK | libc::SA_RESETHAND | libc::SA_NODEFER;
        for signal in CRASHES.into_iter().chain([libc::SIGALRM]) {
            libc::sigaction(signal, &action, null_mut());
        }
    }
}

pub fn provoke(child: &Child) -> bool {
    kill_process(Pid::from_child(child), Signal::ABORT).is_ok()
}

/// Ends the process with the first signal that came, which has its usual meaning again by now.
extern "C" fn handle(signal: c_int) {
    if SIGNAL.set(signal).is_ok() {
        // SAFETY: the call has no preconditions.
        unsafe { libc::alarm(PATIENCE_SECONDS) };
        ON_CRASH.get().inspect(|on_crash| on_crash());
    }
    // SAFETY: the call has no preconditions.
    unsafe { libc::raise(*SIGNAL.get().unwrap_or(&signal)) };
}
