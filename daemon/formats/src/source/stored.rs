//! The bytes of a source before any decoding.

use std::{
    fs::File,
    io::{self, Read},
    ops::ControlFlow,
    path::Path,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use resolint_system::{
    FileStamp,
    files::{folder_error, is_stream, read_at, write_all_at},
};

use crate::{Error, bytes::Bytes};

/// How far a pass over a [`Source`](crate::Source) has come, in bytes as they are stored.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Progress {
    pub done: u64,
    /// Unknown for a pipe.
    pub total: Option<u64>,
}

pub(super) type Observer = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync;

pub(super) enum Store {
    Memory(Box<dyn AsRef<[u8]> + Send + Sync>),
    /// With its stamp from when it was opened.
    File {
        file: File,
        stamp: FileStamp,
    },
    /// Opened anew for each pass, which fails unless the file still has this stamp.
    Closed {
        path: Arc<Path>,
        stamp: FileStamp,
    },
    Pipe(Mutex<Spool>),
}

impl Store {
    pub(super) fn of_file(file: File) -> io::Result<Self> {
        if is_stream(&file)? {
            Ok(Self::of_pipe(Box::new(file)))
        } else if file.metadata()?.is_dir() {
            Err(folder_error())
        } else {
            Ok(Self::File { stamp: FileStamp::of_open(&file)?, file })
        }
    }

    pub(super) fn of_pipe(pipe: Bytes<'static>) -> Self {
        Self::Pipe(Mutex::new(Spool { pipe: Some(pipe), copy: None, copied: 0 }))
    }

    pub(super) fn size(&self) -> Option<u64> {
        match self {
            Self::Memory(bytes) => Some((**bytes).as_ref().len() as u64),
            Self::File { stamp, .. } | Self::Closed { stamp, .. } => Some(stamp.length()),
            Self::Pipe(spool) => {
                let spool = lock(spool);
                spool.pipe.is_none().then_some(spool.copied)
            }
        }
    }

    /// The stamps of a file when it was opened, and now.
    pub(super) fn stamps(&self) -> Option<(FileStamp, io::Result<FileStamp>)> {
        match self {
            Self::File { file, stamp } => Some((*stamp, FileStamp::of_open(file))),
            Self::Closed { path, stamp } => Some((*stamp, FileStamp::of(path))),
            Self::Memory(_) | Self::Pipe(_) => None,
        }
    }

    /// `reopened` lasts for one pass.
    fn read_at(&self, reopened: &mut Option<File>, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Closed { path, stamp } => {
                let file = reopened.take().map_or_else(|| reopen(path, *stamp), Ok)?;
                read_at(reopened.insert(file), offset, buffer)
            }
            Self::Memory(bytes) => (&(**bytes).as_ref()[offset as usize..]).read(buffer),
            Self::File { file, .. } => read_at(file, offset, buffer),
            Self::Pipe(spool) => lock(spool).read_at(offset, buffer),
        }
    }
}

fn reopen(path: &Path, stamp: FileStamp) -> io::Result<File> {
    let file = File::open(path)?;
    let is_same = FileStamp::of_open(&file)?.of_contents() == stamp.of_contents();
    if is_same { Ok(file) } else { Err(io::Error::other("it has changed since it was first read")) }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A pipe, and a copy of what it has given so far.
pub(super) struct Spool {
    /// Dropped at its end.
    pipe: Option<Bytes<'static>>,
    copy: Option<File>,
    copied: u64,
}

impl Spool {
    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(copy) = self.copy.as_ref().filter(|_| offset < self.copied) {
            return read_at(copy, offset, buffer);
        }
        let Some(pipe) = &mut self.pipe else { return Ok(0) };
        let count = pipe.read(buffer)?;
        if count == 0 && !buffer.is_empty() {
            self.pipe = None;
        }
        self.keep(&buffer[..count])
            .map_err(|cause| io::Error::other(format!("cannot copy it to the temporary folder: {cause}")))?;
        Ok(count)
    }

    fn keep(&mut self, bytes: &[u8]) -> io::Result<()> {
        let copy = match &mut self.copy {
            Some(copy) => copy,
            None => self.copy.insert(tempfile::tempfile()?),
        };
        write_all_at(copy, self.copied, bytes)?;
        self.copied += bytes.len() as u64;
        Ok(())
    }
}

/// One pass over a store. Its failures wrap an [`Error`], so that the scanner can tell them from a decoder's
/// complaints about the data.
pub(super) struct StoredReader<'a> {
    name: &'a str,
    store: &'a Store,
    observer: Option<&'a Observer>,
    offset: u64,
    reopened: Option<File>,
}

impl<'a> StoredReader<'a> {
    pub(super) fn new(name: &'a str, store: &'a Store, observer: Option<&'a Observer>) -> Self {
        Self { name, store, observer, offset: 0, reopened: None }
    }
}

impl Read for StoredReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if let Some(observer) = self.observer
                && observer(Progress { done: self.offset, total: self.store.size() }).is_break()
            {
                return Err(io::Error::other(Error::Cancelled));
            }
            match self.store.read_at(&mut self.reopened, self.offset, buffer) {
                Ok(count) => {
                    self.offset += count as u64;
                    return Ok(count);
                }
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => {
                    return Err(io::Error::other(Error::Read { name: self.name.to_owned(), cause }));
                }
            }
        }
    }
}
