//! Where the checkout, the corpus and the built libraries are.

use std::{
    env,
    path::{Path, PathBuf},
};

pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap()
}

/// A file or folder of the corpus, which is in `RESOLINT_CORPUS` or else beside the checkout.
#[track_caller]
pub fn corpus(part: &str) -> PathBuf {
    let root =
        env::var_os("RESOLINT_CORPUS").map_or_else(|| checkout().join("../shared/corpus"), PathBuf::from);
    let path = root.join(part);
    resolint_system::files::real_path(&path)
        .unwrap_or_else(|error| panic!("{}: {error}; set RESOLINT_CORPUS", path.display()))
}

/// The shared library of one of our plugins, which Cargo builds beside the running test.
#[track_caller]
pub fn plugin_library(plugin: &str) -> PathBuf {
    let name = format!(
        "{}resolint_{}{}",
        env::consts::DLL_PREFIX,
        plugin.replace('-', "_"),
        env::consts::DLL_SUFFIX
    );
    let path = env::current_exe().unwrap().with_file_name(name);
    assert!(path.is_file(), "{} was not built", path.display());
    path
}
