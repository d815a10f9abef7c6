//! What reading a formula and reading a proof have in common.

use resolint_formats::{Code, Expected, Kind, Source, Span};
use resolint_plugin_api::sdk::Severity;

use crate::{Control, Diagnostic, FileRole, Site, codes::Builtin, printable};

/// A file that is not what it was given as.
#[derive(Debug, thiserror::Error)]
#[error("{} is {kind}, but {} was expected", file.name(), expectation(*expected))]
pub struct WrongKind {
    pub file: Source,
    pub kind: Kind,
    pub expected: Expected,
}

impl WrongKind {
    /// It is neither formula nor proof, so the fault is the file's and not the caller's.
    pub fn is_unsupported(&self) -> bool {
        matches!(self.kind, Kind::Other(_))
    }

    /// At the start of the file, which is taken to have this role.
    pub fn diagnostic(&self, file: FileRole) -> Diagnostic {
        let code =
            if self.is_unsupported() { Code::UnsupportedFormat.name() } else { Builtin::CannotCheck.name() };
        Diagnostic::with_code(
            code,
            Severity::Error,
            Site { file, span: Span::at(0) },
            printable(&self.to_string()),
        )
    }
}

fn expectation(expected: Expected) -> &'static str {
    match expected {
        Expected::Formula => "a CNF formula",
        Expected::Proof => "a proof in LRAT, DRAT, FRAT or TraceCheck",
    }
}

/// The source, reporting its progress to `control` and stopping with it.
pub(crate) fn observed(source: &Source, control: &Control) -> Source {
    let control = control.clone();
    source.clone().observed(move |progress| control.advance(progress.done, progress.total.unwrap_or(0)))
}

/// Says what a file is, if its name says something else.
pub(crate) fn misnamed(source: &Source, kind: Kind, file: FileRole) -> Option<Diagnostic> {
    let named = Kind::from_extension(source.name().as_ref())?;
    let message = format!("this file is {kind}, though its name suggests {named}");
    (!named.is_like(kind))
        .then(|| Diagnostic::new(Builtin::MisnamedFile, Site { file, span: Span::at(0) }, message))
}
