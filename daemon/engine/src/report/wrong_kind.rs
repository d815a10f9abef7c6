//! A formula where a proof was expected, the reverse, or neither.

use resolint_formats::{Code, Expected, Kind, Source, Span};
use resolint_plugin_api::sdk::Severity;
use resolint_system::text::printable;

use crate::report::{
    codes::Builtin,
    diagnostic::{Diagnostic, FileRole, Site},
    files::Files,
};

/// A file that is not what it was given as.
#[derive(Debug, thiserror::Error)]
#[error("{} is {kind}, but {} was expected", file.name(), expectation(*expected))]
pub struct WrongKind {
    /// The file.
    pub file: Source,
    /// What it is.
    pub kind: Kind,
    pub(crate) expected: Expected,
}

impl WrongKind {
    /// It is neither formula nor proof, so the fault is the file's and not the caller's.
    pub fn is_unsupported(&self) -> bool {
        matches!(self.kind, Kind::Other(_))
    }

    /// The file in either role, for locating its diagnostic.
    pub fn files(&self) -> Files {
        let file = (self.file.clone(), self.kind);
        Files { formula: file.clone(), proof: Some(file) }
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
        Expected::Proof => "a proof",
    }
}
