//! Recognises and undoes compression.

use std::{
    io::{self, BufReader, Read},
    path::Path,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
};

use super::{Bytes, Source};
use crate::{
    Error, Span,
    limits::{self, Limit},
};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Compression {
    Gzip,
    Xz,
    /// The forerunner of xz, in which many benchmarks are still published.
    Lzma,
    Bzip2,
    Zstd,
}

impl Compression {
    pub const EXTENSIONS: [(&str, Self); 6] = [
        ("gz", Self::Gzip),
        ("xz", Self::Xz),
        ("lzma", Self::Lzma),
        ("bz2", Self::Bzip2),
        ("zst", Self::Zstd),
        ("zstd", Self::Zstd),
    ];

    /// What the ending of a name asks for.
    pub fn from_extension(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        Self::EXTENSIONS
            .iter()
            .find(|(known, _)| extension.eq_ignore_ascii_case(known))
            .map(|&(_, kind)| kind)
    }

    pub fn from_content(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Some(Self::Xz),
            [0x5d, 0, 0, ..] => Some(Self::Lzma),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Some(Self::Bzip2),
            // The second is a skippable frame, with which pzstd begins.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    pub(super) fn decoder<'a>(self, source: &'a Source, stored: Bytes<'a>) -> io::Result<Bytes<'a>> {
        let consumed = Arc::new(AtomicU64::new(0));
        let stored = BufReader::with_capacity(1 << 15, Counted { stored, consumed: Arc::clone(&consumed) });
        let decoder: Bytes<'a> = match self {
            Self::Gzip => Box::new(flate2::bufread::MultiGzDecoder::new(stored)),
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(stored)),
            Self::Xz | Self::Lzma => {
                let flags = liblzma::stream::CONCATENATED;
                let stream = liblzma::stream::Stream::new_auto_decoder(limits::memory(), flags)?;
                Box::new(liblzma::bufread::XzDecoder::new_stream(stored, stream))
            }
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(stored)?;
                // Accepts what `zstd --long` writes.
                decoder.window_log_max(31)?;
                Box::new(decoder)
            }
        };
        Ok(Box::new(Bounded { decoder, name: source.name(), consumed, produced: 0 }))
    }
}

struct Counted<'a> {
    stored: Bytes<'a>,
    consumed: Arc<AtomicU64>,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stored.read(buffer)?;
        self.consumed.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}

/// Stops a decoder whose output outgrows its input beyond the limit.
struct Bounded<'a> {
    decoder: Bytes<'a>,
    name: &'a str,
    consumed: Arc<AtomicU64>,
    produced: u64,
}

impl Read for Bounded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let allowed = self.consumed.load(Ordering::Relaxed).saturating_mul(limits::EXPANSION);
        if self.produced > allowed.max(limits::EXPANSION_FLOOR) {
            let (name, span) = (self.name.to_owned(), Span::at(self.produced));
            return Err(io::Error::other(Error::Limit { name, span, line: None, limit: Limit::Expansion }));
        }
        let count = self.decoder.read(buffer).map_err(|cause| {
            let (name, span) = (self.name.to_owned(), Span::at(self.produced));
            match lacks_memory(&cause) {
                true => io::Error::other(Error::Limit { name, span, line: None, limit: Limit::Memory }),
                false => cause,
            }
        })?;
        self.produced += count as u64;
        Ok(count)
    }
}

/// Such a failure must not be taken for damage to the file. zstd gives its errors only as text.
fn lacks_memory(failure: &io::Error) -> bool {
    use liblzma::stream::Error::{Mem, MemLimit};
    let Some(cause) = failure.get_ref().filter(|cause| !cause.is::<Error>()) else { return false };
    matches!(cause.downcast_ref(), Some(Mem | MemLimit)) || cause.to_string().contains("not enough memory")
}
