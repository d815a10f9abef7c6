//! What reading and saving need to know about files, and to do to them.

use std::{
    fs::{File, TryLockError},
    io::{self, ErrorKind},
    path::{Path, PathBuf},
};

use crate::os::files as os;

/// Whether other programs may fail to replace a file for as long as this one has it open.
pub const OPEN_FILES_HINDER_OTHERS: bool = cfg!(windows);

/// The absolute path without links. On Windows it has the case of the names on disk, and is spelt as editors and
/// users spell it, without `\\?\`.
pub fn real_path(path: &Path) -> io::Result<PathBuf> {
    dunce::canonicalize(path)
}

/// Whether the path stands for something that is open elsewhere, as `/dev/fd/3` and `\\.\pipe\a` do.
pub fn is_descriptor(path: &Path) -> bool {
    os::is_descriptor(path)
}

/// Opens a file or a pipe for reading. A folder is refused in the same words on every system.
pub fn open(path: &Path) -> io::Result<File> {
    File::open(path).map_err(|error| if path.is_dir() { folder_error() } else { error })
}

pub fn folder_error() -> io::Error {
    io::Error::new(ErrorKind::IsADirectory, "it is a folder")
}

/// Whether this is a pipe, a terminal or another device, which can be read only once.
pub fn is_stream(file: &File) -> io::Result<bool> {
    os::is_stream(file)
}

/// Whether the path still names this open file.
pub fn leads_to(path: &Path, file: &File) -> bool {
    os::leads_to(path, file)
}

/// Whether the path names the same file as standard output, as `/dev/fd/1` does. A terminal or `/dev/null`
/// does not count, since sharing it does no harm.
pub fn leads_to_stdout(path: &Path) -> bool {
    os::stdout().is_some_and(|stdout| leads_to(path, &stdout))
}

/// With this and [`write_all_at`], several readers and a writer can share a file. Its own position is undefined
/// afterwards.
pub fn read_at(file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
    os::read_at(file, offset, buffer)
}

pub fn write_all_at(file: &File, offset: u64, bytes: &[u8]) -> io::Result<()> {
    os::write_all_at(file, offset, bytes)
}

/// Gives the `new` file the permissions of `original`, and its group and owner as far as this user may.
pub fn copy_access(original: &Path, new: (&Path, &File)) -> io::Result<()> {
    os::copy_access(original, new)
}

/// Sends what has been written on its way to the disk, so that a later sync has little to wait for.
pub fn start_writeback(file: &File) {
    os::start_writeback(file);
}

/// Renames `new` to `path`, in place of any file there, also of one that this process is reading. After a failure
/// both are as they were.
pub fn replace(new: &Path, path: &Path) -> io::Result<()> {
    os::replace(new, path)
}

/// Waits for the file's exclusive lock. That keeps out other lockers only, and never a reader.
pub fn lock(file: &File) -> io::Result<()> {
    os::lock(file)
}

pub fn try_lock(file: &File) -> Result<(), TryLockError> {
    os::try_lock(file)
}

pub fn unlock(file: &File) -> io::Result<()> {
    os::unlock(file)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_lock_keeps_out_lockers_but_no_reader() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a");
        fs::write(&path, "text").unwrap();
        let [first, second] = [(); 2].map(|()| File::options().write(true).open(&path).unwrap());
        lock(&first).unwrap();
        assert!(matches!(try_lock(&second), Err(TryLockError::WouldBlock)));
        assert_eq!(fs::read_to_string(&path).unwrap(), "text");
        unlock(&first).unwrap();
        try_lock(&second).unwrap();
    }

    #[test]
    fn a_file_that_is_being_read_can_be_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let [old, new] = ["old", "new"].map(|name| folder.path().join(name));
        fs::write(&old, "old").and_then(|()| fs::write(&new, "new")).unwrap();
        let (reader, mut bytes) = (open(&old).unwrap(), [0; 3]);
        assert!(leads_to(&old, &reader));
        replace(&new, &old).unwrap();
        read_at(&reader, 0, &mut bytes).unwrap();
        assert!(!leads_to(&old, &reader));
        assert_eq!((&bytes, fs::read(&old).unwrap()), (b"old", b"new".to_vec()));
        drop(reader);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}
