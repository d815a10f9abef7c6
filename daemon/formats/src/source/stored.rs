//! The bytes of a source before any decoding.

use std::{
    fs::File,
    io::{self, Read, Write},
    ops::ControlFlow,
    sync::{Mutex, MutexGuard, PoisonError},
};

use resolint_system::{FileStamp, files::read_at};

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
    Pipe(Mutex<Spool>),
}

impl Store {
    pub(super) fn of_file(file: File) -> io::Result<Self> {
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            Err(io::Error::new(io::ErrorKind::IsADirectory, "it is a folder"))
        } else if metadata.is_file() {
            Ok(Self::File { file, stamp: FileStamp::from(&metadata) })
        } else {
            Ok(Self::of_pipe(Box::new(file)))
        }
    }

    pub(super) fn of_pipe(pipe: Bytes<'static>) -> Self {
        Self::Pipe(Mutex::new(Spool { pipe: Some(pipe), copy: None, copied: 0 }))
    }

    pub(super) fn size(&self) -> Option<u64> {
        match self {
            Self::Memory(bytes) => Some((**bytes).as_ref().len() as u64),
            Self::File { stamp, .. } => Some(stamp.length()),
            Self::Pipe(spool) => {
                let spool = lock(spool);
                spool.pipe.is_none().then_some(spool.copied)
            }
        }
    }

    /// The stamps of a file when it was opened, and now.
    pub(super) fn stamps(&self) -> Option<(FileStamp, io::Result<FileStamp>)> {
        let Self::File { file, stamp } = self else { return None };
        Some((*stamp, file.metadata().map(|metadata| FileStamp::from(&metadata))))
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Memory(bytes) => (&(**bytes).as_ref()[offset as usize..]).read(buffer),
            Self::File { file, .. } => read_at(file, offset, buffer),
            Self::Pipe(spool) => lock(spool).read_at(offset, buffer),
        }
    }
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
        copy.write_all(bytes)?;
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
}

impl<'a> StoredReader<'a> {
    pub(super) fn new(name: &'a str, store: &'a Store, observer: Option<&'a Observer>) -> Self {
        Self { name, store, observer, offset: 0 }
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
            match self.store.read_at(self.offset, buffer) {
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
