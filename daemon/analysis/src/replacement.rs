//! A file that takes the place of another only once its stored length is known.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use resolint_formats::OutputFile;
use tempfile::TempPath;

use crate::Error;

/// Dropping it leaves the original as it was.
pub struct Replacement {
    name: String,
    staged: TempPath,
    /// The original, with links followed.
    target: PathBuf,
}

impl Replacement {
    /// Has `write` fill a hidden file beside `original`, with the same permissions and compression.
    pub fn stage<T>(
        original: &Path,
        write: impl FnOnce(&mut OutputFile) -> Result<T, Error>,
    ) -> Result<(Self, T), Error> {
        let name = original.display().to_string();
        let (staged, target) = make_beside(original).map_err(|cause| unwritable(&name, cause))?;
        let written = OutputFile::create(&staged).map_err(Error::from).and_then(|mut file| {
            let written = write(&mut file)?;
            file.commit()?;
            Ok(written)
        });
        match written {
            Err(Error::File(resolint_formats::Error::Write { cause, .. })) => Err(unwritable(&name, cause)),
            written => Ok((Self { name, staged, target }, written?)),
        }
    }

    pub fn stored_size(&self) -> Result<u64, Error> {
        Ok(fs::metadata(&self.staged).map_err(|cause| unwritable(&self.name, cause))?.len())
    }

    pub fn commit(self) -> Result<(), Error> {
        self.staged.persist(self.target).map_err(|failure| unwritable(&self.name, failure.error))
    }
}

/// The hidden file, and the real path of the original.
fn make_beside(original: &Path) -> io::Result<(TempPath, PathBuf)> {
    let target = original.canonicalize()?;
    let suffix = format!(".{}", original.extension().unwrap_or_default().to_string_lossy());
    let file = tempfile::Builder::new()
        .prefix(".resolint-")
        .suffix(&suffix)
        .tempfile_in(target.with_file_name(""))?;
    file.as_file().set_permissions(fs::metadata(&target)?.permissions())?;
    Ok((file.into_temp_path(), target))
}

fn unwritable(name: &str, cause: io::Error) -> Error {
    resolint_formats::Error::Write { name: name.to_owned(), cause }.into()
}
