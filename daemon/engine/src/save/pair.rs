//! Replaces a formula and its proof, which only fit each other.
//!
//! No system call renames two files at once. So a *journal* beside the formula first says where the new proof
//! waits. If the process dies between the two renames, the next run that opens the formula does the second.

use std::{
    ffi::OsString,
    fs,
    fs::{File, Metadata},
    io,
    path::{Path, PathBuf},
};

use resolint_formats::Source;
use resolint_system::{
    FileStamp,
    files::{self, real_path},
    signals,
};
use serde::{Deserialize, Serialize};

use crate::{
    engine::Engine,
    report::error::Error,
    save::{
        commit::{ensure_unchanged, path_as_named},
        destination::Destination,
        staged::{HIDDEN_PREFIX, ReadBack, folder_of, is_hidden_name, sweep},
    },
    settings::control::Control,
};

const JOURNAL_VERSION: u32 = 1;
const PENDING: &str = "pending";

/// A file, and the checked text that is to replace it.
pub(crate) struct Replacement<'a> {
    pub original: &'a Source,
    /// The original as it is stored.
    pub old_bytes: &'a [u8],
    pub new_text: &'a [u8],
}

/// The stamps show which renames have happened. They also keep a journal that came with a downloaded folder from
/// moving any file, since nobody can know them beforehand.
#[derive(Serialize, Deserialize)]
struct Journal {
    version: u32,
    old_formula: String,
    new_formula: String,
    old_proof: String,
    /// From the formula's folder.
    proof: OsString,
    /// The name under which the new proof waits beside the old.
    pending: OsString,
}

impl Replacement<'_> {
    fn stage(&self) -> Result<ReadBack, Error> {
        self.destination()?.stage_text(self.new_text)
    }

    fn destination(&self) -> Result<Destination, Error> {
        path_as_named(self.original).map(Destination::in_place)
    }

    fn roll_back(&self) -> Result<(), Error> {
        self.destination()?.stage_stored(self.old_bytes)?.commit()
    }
}

/// Replaces no file, one, or a formula and then its proof. All `inputs` must still be the files that were read.
pub(crate) fn replace_together(
    replacements: &[Replacement<'_>],
    inputs: &[&Source],
    control: &Control,
) -> Result<(), Error> {
    let mut staged = replacements.iter().map(Replacement::stage).collect::<Result<Vec<_>, _>>()?;
    let ensure_wanted = || match control.until_cancelled().should_stop() {
        true => Err(Error::Stopped),
        false => ensure_unchanged(inputs, true),
    };
    let [formula, proof] = &mut staged[..] else {
        ensure_wanted()?;
        return staged.iter_mut().try_for_each(ReadBack::commit);
    };
    let pending = proof.lasting_name(PENDING);
    let mut journal =
        stage_journal(formula, proof, &pending).or_else(|error| ensure_wanted().and(Err(error)))?;
    let _deferral = signals::defer();
    journal.commit()?;
    let replace_formula =
        proof.move_to(&pending).and_then(|()| ensure_wanted()).and_then(|()| formula.commit());
    let outcome = match replace_formula.map(|()| files::replace(&pending, proof.target())) {
        Ok(Err(cause)) if replacements[0].roll_back().is_err() => {
            return Err(Error::HalfFixed {
                formula: formula.name().to_owned(),
                proof: proof.name().to_owned(),
                cause,
            });
        }
        Ok(replace_proof) => replace_proof.map_err(|cause| Error::unwritable(proof.name(), cause)),
        Err(error) => Err(error),
    };
    _ = fs::remove_file(&pending);
    _ = fs::remove_file(journal.target());
    outcome
}

fn stage_journal(formula: &ReadBack, proof: &ReadBack, pending: &Path) -> Result<ReadBack, Error> {
    let found = |file: &ReadBack| {
        let path = real_path(file.target()).and_then(|path| Ok((FileStamp::of(&path)?, path)));
        path.map_err(|cause| Error::unwritable(file.name(), cause))
    };
    let ((old_formula, formula_path), (old_proof, proof_path)) = (found(formula)?, found(proof)?);
    let journal = Journal {
        version: JOURNAL_VERSION,
        old_formula: old_formula.of_contents().to_string(),
        new_formula: formula.staged().stamp()?.of_contents().to_string(),
        old_proof: old_proof.of_contents().to_string(),
        proof: proof_path.strip_prefix(folder_of(&formula_path)).unwrap_or(&proof_path).into(),
        pending: pending.file_name().unwrap_or_default().into(),
    };
    let text = serde_json::to_vec(&journal).map_err(|error| Error::Internal(error.to_string()))?;
    Destination::file(journal_path(&formula_path)).unattended(folder_of(&formula_path)).stage_text(&text)
}

/// A checksum stands for the formula's name, which may already be as long as a name can be.
fn journal_path(real_formula: &Path) -> PathBuf {
    let checksum = crc32fast::hash(real_formula.file_name().unwrap_or_default().as_encoded_bytes());
    real_formula.with_file_name(format!("{HIDDEN_PREFIX}{checksum:08x}.journal"))
}

impl Engine {
    /// Opens a formula's file; `-` is standard input. Call it before opening the proof, since it first does
    /// [`Self::finish_interrupted_fix`].
    pub fn open(&self, formula: impl AsRef<Path>) -> Result<Source, Error> {
        if let Some(news) = Self::finish_interrupted_fix(formula.as_ref()) {
            self.control.warn(&news);
        }
        Ok(Source::open(formula)?)
    }

    /// If a process was killed while it fixed this formula and its proof, makes the two fit again. Gives what the
    /// user should hear of that.
    pub fn finish_interrupted_fix(formula: &Path) -> Option<String> {
        let real_formula = real_path(formula).ok()?;
        let path = journal_path(&real_formula);
        fs::symlink_metadata(&path).ok().filter(Metadata::is_file)?;
        // The lock waits for a process that is still between its renames. That one then removes the journal.
        let file = File::open(&path).ok().inspect(|file| _ = files::lock(file)).filter(|_| path.exists())?;
        let journal: Journal = serde_json::from_reader(io::BufReader::new(file)).ok()?;
        if journal.version != JOURNAL_VERSION || !is_hidden_name(&journal.pending, &format!(".{PENDING}")) {
            return None;
        }
        let proof = real_formula.with_file_name("").join(&journal.proof);
        let (pending, now) = (proof.with_file_name(&journal.pending), FileStamp::of(&real_formula).ok()?);
        let (formula, shown_proof) = (formula.display(), Path::new(&journal.proof).display());
        let is_formula = |stamp: &String| now.of_contents().to_string() == *stamp;
        let has_old_proof =
            FileStamp::of(&proof).is_ok_and(|now| now.of_contents().to_string() == journal.old_proof);
        let news = if is_formula(&journal.old_formula) {
            _ = fs::remove_file(&pending);
            format!("an earlier fix of {formula} was interrupted before it changed anything")
        } else if !pending.exists() {
            format!("an earlier fix of {formula} was interrupted just after it had replaced both files")
        } else if !is_formula(&journal.new_formula) || !has_old_proof {
            format!(
                "an earlier fix of {formula} was interrupted, and the files have changed since; if {shown_proof} does \
                 not fit, the proof that the fix made is {}",
                pending.display()
            )
        } else if let Err(cause) = files::replace(&pending, &proof) {
            return Some(format!(
                "cannot finish an interrupted fix of {formula} by replacing {shown_proof}: {cause}"
            ));
        } else {
            format!("finished an interrupted fix of {formula}: {shown_proof} fits it again")
        };
        _ = fs::remove_file(&path);
        sweep(folder_of(&real_formula));
        Some(news)
    }
}
