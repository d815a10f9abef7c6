//! A formula with the file that it came from.

use std::sync::Arc;

use resolint_formats::{
    Census, Code, Expected, FormulaFile, Kind, Numbering, Source, Span, Steps, Storage, detect, limits,
    read_formula, survey,
};
use resolint_kernel::VerifiedProof;
use resolint_plugin_api::{ClauseIndex, Figures, Formula as Cnf, FormulaView, Lit, Objective};

use crate::{
    report::{
        diagnostic::{Diagnostic, FileRole, Site},
        error::Error,
        files::Files,
        fix::{Action, Fix},
        location::{Mark, Part},
        text::counted,
        wrong_kind::WrongKind,
    },
    settings::control::{Control, Event},
    verify::{
        input::{misnamed, observed},
        memory::{Keeping, Memory, if_it_fits},
        own_proofs::{Rank, rank, steps_of},
    },
};

/// A formula in CNF or group CNF, with the text that it was read from. Cheap to clone.
///
/// A text with errors gives a formula too, so that an editor can show them. Jobs refuse it.
#[derive(Clone, Debug)]
pub struct Formula {
    pub(crate) source: Source,
    pub(crate) file: Arc<FormulaFile>,
    pub(crate) diagnostics: Arc<[Diagnostic]>,
}

/// The formula as passes see it.
pub(crate) struct Subject {
    pub formula: Arc<Cnf>,
    /// The number that each variable has in the user's files; empty if they are the same.
    pub file_variables: Vec<u32>,
    /// How the result will be stored, if that is known.
    pub storage: Option<Storage>,
}

impl Subject {
    /// Lower is better. The first number is the cost under the objective.
    pub fn rank(&self, proof: &VerifiedProof, objective: Objective) -> Rank {
        self.rank_steps(steps_of(proof), proof.figures(), objective)
    }

    /// The checkers of LPR and LSR refuse hints that those of LRAT pass over.
    pub fn wants_exact_hints(&self) -> bool {
        self.storage.is_some_and(|storage| storage.format.is_lrat() && storage.format.has_witnesses())
    }

    /// As [`Self::rank`], for any steps that cite earlier clauses.
    pub fn rank_steps(&self, steps: Steps<'_>, figures: Figures, objective: Objective) -> Rank {
        let (cost, size, core) = rank(figures, objective);
        let storage = self.storage.filter(|_| objective == Objective::Bytes);
        (storage.map_or(cost, |storage| storage.estimated_bytes(steps)), size, core)
    }
}

impl Formula {
    pub(crate) fn read(source: Source, strict: bool, control: &Control) -> Result<Self, Error> {
        Self::read_within(limits::memory(), source, strict, control)
    }

    /// The limit is in bytes.
    pub(crate) fn read_within(
        limit: u64,
        source: Source,
        strict: bool,
        control: &Control,
    ) -> Result<Self, Error> {
        let observed = observed(&source, control);
        let kind = detect(&observed, Expected::Formula)?;
        if !kind.is_formula() {
            return Err(WrongKind { file: source, kind, expected: Expected::Formula }.into());
        }
        control.notify(Event::Stage("reading the formula"));
        // Until it is read, each clause may bring a variable.
        let memory = move |formula: Census| Memory::new(limit, formula, formula.steps);
        let limited = observed.clone().limited(move |formula| memory(formula).holds_formula());
        let Some(file) = if_it_fits(read_formula(&limited).map_err(Error::from))? else {
            let memory = memory(survey(&observed, kind)?);
            return Err(memory.refusal(source.name(), memory.need(Keeping::Segment, Census::default())));
        };
        let mut diagnostics = Diagnostic::of_problems(&file.problems, FileRole::Formula);
        for diagnostic in &mut diagnostics {
            diagnostic.harden(strict);
            diagnostic.fixes.extend(text_fix(&file, diagnostic));
        }
        diagnostics.extend(misnamed(&source, file.kind(), FileRole::Formula));
        Ok(Self { source, file: Arc::new(file), diagnostics: diagnostics.into() })
    }

    /// Where it was read from.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// With its text in memory, so that it keeps no file open and the file may change.
    pub fn detached(&self) -> Result<Self, Error> {
        let source = self.source.in_memory()?;
        match self.source.has_changed(false) {
            true => Err(Error::InputChanged { name: source.name().to_owned() }),
            false => Ok(Self { source, ..self.clone() }),
        }
    }

    /// Plain or group CNF.
    pub fn kind(&self) -> Kind {
        self.file.kind()
    }

    /// What is wrong or odd about the text.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The file that the diagnostics point into.
    pub fn files(&self) -> Files {
        Files { formula: (self.source.clone(), self.kind()), proof: None }
    }

    /// Nothing is concluded from such a formula.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Whether all of the text was understood. In strict mode it may have errors all the same.
    pub fn is_parsed(&self) -> bool {
        !self.file.problems.has_errors()
    }

    /// Whether its only error is that it ends within a clause, as while it is being written.
    pub fn is_unfinished(&self) -> bool {
        self.file.problems.only_ends_early()
    }

    /// The highest variable that a clause has.
    pub fn variables(&self) -> u32 {
        self.file.highest_variable
    }

    /// Tautologies and duplicates count, since proofs cite clauses by position.
    pub fn clause_count(&self) -> usize {
        self.file.formula.clauses.len()
    }

    /// The number of clauses that the header declares, if there is one.
    pub fn declared_clauses(&self) -> Option<u64> {
        self.file.header.map(|header| header.clauses.value.unsigned_abs())
    }

    /// The literals of each clause, numbered as in DIMACS.
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = Vec<i64>> {
        self.view().clauses.iter().map(|clause| file_literals(clause, &self.file.numbering))
    }

    /// The group of a clause, in a group formula.
    pub fn group_of(&self, clause: ClauseIndex) -> Option<u32> {
        self.view().groups.get(clause.index()).map(|&group| self.file.numbering.file_group(group))
    }

    /// Where a clause begins, if there is such a clause.
    pub fn site_of(&self, clause: ClauseIndex) -> Option<Site> {
        Some(Site { file: FileRole::Formula, span: Span::at(*self.file.offsets.get(clause.index())?) })
    }

    pub(crate) fn ensure_no_errors(&self) -> Result<(), Error> {
        if self.has_errors() { Err(Error::HasErrors { name: self.source.name().to_owned() }) } else { Ok(()) }
    }

    /// Fails if the header declares more clauses than there are.
    pub fn ensure_complete(&self) -> Result<(), Error> {
        match self.file.missing_clauses() {
            0 => Ok(()),
            missing => Err(Error::MissingClauses { name: self.source.name().to_owned(), missing }),
        }
    }

    pub(crate) fn view(&self) -> FormulaView<'_> {
        self.file.formula.view()
    }

    /// For a job on this formula. The limit is in bytes.
    pub(crate) fn memory(&self, limit: u64) -> Memory {
        let census = Census::all_live(self.clause_count(), self.view().clauses.items().len());
        Memory::new(limit, census, self.file.numbering.highest_variable().into())
    }

    pub(crate) fn subject(&self) -> Subject {
        self.subject_in(&self.file.numbering)
    }

    /// A proof may bring variables of its own, which its `numbering` has too.
    pub(crate) fn subject_in(&self, numbering: &Numbering) -> Subject {
        Subject { formula: Arc::clone(&self.file.formula), file_variables: numbering.table(), storage: None }
    }

    pub(crate) fn mark(&self, clause: ClauseIndex) -> Mark {
        Mark { file: FileRole::Formula, offset: self.file.offsets[clause.index()], part: Part::Whole }
    }

    /// Where to say something about the whole formula.
    pub(crate) fn top(&self) -> Mark {
        match (self.file.header, self.file.offsets.is_empty()) {
            (None, false) => self.mark(ClauseIndex::new(0)),
            (header, _) => Mark::span(FileRole::Formula, header.map_or(Span::at(0), |header| header.span)),
        }
    }
}

pub(crate) fn file_literals(literals: &[Lit], numbering: &Numbering) -> Vec<i64> {
    literals.iter().map(|&literal| numbering.file_literal(literal)).collect()
}

/// While clauses are missing, only the diagnostic that says so has a fix, and that one is unsafe.
fn text_fix(file: &FormulaFile, diagnostic: &Diagnostic) -> Option<Fix> {
    if diagnostic.code == Code::MissingZero.name() && !file.missing_zeros.is_empty() {
        let title = format!("Close {} with 0", counted(file.missing_zeros.len(), "clause"));
        return Some(Fix::new(&title, Action::CloseClauses));
    }
    if ![Code::MissingHeader, Code::HeaderMismatch].iter().any(|code| code.name() == diagnostic.code) {
        return None;
    }
    if file.missing_clauses() == 0 {
        return Some(Fix::new("Fix the header", Action::Header));
    }
    let title =
        format!("Fix the header: lower it to {} (unsafe)", counted(file.formula.clauses.len(), "clause"));
    (file.header?.clauses.span == diagnostic.site.span).then(|| Fix::new(&title, Action::LowerHeader))
}
