//! The folders whose `resolint.toml` may name plugins.

use std::{
    collections::BTreeSet,
    fs,
    io::{ErrorKind, Write},
    path::{Path, PathBuf},
};

use resolint_formats::OutputFile;
use serde::{Deserialize, Serialize};

use crate::Error;

const FILE: &str = "trusted.toml";
const VERSION: u32 = 1;

/// The user's stored list. Trust does not reach into folders below, where others' code gets unpacked.
#[derive(Serialize, Deserialize)]
pub struct TrustedFolders {
    version: u32,
    #[serde(default)]
    folders: BTreeSet<PathBuf>,
}

impl TrustedFolders {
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

    /// Changes the stored list. `folder` is canonical.
    pub fn set(mut self, folder: &Path, is_trusted: bool) -> Result<(), Error> {
        self.folders.retain(|listed| listed != folder);
        self.folders.extend(is_trusted.then(|| folder.to_owned()));
        let file = Self::file()?;
        let refuse = |cause: String| Error::Settings { file: file.clone(), cause };
        let text = toml::to_string_pretty(&self).map_err(|error| refuse(error.to_string()))?;
        file.parent().map_or(Ok(()), fs::create_dir_all).map_err(|error| refuse(error.to_string()))?;
        let mut output = OutputFile::create(&file)?;
        output.write_all(text.as_bytes()).map_err(|cause| output.error(cause))?;
        Ok(output.commit()?)
    }

    fn file() -> Result<PathBuf, Error> {
        let no_home = || Error::Refused("there is no home folder to keep trusted folders in".to_owned());
        Ok(super::config_folder().ok_or_else(no_home)?.join(FILE))
    }
}
