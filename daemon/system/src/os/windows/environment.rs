//! The environment, of which the C library keeps a copy that only its own calls change.

use std::{
    env,
    ffi::CString,
    path::PathBuf,
    sync::{Mutex, PoisonError},
};

pub fn usual_config_folder() -> Option<PathBuf> {
    env::var_os("APPDATA").map(PathBuf::from)
}

pub fn without_variables<T>(prefix: &str, action: impl FnOnce() -> T) -> T {
    static CHANGING: Mutex<()> = Mutex::new(());
    let _changing = CHANGING.lock().unwrap_or_else(PoisonError::into_inner);
    let all =
        env::vars_os().map(|(name, value)| [name, value].map(|text| text.to_string_lossy().into_owned()));
    let hidden = Restoration(all.filter(|[name, _]| name.to_uppercase().starts_with(prefix)).collect());
    // An empty value removes a variable.
    hidden.0.iter().for_each(|[name, _]| set(name, ""));
    action()
}

struct Restoration(Vec<[String; 2]>);

impl Drop for Restoration {
    fn drop(&mut self) {
        self.0.iter().for_each(|[name, value]| set(name, value));
    }
}

fn set(name: &str, value: &str) {
    if let Ok(entry) = CString::new(format!("{name}={value}")) {
        // SAFETY: on Windows the call copies the entry, and holds the lock that `getenv` takes.
        unsafe { libc::putenv(entry.as_ptr()) };
    }
}
