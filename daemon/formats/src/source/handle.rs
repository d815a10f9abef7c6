//! Opens an input, and stacks the decoders that each pass over it needs.

use std::{
    fmt,
    fs::File,
    io::{self, Cursor, Read},
    ops::ControlFlow,
    path::Path,
    sync::Arc,
};

use resolint_system::{
    FileStamp,
    files::{self, is_descriptor},
};

use super::{
    decompress,
    stored::{Observer, Progress, Store, StoredReader},
    unicode,
};
use crate::{
    Census, Compression, Error,
    bytes::Bytes,
    census::Fits,
    pack::{Fingerprint, Header, is_pack},
    scan::Scanner,
};

/// A file, pipe or buffer that can be read any number of times, a chunk at a time.
///
/// Compression, packing and UTF-16 are undone. A file stays open, so replacing it does not disturb a later
/// reading; a pipe is copied to a temporary file as it is read. Clones share all that.
#[derive(Clone)]
pub struct Source {
    name: Arc<str>,
    path: Option<Arc<Path>>,
    store: Arc<Store>,
    verbatim: bool,
    observer: Option<Arc<Observer>>,
    fits: Option<Arc<Fits>>,
}

impl Source {
    /// Opens a file or a named pipe; `-` is standard input.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        if path == Path::new("-") {
            return Ok(Self::from_pipe("<stdin>", io::stdin()));
        }
        let name = path.display().to_string();
        let file = files::open(path).map_err(|cause| Error::Read { name: name.clone(), cause })?;
        let source = Self::from_file(&name, file)?;
        let is_stored = matches!(*source.store, Store::File { .. }) && !is_descriptor(path);
        // The working folder may change while the source is in use.
        let path = std::path::absolute(path).ok().filter(|_| is_stored);
        Ok(Self { path: path.map(Arc::from), ..source })
    }

    /// As [`Self::open`], for a source that is kept while the user works on its file. On Windows, where an open file is in
    /// the way of others, it is open only while it is read, and cannot be read any more once it has been replaced.
    pub fn open_for_long(path: impl AsRef<Path>) -> Result<Self, Error> {
        let source = Self::open(path)?;
        Ok(match (&*source.store, source.path.clone()) {
            (&Store::File { stamp, .. }, Some(path)) if files::OPEN_FILES_HINDER_OTHERS => {
                Self { store: Arc::new(Store::Closed { path, stamp }), ..source }
            }
            _ => source,
        })
    }

    /// A file that is open for reading. It is read from its start.
    pub fn from_file(name: &str, file: File) -> Result<Self, Error> {
        let store = Store::of_file(file).map_err(|cause| Error::Read { name: name.to_owned(), cause })?;
        Ok(Self::new(name, store))
    }

    /// What a pipe or any other reader gives.
    pub fn from_pipe(name: &str, pipe: impl Read + Send + 'static) -> Self {
        Self::new(name, Store::of_pipe(Box::new(pipe)))
    }

    /// The contents of a file, decoded like the file.
    pub fn from_bytes(name: &str, bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Self {
        Self::new(name, Store::Memory(Box::new(bytes)))
    }

    /// An editor's buffer. Nothing is decoded, so offsets are exactly those of `text`.
    pub fn from_text(name: &str, text: impl Into<Arc<str>>) -> Self {
        Self { verbatim: true, ..Self::from_bytes(name, Arc::<[u8]>::from(text.into())) }
    }

    fn new(name: &str, store: Store) -> Self {
        Self {
            name: name.into(),
            path: None,
            store: Arc::new(store),
            verbatim: false,
            observer: None,
            fits: None,
        }
    }

    /// Calls `observer` before each chunk of every pass, after any earlier observer. If one breaks, the pass
    /// ends with [`Error::Cancelled`].
    #[doc(hidden)]
    #[must_use]
    pub fn observed(self, observer: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        let earlier = self.observer;
        let both = move |progress| {
            earlier.as_ref().map_or(ControlFlow::Continue(()), |earlier| earlier(progress))?;
            observer(progress)
        };
        Self { observer: Some(Arc::new(both)), ..self }
    }

    /// A reader ends with [`Limit::Memory`](crate::limits::Limit::Memory) once `fits` refuses what it has counted.
    #[doc(hidden)]
    #[must_use]
    pub fn limited(self, fits: impl Fn(Census) -> bool + Send + Sync + 'static) -> Self {
        Self { fits: Some(Arc::new(fits)), ..self }
    }

    /// A copy of its bytes, which keeps no file open and no longer follows any.
    pub fn in_memory(&self) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        let failed = |cause: io::Error| cause.downcast().unwrap_or_else(|cause| self.read_error(cause));
        self.stored_reader().read_to_end(&mut bytes).map_err(failed)?;
        Ok(Self { verbatim: self.verbatim, ..Self::from_bytes(&self.name, bytes) })
    }

    /// The same source under another name for messages.
    #[must_use]
    pub fn named(self, name: &str) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The name for messages. Its extension decides where the content fits several formats.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The size as stored. For a pipe it is known once the pipe has been read to its end.
    pub fn stored_size(&self) -> Option<u64> {
        self.store.size()
    }

    /// The absolute path, if this was opened as a file in a folder, and not as a pipe, a device or a
    /// descriptor.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Whether the file has been written to since it was opened, or its path leads to another by now. A
    /// file that was only moved or removed has not changed.
    ///
    /// A program can write to a file and then set its time back. A `strict` test notices even that, but cannot
    /// tell it from new permissions or a new hard link.
    pub fn has_changed(&self, strict: bool) -> bool {
        let Some((opened, now)) = self.store.stamps() else { return false };
        match self.path().map(FileStamp::of) {
            Some(Ok(at_path)) if strict => at_path != opened,
            Some(Ok(at_path)) => at_path.of_contents() != opened.of_contents(),
            _ => now.map_or(true, |now| now.of_contents() != opened.of_contents()),
        }
    }

    /// What its first bytes say.
    pub fn compression(&self) -> Option<Compression> {
        Compression::from_content(&peek(Box::new(self.stored_reader())).0).filter(|_| !self.verbatim)
    }

    /// The bytes as they are stored, with nothing decoded.
    pub fn stored_bytes(&self) -> impl Read {
        self.stored_reader()
    }

    fn stored_reader(&self) -> StoredReader<'_> {
        StoredReader::new(&self.name, &self.store, self.observer.as_deref())
    }

    pub(crate) fn scanner(&self) -> Result<Scanner<'_>, Error> {
        if self.verbatim {
            return Ok(Scanner::new(&self.name, Box::new(self.stored_reader()), self.fits.as_deref()));
        }
        let (head, plain) = self.decompressed()?;
        let decoded = match is_pack(&head) {
            true => decompress::unpacker(&self.name, plain).map_err(|cause| self.read_error(cause))?,
            false => unicode::decoder(&head, plain),
        };
        Ok(Scanner::new(&self.name, decoded, self.fits.as_deref()))
    }

    /// `None` if this is no pack. The fingerprint is `None` if the header cannot be read; a scanner says why.
    pub(crate) fn as_pack(&self) -> Result<Option<Option<Fingerprint>>, Error> {
        let (head, mut plain) = self.decompressed()?;
        let fingerprint = || Header::read(&mut plain).ok().map(|header| header.fingerprint);
        Ok((is_pack(&head) && !self.verbatim).then(fingerprint))
    }

    /// The first bytes, and a reader that begins with them.
    fn decompressed(&self) -> Result<(Vec<u8>, Bytes<'_>), Error> {
        let (head, stored, failure) = peek(Box::new(self.stored_reader()));
        if let Some(failure) = failure {
            return Err(failure.downcast().unwrap_or_else(|cause| self.read_error(cause)));
        }
        let Some(compression) = Compression::from_content(&head) else { return Ok((head, stored)) };
        let plain = decompress::decoder(compression, &self.name, stored);
        let (head, plain, failure) = peek(plain.map_err(|cause| self.read_error(cause))?);
        Ok(match failure {
            Some(_) => (head.clone(), Box::new(Cursor::new(head).chain(Failed(failure)))),
            None => (head, plain),
        })
    }

    fn read_error(&self, cause: io::Error) -> Error {
        Error::Read { name: self.name.to_string(), cause }
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Source").field(&self.name).finish()
    }
}

/// The first bytes, a reader that still yields them, and the failure that cut them short.
fn peek(mut bytes: Bytes<'_>) -> (Vec<u8>, Bytes<'_>, Option<io::Error>) {
    const HEAD: usize = 32;
    let mut head = Vec::with_capacity(HEAD);
    let failure = bytes.by_ref().take(HEAD as u64).read_to_end(&mut head).err();
    (head.clone(), Box::new(Cursor::new(head).chain(bytes)), failure)
}

/// Delivers a failure once the bytes before it have been read.
struct Failed(Option<io::Error>);

impl Read for Failed {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.take().map_or(Ok(0), Err)
    }
}
