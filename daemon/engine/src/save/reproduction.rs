//! Saves the two files that reproduce a failure.

use std::{
    io::Read,
    path::{Path, PathBuf},
};

use resolint_formats::{ProofFormat, Source};

use crate::{
    engine::Engine,
    report::error::Error,
    save::{
        commit::{Saving, misread},
        destination::Destination,
    },
};

/// A small formula and proof that have been seen to fail with the same code as the ones that they were cut from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reproduction {
    /// As DIMACS text.
    pub formula: String,
    /// As text in `format`.
    pub proof: String,
    /// Of the proof.
    pub format: ProofFormat,
    pub(crate) sources: [Source; 2],
}

impl Reproduction {
    pub(crate) fn names(&self) -> [String; 2] {
        ["cnf", self.format.extension()].map(|extension| format!("failure.{extension}"))
    }
}

impl Engine {
    /// Writes `failure.cnf` and its proof into `folder`, which is made if need be, and gives their paths.
    pub fn save_reproduction(
        &self,
        reproduction: &Reproduction,
        folder: &Path,
    ) -> Result<[PathBuf; 2], Error> {
        std::fs::create_dir_all(folder)
            .map_err(|cause| Error::unwritable(&folder.display().to_string(), cause))?;
        let paths = reproduction.names().map(|name| folder.join(name));
        let inputs: Vec<_> = reproduction.sources.iter().filter_map(Source::path).collect();
        paths.iter().try_for_each(|path| Destination::file(path).prepare(&inputs))?;
        for (path, text) in paths.iter().zip([&reproduction.formula, &reproduction.proof]) {
            let is_the_text = |written: Source| {
                let mut bytes = Vec::new();
                let is_same =
                    written.stored_bytes().read_to_end(&mut bytes).is_ok() && bytes == text.as_bytes();
                if is_same { Ok(()) } else { Err(misread(written.name(), "it has other bytes")) }
            };
            let (destination, length) = (Destination::file(path), text.len() as u64);
            let saving = Saving::new(&destination, reproduction.sources.iter().collect(), self);
            saving.run(|sink| sink.write_all(text.as_bytes()).map(|()| length), |_| Ok(None), is_the_text)?;
        }
        Ok(paths)
    }
}
