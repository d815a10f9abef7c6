//! A proof file in memory, with the place of each step.

use resolint_elaborate::Evidence;
use resolint_formats::{Kind, LratFile, Numbering, ProofFormat, Source, Span, UnelaboratedFile};
use resolint_kernel::{Fault, VerifiedProof};
use resolint_plugin_api::{ClauseIndex, Figures, Origin, Proof, Witnesses};

use crate::{
    report::{
        codes::Builtin,
        diagnostic::{Diagnostic, FileRole},
        error::Error,
        files::Files,
        location::{Draft, Mark, Part},
        verdict::Verdict,
    },
    settings::control::Control,
    verify::{
        formula::{Formula, Subject},
        input::{identify, misnamed, observed},
        options::CheckSettings,
        refutation::{Refutation, Store},
    },
};

/// A proof file as its reader gave it.
#[derive(Clone, Debug)]
pub(crate) enum Contents {
    /// Its `proof` is left empty while [`CheckedProof::verified`] holds that.
    Lrat(LratFile),
    Unelaborated(UnelaboratedFile),
}

/// The earliest step that was found to fail.
#[derive(Clone, Debug)]
pub(crate) enum FirstFault {
    Hinted(usize, Fault),
    /// Without a row, the empty clause is not reached.
    Hintless(Option<usize>, Box<Evidence>),
}

/// A proof file with the place of each step, as linting and editors need it. Where a verdict or the steps
/// are enough, [`Verdict`] and [`Refutation`] take far less memory.
// A *row* is a step of the file, counted from 0; LRAT's deletions are no rows.
#[derive(Clone, Debug)]
pub struct CheckedProof {
    pub(crate) formula: Formula,
    pub(crate) source: Source,
    pub(crate) format: ProofFormat,
    /// Of the formula and this proof.
    pub(crate) numbering: Numbering,
    /// `None` if there is an error in the formula or the proof, or the steps were not kept. Its origins are rows.
    pub(crate) verified: Option<VerifiedProof>,
    /// The kernel has accepted a refutation, whether or not its steps were kept.
    pub(crate) is_accepted: bool,
    /// The file as it stands. In formats without hints, unused lemmas count with their literals only.
    pub(crate) figures: Figures,
    /// Those of the formula are not repeated here.
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// Nothing is wrong but that the file stops short.
    pub(crate) unfinished: bool,
    /// Only where the whole file is wanted.
    pub(crate) first_fault: Option<FirstFault>,
    pub(crate) has_later_pivots: bool,
    pub(crate) contents: Contents,
    pub(crate) options: CheckSettings,
    /// The lemmas that are not in `verified` at all.
    pub(crate) unused_rows: Vec<u32>,
}

/// A proof file whose format is known, and that is about to be read.
pub(super) struct Opened<'a> {
    formula: &'a Formula,
    source: &'a Source,
    options: CheckSettings,
    misnamed: Option<Diagnostic>,
    pub format: ProofFormat,
    /// The reader adds the proof's own variables.
    pub numbering: Numbering,
}

impl<'a> Opened<'a> {
    pub fn new(
        formula: &'a Formula,
        source: &'a Source,
        options: CheckSettings,
        control: &Control,
    ) -> Result<Self, Error> {
        let (format, misnamed) = match identify(&observed(source, control), options.format) {
            // A solver has no step to write for such a formula, and so its output is all the proof there is.
            Err(Error::WrongKind(wrong))
                if wrong.kind == Kind::LOG && formula.view().clauses.iter().any(<[_]>::is_empty) =>
            {
                (ProofFormat::Lrat, None)
            }
            Ok((format, _)) if options.is_second_guess => {
                (format, misnamed(source, Kind::Proof(format), FileRole::Proof))
            }
            identified => identified?,
        };
        Ok(Self { formula, source, options, misnamed, format, numbering: formula.file.numbering.clone() })
    }

    /// With the problems that the reader found, and no step checked yet.
    pub fn with(self, contents: Contents) -> CheckedProof {
        let mut checked = CheckedProof {
            source: self.source.clone(),
            format: self.format,
            formula: self.formula.clone(),
            numbering: self.numbering,
            verified: None,
            is_accepted: false,
            figures: Figures::default(),
            diagnostics: Vec::new(),
            unfinished: false,
            first_fault: None,
            has_later_pivots: false,
            contents,
            options: self.options,
            unused_rows: Vec::new(),
        };
        checked.diagnostics = Diagnostic::of_problems(checked.problems(), FileRole::Proof);
        checked.diagnostics.iter_mut().for_each(|diagnostic| diagnostic.harden(self.options.strict));
        checked.diagnostics.extend(self.misnamed);
        checked
    }

    /// For a file without problems whose steps were all accepted.
    pub fn clean_verdict(self, figures: Figures) -> Verdict {
        Verdict {
            formula: self.formula.files().formula,
            source: self.source.clone(),
            format: self.format,
            figures: Some(figures),
            diagnostics: self.formula.diagnostics.iter().cloned().chain(self.misnamed).collect(),
            is_unfinished: false,
            needs_leniency: false,
        }
    }
}

impl CheckedProof {
    pub(super) fn keep_steps(&mut self, verified: VerifiedProof) {
        (self.is_accepted, self.verified) = (true, Some(verified));
    }

    pub(super) fn withdraw_verdict(&mut self) {
        self.is_accepted = false;
        if let (Some(verified), Contents::Lrat(file)) = (self.verified.take(), &mut self.contents)
            && file.proof.is_empty()
        {
            file.proof = verified.into_proof();
        }
    }

    /// The formula that it was checked against.
    pub fn formula(&self) -> &Formula {
        &self.formula
    }

    /// Whether it is valid, and if not, why.
    pub fn verdict(&self) -> Verdict {
        Verdict {
            formula: self.formula.files().formula,
            source: self.source.clone(),
            format: self.format,
            figures: self.is_accepted.then_some(self.figures),
            diagnostics: [&self.formula.diagnostics[..], &self.diagnostics].concat(),
            is_unfinished: self.unfinished,
            needs_leniency: self.has_later_pivots || self.offsets().is_empty(),
        }
    }

    /// A copy of its steps, if it is valid.
    pub fn refutation(&self) -> Result<Refutation, Error> {
        Refutation::of_file(
            &self.formula,
            self.verified.clone().map(Store::Memory),
            self.numbering.clone(),
            self.verdict(),
        )
    }

    /// Whether edits can give this file new steps.
    pub fn is_rewritable(&self) -> bool {
        !self.format.is_binary() && ProofFormat::WRITTEN.contains(&self.format)
    }

    pub(crate) fn subject(&self) -> Subject {
        self.formula.subject_in(&self.numbering)
    }

    /// The steps with their hints, even if some are wrong; `None` for a rejected proof without hints.
    /// Its origins are rows.
    pub(crate) fn steps(&self) -> Option<&Proof> {
        match (&self.verified, &self.contents) {
            (Some(verified), _) => Some(verified.proof()),
            (None, Contents::Lrat(file)) => Some(&file.proof),
            (None, Contents::Unelaborated(_)) => None,
        }
    }

    /// Those of [`Self::steps`].
    pub(crate) fn witnesses(&self) -> &Witnesses {
        match (&self.verified, &self.contents) {
            (Some(verified), _) => verified.witnesses(),
            (None, Contents::Lrat(file)) => &file.witnesses,
            (None, Contents::Unelaborated(_)) => Witnesses::NONE,
        }
    }

    /// Where each row begins.
    pub(crate) fn offsets(&self) -> &[u64] {
        match &self.contents {
            Contents::Lrat(file) => &file.offsets,
            Contents::Unelaborated(file) => &file.offsets,
        }
    }

    /// The id of each row; empty for DRAT.
    pub(crate) fn ids(&self) -> &[u64] {
        match &self.contents {
            Contents::Lrat(file) => &file.ids,
            Contents::Unelaborated(file) => &file.ids,
        }
    }

    pub(super) fn problems(&self) -> &resolint_formats::Problems {
        match &self.contents {
            Contents::Lrat(file) => &file.problems,
            Contents::Unelaborated(file) => &file.problems,
        }
    }

    pub(crate) fn files(&self) -> Files {
        Files { proof: Some((self.source.clone(), Kind::Proof(self.format))), ..self.formula.files() }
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
    pub(crate) fn mark_clause(&self, origins: &[Origin], clause: ClauseIndex) -> Option<Mark> {
        match clause.index().checked_sub(self.formula.clause_count()) {
            None => Some(self.formula.mark(clause)),
            Some(step) => Some(self.mark(origins.get(step)?.step()?)),
        }
    }

    /// How a message calls a row.
    pub(super) fn step_name(&self, row: usize) -> String {
        self.ids().get(row).map_or_else(|| "this lemma".to_owned(), |id| format!("step {id}"))
    }

    pub(super) fn no_empty_clause(&self) -> Draft {
        let message = match self.offsets().len() {
            0 => "no empty clause is derived: the proof has no steps",
            _ => "no empty clause is derived: the file ends early, after this step",
        };
        Draft::new(Builtin::NoEmptyClause, self.mark(self.offsets().len().wrapping_sub(1)), message)
    }
}
