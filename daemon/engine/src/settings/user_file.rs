//! A TOML file in the user's own folder that resolint writes itself.

use std::{fs, io::ErrorKind, path::PathBuf};

use serde::{Serialize, de::DeserializeOwned};

use crate::{report::error::Error, settings::paths::config_folder};

pub(crate) trait UserFile: Serialize + DeserializeOwned {
    const NAME: &str;
    const VERSION: u32;

    /// As the file states it.
    fn version(&self) -> u32;

    fn path() -> Result<PathBuf, Error> {
        Ok(config_folder().ok_or(Error::NoHomeFolder)?.join(Self::NAME))
    }

    /// `None` if there is no file yet.
    fn stored() -> Result<Option<Self>, Error> {
        let file = Self::path()?;
        let refuse = |cause: String| Error::Settings { file: file.clone(), cause };
        let stored: Self = match fs::read_to_string(&file) {
            Ok(text) => toml::from_str(&text).map_err(|error| refuse(error.message().to_owned()))?,
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            Err(error) => return Err(refuse(error.to_string())),
        };
        match stored.version() {
            version if version == Self::VERSION => Ok(Some(stored)),
            other => Err(refuse(format!(
                "it has version {other}, but this resolint reads version {}",
                Self::VERSION
            ))),
        }
    }
}
