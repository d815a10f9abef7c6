//! Files, as POSIX has them.

use std::{
    ffi::CString,
    fs::{self, File, Metadata, TryLockError},
    io,
    os::{
        fd::AsFd,
        unix::{
            ffi::OsStrExt,
            fs::{FileExt, FileTypeExt, MetadataExt, fchown},
        },
    },
    path::Path,
};

use crate::os::shared::Stamp;

pub fn is_descriptor(path: &Path) -> bool {
    ["/dev/stdin", "/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|name| path.starts_with(name))
}

pub fn is_stream(file: &File) -> io::Result<bool> {
    file.metadata().map(|metadata| !metadata.is_file() && !metadata.is_dir())
}

pub fn leads_to(path: &Path, file: &File) -> bool {
    let identity = |metadata: io::Result<Metadata>| metadata.ok().map(|file| (file.dev(), file.ino()));
    identity(fs::metadata(path)).is_some_and(|named| Some(named) == identity(file.metadata()))
}

/// `None` if it is a terminal or another character device.
pub fn stdout() -> Option<File> {
    let stdout = File::from(io::stdout().as_fd().try_clone_to_owned().ok()?);
    (!stdout.metadata().ok()?.file_type().is_char_device()).then_some(stdout)
}

pub fn stamp_of_path(path: &Path) -> io::Result<Stamp> {
    fs::metadata(path).map(stamp)
}

pub fn stamp_of_file(file: &File) -> io::Result<Stamp> {
    file.metadata().map(stamp)
}

fn stamp(metadata: Metadata) -> Stamp {
    Stamp {
        inode: metadata.ino(),
        length: metadata.len(),
        modified: (metadata.mtime(), metadata.mtime_nsec()),
        changed: (metadata.ctime(), metadata.ctime_nsec()),
    }
}

pub fn read_at(file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
    file.read_at(buffer, offset)
}

pub fn write_all_at(file: &File, offset: u64, bytes: &[u8]) -> io::Result<()> {
    file.write_all_at(bytes, offset)
}

pub fn copy_access(original: &Path, (_, file): (&Path, &File)) -> io::Result<()> {
    let Ok(original) = fs::metadata(original) else { return Ok(()) };
    _ = fchown(file, None, Some(original.gid()));
    _ = fchown(file, Some(original.uid()), None);
    file.set_permissions(original.permissions())
}

#[cfg(target_os = "linux")]
pub fn start_writeback(file: &File) {
    use std::os::fd::AsRawFd;
    // SAFETY: the descriptor is open, and no memory is passed. A failure shows in the later sync.
    unsafe { libc::sync_file_range(file.as_raw_fd(), 0, 0, libc::SYNC_FILE_RANGE_WRITE) };
}

#[cfg(not(target_os = "linux"))]
pub fn start_writeback(_: &File) {}

pub fn replace(new: &Path, path: &Path) -> io::Result<()> {
    fs::rename(new, path)
}

pub fn lock(file: &File) -> io::Result<()> {
    file.lock()
}

pub fn try_lock(file: &File) -> Result<(), TryLockError> {
    file.try_lock()
}

pub fn unlock(file: &File) -> io::Result<()> {
    file.unlock()
}

/// A path in the form that the system takes, so that using it allocates nothing.
pub struct NativePath(CString);

impl NativePath {
    pub fn new(path: &Path) -> Option<Self> {
        CString::new(path.as_os_str().as_bytes()).ok().map(Self)
    }

    pub fn remove_file(&self) {
        // SAFETY: the path is a C string.
        unsafe { libc::unlink(self.0.as_ptr()) };
    }
}
