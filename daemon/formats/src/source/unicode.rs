//! Drops a byte order mark, and turns UTF-16 into UTF-8.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use crate::bytes::Bytes;

/// `head` holds the first bytes that `bytes` will yield.
pub(super) fn decoder<'a>(head: &[u8], mut bytes: Bytes<'a>) -> Bytes<'a> {
    let (mark, unit): (usize, Option<Unit>) = match head {
        [0xef, 0xbb, 0xbf, ..] => (3, None),
        [0xff, 0xfe, ..] => (2, Some(u16::from_le_bytes)),
        [0xfe, 0xff, ..] => (2, Some(u16::from_be_bytes)),
        _ if is_unmarked_utf16(head, u16::from_le_bytes) => (0, Some(u16::from_le_bytes)),
        _ if is_unmarked_utf16(head, u16::from_be_bytes) => (0, Some(u16::from_be_bytes)),
        _ => (0, None),
    };
    // The mark is already in memory, so skipping it cannot fail.
    let _ = bytes.read_exact(&mut [0; 3][..mark]);
    match unit {
        Some(unit) => {
            let bytes = BufReader::with_capacity(1 << 16, bytes);
            Box::new(Utf16 { bytes, unit, undecoded: Vec::new(), decoded: Cursor::default() })
        }
        None => bytes,
    }
}

type Unit = fn([u8; 2]) -> u16;

fn units(bytes: &[u8], unit: Unit) -> impl Iterator<Item = u16> {
    bytes.chunks_exact(2).map(move |pair| unit([pair[0], pair[1]]))
}

/// Recognises UTF-16 without a byte order mark by a start of ASCII. Some white space is required too, because
/// the bytes `a 0 d 0` could as well be a binary proof.
fn is_unmarked_utf16(head: &[u8], unit: Unit) -> bool {
    let is_blank = |unit: u16| matches!(unit, 0x09 | 0x0a | 0x0d | 0x20);
    let start = || units(head, unit).take(4);
    start().all(|unit| is_blank(unit) || (0x21..0x7f).contains(&unit)) && units(head, unit).any(is_blank)
}

struct Utf16<'a> {
    bytes: BufReader<Bytes<'a>>,
    unit: Unit,
    /// Between chunks: half a unit, or half a surrogate pair.
    undecoded: Vec<u8>,
    decoded: Cursor<String>,
}

impl Read for Utf16<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoded.fill_buf()?.is_empty() {
            let chunk = self.bytes.fill_buf()?;
            let count = chunk.len();
            if count == 0 && self.undecoded.is_empty() {
                return Ok(0);
            } else if count == 0 {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            self.undecoded.extend_from_slice(chunk);
            self.bytes.consume(count);
            let mut whole = self.undecoded.len() & !1;
            let last = units(&self.undecoded[whole.saturating_sub(2)..], self.unit).next();
            if last.is_some_and(|unit| (0xd800..0xdc00).contains(&unit)) {
                whole -= 2;
            }
            let characters = char::decode_utf16(units(&self.undecoded[..whole], self.unit));
            self.decoded =
                Cursor::new(characters.map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER)).collect());
            self.undecoded.drain(..whole);
        }
        self.decoded.read(buffer)
    }
}
