//! The temporary files to remove if the process has to end without running destructors.
//!
//! That happens in a signal handler or when memory has run out, where nothing may lock or allocate. So
//! the paths lie ready in the system's own form, in a fixed table of atomic pointers.

#![allow(unsafe_code)]

use std::{
    path::Path,
    ptr::null_mut,
    sync::atomic::{AtomicPtr, Ordering::SeqCst},
};

use crate::os::files::NativePath;

/// Whoever swaps a pointer out of the table owns its path.
static PATHS: [AtomicPtr<NativePath>; 64] = [const { AtomicPtr::new(null_mut()) }; 64];

/// Keeps a path in the table until it is dropped.
pub struct Registration {
    slot: usize,
    address: usize,
}

/// `None` if the table is full. The file is then left behind, as after a kill.
pub fn register(path: &Path) -> Option<Registration> {
    let path = Box::into_raw(Box::new(NativePath::new(&std::path::absolute(path).ok()?)?));
    let slot = PATHS.iter().position(|slot| slot.compare_exchange(null_mut(), path, SeqCst, SeqCst).is_ok());
    if slot.is_none() {
        // SAFETY: the path came from `into_raw` above, and was not stored.
        drop(unsafe { Box::from_raw(path) });
    }
    Some(Registration { slot: slot?, address: path.addr() })
}

impl Drop for Registration {
    fn drop(&mut self) {
        let take_if_own = |path: *mut NativePath| (path.addr() == self.address).then_some(null_mut());
        if let Ok(path) = PATHS[self.slot].fetch_update(SeqCst, SeqCst, take_if_own) {
            // SAFETY: the path came from `into_raw`, and swapping it out has made it ours.
            drop(unsafe { Box::from_raw(path) });
        }
    }
}

/// May be called in a signal handler. The paths are not freed, as the process is about to end.
pub(crate) fn remove_all() {
    for path in PATHS.iter().map(|slot| slot.swap(null_mut(), SeqCst)).filter(|path| !path.is_null()) {
        // SAFETY: swapping the path out has made it ours, so nobody frees it.
        unsafe { (*path).remove_file() };
    }
}
