//! The types that both implementations use.

#[derive(Clone, Copy)]
pub enum Readiness {
    Readable,
    Writable,
}

/// Times are seconds and nanoseconds.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Stamp {
    /// On Windows, the file's index.
    pub inode: u64,
    pub length: u64,
    pub modified: (i64, i64),
    /// The inode's change time (ctime). Unlike the time of modification, copying tools do not set it back.
    pub changed: (i64, i64),
}
