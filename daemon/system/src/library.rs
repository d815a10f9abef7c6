//! Loads a shared library.

#![allow(unsafe_code)]

use std::{
    env,
    error::Error,
    fs, io,
    path::{Path, PathBuf},
    process::Command,
};

pub use libloading::Library;
use tempfile::TempDir;

use crate::{
    files::{OPEN_FILES_HINDER_OTHERS, real_path},
    os,
};

/// The file that a worker is to load, in such a way that its author can build the library again meanwhile. On Windows
/// that takes a copy, which is removed when this is dropped.
pub struct Loadable {
    pub path: PathBuf,
    _folder: Option<TempDir>,
}

impl Loadable {
    /// The `worker` still finds the libraries that lie beside the original.
    pub fn new(library: &Path, worker: &mut Command) -> io::Result<Self> {
        let (true, Some(home), Some(name)) =
            (OPEN_FILES_HINDER_OTHERS, library.parent(), library.file_name())
        else {
            return Ok(Self { path: library.to_owned(), _folder: None });
        };
        let folder = TempDir::with_prefix("resolint-")?;
        let (path, searched) = (folder.path().join(name), env::var_os("PATH").unwrap_or_default());
        fs::copy(library, &path)?;
        let searched = env::join_paths([home.to_owned()].into_iter().chain(env::split_paths(&searched)));
        worker.env("PATH", searched.map_err(io::Error::other)?);
        Ok(Self { path, _folder: Some(folder) })
    }
}

/// Never unloads it, since a library that is unloaded and loaded again may silently run its old code.
///
/// # Safety
///
/// This runs the library's code.
pub unsafe fn load(path: &Path) -> Result<&'static Library, String> {
    // A bare file name would be looked up in the system's library folders.
    let path = real_path(path).map_err(|error| error.to_string())?;
    // SAFETY: the caller answers for the library.
    let library = unsafe { os::library::load(&path) }.map_err(|error| {
        let cause = error.source().map_or_else(|| error.to_string(), ToString::to_string);
        cause.replace(&format!("{}: ", path.display()), "")
    })?;
    Ok(Box::leak(Box::new(library)))
}
