//! The environment, as one table that all of the process shares.

use std::{
    ffi::{CStr, c_char},
    path::PathBuf,
    sync::{Mutex, PoisonError},
};

pub fn usual_config_folder() -> Option<PathBuf> {
    std::env::home_dir().map(|home| home.join(".config"))
}

type Table = *mut *mut c_char;

#[cfg(not(target_os = "macos"))]
fn table() -> *mut Table {
    unsafe extern "C" {
        static mut environ: Table;
    }
    &raw mut environ
}

#[cfg(target_os = "macos")]
fn table() -> *mut Table {
    // SAFETY: the call has no preconditions.
    unsafe { libc::_NSGetEnviron() }
}

/// The stand-in for the environment's table: the addresses of the entries that stay visible, and a closing 0.
/// Another thread may still be reading it after the real table is back. So it is never freed, and is used
/// again as long as its entries are the same.
static REDUCED: Mutex<&[usize]> = Mutex::new(&[]);

/// Removing the variables would change the environment of a program that only uses us as a library, and is not
/// safe beside other threads. So for this moment the process gets another table without them.
pub fn without_variables<T>(prefix: &str, action: impl FnOnce() -> T) -> T {
    let mut reduced = REDUCED.lock().unwrap_or_else(PoisonError::into_inner);
    // SAFETY: the environment is a null-terminated table of C strings. Only a change by another thread
    // could free them, and Rust makes such a change `unsafe` because C code may be reading.
    let (whole, entries) = unsafe {
        let whole = *table();
        let entries = (0..).take_while(|_| !whole.is_null()).map(|position| *whole.add(position));
        let entries = entries.take_while(|entry| !entry.is_null()).map(|entry| CStr::from_ptr(entry));
        (whole, entries.collect::<Vec<_>>())
    };
    let visible = entries.iter().filter(|entry| !entry.to_bytes().starts_with(prefix.as_bytes()));
    let addresses: Vec<_> = visible.map(|entry| entry.as_ptr().expose_provenance()).chain([0]).collect();
    if addresses.len() > entries.len() {
        drop(reduced);
        return action();
    }
    if **reduced != addresses {
        *reduced = addresses.leak();
    }
    // SAFETY: both tables stay valid, so a thread that reads the environment may see either.
    unsafe { *table() = reduced.as_ptr().cast_mut().cast() };
    let _restoration = Restoration(whole);
    action()
}

struct Restoration(Table);

impl Drop for Restoration {
    fn drop(&mut self) {
        // SAFETY: this is the table that the process had before.
        unsafe { *table() = self.0 };
    }
}
