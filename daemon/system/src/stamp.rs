//! Notices that a file has changed.

use std::{fmt, fs::File, io, path::Path};

use crate::os::{Stamp, files};

/// Tells one version of a file from the next without reading it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct FileStamp(Stamp);

impl FileStamp {
    /// Follows symbolic links.
    pub fn of(path: &Path) -> io::Result<Self> {
        files::stamp_of_path(path).map(Self)
    }

    /// For a file that is open, whatever has become of its name.
    pub fn of_open(file: &File) -> io::Result<Self> {
        files::stamp_of_file(file).map(Self)
    }

    /// The part of the stamp that stays when the file is renamed or loses its name.
    #[must_use]
    pub fn of_contents(self) -> Self {
        Self(Stamp { changed: (0, 0), ..self.0 })
    }

    /// The length of the file in bytes.
    pub fn length(self) -> u64 {
        self.0.length
    }
}

/// For stored records; equal stamps, and only those, read the same.
impl fmt::Display for FileStamp {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Stamp { inode, length, modified, changed } = self.0;
        write!(formatter, "{inode} {length} {}.{:09} {}.{:09}", modified.0, modified.1, changed.0, changed.1)
    }
}
