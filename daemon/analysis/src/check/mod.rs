//! Reads a proof in any format, has the kernel check it, and explains what fails.

mod lrat;
mod sketch;

use resolint_formats::{
    Code, Expected, Kind, LratFile, Numbering, ProofFormat, SketchFile, Source, Span, detect,
};
use resolint_plugin_api::{ClauseIndex, Figures, Origin, Proof};

use crate::{
    Control, Diagnostic, Error, Event, FileRole, FormulaInput, Subject, VerifiedProof, WrongKind,
    codes::Builtin,
    input::{misnamed, observed},
    marks::{self, Draft, Mark, Part},
};

/// Which steps are checked.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub enum Coverage {
    /// All steps of LRAT; of the other formats, those that the empty clause needs.
    #[default]
    Usual,
    UsedOnly,
    AllSteps,
}

#[derive(Clone, Copy, Debug)]
pub struct CheckOptions {
    /// Told by the content if `None`.
    pub format: Option<ProofFormat>,
    pub coverage: Coverage,
    /// Warnings are errors.
    pub strict: bool,
    /// Deletions of units and reasons count in DRAT and FRAT.
    pub strict_deletions: bool,
    /// Checking ends once this many steps have failed.
    pub fault_limit: usize,
    pub threads: usize,
}

impl CheckOptions {
    /// Checks up to the first failure.
    pub fn new(settings: &crate::Settings) -> Self {
        let (strict, threads) = (settings.is_strict(), settings.threads());
        Self {
            format: None,
            coverage: Coverage::Usual,
            strict,
            strict_deletions: strict,
            fault_limit: 1,
            threads,
        }
    }

    /// Goes on after a failure, as `lint` and the editor do.
    pub fn for_lint(settings: &crate::Settings) -> Self {
        Self { fault_limit: settings.finding_limit(), ..Self::new(settings) }
    }
}

/// A proof file as its reader gave it.
#[derive(Clone, Debug)]
pub(crate) enum Contents {
    /// Its `proof` is left empty while [`CheckedProof::verified`] holds that.
    Lrat(LratFile),
    Sketch(SketchFile),
}

/// A proof file and the verdict on it. A *row* is a step of the file, counted from 0; LRAT's
/// deletions are no rows.
#[derive(Clone, Debug)]
pub struct CheckedProof {
    pub source: Source,
    pub format: ProofFormat,
    /// Of the formula and this proof.
    pub numbering: Numbering,
    /// `None` if there is an error in the formula or the proof. Its origins are rows.
    pub verified: Option<VerifiedProof>,
    /// The file as it stands. In formats without hints, unused lemmas count with their literals only.
    pub figures: Figures,
    /// Those of the formula are not repeated here.
    pub diagnostics: Vec<Diagnostic>,
    /// Nothing is wrong but that the file stops short, as when a solver is still writing it.
    pub unfinished: bool,
    pub(crate) contents: Contents,
    pub(crate) options: CheckOptions,
    /// The lemmas that are not in `verified` at all.
    pub(crate) unused_rows: Vec<u32>,
    file_variables: Vec<u32>,
}

/// Reads the proof and, unless the formula has errors, checks it.
pub fn check(
    formula: &FormulaInput,
    source: Source,
    options: CheckOptions,
    control: &Control,
) -> Result<CheckedProof, Error> {
    let mut checked = CheckedProof::read(formula, source, options, control)?;
    if formula.file.problems.has_errors() {
        return Ok(checked);
    }
    control.notify(Event::Stage("checking"));
    let mut drafts = match checked.contents {
        Contents::Lrat(_) => lrat::check(formula, &mut checked, control)?,
        Contents::Sketch(_) => sketch::check(formula, &mut checked, control)?,
    };
    let problems = checked.problems();
    let (stops_short, is_readable) = (problems.only_ends_early(), !problems.has_errors());
    let lacks_end = |draft: &Draft| draft.code == Builtin::NoEmptyClause.name();
    checked.unfinished = (stops_short || is_readable && checked.verified.is_none())
        && drafts.iter().all(|draft| !draft.is_error() || lacks_end(draft));
    drafts.retain(|draft| is_readable || !lacks_end(draft));
    drafts.iter_mut().for_each(|draft| draft.harden(options.strict));
    let placed = marks::place(drafts, &[formula.text_file(), checked.text_file()])?;
    checked.diagnostics.extend(placed);
    checked.diagnostics.sort_by_key(|diagnostic| diagnostic.site);
    if formula.has_errors() || checked.diagnostics.iter().any(Diagnostic::is_error) {
        checked.withdraw_verdict();
    }
    Ok(checked)
}

/// The proof's format, and the diagnostic if its name suggests another.
pub(crate) fn identify(
    source: &Source,
    options: CheckOptions,
) -> Result<(ProofFormat, Option<Diagnostic>), Error> {
    if let Some(format) = options.format {
        return Ok((format, None));
    }
    match detect(source, Expected::Proof)? {
        kind @ Kind::Proof(format) => Ok((format, misnamed(source, kind, FileRole::Proof))),
        kind => Err(WrongKind { file: source.clone(), kind, expected: Expected::Proof }.into()),
    }
}

/// What is wrong with a proof whatever its formula is.
pub fn syntax_errors(source: Source, control: &Control) -> Result<Vec<Diagnostic>, Error> {
    let no_formula = FormulaInput::read(Source::from_text("", "p cnf 0 0\n"), false, control)?;
    let options = CheckOptions::new(&crate::Settings::default());
    let mut diagnostics = CheckedProof::read(&no_formula, source, options, control)?.diagnostics;
    diagnostics.retain(|diagnostic| diagnostic.is_error() && diagnostic.code != Code::UnknownDeletion.name());
    Ok(diagnostics)
}

impl CheckedProof {
    fn read(
        formula: &FormulaInput,
        source: Source,
        options: CheckOptions,
        control: &Control,
    ) -> Result<Self, Error> {
        let observed = observed(&source, control);
        let (format, misnamed) = identify(&observed, options)?;
        control.notify(Event::Stage("reading the proof"));
        let mut numbering = formula.file.numbering.clone();
        let contents = if format.is_lrat() {
            let inputs = formula.view().clauses.len();
            Contents::Lrat(resolint_formats::read_lrat(&observed, format, inputs, &mut numbering)?)
        } else {
            Contents::Sketch(resolint_formats::read_sketch(&observed, format, &mut numbering)?)
        };
        let mut checked = Self {
            source,
            format,
            file_variables: numbering.table(),
            numbering,
            verified: None,
            figures: Figures::default(),
            diagnostics: Vec::new(),
            unfinished: false,
            contents,
            options,
            unused_rows: Vec::new(),
        };
        checked.diagnostics = Diagnostic::of_problems(checked.problems(), FileRole::Proof);
        checked.diagnostics.iter_mut().for_each(|diagnostic| diagnostic.harden(options.strict));
        checked.diagnostics.extend(misnamed);
        Ok(checked)
    }

    fn withdraw_verdict(&mut self) {
        if let (Some(verified), Contents::Lrat(file)) = (self.verified.take(), &mut self.contents)
            && file.proof.is_empty()
        {
            file.proof = verified.into_proof();
        }
    }

    /// The formula as passes on this proof see it.
    pub fn subject<'a>(&'a self, formula: &'a FormulaInput) -> Subject<'a> {
        Subject { formula: formula.view(), file_variables: &self.file_variables }
    }

    /// Takes the verified proof out, and frees what is only needed to point into the file.
    pub fn take_verified(&mut self) -> Option<VerifiedProof> {
        let verified = self.verified.take()?;
        self.contents = Contents::Lrat(LratFile::default());
        Some(verified)
    }

    /// The steps with their hints, even if some are wrong; `None` for a rejected proof without hints.
    /// Its origins are rows.
    pub fn steps(&self) -> Option<&Proof> {
        match (&self.verified, &self.contents) {
            (Some(verified), _) => Some(verified.proof()),
            (None, Contents::Lrat(file)) => Some(&file.proof),
            (None, Contents::Sketch(_)) => None,
        }
    }

    /// Where each row begins.
    pub fn offsets(&self) -> &[u64] {
        match &self.contents {
            Contents::Lrat(file) => &file.offsets,
            Contents::Sketch(file) => &file.offsets,
        }
    }

    /// The id of each row; empty for DRAT.
    pub fn ids(&self) -> &[u64] {
        match &self.contents {
            Contents::Lrat(file) => &file.ids,
            Contents::Sketch(file) => &file.ids,
        }
    }

    fn problems(&self) -> &resolint_formats::Problems {
        match &self.contents {
            Contents::Lrat(file) => &file.problems,
            Contents::Sketch(file) => &file.problems,
        }
    }

    pub(crate) fn text_file(&self) -> (FileRole, &Source, Kind) {
        (FileRole::Proof, &self.source, Kind::Proof(self.format))
    }

    /// The start of the file if there is no such row.
    pub(crate) fn mark(&self, row: usize) -> Mark {
        match self.offsets().get(row) {
            Some(&offset) => Mark { file: FileRole::Proof, offset, part: Part::Whole },
            None => Mark::span(FileRole::Proof, Span::at(0)),
        }
    }

    /// Where to say something about the whole proof. It leaves the first step's own findings visible.
    pub(crate) fn top(&self) -> Mark {
        self.mark(0).part(Part::Head)
    }

    /// The place of a clause, given the origins of the proof that numbers it.
    pub(crate) fn mark_clause(
        &self,
        formula: &FormulaInput,
        origins: &[Origin],
        clause: ClauseIndex,
    ) -> Option<Mark> {
        match clause.index().checked_sub(formula.view().clauses.len()) {
            None => Some(formula.mark(clause)),
            Some(step) => Some(self.mark(origins.get(step)?.step()?)),
        }
    }

    /// How a message calls a row.
    fn step_name(&self, row: usize) -> String {
        self.ids().get(row).map_or_else(|| "this lemma".to_owned(), |id| format!("step {id}"))
    }

    fn no_empty_clause(&self) -> Draft {
        let message = match self.offsets().len() {
            0 => "no empty clause is derived: the proof has no steps",
            _ => "no empty clause is derived: the file ends early, after this step",
        };
        Draft::new(Builtin::NoEmptyClause, self.mark(self.offsets().len().wrapping_sub(1)), message)
    }
}

fn kernel_settings<'a>(
    options: CheckOptions,
    should_stop: &'a (dyn Fn(usize) -> bool + Sync),
) -> resolint_kernel::Settings<'a> {
    resolint_kernel::Settings {
        deleted_after: &[],
        fault_limit: options.fault_limit,
        threads: options.threads,
        should_stop,
    }
}
