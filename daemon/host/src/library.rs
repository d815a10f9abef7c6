//! Opens a shared library and finds its entry function. Only a worker process does this.

#![allow(unsafe_code)]

use std::{error::Error, path::Path};

use libloading::os::unix::{Library, RTLD_LOCAL, RTLD_NOW};
use resolint_plugin_api::abi::Entry;

use crate::{
    descriptor::{self, PassFunction},
    manifest::Manifest,
};

const GENERIC_ENTRY: &str = "resolint_plugin_entry";

/// `libmy_pass.so` and `my-pass.1.dylib` both give `my_pass_entry`.
fn entry_name(path: &Path) -> String {
    let file = path.file_name().unwrap_or_default().to_string_lossy();
    let stem = file.split('.').next().unwrap_or_default();
    let stem = stem.strip_prefix("lib").unwrap_or(stem);
    stem.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_") + "_entry"
}

/// Loads the library and never unloads it, since a library that is unloaded and loaded again may silently run
/// its old code.
pub(crate) fn open(path: &Path) -> Result<(Manifest, Vec<PassFunction>), String> {
    // A bare file name would be looked up in the system's library folders.
    let full_path = path.canonicalize().map_err(|error| error.to_string())?;
    let name = entry_name(path);
    // SAFETY: a plugin is native code that the user chose to run, and it is never unloaded.
    unsafe {
        // Binding every symbol now turns a missing one into a refusal instead of a crash in mid-run.
        let library = Library::open(Some(&full_path), RTLD_NOW | RTLD_LOCAL)
            .map_err(|error| error.source().map_or_else(|| error.to_string(), ToString::to_string))
            .map_err(|cause| cause.replace(&format!("{}: ", full_path.display()), ""))?;
        let library = Box::leak(Box::new(library));
        let entry = library
            .get::<Entry>(name.as_str())
            .or_else(|_| library.get(GENERIC_ENTRY))
            .map_err(|_| format!("it exports neither `{name}` nor `{GENERIC_ENTRY}`"))?;
        descriptor::read(entry())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_entry_is_named_after_the_file() {
        assert_eq!(entry_name(Path::new("a/libmy_pass.so")), "my_pass_entry");
        assert_eq!(entry_name(Path::new("my-pass.1.dylib")), "my_pass_entry");
    }
}
