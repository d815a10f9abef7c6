//! What the user's environment says, and hiding it from C code that would read its options there.

use std::{env, path::PathBuf};

use crate::os;

/// Runs `action` while C code finds no variable whose name begins with `prefix`.
pub fn without_variables<T>(prefix: &str, action: impl FnOnce() -> T) -> T {
    os::environment::without_variables(prefix, action)
}

/// The folder of the user's settings: `XDG_CONFIG_HOME`, or else `~/.config`, and on Windows `APPDATA`. A relative path
/// would make the working folder a source of code, so none counts.
pub fn config_folder() -> Option<PathBuf> {
    let chosen = env::var_os("XDG_CONFIG_HOME").map(PathBuf::from);
    chosen.into_iter().chain(os::environment::usual_config_folder()).find(|folder| folder.is_absolute())
}

#[cfg(test)]
mod tests {
    #[test]
    #[allow(unsafe_code)]
    fn variables_are_hidden_only_meanwhile() {
        // SAFETY: the names are C strings, and the values are not read.
        let is_set = |name: &std::ffi::CStr| unsafe { !libc::getenv(name.as_ptr()).is_null() };
        let present = || [c"CARGO_PKG_NAME", c"CARGO_MANIFEST_DIR"].map(is_set);
        assert_eq!(super::without_variables("CARGO_PKG_", present), [false, true]);
        assert_eq!(present(), [true, true]);
    }
}
