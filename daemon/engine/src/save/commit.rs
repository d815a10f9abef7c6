//! The one way to save: stage, read back, check, make sure that the inputs are unchanged, commit.

use std::{
    io,
    io::{Read, Write},
    path::Path,
};

use resolint_formats::Source;
use resolint_system::FileStamp;

use crate::{
    engine::Engine,
    report::{error::Error, sizes::SizeFigures},
    save::{
        destination::{Destination, Replaces},
        staged::{ReadBack, Staged},
        text::text_of,
    },
    settings::{
        control::{Control, Event},
        paths::{is_same_file, is_stored},
    },
};

/// What came of saving a result.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Saved {
    /// Whether the result took its place.
    pub outcome: SaveOutcome,
    /// The length of the result as it is stored, or would have been.
    pub stored_bytes: u64,
    /// Its length before any compression.
    pub bytes: u64,
    /// The objective was the bytes, and the input has the same format and fewer of them. So the result is a copy of
    /// the input, and `bytes` is its stored length too.
    pub is_copy: bool,
    /// Tells the file that was written from any that replaces it later.
    pub stamp: Option<FileStamp>,
}

/// Whether a result took its place.
#[derive(Clone, Copy, PartialEq, Debug)]
#[non_exhaustive]
pub enum SaveOutcome {
    /// There was no file before.
    Created,
    /// It took the place of a file.
    Replaced,
    /// It was to replace the input, but is no smaller.
    KeptInput,
    /// A smaller proof of the same formula is there already.
    KeptBetter {
        /// Of the proof that stays.
        figures: SizeFigures,
        /// Of its file.
        stored_bytes: u64,
    },
    /// An equivalent subformula with fewer clauses is there already.
    KeptSmallerFormula {
        /// How many it has.
        clauses: usize,
    },
}

/// One result on its way to its destination.
pub(super) struct Saving<'a> {
    pub destination: &'a Destination,
    /// What the result was made from. In place, the last is the one that it replaces.
    pub inputs: Vec<&'a Source>,
    pub control: Control,
    /// With one, the result is read back only once all is written.
    pub threads: usize,
    pub compressor_memory: u64,
}

impl<'a> Saving<'a> {
    pub fn new(destination: &'a Destination, inputs: Vec<&'a Source>, engine: &Engine) -> Self {
        Self {
            destination,
            inputs,
            control: engine.control.until_cancelled(),
            threads: engine.settings.threads(),
            compressor_memory: engine.settings.memory() / 4,
        }
    }

    /// `write` gives the bytes that it wrote. `reason_to_keep` gets the stored length, and may leave the
    /// destination as it is. `check` reads the result as a later run would.
    pub fn run(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<u64>,
        reason_to_keep: impl FnOnce(u64) -> Result<Option<SaveOutcome>, Error>,
        check: impl FnOnce(Source) -> Result<(), Error> + Send,
    ) -> Result<Saved, Error> {
        self.complete(self.begin()?, write, reason_to_keep, check)
    }

    /// As [`Self::run`], for bytes that are already as they are to be stored.
    pub fn run_stored(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<u64>,
        reason_to_keep: impl FnOnce(u64) -> Result<Option<SaveOutcome>, Error>,
        check: impl FnOnce(Source) -> Result<(), Error> + Send,
    ) -> Result<Saved, Error> {
        self.complete(self.begin()?.uncompressed(), write, reason_to_keep, check)
    }

    fn begin(&self) -> Result<Staged, Error> {
        self.ensure_right_target()?;
        self.ensure_wanted()?;
        self.control.notify(Event::Stage("writing"));
        Ok(self.destination.stage()?.compressed_within(self.compressor_memory))
    }

    fn complete(
        &self,
        staged: Staged,
        write: impl FnOnce(&mut dyn Write) -> io::Result<u64>,
        reason_to_keep: impl FnOnce(u64) -> Result<Option<SaveOutcome>, Error>,
        check: impl FnOnce(Source) -> Result<(), Error> + Send,
    ) -> Result<Saved, Error> {
        let (bytes, mut result) = self.or_changed(staged.fill_and_read_back(self.threads, write, check))?;
        let stored_bytes = result.staged().stamp()?.length();
        if let Some(outcome) = reason_to_keep(stored_bytes)? {
            self.ensure_wanted()?;
            return Ok(Saved { outcome, stored_bytes, bytes, is_copy: false, stamp: None });
        }
        let outcome =
            if is_stored(&self.destination.path) { SaveOutcome::Replaced } else { SaveOutcome::Created };
        self.ensure_wanted()?;
        result.commit()?;
        Ok(Saved { outcome, stored_bytes, bytes, is_copy: false, stamp: result.staged().stamp().ok() })
    }

    /// In place the target is the last input, and otherwise it is none of them.
    fn ensure_right_target(&self) -> Result<(), Error> {
        let is_in_place = self.destination.replaces == Replaces::Input;
        let (others, replaced) = self.inputs.split_at(self.inputs.len() - usize::from(is_in_place));
        self.destination.ensure_spares(others.iter().filter_map(|input| input.path()))?;
        match replaced.first().map(|input| (input.name(), input.path())) {
            Some((name, None)) => Err(Error::NotAFile { name: name.to_owned() }),
            Some((_, Some(path))) if !is_same_file(path, &self.destination.path) => {
                Err(Error::WouldOverwrite { path: self.destination.path.clone() })
            }
            _ => Ok(()),
        }
    }

    fn ensure_wanted(&self) -> Result<(), Error> {
        let is_strict = self.destination.replaces == Replaces::Input || self.destination.staging.is_some();
        ensure_unchanged(&self.inputs, is_strict)?;
        if self.control.should_stop() { Err(Error::Stopped) } else { Ok(()) }
    }

    /// An input that is rewritten while it is being read can cause any error, so that is blamed first.
    pub fn or_changed<T>(&self, outcome: Result<T, Error>) -> Result<T, Error> {
        outcome.or_else(|error| self.ensure_wanted().and(Err(error)))
    }
}

/// Where an input is to be replaced, or nobody attends, the test is `strict`: it also fails for an input that was
/// moved or removed, or whose metadata has changed. Otherwise that is no reason to throw a result away.
pub(crate) fn ensure_unchanged(inputs: &[&Source], strict: bool) -> Result<(), Error> {
    let is_gone = |input: &Source| strict && input.path().is_some_and(|path| !path.exists());
    match inputs.iter().find(|input| input.has_changed(strict) || is_gone(input)) {
        Some(input) => Err(Error::InputChanged { name: input.name().to_owned() }),
        None => Ok(()),
    }
}

/// For a result that is not what was meant to be written. The cause is a bug, or a failing disk.
pub(super) fn misread(name: &str, cause: &str) -> Error {
    Error::Internal(format!("{name} was not written, since reading it back failed: {cause}"))
}

/// The path of a source that is a file. For messages it is the one that the user gave, if that still leads there.
pub(crate) fn path_as_named(source: &Source) -> Result<&Path, Error> {
    let path = source.path().ok_or_else(|| Error::NotAFile { name: source.name().to_owned() })?;
    let named = Path::new(source.name());
    Ok(if std::path::absolute(named).is_ok_and(|named| named == path) { named } else { path })
}

/// All bytes of a source, as they are stored.
pub(crate) fn stored_bytes(source: &Source) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let unreadable = |cause| resolint_formats::Error::Read { name: source.name().to_owned(), cause };
    source
        .stored_bytes()
        .read_to_end(&mut bytes)
        .map_err(|cause| cause.downcast().unwrap_or_else(unreadable))?;
    Ok(bytes)
}

impl Destination {
    /// Stages a text that has been checked already, so that it only has to come back the same.
    pub(super) fn stage_text(&self, text: &[u8]) -> Result<ReadBack, Error> {
        let check = |source: Source| ensure_same_bytes(&source, &text_of(&source, &[])?, text);
        Ok(self.stage()?.fill_and_read_back(1, |sink| sink.write_all(text), check)?.1)
    }

    /// As [`Self::stage_text`], for bytes that are already as they are to be stored.
    pub(super) fn stage_stored(&self, bytes: &[u8]) -> Result<ReadBack, Error> {
        let check = |source: Source| ensure_same_bytes(&source, &stored_bytes(&source)?, bytes);
        Ok(self.stage()?.uncompressed().fill_and_read_back(1, |sink| sink.write_all(bytes), check)?.1)
    }

    /// For a small file that is neither formula nor proof, or is not meant to be valid.
    pub(crate) fn save_bytes(&self, text: &[u8]) -> Result<(), Error> {
        self.stage_text(text)?.commit()
    }
}

fn ensure_same_bytes(source: &Source, read: &[u8], written: &[u8]) -> Result<(), Error> {
    if read == written { Ok(()) } else { Err(misread(source.name(), "it has other bytes")) }
}

impl Engine {
    /// Saves a text that is neither formula nor proof, such as a plot. It appears whole or not at all.
    pub fn save_text(&self, text: &str, destination: &Destination) -> Result<(), Error> {
        destination.save_bytes(text.as_bytes())
    }
}
