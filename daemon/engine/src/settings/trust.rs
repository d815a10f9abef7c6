//! The folders whose `resolint.toml` may name plugins.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};

use crate::{report::error::Error, settings::user_file::UserFile};

/// The user's stored list. Trust does not reach into folders below, where others' code gets unpacked.
#[derive(Serialize, Deserialize)]
pub struct TrustedFolders {
    version: u32,
    #[serde(default)]
    pub(crate) folders: BTreeSet<PathBuf>,
}

impl UserFile for TrustedFolders {
    const NAME: &str = "trusted.toml";
    const VERSION: u32 = 1;

    fn version(&self) -> u32 {
        self.version
    }
}

impl TrustedFolders {
    /// An empty list if there is none yet.
    pub fn read() -> Result<Self, Error> {
        Ok(Self::stored()?.unwrap_or(Self { version: Self::VERSION, folders: BTreeSet::new() }))
    }

    /// `folder` is canonical.
    pub fn contains(&self, folder: &Path) -> bool {
        self.folders.contains(folder)
    }
}
