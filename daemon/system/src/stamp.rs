//! Notices that a file has changed.

use std::{
    fmt,
    fs::{self, Metadata},
    io,
    os::unix::fs::MetadataExt,
    path::Path,
};

/// Tells one version of a file from the next without reading it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct FileStamp {
    inode: u64,
    length: u64,
    modified: (i64, i64),
    /// The inode's change time (ctime). Unlike the time of modification, no program can set it back.
    changed: (i64, i64),
}

impl FileStamp {
    /// Follows symbolic links.
    pub fn of(path: &Path) -> io::Result<Self> {
        Ok(Self::from(&fs::metadata(path)?))
    }

    /// The part of the stamp that stays when the file is renamed or loses its name.
    #[must_use]
    pub fn of_contents(self) -> Self {
        Self { changed: (0, 0), ..self }
    }

    /// The length of the file in bytes.
    pub fn length(self) -> u64 {
        self.length
    }
}

impl From<&Metadata> for FileStamp {
    fn from(metadata: &Metadata) -> Self {
        Self {
            inode: metadata.ino(),
            length: metadata.len(),
            modified: (metadata.mtime(), metadata.mtime_nsec()),
            changed: (metadata.ctime(), metadata.ctime_nsec()),
        }
    }
}

/// For stored records; equal stamps, and only those, read the same.
impl fmt::Display for FileStamp {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { inode, length, modified, changed } = self;
        write!(formatter, "{inode} {length} {}.{:09} {}.{:09}", modified.0, modified.1, changed.0, changed.1)
    }
}
