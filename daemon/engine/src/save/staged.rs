//! A hidden file that holds a result until it has been read back and takes its place.
//!
//! The file is removed when it is dropped, and when a caught signal or a lack of memory ends the process. It is
//! locked for as long as it is in use, so a later run can tell what a killed process left, and removes that.

use std::{
    ffi::OsStr,
    fs,
    fs::{File, Metadata},
    io,
    io::{ErrorKind, Seek, Write},
    path::{Path, PathBuf},
};

use resolint_formats::{Compression, Compressor, Source};
use resolint_system::{FileStamp, cleanup, cores::both, files, signals};
use tempfile::TempPath;

use crate::{report::error::Error, save::growing_file::growing_file};

pub(super) const HIDDEN_PREFIX: &str = ".resolint-";
const RANDOM_LETTERS: usize = 6;
const STAGED_SUFFIX: &str = ".tmp";

pub(super) struct Staged {
    /// What messages call the target.
    name: String,
    compression: Option<Compression>,
    /// The bytes that the compressor may take.
    compressor_memory: u64,
    /// With links followed, unless it is a stream.
    target: PathBuf,
    /// `None` if the target is standard output, a device or a pipe, which gets a copy at the end.
    hidden: Option<(TempPath, Option<cleanup::Registration>)>,
    /// Closed last, so that the lock outlasts the name.
    file: File,
}

/// A staged file that is on the disk and has passed its check. Only such a one can take its place.
pub(super) struct ReadBack(Staged);

impl Staged {
    /// Beside the target, unless a `staging` folder is given.
    pub fn create(name: String, path: &Path, staging: Option<&Path>) -> Result<Self, Error> {
        let create = || {
            let look = if staging.is_some() { fs::symlink_metadata } else { fs::metadata };
            // On Windows, looking at a pipe would use up its connection.
            let is_descriptor = staging.is_none() && files::is_descriptor(path);
            let existing =
                if is_descriptor { None } else { look(path).ok().filter(|found| !found.is_symlink()) };
            if existing.as_ref().is_some_and(Metadata::is_dir) {
                return Err(files::folder_error());
            }
            let is_device = existing.as_ref().is_some_and(|existing| !existing.is_file());
            if is_descriptor || staging.is_none() && (names_stdout(path) || is_device) {
                let no_room =
                    |cause| io::Error::other(format!("cannot stage it in the temporary folder: {cause}"));
                return Ok((path.to_owned(), None, tempfile::tempfile().map_err(no_room)?));
            }
            if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
                return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
            }
            let target = if staging.is_some() { path.to_owned() } else { follow_links(path)? };
            let folder = staging.unwrap_or(folder_of(&target));
            sweep(folder);
            // A signal must not come between making the file and registering it.
            let _deferral = signals::defer();
            let (file, hidden) = create_hidden(folder)?;
            existing.map_or(Ok(()), |_| files::copy_access(&target, (&hidden, &file)))?;
            let registration = cleanup::register(&hidden);
            Ok((target, Some((hidden, registration)), file))
        };
        let (target, hidden, file) = create().map_err(|cause| Error::unwritable(&name, cause))?;
        Ok(Self {
            name,
            compression: Compression::from_extension(path),
            compressor_memory: u64::MAX,
            target,
            hidden,
            file,
        })
    }

    /// For bytes that are already as they are to be stored.
    pub fn uncompressed(self) -> Self {
        Self { compression: None, ..self }
    }

    pub fn compressed_within(self, compressor_memory: u64) -> Self {
        Self { compressor_memory, ..self }
    }

    pub fn stamp(&self) -> Result<FileStamp, Error> {
        FileStamp::of_open(&self.file).map_err(|cause| self.error(cause))
    }

    /// Has `write` fill the file, compressed as the target's name says, and `check` read it. With a second thread
    /// the reading follows just behind the writing.
    pub fn fill_and_read_back<T>(
        self,
        threads: usize,
        write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
        check: impl FnOnce(Source) -> Result<(), Error> + Send,
    ) -> Result<(T, ReadBack), Error> {
        let (writer, source) = growing_file(&self.name, &self.file).map_err(|cause| self.error(cause))?;
        let fill = || {
            let mut sink = Compressor::within(self.compressor_memory, self.compression, writer)?;
            let written = write(&mut sink)?;
            drop(sink.finish()?);
            self.hidden.as_ref().map_or(Ok(()), |_| self.file.sync_all()).map(|()| written)
        };
        let (written, checked) = both(threads, fill, || check(source));
        let written = written.map_err(|cause| self.error(cause))?;
        checked.map(|()| (written, ReadBack(self)))
    }

    fn error(&self, cause: io::Error) -> Error {
        Error::unwritable(&self.name, cause)
    }
}

impl ReadBack {
    pub fn staged(&self) -> &Staged {
        &self.0
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub fn target(&self) -> &Path {
        &self.0.target
    }

    /// Puts the file in its place. It stays open, and locked, until this is dropped.
    pub fn commit(&mut self) -> Result<(), Error> {
        let target = self.0.target.clone();
        if self.0.hidden.is_some() {
            return self.move_to(&target);
        }
        let mut file = &self.0.file;
        let mut copy = |sink: &mut dyn Write| {
            file.rewind().and_then(|()| io::copy(&mut file, sink)).and_then(|_| sink.flush())
        };
        let copied = match names_stdout(&target) {
            true => copy(&mut io::stdout().lock()),
            false => File::options().append(true).open(&target).and_then(|mut sink| copy(&mut sink)),
        };
        copied.map_err(|cause| self.0.error(cause))
    }

    /// From here on nothing removes the file.
    pub fn move_to(&mut self, path: &Path) -> Result<(), Error> {
        let Some((hidden, _)) = &mut self.0.hidden else {
            return Err(Error::NotAFile { name: self.0.name.clone() });
        };
        files::replace(hidden, path).map_err(|cause| Error::unwritable(&self.0.name, cause))?;
        hidden.disable_cleanup(true);
        Ok(())
    }

    /// A name beside the target that no other run uses, and that no sweep removes.
    pub fn lasting_name(&self, extension: &str) -> PathBuf {
        self.0.hidden.as_ref().map_or(self.target(), |(hidden, _)| hidden).with_extension(extension)
    }
}

pub(super) fn names_stdout(path: &Path) -> bool {
    path == Path::new("-") || path == Path::new("/dev/stdout")
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn create_hidden(folder: &Path) -> io::Result<(File, TempPath)> {
    // Opened by hand, so that the file gets the usual permissions and an error names no hidden file.
    let open = |path: &Path| {
        let file = File::create_new(path)?;
        // Some network disks have no locks, and nothing is swept on those.
        _ = files::lock(&file);
        // If a sweep came before the lock, this error asks for another name.
        if files::leads_to(path, &file) { Ok(file) } else { Err(ErrorKind::AlreadyExists.into()) }
    };
    let mut names = tempfile::Builder::new();
    Ok(names
        .prefix(HIDDEN_PREFIX)
        .rand_bytes(RANDOM_LETTERS)
        .suffix(STAGED_SUFFIX)
        .make_in(folder, open)?
        .into_parts())
}

/// Whether `name` is one that [`create_hidden`] gives, but with this suffix.
pub(super) fn is_hidden_name(name: &OsStr, suffix: &str) -> bool {
    let random = name.to_str().and_then(|name| name.strip_prefix(HIDDEN_PREFIX)?.strip_suffix(suffix));
    random.is_some_and(|random| {
        random.len() == RANDOM_LETTERS && random.bytes().all(|byte| byte.is_ascii_alphanumeric())
    })
}

/// Removes the staged files that no process holds any more.
pub(crate) fn sweep(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if is_hidden_name(&entry.file_name(), STAGED_SUFFIX)
            && entry.file_type().is_ok_and(|kind| kind.is_file())
            // Some network disks lock only files that are open for writing.
            && let Ok(file) = File::options().write(true).open(entry.path())
            && files::try_lock(&file).is_ok()
        {
            _ = fs::remove_file(entry.path());
        }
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
