//! A formula with the file that it came from.

use resolint_formats::{Code, Expected, FormulaFile, Kind, Source, Span, detect, read_formula};
use resolint_plugin_api::{ClauseIndex, FormulaView};

use crate::{
    Action, Control, Diagnostic, Error, Event, FileRole, Fix, Subject, WrongKind,
    input::{misnamed, observed},
    marks::{Mark, Part},
};

#[derive(Clone, Debug)]
pub struct FormulaInput {
    pub source: Source,
    pub file: FormulaFile,
    /// What is wrong or odd about the text.
    pub diagnostics: Vec<Diagnostic>,
    file_variables: Vec<u32>,
}

impl FormulaInput {
    pub fn read(source: Source, strict: bool, control: &Control) -> Result<Self, Error> {
        let observed = observed(&source, control);
        let kind = detect(&observed, Expected::Formula)?;
        if !kind.is_formula() {
            return Err(WrongKind { file: source, kind, expected: Expected::Formula }.into());
        }
        control.notify(Event::Stage("reading the formula"));
        let file = read_formula(&observed)?;
        let mut diagnostics = Diagnostic::of_problems(&file.problems, FileRole::Formula);
        for diagnostic in &mut diagnostics {
            diagnostic.harden(strict);
            if [Code::MissingHeader, Code::HeaderMismatch].iter().any(|code| code.name() == diagnostic.code) {
                diagnostic.fixes.push(Fix::new("Fix the header", Action::Header));
            }
        }
        diagnostics.extend(misnamed(&source, file.kind(), FileRole::Formula));
        Ok(Self { source, file_variables: file.numbering.table(), file, diagnostics })
    }

    pub fn view(&self) -> FormulaView<'_> {
        self.file.formula.view()
    }

    pub fn subject(&self) -> Subject<'_> {
        Subject { formula: self.view(), file_variables: &self.file_variables }
    }

    /// Nothing is concluded from such a formula.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub(crate) fn text_file(&self) -> (FileRole, &Source, Kind) {
        (FileRole::Formula, &self.source, self.file.kind())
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
