//! Changes what is stored in the user's own folder.

use std::{fs, path::Path};

use crate::{
    report::error::Error,
    save::destination::Destination,
    settings::{choices::ChosenFormulas, trust::TrustedFolders, user_file::UserFile},
};

impl TrustedFolders {
    /// Adds a canonical `folder` to the stored list, or takes it off.
    pub fn set(mut self, folder: &Path, is_trusted: bool) -> Result<(), Error> {
        self.folders.retain(|listed| listed != folder);
        self.folders.extend(is_trusted.then(|| folder.to_owned()));
        store(&self)
    }
}

impl ChosenFormulas {
    /// Changes one of the stored choices, and keeps those that other editors have made meanwhile.
    pub fn store(proof: &Path, formula: Option<&Path>) -> Result<(), Error> {
        let mut choices = Self::read()?;
        choices.set(proof, formula);
        store(&choices)
    }
}

fn store<Contents: UserFile>(contents: &Contents) -> Result<(), Error> {
    let file = Contents::path()?;
    let refuse = |cause: String| Error::Settings { file: file.clone(), cause };
    let text = toml::to_string_pretty(contents).map_err(|error| refuse(error.to_string()))?;
    file.parent().map_or(Ok(()), fs::create_dir_all).map_err(|error| refuse(error.to_string()))?;
    Destination::file(&file).save_bytes(text.as_bytes())
}
