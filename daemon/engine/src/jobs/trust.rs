//! Changes the list of trusted folders.

use std::{fs, path::Path};

use crate::{report::error::Error, save::destination::Destination, settings::trust::TrustedFolders};

impl TrustedFolders {
    /// Adds a canonical `folder` to the stored list, or takes it off.
    pub fn set(mut self, folder: &Path, is_trusted: bool) -> Result<(), Error> {
        self.folders.retain(|listed| listed != folder);
        self.folders.extend(is_trusted.then(|| folder.to_owned()));
        let file = Self::file()?;
        let refuse = |cause: String| Error::Settings { file: file.clone(), cause };
        let text = toml::to_string_pretty(&self).map_err(|error| refuse(error.to_string()))?;
        file.parent().map_or(Ok(()), fs::create_dir_all).map_err(|error| refuse(error.to_string()))?;
        Destination::file(&file).save_bytes(text.as_bytes())
    }
}
