//! Undoes compression and packing, within the limits on memory and expansion.

use std::{
    io::{self, BufReader, Read},
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
};

use super::members::Members;
use crate::{
    Compression, Error, Span,
    bytes::Bytes,
    limits::{self, Limit},
    pack,
};

/// `name` is what an error calls the file.
pub(super) fn decoder<'a>(
    compression: Compression,
    name: &'a str,
    stored: Bytes<'a>,
) -> io::Result<Bytes<'a>> {
    bounded(name, stored, |stored| Ok(Box::new(Members::new(compression, stored))))
}

/// Gives the binary DRAT that a pack stands for.
pub(super) fn unpacker<'a>(name: &'a str, stored: Bytes<'a>) -> io::Result<Bytes<'a>> {
    bounded(name, stored, |stored| Ok(Box::new(pack::Decoder::new(stored))))
}

fn bounded<'a>(
    name: &'a str,
    stored: Bytes<'a>,
    decoder: impl FnOnce(BufReader<Counted<'a>>) -> io::Result<Bytes<'a>>,
) -> io::Result<Bytes<'a>> {
    let consumed = Arc::new(AtomicU64::new(0));
    let decoder =
        decoder(BufReader::with_capacity(1 << 15, Counted { stored, consumed: Arc::clone(&consumed) }))?;
    Ok(Box::new(Bounded { decoder, name, consumed, produced: 0 }))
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

/// Whether a decoder failed for lack of memory, which must not be reported as damage to the file. zstd gives
/// its errors only as text.
fn lacks_memory(failure: &io::Error) -> bool {
    use liblzma::stream::Error::{Mem, MemLimit};
    let Some(cause) = failure.get_ref().filter(|cause| !cause.is::<Error>()) else { return false };
    matches!(cause.downcast_ref(), Some(Mem | MemLimit)) || cause.to_string().contains("not enough memory")
}
