//! What saving needs to know about files, and to do to them.

use std::{
    fs::{self, File, Metadata},
    io,
    os::{
        fd::AsFd,
        unix::fs::{FileExt, FileTypeExt, MetadataExt, fchown},
    },
    path::Path,
};

/// Whether the path stands for a file that the shell has opened, as `/dev/fd/3` does.
pub fn is_descriptor(path: &Path) -> bool {
    ["/dev/stdin", "/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|name| path.starts_with(name))
}

pub fn is_same(one: &Metadata, other: &Metadata) -> bool {
    (one.dev(), one.ino()) == (other.dev(), other.ino())
}

/// Whether the path names the same file as standard output, as `/dev/fd/1` does. A terminal or `/dev/null`
/// does not count, since sharing it does no harm.
pub fn leads_to_stdout(path: &Path) -> bool {
    let Ok(file) = fs::metadata(path) else { return false };
    let stdout = io::stdout().as_fd().try_clone_to_owned().and_then(|stdout| File::from(stdout).metadata());
    !file.file_type().is_char_device() && stdout.is_ok_and(|stdout| is_same(&stdout, &file))
}

/// Leaves the file's own position alone, so that several readers and a writer can share it.
pub fn read_at(file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
    file.read_at(buffer, offset)
}

/// Gives `file` the permissions of `original`, and its group and owner as far as this user may.
pub fn copy_access(original: &Metadata, file: &File) -> io::Result<()> {
    _ = fchown(file, None, Some(original.gid()));
    _ = fchown(file, Some(original.uid()), None);
    file.set_permissions(original.permissions())
}

/// Sends what has been written on its way to the disk, so that a later sync has little to wait for.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
pub fn start_writeback(file: &File) {
    use std::os::fd::AsRawFd;
    // SAFETY: the descriptor is open, and no memory is passed. A failure shows in the later sync.
    unsafe { libc::sync_file_range(file.as_raw_fd(), 0, 0, libc::SYNC_FILE_RANGE_WRITE) };
}

#[cfg(not(target_os = "linux"))]
pub fn start_writeback(_: &File) {}
