//! A proof file in memory, with the place of each step.

use resolint_elaborate::ClauseTable;
use resolint_formats::{AfterStep, Kind, LratFile, Numbering, ProofFormat, Source, Span, UnelaboratedFile};
use resolint_kernel::VerifiedProof;
use resolint_plugin_api::{ClauseIndex, Figures, Origin, Proof};

use crate::{
    report::{
        codes::Builtin,
        diagnostic::{Diagnostic, FileRole},
        error::Error,
        files::Files,
        location::{Draft, Mark, Part},
        verdict::Verdict,
    },
    settings::control::{Control, Event},
    verify::{
        formula::{Formula, Subject},
        input::{identify, observed},
        options::{CheckSettings, Wanted},
        refutation::Refutation,
    },
};

/// A proof file as its reader gave it.
#[derive(Clone, Debug)]
pub(crate) enum Contents {
    /// Its `proof` is left empty while [`CheckedProof::verified`] holds that.
    Lrat(LratFile),
    Unelaborated(UnelaboratedFile),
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
    /// The kernel has accepted a refutation whose steps were not kept.
    pub(crate) is_verified_in_passing: bool,
    /// The file as it stands. In formats without hints, unused lemmas count with their literals only.
    pub(crate) figures: Figures,
    /// Those of the formula are not repeated here.
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// Nothing is wrong but that the file stops short.
    pub(crate) unfinished: bool,
    pub(crate) has_later_pivots: bool,
    pub(crate) contents: Contents,
    pub(crate) options: CheckSettings,
    /// The lemmas that are not in `verified` at all.
    pub(crate) unused_rows: Vec<u32>,
}

impl CheckedProof {
    pub(super) fn read(
        formula: &Formula,
        source: Source,
        options: CheckSettings,
        control: &Control,
        after_lrat_step: AfterStep<'_>,
    ) -> Result<Self, Error> {
        let observed = observed(&source, control);
        let (format, misnamed) = identify(&observed, options)?;
        control.notify(Event::Stage("reading the proof"));
        let mut numbering = formula.file.numbering.clone();
        let contents = if format.is_lrat() {
            let inputs = formula.view().clauses.len();
            Contents::Lrat(resolint_formats::read_lrat_with(
                &observed,
                format,
                inputs,
                &mut numbering,
                after_lrat_step,
            )?)
        } else {
            let is_matched = options.wanted < Wanted::WholeFile && format != ProofFormat::TraceCheck;
            let mut table = is_matched.then(ClauseTable::default);
            Contents::Unelaborated(resolint_formats::read_unelaborated_with(
                &observed,
                format,
                &mut numbering,
                &mut |rows| {
                    table.iter_mut().for_each(|table| table.match_last_row(formula.view(), rows));
                },
            )?)
        };
        let mut checked = Self {
            source,
            format,
            formula: formula.clone(),
            numbering,
            verified: None,
            is_verified_in_passing: false,
            figures: Figures::default(),
            diagnostics: Vec::new(),
            unfinished: false,
            has_later_pivots: false,
            contents,
            options,
            unused_rows: Vec::new(),
        };
        checked.diagnostics = Diagnostic::of_problems(checked.problems(), FileRole::Proof);
        checked.diagnostics.iter_mut().for_each(|diagnostic| diagnostic.harden(options.strict));
        checked.diagnostics.extend(misnamed);
        Ok(checked)
    }

    pub(super) fn is_verified(&self) -> bool {
        self.verified.is_some() || self.is_verified_in_passing
    }

    pub(super) fn withdraw_verdict(&mut self) {
        self.is_verified_in_passing = false;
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
            figures: self.is_verified().then_some(self.figures),
            diagnostics: [&self.formula.diagnostics[..], &self.diagnostics].concat(),
            is_unfinished: self.unfinished,
            needs_leniency: self.has_later_pivots || self.offsets().is_empty(),
        }
    }

    /// A copy of its steps, if it is valid.
    pub fn refutation(&self) -> Result<Refutation, Error> {
        Refutation::of_file(&self.formula, self.verified.clone(), self.numbering.clone(), self.verdict())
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
