//! Compresses what is written.

use std::io::{self, Write};

use liblzma::stream::{Check, Filters, LzmaOptions, Stream};

use crate::Compression;

/// Passes bytes on to a sink, compressed at the default level of each format's own tool.
pub struct Compressor<Sink: Write>(Encoder<Sink>);

impl<Sink: Write> Compressor<Sink> {
    pub fn new(compression: Option<Compression>, sink: Sink) -> io::Result<Self> {
        Self::within(u64::MAX, compression, sink)
    }

    /// xz takes 94 MiB at its default level. With less `memory`, in bytes, it gets a smaller dictionary.
    pub fn within(memory: u64, compression: Option<Compression>, sink: Sink) -> io::Result<Self> {
        Encoder::new(memory, compression, sink).map(Self)
    }

    /// Ends the compressed stream.
    pub fn finish(self) -> io::Result<Sink> {
        self.0.finish()
    }
}

impl<Sink: Write> Write for Compressor<Sink> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.writer().flush()
    }
}

enum Encoder<Sink: Write> {
    Plain(Sink),
    Gzip(flate2::write::GzEncoder<Sink>),
    Xz(liblzma::write::XzEncoder<Sink>),
    Bzip2(bzip2::write::BzEncoder<Sink>),
    Zstd(zstd::Encoder<'static, Sink>),
    Lz4(lz4_flex::frame::FrameEncoder<Sink>),
}

impl<Sink: Write> Encoder<Sink> {
    fn new(memory: u64, compression: Option<Compression>, sink: Sink) -> io::Result<Self> {
        const BYTES_PER_DICTIONARY_BYTE: u64 = 12;
        let mut options = LzmaOptions::new_preset(6)?;
        options.dict_size(1 << (memory / BYTES_PER_DICTIONARY_BYTE).clamp(1 << 16, 8 << 20).ilog2());
        Ok(match compression {
            None => Self::Plain(sink),
            Some(Compression::Gzip) => {
                Self::Gzip(flate2::write::GzEncoder::new(sink, flate2::Compression::default()))
            }
            Some(Compression::Xz) => {
                let stream = Stream::new_stream_encoder(Filters::new().lzma2(&options), Check::Crc64)?;
                Self::Xz(liblzma::write::XzEncoder::new_stream(sink, stream))
            }
            Some(Compression::Lzma) => {
                let stream = Stream::new_lzma_encoder(&options)?;
                Self::Xz(liblzma::write::XzEncoder::new_stream(sink, stream))
            }
            Some(Compression::Bzip2) => {
                Self::Bzip2(bzip2::write::BzEncoder::new(sink, bzip2::Compression::best()))
            }
            Some(Compression::Zstd) => {
                let mut encoder = zstd::Encoder::new(sink, zstd::DEFAULT_COMPRESSION_LEVEL)?;
                encoder.include_checksum(true)?;
                Self::Zstd(encoder)
            }
            Some(Compression::Lz4) => {
                let frame = lz4_flex::frame::FrameInfo::new().content_checksum(true);
                Self::Lz4(lz4_flex::frame::FrameEncoder::with_frame_info(frame, sink))
            }
        })
    }

    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Plain(sink) => sink,
            Self::Gzip(encoder) => encoder,
            Self::Xz(encoder) => encoder,
            Self::Bzip2(encoder) => encoder,
            Self::Zstd(encoder) => encoder,
            Self::Lz4(encoder) => encoder,
        }
    }

    fn finish(self) -> io::Result<Sink> {
        match self {
            Self::Plain(sink) => Ok(sink),
            Self::Gzip(encoder) => encoder.finish(),
            Self::Xz(encoder) => encoder.finish(),
            Self::Bzip2(encoder) => encoder.finish(),
            Self::Zstd(encoder) => encoder.finish(),
            Self::Lz4(encoder) => Ok(encoder.finish()?),
        }
    }
}
