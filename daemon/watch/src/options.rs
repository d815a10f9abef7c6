//! How a watcher is started, and why that can fail.

use std::{io, path::PathBuf};

use resolint_engine::{Settings, paths::ChosenFormulas, plugins::Plugins};

#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// Laid over the `resolint.toml` that is nearest to each file. But for its `effort`, the
    /// `[watch]` table comes from the one nearest to each watched folder.
    pub settings: Settings,
    /// Refreshed as the work goes on, so that a rebuilt library is picked up.
    pub plugins: Plugins,
    /// Replace each proof by its compressed form, whatever `out-dir` says. No settings file can turn this on.
    pub in_place: bool,
    /// Do the files that are there, and end.
    pub once: bool,
    /// These come before the names and the rules that pair files.
    pub chosen_formulas: ChosenFormulas,
}

impl Options {
    /// Watches until stopped, and leaves the inputs alone.
    pub fn new(settings: Settings, plugins: Plugins) -> Self {
        Self { settings, plugins, in_place: false, once: false, chosen_formulas: ChosenFormulas::default() }
    }
}

/// Why watching could not begin.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("cannot use the folder {}: {cause}", folder.display())]
    Folder { folder: PathBuf, cause: io::Error },
    #[error("{0}")]
    Options(String),
    #[error(transparent)]
    Settings(#[from] resolint_engine::Error),
}
