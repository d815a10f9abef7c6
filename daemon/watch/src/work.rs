//! Judges an input and, if it is complete and right, stages its result.

use std::{
    fs, io,
    os::unix::{self, fs::MetadataExt},
    path::Path,
    time::Duration,
};

use resolint_analysis::{
    CheckOptions, CheckedProof, Control, Diagnostic, Error, Event, FileRole, FormulaInput, MES_PASS, Sizes,
    VerifiedProof, check, compress, counted, minimize, write_proof_file,
};
use resolint_formats::{Code, Kind, OutputFile, ProofFormat, Source};
use resolint_plugin_api::sdk::Severity;

use crate::{Fault, Outcome, job::Job};

/// A formula with fewer clauses than it declares is taken as it is once it has rested this long.
const SHORT_FORMULA_REST: Duration = Duration::from_secs(10);
/// In a shorter file, a binary or compressed beginning can look like bad text.
const TELLING_BYTES: u64 = 8;

pub struct Work<'a> {
    pub job: &'a Job,
    pub control: &'a Control,
    pub staged: &'a Path,
}

pub struct Made {
    pub outcome: Outcome,
    /// It holds for as long as the files stay the same.
    pub is_lasting: bool,
}

impl Work<'_> {
    pub fn run(&self) -> Result<Made, Error> {
        match self.judge() {
            Err(Error::WrongKind(wrong)) => {
                let outcome = rejection(&[wrong.diagnostic(FileRole::Formula)], &wrong.file, wrong.kind)?;
                Ok(Made { outcome, is_lasting: true })
            }
            other => other,
        }
    }

    fn judge(&self) -> Result<Made, Error> {
        let lasting = |outcome| Ok(Made { outcome, is_lasting: true });
        let path = self.job.formula.as_ref().unwrap_or(&self.job.input);
        let strict = self.job.settings.is_strict();
        let formula = FormulaInput::read(Source::open(path)?, strict, &self.control.without_time_limit())?;
        let waiting = |cause: &str| Outcome::Waiting { message: format!("{} {cause}", path.display()) };
        if formula.file.problems.only_ends_early() {
            return lasting(waiting("is unfinished"));
        }
        let doubt = self.doubt_about(&formula).filter(|_| !formula.file.problems.has_errors());
        if let Some(doubt) = &doubt {
            let age =
                fs::metadata(path).and_then(|file| file.modified()).ok().and_then(|time| time.elapsed().ok());
            // More clauses would take the ids of a result's lemmas, and a replaced proof cannot be redone.
            if self.job.replaces_input() || age.is_some_and(|age| age < SHORT_FORMULA_REST) {
                return Ok(Made { outcome: waiting(doubt), is_lasting: false });
            }
        }
        if formula.has_errors() {
            return lasting(rejection(&formula.diagnostics, &formula.source, formula.file.kind())?);
        }
        if self.job.formula.is_none() {
            return lasting(self.reduce(&formula)?);
        }
        let mut checked = self.check(&formula, &self.job.input, None)?;
        lasting(match (checked.take_verified(), doubt) {
            (Some(proof), _) => self.compress(&formula, checked, proof)?,
            (None, Some(doubt)) => waiting(&doubt),
            (None, None) if checked.unfinished => {
                Outcome::Waiting { message: "it ends before the empty clause".to_owned() }
            }
            (None, None) => rejection(&checked.diagnostics, &checked.source, Kind::Proof(checked.format))?,
        })
    }

    /// Why more of the formula may be yet to come.
    fn doubt_about(&self, formula: &FormulaInput) -> Option<String> {
        let found = formula.view().clauses.len();
        match formula.file.header.map(|header| header.clauses.value) {
            Some(declared) if declared > found as i64 => {
                Some(format!("has {found} of the {} that it declares", counted(declared, "clause")))
            }
            None if found == 0 || self.job.replaces_input() => Some("has no header".to_owned()),
            _ => None,
        }
    }

    fn check(
        &self,
        formula: &FormulaInput,
        proof: &Path,
        format: Option<ProofFormat>,
    ) -> Result<CheckedProof, Error> {
        let options = CheckOptions { format, ..CheckOptions::new(&self.job.settings) };
        check(formula, Source::open(proof)?, options, &self.control.without_time_limit())
    }

    fn compress(
        &self,
        formula: &FormulaInput,
        checked: CheckedProof,
        proof: VerifiedProof,
    ) -> Result<Outcome, Error> {
        let (job, format) = (self.job, format_for(self.job.target(), checked.format));
        let compressed =
            compress(checked.subject(formula), proof, &job.registry, &job.settings, self.control)?;
        for error in &compressed.errors {
            self.control.notify(Event::Log { severity: Severity::Warning, message: &error.to_string() });
        }
        if job.control.should_stop() {
            return Err(Error::Stopped);
        }
        let mut file = OutputFile::create(self.staged)?;
        write_proof_file(
            &mut file,
            format,
            formula.view(),
            &compressed.proof,
            &checked.numbering,
            job.settings.threads(),
        )?;
        file.commit()?;
        let sizes = Box::new(Sizes::new(checked.figures, &compressed));
        drop((checked, compressed));
        let (bytes_before, bytes_after) = self.adopt_permissions().map_err(|cause| {
            resolint_formats::Error::Write { name: self.job.target().display().to_string(), cause }
        })?;
        if self.job.replaces_input() && bytes_after >= bytes_before {
            return Ok(Outcome::Skipped {
                message: "it is verified, and no smaller file was found".to_owned(),
            });
        }
        // Nobody looks at this result before the original may be gone, so the file itself is checked.
        if self.check(formula, self.staged, Some(format))?.verified.is_none() {
            return Err(Error::Internal("the result as it was written is not verified".to_owned()));
        }
        let output = self.job.target().to_owned();
        Ok(Outcome::Compressed { output, sizes, bytes_before, bytes_after })
    }

    /// Gives the lengths of the input and the staged file.
    fn adopt_permissions(&self) -> io::Result<(u64, u64)> {
        let input = fs::metadata(&self.job.input)?;
        if self.job.replaces_input() {
            unix::fs::chown(self.staged, Some(input.uid()), Some(input.gid()))?;
            fs::set_permissions(self.staged, input.permissions())?;
        }
        Ok((input.len(), fs::metadata(self.staged)?.len()))
    }

    fn reduce(&self, formula: &FormulaInput) -> Result<Outcome, Error> {
        let subformula =
            minimize(formula, &self.job.registry.pass(MES_PASS)?, &self.job.settings, self.control)?;
        let mut file = OutputFile::create(self.staged)?;
        subformula.write(&mut file, formula)?;
        file.commit()?;
        let (kept, removed, minimal) = (subformula.kept, subformula.removed, subformula.is_minimal());
        Ok(Outcome::Reduced { output: self.job.target().to_owned(), kept, removed, minimal })
    }
}

/// The format that the target's name promises; binary if the input is.
fn format_for(target: &Path, input: ProofFormat) -> ProofFormat {
    match (Kind::from_extension(target), input.is_binary()) {
        (Some(Kind::Proof(ProofFormat::TraceCheck)), _) => ProofFormat::TraceCheck,
        (Some(Kind::Proof(ProofFormat::Drat)), false) => ProofFormat::Drat,
        (Some(Kind::Proof(ProofFormat::Drat)), true) => ProofFormat::DratBinary,
        (_, false) => ProofFormat::Lrat,
        (_, true) => ProofFormat::LratBinary,
    }
}

/// The first error, with its place in `source`, unless more bytes may yet mend it.
fn rejection(diagnostics: &[Diagnostic], source: &Source, kind: Kind) -> Result<Outcome, Error> {
    let unexplained = || Error::Internal("an input was rejected without a reason".to_owned());
    let error = diagnostics.iter().find(|diagnostic| diagnostic.is_error()).ok_or_else(unexplained)?;
    let is_cut = |size| size < TELLING_BYTES || size == error.site.span.end;
    if error.code == Code::Syntax.name() && source.stored_size().is_some_and(is_cut) {
        return Ok(Outcome::Waiting { message: format!("{} is unfinished", source.name()) });
    }
    let excerpt = source.places(kind, &[error.site.span])?.pop().and_then(|place| place.excerpt);
    Ok(Outcome::Rejected(Fault {
        code: error.code.clone(),
        message: error.message.clone(),
        file: source.name().to_owned(),
        offset: error.site.span.start,
        line: excerpt.as_ref().map(|excerpt| excerpt.line),
        column: excerpt.map(|excerpt| excerpt.column),
    }))
}
