//! The folders whose `resolint.toml` may name plugins.

use std::{
    collections::BTreeSet,
    fs,
    io::ErrorKind,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};

use crate::{report::error::Error, settings::paths::config_folder};

const FILE: &str = "trusted.toml";
const VERSION: u32 = 1;

/// The user's stored list. Trust does not reach into folders below, where others' code gets unpacked.
#[derive(Serialize, Deserialize)]
pub struct TrustedFolders {
    version: u32,
    #[serde(default)]
    pub(crate) folders: BTreeSet<PathBuf>,
}

impl TrustedFolders {
    /// An empty list if there is none yet.
    pub fn read() -> Result<Self, Error> {
        let file = Self::file()?;
        let refuse = |cause: String| Error::Settings { file: file.clone(), cause };
        let list: Self = match fs::read_to_string(&file) {
            Ok(text) => toml::from_str(&text).map_err(|error| refuse(error.message().to_owned()))?,
            Err(error) if error.kind() == ErrorKind::NotFound => {
                Self { version: VERSION, folders: [].into() }
            }
            Err(error) => return Err(refuse(error.to_string())),
        };
        match list.version {
            VERSION => Ok(list),
            other => {
                Err(refuse(format!("it has version {other}, but this resolint reads version {VERSION}")))
            }
        }
    }

    /// `folder` is canonical.
    pub fn contains(&self, folder: &Path) -> bool {
        self.folders.contains(folder)
    }

    pub(crate) fn file() -> Result<PathBuf, Error> {
        Ok(config_folder().ok_or(Error::NoHomeFolder)?.join(FILE))
    }
}
