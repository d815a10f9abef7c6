//! Where bytes come from.

mod compression;
mod place;
mod stored;
mod unicode;

use std::{
    fmt,
    fs::File,
    io::{self, Cursor, Read},
    ops::ControlFlow,
    path::Path,
    sync::Arc,
};

pub use compression::Compression;
pub use place::{Excerpt, Place};
use stored::{Store, StoredReader};

use crate::{Error, scan::Scanner};

/// How far a pass over a [`Source`] has come, in bytes as they are stored.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Progress {
    pub done: u64,
    /// Unknown for a pipe.
    pub total: Option<u64>,
}

type Observer = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync;
pub(crate) type Bytes<'a> = Box<dyn Read + Send + 'a>;

/// A file, pipe or buffer that can be read any number of times, a chunk at a time.
///
/// Compression and UTF-16 are undone. A file stays open, so replacing it does not disturb a later
/// pass; a pipe is copied to a temporary file as it is read. Clones share all that.
#[derive(Clone)]
pub struct Source {
    name: Arc<str>,
    store: Arc<Store>,
    verbatim: bool,
    observer: Option<Arc<Observer>>,
}

impl Source {
    /// Opens a file or a named pipe; `-` is standard input.
    pub fn open(path: &Path) -> Result<Self, Error> {
        if path == Path::new("-") {
            return Ok(Self::from_pipe("<stdin>", io::stdin()));
        }
        let name = path.display().to_string();
        match File::open(path).and_then(Store::of_file) {
            Ok(store) => Ok(Self::new(&name, store)),
            Err(cause) => Err(Error::Read { name, cause }),
        }
    }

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
        Self { name: name.into(), store: Arc::new(store), verbatim: false, observer: None }
    }

    /// Calls `observer` before each chunk of every pass. If it breaks, the pass ends with
    /// [`Error::Cancelled`].
    #[must_use]
    pub fn observed(self, observer: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// The same source under another name for messages.
    #[must_use]
    pub fn named(self, name: &str) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The name for messages. Its extension breaks ties in [`detect`](crate::detect).
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The size as stored. For a pipe it is known once the pipe has been read to its end.
    pub fn stored_size(&self) -> Option<u64> {
        self.store.size()
    }

    pub(crate) fn scanner(&self) -> Result<Scanner<'_>, Error> {
        let stored: Bytes<'_> = Box::new(StoredReader::new(self));
        if self.verbatim {
            return Ok(Scanner::new(&self.name, stored));
        }
        let (head, stored, failure) = peek(stored);
        if let Some(failure) = failure {
            return Err(failure.downcast().unwrap_or_else(|cause| self.read_error(cause)));
        }
        let plain = match Compression::from_content(&head) {
            Some(compression) => compression.decoder(self, stored).map_err(|cause| self.read_error(cause))?,
            None => stored,
        };
        let (head, plain, failure) = peek(plain);
        let plain = if failure.is_some() {
            Box::new(Cursor::new(head.clone()).chain(Failed(failure)))
        } else {
            plain
        };
        Ok(Scanner::new(&self.name, unicode::decoder(&head, plain)))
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
