//! Decompresses a file one member after another. Tapes, `dd` and some archivers pad a file with zeros, so those may
//! stand after any member.

use std::io::{self, BufRead, ErrorKind, Read};

use liblzma::stream::{Error as LzmaError, Stream};

use crate::{Compression, limits};

pub(super) struct Members<R: BufRead> {
    compression: Compression,
    /// `None` after the end or a failure.
    state: Option<State<R>>,
    has_had_member: bool,
}

enum State<R: BufRead> {
    Between(R),
    Gzip(flate2::bufread::GzDecoder<R>),
    Bzip2(bzip2::bufread::BzDecoder<R>),
    Xz(liblzma::bufread::XzDecoder<R>),
    /// For the settings that only the LZMA SDK writes, and liblzma refuses.
    WideLzma(Box<lzma_rust2::LzmaReader<R>>),
    Zstd(zstd::Decoder<'static, R>),
    Lz4(lz4_flex::frame::FrameDecoder<Lz4Input<R>>),
}

impl<R: BufRead> Members<R> {
    pub fn new(compression: Compression, stored: R) -> Self {
        Self { compression, state: Some(State::Between(stored)), has_had_member: false }
    }

    /// `None` at the end of the file.
    fn next_member(&mut self, mut stored: R) -> io::Result<Option<State<R>>> {
        if std::mem::replace(&mut self.has_had_member, true) {
            while let zeros @ 1.. = stored.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
                stored.consume(zeros);
            }
        }
        let Some(&first) = stored.fill_buf()?.first() else { return Ok(None) };
        Ok(Some(match self.compression {
            Compression::Gzip => State::Gzip(flate2::bufread::GzDecoder::new(stored)),
            Compression::Bzip2 => State::Bzip2(bzip2::bufread::BzDecoder::new(stored)),
            Compression::Lzma if first % 9 + first / 9 % 5 > 4 => {
                let kibibytes = (limits::memory() >> 10).try_into().unwrap_or(u32::MAX);
                State::WideLzma(Box::new(lzma_rust2::LzmaReader::new_mem_limit(stored, kibibytes, None)?))
            }
            Compression::Xz | Compression::Lzma => {
                let stream = match self.compression {
                    Compression::Xz => Stream::new_stream_decoder(limits::memory(), 0)?,
                    _ => Stream::new_lzma_decoder(limits::memory())?,
                };
                State::Xz(liblzma::bufread::XzDecoder::new_stream(stored, stream))
            }
            Compression::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(stored)?.single_frame();
                // Accepts what `zstd --long` writes.
                decoder.window_log_max(31)?;
                State::Zstd(decoder)
            }
            Compression::Lz4 => {
                let input = Lz4Input { stored, is_legacy: first == 0x02, has_ended: false };
                State::Lz4(lz4_flex::frame::FrameDecoder::new(input))
            }
        }))
    }
}

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(state) = self.state.as_mut().filter(|_| !buffer.is_empty()) {
            let outcome = match state {
                State::Between(_) => Ok(0),
                State::Gzip(decoder) => decoder.read(buffer),
                State::Bzip2(decoder) => decoder.read(buffer),
                State::Xz(decoder) => decoder.read(buffer),
                State::WideLzma(decoder) => decoder.read(buffer),
                State::Zstd(decoder) => decoder.read(buffer),
                State::Lz4(decoder) => decoder.read(buffer),
            };
            if !matches!(outcome, Ok(0)) {
                return outcome.map_err(unless_unsupported);
            }
            self.state = match self.state.take() {
                Some(State::Between(stored)) => self.next_member(stored)?,
                Some(State::Gzip(decoder)) => Some(State::Between(decoder.into_inner())),
                Some(State::Bzip2(decoder)) => Some(State::Between(decoder.into_inner())),
                Some(State::Xz(decoder)) => Some(State::Between(decoder.into_inner())),
                Some(State::Zstd(decoder)) => Some(State::Between(decoder.finish())),
                Some(State::Lz4(decoder)) => match decoder.into_inner() {
                    Lz4Input { has_ended: true, is_legacy: false, .. } => {
                        return Err(ErrorKind::UnexpectedEof.into());
                    }
                    input => Some(State::Between(input.stored)),
                },
                Some(State::WideLzma(_)) | None => None,
            };
        }
        Ok(0)
    }
}

/// Sound data that needs what we lack is not damaged. zstd gives its errors only as text.
fn unless_unsupported(failure: io::Error) -> io::Error {
    let Some(cause) = failure.get_ref() else { return failure };
    let needs = if matches!(cause.downcast_ref(), Some(LzmaError::Options | LzmaError::UnsupportedCheck)) {
        "a filter or check that is not supported"
    } else if cause.to_string().to_lowercase().contains("dictionary") && !cause.is::<crate::Error>() {
        "the dictionary that it was compressed with"
    } else {
        return failure;
    };
    io::Error::new(ErrorKind::Unsupported, format!("the compressed data needs {needs}; decompress it first"))
}

/// The decoder takes the end of its input for the end of a frame, which only in the legacy format it is.
struct Lz4Input<R> {
    stored: R,
    is_legacy: bool,
    has_ended: bool,
}

impl<R: Read> Read for Lz4Input<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stored.read(buffer).inspect(|&count| self.has_ended |= count == 0 && !buffer.is_empty())
    }
}
