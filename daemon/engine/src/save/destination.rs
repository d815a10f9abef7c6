//! Where a result goes, and what it may replace there.

use std::path::{Path, PathBuf};

use resolint_formats::{Compression, Kind, ProofFormat, ensure_writable};
use resolint_plugin_api::Witnesses;
use resolint_system::files::leads_to_stdout;

use crate::{
    report::{checker::Checker, error::Error},
    save::staged::{Staged, names_stdout},
    settings::paths::{is_same_file, is_stored, minimized_name, uncompressed},
    verify::{formula::Formula, objections::file::to_formula},
};

/// The endings of compressions and archives that are not written. A plain file with such a name would be a trap.
const UNWRITTEN: [&str; 16] = [
    "7z", "zip", "rar", "tar", "tgz", "txz", "tbz2", "br", "lz", "lzo", "z", "sz", "zpaq", "gzip", "bz",
    "bzip2",
];

/// Where a result goes, and what it may replace there. The name's last extension chooses the compression.
///
/// Symbolic links are followed and permissions are kept. `-` is standard output.
#[derive(Clone, Debug)]
pub struct Destination {
    pub(super) path: PathBuf,
    pub(super) format: Option<ProofFormat>,
    pub(super) checker: Option<Checker>,
    pub(super) replaces: Replaces,
    /// Present if nobody attends to the job.
    pub(super) staging: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Replaces {
    AnyButInput,
    AnyButBetter,
    Input,
}

impl Destination {
    /// Replaces whatever file is there, unless it is an input of the job.
    pub fn file(path: impl AsRef<Path>) -> Self {
        Self {
            path: path.as_ref().to_owned(),
            format: None,
            checker: None,
            replaces: Replaces::AnyButInput,
            staging: None,
        }
    }

    /// Replaces the input at `path`. A proof is replaced only by a smaller file, and a formula only if no proof
    /// belongs to it.
    pub fn in_place(path: impl AsRef<Path>) -> Self {
        Self { replaces: Replaces::Input, ..Self::file(path) }
    }

    /// The default name for a result of this kind: `a.min.lrat` for `a.lrat`. For an input that is no file it is
    /// standard output.
    pub fn beside(input: &Path, kind: Kind) -> Result<Self, Error> {
        let format = if let Kind::Proof(format) = kind { Some(format) } else { None };
        Ok(Self { format, ..Self::unnamed(input, minimized_name(input, kind))? })
    }

    /// As [`Self::beside`], for a proof in the format `given` that `checker` is to read. It is never compressed.
    pub fn beside_for(input: &Path, checker: Checker, given: ProofFormat) -> Result<Self, Error> {
        let format = if given.has_witnesses() { checker.format() } else { ProofFormat::Lrat };
        Ok(Self::unnamed(input, minimized_name(&uncompressed(input), Kind::Proof(format)))?
            .for_checker(checker))
    }

    fn unnamed(input: &Path, path: PathBuf) -> Result<Self, Error> {
        match is_stored(input) {
            true if path.is_symlink() => Err(Error::OutputIsLink { path }),
            true => Ok(Self::file(path)),
            false => Ok(Self::file("-")),
        }
    }

    /// The format of a proof. By default the name's extension chooses it, and in place the input does.
    #[must_use]
    pub fn in_format(self, format: ProofFormat) -> Self {
        Self { format: Some(format), ..self }
    }

    /// For a proof that this checker is to read. Unless a format is chosen, it gets the checker's smallest.
    #[must_use]
    pub fn for_checker(self, checker: Checker) -> Self {
        Self { checker: Some(checker), ..self }
    }

    /// The one that [`Self::for_checker`] has named.
    pub fn checker(&self) -> Option<Checker> {
        self.checker
    }

    /// Fails if the checker would not even read the formula.
    pub(crate) fn ensure_accepts(&self, formula: &Formula) -> Result<(), Error> {
        let objection = self.checker.and_then(|checker| Some((checker, to_formula(checker, formula)?.1)));
        objection.map_or(Ok(()), |(checker, reason)| {
            Err(Error::RefusedByChecker { checker, name: formula.source().name().to_owned(), reason })
        })
    }

    /// Keeps a file that is already there if it is a valid result for the same formula, and smaller than the new one.
    #[must_use]
    pub fn keeping_better(self) -> Self {
        let replaces =
            if self.replaces == Replaces::Input { Replaces::Input } else { Replaces::AnyButBetter };
        Self { replaces, ..self }
    }

    /// For a job that nobody asked for by name. Its result waits in the `staging` folder, which must be on the
    /// same disk. No link is followed, and nothing is saved for an input that has been removed.
    #[must_use]
    pub fn unattended(self, staging: impl AsRef<Path>) -> Self {
        Self { staging: Some(staging.as_ref().to_owned()), ..self }
    }

    /// As it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        if self.path == Path::new("-") { "<stdout>".to_owned() } else { self.path.display().to_string() }
    }

    /// Whether the result goes to standard output, by whichever name.
    pub fn is_stdout(&self) -> bool {
        names_stdout(&self.path) || leads_to_stdout(&self.path)
    }

    /// The format that a proof is written in, if it was read in `input_format`.
    pub fn proof_format(&self, input_format: Option<ProofFormat>) -> Result<ProofFormat, Error> {
        let named = if let Some(Kind::Proof(format)) = Kind::from_extension(&self.path) {
            Some(format)
        } else {
            None
        };
        let replaced = input_format.filter(|_| self.replaces == Replaces::Input);
        let usual = replaced.map(ProofFormat::nearest_written).or(named).unwrap_or(ProofFormat::Lrat);
        let format = match self.checker {
            Some(checker) => self.format_for(checker, usual)?,
            None => self.format.unwrap_or(usual),
        };
        let is_like = |other: ProofFormat| Kind::Proof(format).is_like(Kind::Proof(other));
        if let Some(from) = replaced.filter(|&from| !is_like(from) && !named.is_some_and(is_like)) {
            return Err(Error::FormatWouldChange { name: self.name(), from, to: format });
        }
        Ok(ensure_writable(format, false, Witnesses::NONE).map(|()| format)?)
    }

    fn format_for(&self, checker: Checker, usual: ProofFormat) -> Result<ProofFormat, Error> {
        let format = self.format.unwrap_or(if usual.is_lrat() { checker.format() } else { usual });
        let reason = match Compression::from_extension(&self.path) {
            Some(_) => "it reads no compressed file".to_owned(),
            None if !checker.reads(format) => format!("it does not read {}", format.title()),
            None => return Ok(format),
        };
        Err(Error::RefusedByChecker { checker, name: self.name(), reason })
    }

    /// Finds out before any long work that nothing can be written here, or that one of `others` would be lost.
    pub fn prepare(&self, others: &[&Path]) -> Result<(), Error> {
        self.ensure_spares(others.iter().copied())?;
        self.stage().map(drop)
    }

    pub(super) fn stage(&self) -> Result<Staged, Error> {
        if self.replaces == Replaces::Input && !is_stored(&self.path) {
            return Err(Error::NotAFile { name: self.path.display().to_string() });
        }
        let extension = self.path.extension().unwrap_or_default().to_string_lossy().into_owned();
        if self.replaces != Replaces::Input
            && UNWRITTEN.iter().any(|known| extension.eq_ignore_ascii_case(known))
        {
            return Err(Error::UnwrittenCompression { name: self.name(), extension });
        }
        Staged::create(self.name(), &self.path, self.staging.as_deref())
    }

    pub(super) fn ensure_spares<'a>(&self, mut others: impl Iterator<Item = &'a Path>) -> Result<(), Error> {
        let is_device = names_stdout(&self.path) || self.path.exists() && !self.path.is_file();
        if !is_device && others.any(|other| is_same_file(other, &self.path)) {
            return Err(Error::WouldOverwrite { path: self.path.clone() });
        }
        Ok(())
    }
}
