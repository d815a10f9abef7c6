//! Checks all that solver runs have left in some folders.

use std::{
    collections::{BTreeSet, HashMap, HashSet},
    num::{NonZeroU32, NonZeroUsize},
    path::{Path, PathBuf},
    sync::atomic::{AtomicU64, Ordering::Relaxed},
    time::{Duration, Instant},
};

use resolint_formats::{Expected, Kind, ProofFormat, Source, detect};
use resolint_plugin_api::work_queue;

use crate::{
    engine::Engine,
    report::{
        diagnostic::{Diagnostic, FileRole},
        error::Error,
        files::{Files, Location},
        sizes::SizeFigures,
    },
    settings::{
        control::Event,
        layers::Settings,
        pairing::{OutputName, formula_for, outputs_beside},
    },
    verify::{
        formula::Formula,
        solver::{Decision, decide, tracing_solver},
    },
};

/// A proof or model that [`Engine::check_folders`] has found.
#[derive(Debug)]
#[non_exhaustive]
pub struct CheckedFile {
    /// It begins with the folder as that was given.
    pub path: PathBuf,
    /// Found by [the usual rules](crate::paths::formula_candidates).
    pub formula: Option<PathBuf>,
    /// Otherwise it is a proof.
    pub is_model: bool,
    /// Of a proof that could be read.
    pub format: Option<ProofFormat>,
    /// Of a verified proof.
    pub figures: Option<SizeFigures>,
    /// What the check has shown.
    pub outcome: FileOutcome,
    /// How long that took.
    pub time: Duration,
}

/// What has come of a [`CheckedFile`].
#[derive(Debug)]
#[non_exhaustive]
pub enum FileOutcome {
    /// The kernel has accepted it.
    Verified,
    /// The proof has no wrong step, and stops short because the formula is satisfiable, as a verified model shows.
    Satisfiable,
    /// With its first error.
    Rejected(Box<Diagnostic>, Option<Location>),
    /// No formula belongs to it.
    NoFormula,
    /// The check could not be done, which says nothing about the file.
    Failed(Error),
}

impl FileOutcome {
    /// Nothing is wrong with the file.
    pub fn holds(&self) -> bool {
        matches!(self, Self::Verified | Self::Satisfiable)
    }

    fn rejected(diagnostics: &[Diagnostic], files: &Files) -> Result<Self, Error> {
        let unexplained = || Error::Internal("a file was rejected without a reason".to_owned());
        let error = diagnostics.iter().find(|diagnostic| diagnostic.is_error()).ok_or_else(unexplained)?;
        Ok(Self::Rejected(Box::new(error.clone()), files.locate(&[error.site])?.remove(&error.site)))
    }
}

/// A file that may be a proof or a model, with the settings of its folder.
struct Found<'a> {
    path: &'a Path,
    settings: &'a Settings,
}

impl Engine {
    /// Checks every proof and model in the folders and below, several at once, and gives them in the order of their
    /// paths. Hidden files are passed over, and so are logs that have neither. It writes no file.
    pub fn check_folders(&self, folders: &[impl AsRef<Path>]) -> Result<Vec<CheckedFile>, Error> {
        let (paths, mut settings) = (files_below(folders)?, HashMap::new());
        for folder in BTreeSet::from_iter(paths.iter().filter_map(|path| path.parent())) {
            settings.insert(Some(folder), Settings::nearest(folder)?);
        }
        let found: Vec<_> =
            paths.iter().map(|path| Found { path, settings: &settings[&path.parent()] }).collect();
        let (threads, done) = (self.settings.threads(), AtomicU64::new(0));
        let at_once = threads.min(found.len()).max(1);
        let share = self.share(at_once);
        self.control.notify(Event::Stage("checking"));
        let mut checked = work_queue::map(found.iter(), at_once, |file| {
            let checked = share.check_file(file);
            self.control
                .notify(Event::Progress { done: done.fetch_add(1, Relaxed) + 1, total: found.len() as u64 });
            checked
        });
        for (file, checked) in found.iter().zip(&mut checked).filter(|_| at_once > 1) {
            if matches!(
                checked,
                Some((CheckedFile { outcome: FileOutcome::Failed(Error::MemoryLimit { .. }), .. }, _))
            ) {
                *checked = self.check_file(file);
            }
        }
        let verified_models =
            checked.iter().flatten().filter(|(file, _)| file.is_model && file.outcome.holds());
        let satisfiable: HashSet<_> = verified_models.map(|(file, _)| file.formula.clone()).collect();
        let settle = |(file, is_unfinished): (CheckedFile, bool)| match is_unfinished
            && satisfiable.contains(&file.formula)
        {
            true => CheckedFile { outcome: FileOutcome::Satisfiable, ..file },
            false => file,
        };
        Ok(checked.into_iter().flatten().map(settle).collect())
    }

    /// For one of so many jobs at once: with its part of the threads and the memory, and without progress of its own.
    pub(super) fn share(&self, at_once: usize) -> Self {
        let outer = self.control.clone();
        let mut share = self.controlled_by(self.control.clone().with_observer(move |event| {
            if matches!(event, Event::Log { .. } | Event::Printed { .. }) {
                outer.notify(event);
            }
        }));
        share.settings.jobs = NonZeroUsize::new(self.settings.threads() / at_once);
        share.settings.memory_limit =
            NonZeroU32::new(((self.settings.memory() >> 20) / at_once as u64).max(1) as u32);
        share
    }

    /// With whether it is a proof that only stops short. `None` if it is neither proof nor model.
    fn check_file(&self, found: &Found<'_>) -> Option<(CheckedFile, bool)> {
        let (started, formula) = (Instant::now(), formula_for(found.path, found.settings));
        let (path, outcome) = (found.path.to_owned(), FileOutcome::NoFormula);
        let mut file = CheckedFile {
            path,
            formula,
            is_model: false,
            format: None,
            figures: None,
            outcome,
            time: Duration::ZERO,
        };
        let (outcome, is_unfinished) = match self.judge(&mut file).transpose()? {
            Ok(judged) => judged,
            Err(Error::WrongKind(wrong)) => {
                let outcome = FileOutcome::rejected(&[wrong.diagnostic(FileRole::Formula)], &wrong.files());
                (outcome.unwrap_or_else(FileOutcome::Failed), false)
            }
            Err(error) => (FileOutcome::Failed(error), false),
        };
        Some((CheckedFile { outcome, time: started.elapsed(), ..file }, is_unfinished))
    }

    fn judge(&self, file: &mut CheckedFile) -> Result<Option<(FileOutcome, bool)>, Error> {
        let (source, name) = (Source::open(&file.path)?, OutputName::of(&file.path));
        let kind = detect(&source, Expected::Proof)?;
        let is_log = name == Some(OutputName::Log);
        file.is_model =
            kind == Kind::MODEL || name == Some(OutputName::Model) || is_log && !has_steps(&source, kind)?;
        let Some(formula) = &file.formula else {
            return Ok((!is_log || kind == Kind::MODEL).then_some((FileOutcome::NoFormula, false)));
        };
        let formula = &self.read_formula(Source::open(formula)?)?;
        if !file.is_model {
            let verdict = self.check(formula, source.clone())?;
            (file.format, file.figures) = (Some(verdict.format()), verdict.figures());
            if verdict.is_verified() {
                return Ok(Some((FileOutcome::Verified, false)));
            } else if verdict.is_unfinished()
                && self.check_model(formula, source).is_ok_and(|model| model.is_verified())
            {
                return Ok(Some((FileOutcome::Satisfiable, false)));
            }
            return Ok(Some((
                FileOutcome::rejected(verdict.diagnostics(), &verdict.files())?,
                verdict.is_unfinished(),
            )));
        }
        let verdict = self.check_model(formula, source)?;
        Ok(match verdict.is_verified() {
            _ if verdict.is_denial || is_log && kind != Kind::MODEL && !verdict.has_v_lines => None,
            true => Some((FileOutcome::Verified, false)),
            false => Some((FileOutcome::rejected(verdict.diagnostics(), &verdict.files())?, false)),
        })
    }

    /// For a proof that stops short: whether the formula is known to be satisfiable, so that no more can come of it.
    /// That takes a verified model: in the proof's file, in a solver's output beside it, or from a short search.
    pub fn is_known_satisfiable(&self, formula: &Formula, proof: &Path) -> Result<bool, Error> {
        /// A second or two.
        const CONFLICTS: u64 = 20_000;
        for path in [proof.to_owned()].into_iter().chain(outputs_beside(proof)) {
            let verdict =
                Source::open(&path).map_err(Error::from).and_then(|source| self.check_model(formula, source));
            if verdict.is_ok_and(|verdict| verdict.is_verified()) {
                return Ok(true);
            }
        }
        let decision = decide(tracing_solver(0), &formula.file.formula, Some(CONFLICTS), 1, &self.control)?;
        Ok(formula.ensure_complete().is_ok() && matches!(decision, Decision::Model(_)))
    }
}

/// Whether a file whose name promises no proof is one all the same. A few numbers, such as an exit code, are none.
fn has_steps(source: &Source, kind: Kind) -> Result<bool, Error> {
    let Kind::Proof(format) = kind else { return Ok(false) };
    let first = source.locate(kind, &[0])?.pop().flatten();
    let last_number =
        first.as_ref().and_then(|step| step.hints.last().or(step.literals.last()).or(step.id.as_ref()));
    let is_closed =
        first.as_ref().is_some_and(|step| last_number.is_none_or(|last| last.span.end < step.span.end));
    Ok(format.is_binary() || is_closed)
}

pub(super) fn files_below(folders: &[impl AsRef<Path>]) -> Result<BTreeSet<PathBuf>, Error> {
    let is_visible = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let mut paths = BTreeSet::new();
    for folder in folders.iter().map(AsRef::as_ref) {
        for entry in walkdir::WalkDir::new(folder).into_iter().filter_entry(is_visible) {
            let unreadable = |error: walkdir::Error| {
                let name = error.path().unwrap_or(folder).display().to_string();
                resolint_formats::Error::Read { name, cause: error.into() }
            };
            let path = entry.map_err(unreadable)?.into_path();
            let is_named =
                Kind::from_extension(&path).is_some_and(Kind::is_proof) || OutputName::of(&path).is_some();
            // A link that leads nowhere is reported, and a pipe would never end.
            paths.extend((is_named && (path.is_file() || !path.exists())).then_some(path));
        }
    }
    Ok(paths)
}
