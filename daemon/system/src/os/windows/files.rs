//! Files on Windows, where locks are mandatory and whoever has a file open can keep it from being replaced.

use std::{
    fs::{self, File, TryLockError},
    io::{self, ErrorKind},
    os::windows::{
        ffi::OsStrExt,
        fs::{FileExt, OpenOptionsExt},
        io::{AsHandle, AsRawHandle},
    },
    path::{Component, Path, Prefix},
    thread,
    time::{Duration, Instant},
};

use windows_sys::Win32::{
    Foundation::{ERROR_ACCESS_DENIED, ERROR_LOCK_VIOLATION, ERROR_SHARING_VIOLATION},
    Security::{DACL_SECURITY_INFORMATION, GetFileSecurityW, SetFileSecurityW},
    Storage::FileSystem::{
        BY_HANDLE_FILE_INFORMATION, DeleteFileW, FILE_BASIC_INFO, FILE_FLAG_BACKUP_SEMANTICS,
        FILE_READ_ATTRIBUTES, FILE_TYPE_DISK, FileBasicInfo, GetFileInformationByHandle,
        GetFileInformationByHandleEx, GetFileType, LOCKFILE_EXCLUSIVE_LOCK, LOCKFILE_FAIL_IMMEDIATELY,
        LockFileEx, UnlockFile,
    },
    System::IO::OVERLAPPED,
};

use super::result::checked;
use crate::os::shared::Stamp;

/// Virus scanners and indexers hold a new file for a moment.
const PATIENCE: Duration = Duration::from_secs(2);
/// A lock forbids reading the bytes that it covers. So it covers one far beyond any file's end, whose offset has this
/// upper half.
const LOCKED_OFFSET: u32 = 1 << 30;

pub fn is_descriptor(path: &Path) -> bool {
    // Making it absolute turns `NUL` into `\\.\NUL`.
    let path = std::path::absolute(path).unwrap_or_default();
    matches!(path.components().next(), Some(Component::Prefix(start)) if matches!(start.kind(), Prefix::DeviceNS(_)))
}

pub fn is_stream(file: &File) -> io::Result<bool> {
    // SAFETY: the handle is open.
    Ok(unsafe { GetFileType(file.as_raw_handle()) } != FILE_TYPE_DISK)
}

/// Opens a file or folder only to ask about it, which no other process can forbid.
fn open_for_attributes(path: &Path) -> io::Result<File> {
    File::options().access_mode(FILE_READ_ATTRIBUTES).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(path)
}

fn information(file: &File) -> io::Result<BY_HANDLE_FILE_INFORMATION> {
    let mut information = BY_HANDLE_FILE_INFORMATION::default();
    // SAFETY: the handle is open, and the struct is the one that the call fills in.
    checked(unsafe { GetFileInformationByHandle(file.as_raw_handle(), &mut information) })?;
    Ok(information)
}

pub fn leads_to(path: &Path, file: &File) -> bool {
    let identity = |file: &File| {
        information(file)
            .ok()
            .map(|file| (file.dwVolumeSerialNumber, file.nFileIndexHigh, file.nFileIndexLow))
    };
    // Opening a pipe would use up its connection.
    let named =
        Some(path).filter(|path| !is_descriptor(path)).and_then(|path| open_for_attributes(path).ok());
    named.and_then(|named| identity(&named)).is_some_and(|named| Some(named) == identity(file))
}

/// `None` unless it is a file on a disk, since nothing else has a name.
pub fn stdout() -> Option<File> {
    let stdout = File::from(io::stdout().as_handle().try_clone_to_owned().ok()?);
    (!is_stream(&stdout).ok()?).then_some(stdout)
}

/// Opens the file, as its folder lists an old length while somebody writes to it.
pub fn stamp_of_path(path: &Path) -> io::Result<Stamp> {
    stamp_of_file(&open_for_attributes(path)?)
}

pub fn stamp_of_file(file: &File) -> io::Result<Stamp> {
    const TICKS_PER_SECOND: i64 = 10_000_000;
    let (information, mut times) = (information(file)?, FILE_BASIC_INFO::default());
    let (handle, size) = (file.as_raw_handle(), size_of_val(&times) as u32);
    // SAFETY: the handle is open, and the struct is that of the class.
    checked(unsafe { GetFileInformationByHandleEx(handle, FileBasicInfo, (&raw mut times).cast(), size) })?;
    let joined = |high: u32, low: u32| u64::from(high) << 32 | u64::from(low);
    let split = |ticks: i64| (ticks / TICKS_PER_SECOND, ticks % TICKS_PER_SECOND * 100);
    Ok(Stamp {
        inode: joined(information.nFileIndexHigh, information.nFileIndexLow),
        length: joined(information.nFileSizeHigh, information.nFileSizeLow),
        modified: split(times.LastWriteTime),
        changed: split(times.ChangeTime),
    })
}

pub fn read_at(file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
    file.seek_read(buffer, offset)
}

pub fn write_all_at(file: &File, offset: u64, bytes: &[u8]) -> io::Result<()> {
    let mut written = 0;
    while written < bytes.len() {
        match file.seek_write(&bytes[written..], offset + written as u64)? {
            0 => return Err(ErrorKind::WriteZero.into()),
            count => written += count,
        }
    }
    Ok(())
}

/// Copies the access control list. Some disks have none, so a failure is no error.
pub fn copy_access(original: &Path, (new, _): (&Path, &File)) -> io::Result<()> {
    // No list is longer than 64 kB. The words keep it aligned.
    let (mut descriptor, mut length) = (vec![0_u64; 1 << 14], 0);
    let (size, descriptor) = (size_of_val(&descriptor[..]) as u32, descriptor.as_mut_ptr().cast());
    let [original, new] = [original, new].map(wide);
    // SAFETY: both names end with zero, and the second call reads what the first has written within `size`.
    unsafe {
        if GetFileSecurityW(original.as_ptr(), DACL_SECURITY_INFORMATION, descriptor, size, &mut length) != 0
        {
            SetFileSecurityW(new.as_ptr(), DACL_SECURITY_INFORMATION, descriptor);
        }
    }
    Ok(())
}

pub fn start_writeback(_: &File) {}

pub fn replace(new: &Path, path: &Path) -> io::Result<()> {
    let start = Instant::now();
    loop {
        let outcome = match fs::rename(new, path) {
            Err(error) if is_held(&error) && path.is_file() => replace_in_two_steps(new, path),
            outcome => outcome,
        };
        match outcome {
            Err(error) if is_held(&error) && start.elapsed() < PATIENCE => thread::sleep(PATIENCE / 40),
            Err(error) if is_held(&error) => {
                return Err(io::Error::new(
                    error.kind(),
                    format!("another program may have it open: {error}"),
                ));
            }
            outcome => return outcome,
        }
    }
}

fn is_held(error: &io::Error) -> bool {
    error
        .raw_os_error()
        .is_some_and(|code| [ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION].contains(&(code as u32)))
}

/// Only NTFS can rename over an open file, but every file system can move that aside. A process that is killed in
/// between leaves the old file under a name that begins with its own and ends with `.old`.
fn replace_in_two_steps(new: &Path, path: &Path) -> io::Result<()> {
    let mut prefix = path.file_name().unwrap_or_default().to_owned();
    prefix.push(".");
    let mut names = tempfile::Builder::new();
    let reserved =
        names.prefix(&prefix).suffix(".old").tempfile_in(path.with_file_name("."))?.into_temp_path();
    fs::rename(path, &reserved)?;
    let aside = reserved.to_path_buf();
    // From here on the old file may be the only copy, so nothing removes it unasked.
    std::mem::forget(reserved);
    if let Err(error) = fs::rename(new, path) {
        let stranded = |_| io::Error::other(format!("{error}; the old file is now {}", aside.display()));
        return fs::rename(&aside, path).map_err(stranded).and(Err(error));
    }
    _ = fs::remove_file(aside);
    Ok(())
}

fn lock_with(file: &File, flags: u32) -> io::Result<()> {
    let mut place = OVERLAPPED::default();
    place.Anonymous.Anonymous.OffsetHigh = LOCKED_OFFSET;
    // SAFETY: the handle is open and synchronous, so the call is done with `place` when it returns.
    checked(unsafe { LockFileEx(file.as_raw_handle(), LOCKFILE_EXCLUSIVE_LOCK | flags, 0, 1, 0, &mut place) })
}

pub fn lock(file: &File) -> io::Result<()> {
    lock_with(file, 0)
}

pub fn try_lock(file: &File) -> Result<(), TryLockError> {
    lock_with(file, LOCKFILE_FAIL_IMMEDIATELY).map_err(|error| match error.raw_os_error() {
        Some(code) if code as u32 == ERROR_LOCK_VIOLATION => TryLockError::WouldBlock,
        _ => TryLockError::Error(error),
    })
}

pub fn unlock(file: &File) -> io::Result<()> {
    // SAFETY: the handle is open.
    checked(unsafe { UnlockFile(file.as_raw_handle(), 0, LOCKED_OFFSET, 1, 0) })
}

fn wide(path: &Path) -> Vec<u16> {
    // Only the canonical spelling may be longer than 260 letters.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    path.as_os_str().encode_wide().chain([0]).collect()
}

/// A path in the form that the system takes, so that using it allocates nothing.
pub struct NativePath(Vec<u16>);

impl NativePath {
    pub fn new(path: &Path) -> Option<Self> {
        Some(Self(wide(path)))
    }

    pub fn remove_file(&self) {
        // SAFETY: the name ends with zero.
        unsafe { DeleteFileW(self.0.as_ptr()) };
    }
}
