//! Judges an input and, if it is complete and right, saves its result. This runs in a worker process.

use std::{
    fs,
    path::{Path, PathBuf},
    time::Duration,
};

use resolint_engine::{
    Destination, Diagnostic, Engine, Error, Event, FileRole, Files, Formula, Kind, ProofFormat, Refutation,
    SaveOutcome, Saved, Severity, Source, Verdict,
    text::{bytes_change, counted, grouped},
};
use serde::{Deserialize, Serialize};

use crate::event::{Fault, Outcome};

/// A formula with fewer clauses than it declares is taken as it is once it has rested this long.
const SHORT_FORMULA_REST: Duration = Duration::from_secs(10);
/// In a shorter file, a binary or compressed beginning can look like bad text.
const TELLING_BYTES: u64 = 8;

pub struct Work {
    pub engine: Engine,
    pub input: PathBuf,
    /// `None` if the input is itself a formula.
    pub formula: Option<PathBuf>,
    /// The input itself, if that is to be replaced.
    pub target: PathBuf,
    pub staging: PathBuf,
}

#[derive(Serialize, Deserialize)]
pub struct Made {
    pub outcome: Outcome,
    /// It holds for as long as the files stay the same.
    pub is_lasting: bool,
    /// Of the file that was written.
    pub stamp: Option<String>,
}

impl Made {
    fn lasting(outcome: Outcome) -> Self {
        Self { outcome, is_lasting: true, stamp: None }
    }

    fn saved(outcome: Outcome, saved: &Saved) -> Self {
        Self { stamp: saved.stamp.map(|stamp| stamp.to_string()), ..Self::lasting(outcome) }
    }
}

impl Work {
    pub fn run(&self) -> Result<Made, Error> {
        match self.judge() {
            Err(Error::WrongKind(wrong)) => {
                rejection(&[wrong.diagnostic(FileRole::Formula)], &wrong.file, &wrong.files())
                    .map(Made::lasting)
            }
            other => other,
        }
    }

    fn replaces_input(&self) -> bool {
        self.target == self.input
    }

    fn destination(&self) -> Destination {
        let destination = if self.replaces_input() {
            Destination::in_place(&self.target)
        } else {
            Destination::file(&self.target)
        };
        destination.keeping_better().unattended(&self.staging)
    }

    fn judge(&self) -> Result<Made, Error> {
        let path = self.formula.as_ref().unwrap_or(&self.input);
        let formula = self.engine.read_formula(self.engine.open(path)?)?;
        let waiting = |cause: &str| Outcome::Waiting { message: format!("{} {cause}", path.display()) };
        if formula.is_unfinished() {
            return Ok(Made::lasting(waiting("is unfinished")));
        }
        let doubt = self.doubt_about(&formula).filter(|_| formula.is_parsed());
        if let Some(doubt) = &doubt {
            let age =
                fs::metadata(path).and_then(|file| file.modified()).ok().and_then(|time| time.elapsed().ok());
            // More clauses would take the ids of a result's lemmas, and a replaced proof cannot be redone.
            if self.replaces_input() || age.is_some_and(|age| age < SHORT_FORMULA_REST) {
                return Ok(Made { is_lasting: false, ..Made::lasting(waiting(doubt)) });
            }
        }
        if formula.has_errors() {
            return rejection(formula.diagnostics(), formula.source(), &formula.files()).map(Made::lasting);
        }
        if self.formula.is_none() {
            return self.reduce(&formula);
        }
        let verdict = match self.engine.read_proof(&formula, Source::open(&self.input)?) {
            Err(Error::Rejected(verdict)) => verdict,
            proof => return self.compress(proof?),
        };
        Ok(Made::lasting(match doubt {
            Some(doubt) => waiting(&doubt),
            None if verdict.is_unfinished() && self.engine.is_known_satisfiable(&formula, &self.input)? => {
                Outcome::Skipped { message: "the formula is satisfiable, so it has no proof".to_owned() }
            }
            None if verdict.is_unfinished() => {
                Outcome::Waiting { message: "it ends before the empty clause".to_owned() }
            }
            None => rejection(verdict.diagnostics(), verdict.source(), &verdict.files())?,
        }))
    }

    /// Why more of the formula may be yet to come.
    fn doubt_about(&self, formula: &Formula) -> Option<String> {
        let found = formula.clause_count() as u64;
        match formula.declared_clauses() {
            Some(declared) if declared > found => {
                Some(format!("has {found} of the {} that it declares", counted(declared, "clause")))
            }
            None if found == 0 || self.replaces_input() => Some("has no header".to_owned()),
            _ => None,
        }
    }

    fn compress(&self, proof: Refutation) -> Result<Made, Error> {
        let is_binary = proof.verdict().map(Verdict::format).is_some_and(ProofFormat::is_binary);
        let bytes_before = proof.verdict().and_then(|input| input.source().stored_size()).unwrap_or(0);
        let format = self.engine.settings().watch.to.unwrap_or_else(|| format_for(&self.target, is_binary));
        let destination = self.destination().in_format(format);
        let compressed = self.engine.compress_for(proof, &destination)?;
        // Nothing is saved, so that the file is done again once the pass is mended.
        if let Some(error) = compressed.failure() {
            return Err(error.clone().into());
        }
        for error in &compressed.errors {
            self.engine
                .control()
                .notify(Event::Log { severity: Severity::Warning, message: &error.to_string() });
        }
        let saved = self.engine.save_proof(&compressed.proof, &destination)?;
        let outcome = match saved.outcome {
            SaveOutcome::KeptInput => {
                let lengths = bytes_change(Some(bytes_before), saved.stored_bytes);
                Outcome::Skipped {
                    message: format!("it is verified, and no smaller file was found ({lengths})"),
                }
            }
            SaveOutcome::KeptBetter { figures, stored_bytes } => Outcome::Skipped {
                message: format!(
                    "kept {}, which is verified and smaller than the new result: size {} in {}, against {} in {}",
                    self.target.display(),
                    grouped(figures.size),
                    counted(stored_bytes, "byte"),
                    grouped(compressed.sizes.after.size),
                    counted(saved.stored_bytes, "byte")
                ),
            },
            _ => {
                let (output, sizes) = (self.target.clone(), Box::new(compressed.sizes));
                Outcome::Compressed { output, sizes, bytes_before, bytes_after: saved.stored_bytes }
            }
        };
        Ok(Made::saved(outcome, &saved))
    }

    fn reduce(&self, formula: &Formula) -> Result<Made, Error> {
        let subformula = self.engine.minimize(formula)?;
        let saved = self.engine.save_subformula(&subformula, &self.destination())?;
        if let SaveOutcome::KeptSmallerFormula { clauses } = saved.outcome {
            let (target, clauses) = (self.target.display(), counted(clauses, "clause"));
            let message =
                format!("kept {target}, which is equivalent and with {clauses} smaller than the new result");
            return Ok(Made::lasting(Outcome::Skipped { message }));
        }
        let (counts, minimal) = (subformula.counts(), subformula.is_minimal());
        Ok(Made::saved(
            Outcome::Reduced {
                output: self.target.clone(),
                kept: counts.kept,
                removed: counts.removed,
                minimal,
                bytes_before: formula.source().stored_size(),
                bytes_after: Some(saved.stored_bytes),
            },
            &saved,
        ))
    }
}

/// The format that the target's name promises; binary if the input is.
fn format_for(target: &Path, is_binary: bool) -> ProofFormat {
    let format = match Kind::from_extension(target) {
        Some(Kind::Proof(format)) => format.nearest_written(),
        _ => ProofFormat::Lrat,
    };
    if is_binary { format.in_binary() } else { format }
}

/// The first error, with its place, unless more bytes of `source` may yet mend it.
fn rejection(diagnostics: &[Diagnostic], source: &Source, files: &Files) -> Result<Outcome, Error> {
    let unexplained = || Error::Internal("an input was rejected without a reason".to_owned());
    let error = diagnostics.iter().find(|diagnostic| diagnostic.is_error()).ok_or_else(unexplained)?;
    let is_cut = |size| size < TELLING_BYTES || size == error.site.span.end;
    if error.code == "syntax" && source.stored_size().is_some_and(is_cut) {
        return Ok(Outcome::Waiting { message: format!("{} is unfinished", source.name()) });
    }
    let excerpt =
        files.locate(&[error.site])?.remove(&error.site).and_then(|location| location.place.excerpt);
    Ok(Outcome::Rejected(Fault {
        code: error.code.clone(),
        message: error.message.clone(),
        file: source.name().to_owned(),
        offset: error.site.span.start,
        line: excerpt.as_ref().map(|excerpt| excerpt.line),
        column: excerpt.map(|excerpt| excerpt.column),
    }))
}
