//! Opens a shared library and finds its entry function. Only a worker process does this.

#![allow(unsafe_code)]

use std::path::Path;

use resolint_plugin_api::abi::Entry;
use resolint_system::library::load;

use crate::{
    descriptor::{self, PassFunction},
    manifest::Manifest,
};

const GENERIC_ENTRY: &str = "resolint_plugin_entry";

/// `libmy_pass.so`, `my-pass.1.dylib` and `my_pass.dll` all give `my_pass_entry`.
fn entry_name(path: &Path) -> String {
    let file = path.file_name().unwrap_or_default().to_string_lossy();
    let stem = file.split('.').next().unwrap_or_default();
    let stem = stem.strip_prefix("lib").unwrap_or(stem);
    stem.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_") + "_entry"
}

pub(crate) fn open(path: &Path) -> Result<(Manifest, Vec<PassFunction>), String> {
    let name = entry_name(path);
    // SAFETY: a plugin is native code that the user chose to run, and it is never unloaded.
    unsafe {
        let library = load(path)?;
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
