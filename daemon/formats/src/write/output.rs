//! A file that appears whole or not at all.

use std::{
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
};

use tempfile::TempPath;

use crate::{Compression, Error};

/// Output that goes to a temporary file beside its target until [`OutputFile::commit`]; dropping it
/// leaves the target as it was. The name's extension selects compression.
///
/// Symbolic links are followed and permissions are kept. Standard output (`-`), devices and pipes
/// are written directly.
pub struct OutputFile {
    name: String,
    encoder: Encoder,
    pending: Option<Pending>,
}

struct Pending {
    file: File,
    temporary: TempPath,
    target: PathBuf,
}

type Sink = Box<dyn Write + Send>;

impl OutputFile {
    pub fn create(path: &Path) -> Result<Self, Error> {
        let name = if path == Path::new("-") { "<stdout>".to_owned() } else { path.display().to_string() };
        let opened = open(path).and_then(|(sink, pending)| {
            Ok((Encoder::new(Compression::from_extension(path), sink)?, pending))
        });
        match opened {
            Ok((encoder, pending)) => Ok(Self { name, encoder, pending }),
            Err(cause) => Err(Error::Write { name, cause }),
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Names this file in a writer's failure.
    pub fn error(&self, cause: io::Error) -> Error {
        cause.downcast().unwrap_or_else(|cause| Error::Write { name: self.name.clone(), cause })
    }

    /// Ends the compressed stream, waits for the disk and moves the file into place.
    pub fn commit(self) -> Result<(), Error> {
        Self::commit_together([self])
    }

    /// Commits files that only fit each other. None is moved until all are on the disk.
    pub fn commit_together(files: impl IntoIterator<Item = Self>) -> Result<(), Error> {
        let mut finished = Vec::new();
        for Self { name, encoder, pending } in files {
            let flushed = encoder.finish().and_then(|mut sink| sink.flush());
            match flushed.and_then(|()| pending.as_ref().map_or(Ok(()), |pending| pending.file.sync_all())) {
                Ok(()) => finished.extend(pending.map(|pending| (name, pending))),
                Err(cause) => return Err(Error::Write { name, cause }),
            }
        }
        finished.into_iter().try_for_each(|(name, Pending { temporary, target, .. })| {
            temporary.persist(target).map_err(|failure| Error::Write { name, cause: failure.error })
        })
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.encoder.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.encoder.writer().flush()
    }
}

fn open(path: &Path) -> io::Result<(Sink, Option<Pending>)> {
    if path == Path::new("-") || path == Path::new("/dev/stdout") {
        return Ok((Box::new(io::stdout()), None));
    }
    let existing = fs::metadata(path).ok();
    let target = follow_links(path)?;
    // A descriptor that the shell has opened stays that file, even if it is a regular one.
    let is_descriptor = ["/dev/fd", "/dev/stderr", "/proc"].iter().any(|folder| path.starts_with(folder));
    if is_descriptor || existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return Ok((Box::new(File::options().append(true).open(path)?), None));
    }
    if existing.as_ref().is_some_and(|metadata| metadata.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Made by hand, so that the file gets the usual permissions and an error names no temporary file.
    let created = tempfile::Builder::new()
        .prefix(".resolint-")
        .suffix(".tmp")
        .make_in(folder, |path| File::create_new(path));
    let (file, temporary) = created?.into_parts();
    if let Some(metadata) = existing {
        file.set_permissions(metadata.permissions())?;
    }
    Ok((
        Box::new(EagerFile { file: file.try_clone()?, unsent: 0 }),
        Some(Pending { file, temporary, target }),
    ))
}

/// Sends what is written on its way to the disk, so that the wait at the end is short.
struct EagerFile {
    file: File,
    unsent: usize,
}

impl Write for EagerFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const PORTION: usize = 1 << 20;
        let count = self.file.write(bytes)?;
        self.unsent += count;
        if self.unsent >= PORTION {
            self.unsent = 0;
            #[cfg(target_os = "linux")]
            #[allow(unsafe_code)]
            // SAFETY: the descriptor is open, and no memory is passed. A failure shows in the last sync.
            unsafe {
                libc::sync_file_range(
                    std::os::fd::AsRawFd::as_raw_fd(&self.file),
                    0,
                    0,
                    libc::SYNC_FILE_RANGE_WRITE,
                );
            }
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// Unlike `canonicalize`, this also follows a link to a file that does not exist yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(destination) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(destination);
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

enum Encoder {
    Plain(Sink),
    Gzip(flate2::write::GzEncoder<Sink>),
    Xz(liblzma::write::XzEncoder<Sink>),
    Bzip2(bzip2::write::BzEncoder<Sink>),
    Zstd(zstd::Encoder<'static, Sink>),
}

impl Encoder {
    /// Each at the default level of its own tool.
    fn new(compression: Option<Compression>, sink: Sink) -> io::Result<Self> {
        Ok(match compression {
            None => Self::Plain(sink),
            Some(Compression::Gzip) => {
                Self::Gzip(flate2::write::GzEncoder::new(sink, flate2::Compression::default()))
            }
            Some(Compression::Xz) => Self::Xz(liblzma::write::XzEncoder::new(sink, 6)),
            Some(Compression::Lzma) => {
                let options = liblzma::stream::LzmaOptions::new_preset(6)?;
                let stream = liblzma::stream::Stream::new_lzma_encoder(&options)?;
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
        })
    }

    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Plain(sink) => sink,
            Self::Gzip(encoder) => encoder,
            Self::Xz(encoder) => encoder,
            Self::Bzip2(encoder) => encoder,
            Self::Zstd(encoder) => encoder,
        }
    }

    fn finish(self) -> io::Result<Sink> {
        match self {
            Self::Plain(sink) => Ok(sink),
            Self::Gzip(encoder) => encoder.finish(),
            Self::Xz(encoder) => encoder.finish(),
            Self::Bzip2(encoder) => encoder.finish(),
            Self::Zstd(encoder) => encoder.finish(),
        }
    }
}
