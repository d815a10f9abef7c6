//! What the check of a proof file has shown.

use resolint_formats::{Kind, ProofFormat, Source, Storage};
use resolint_plugin_api::Figures;

use crate::report::{diagnostic::Diagnostic, files::Files, sizes::SizeFigures};

/// Whether a proof refutes its formula, and if not, why.
#[derive(Clone, Debug)]
pub struct Verdict {
    pub(crate) formula: (Source, Kind),
    pub(crate) source: Source,
    pub(crate) format: ProofFormat,
    /// `None` unless the kernel has accepted the proof.
    pub(crate) figures: Option<Figures>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) is_unfinished: bool,
    /// Other checkers may refuse it, even if it is verified: it has no step, or a RAT pivot that is not first.
    pub(crate) needs_leniency: bool,
}

impl Verdict {
    /// The kernel has checked the proof down to the empty clause, so the formula is unsatisfiable.
    pub fn is_verified(&self) -> bool {
        self.figures.is_some()
    }

    /// Nothing is wrong but that the file stops short, as when a solver is still writing it.
    pub fn is_unfinished(&self) -> bool {
        self.is_unfinished
    }

    /// Of the file as it stands, if it is verified. In formats without hints, unused lemmas count with
    /// their literals only.
    pub fn figures(&self) -> Option<SizeFigures> {
        self.figures.map(SizeFigures::from)
    }

    /// Those of the formula, then those of the proof.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The format that the proof was read in.
    pub fn format(&self) -> ProofFormat {
        self.format
    }

    /// Where the proof was read from.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The files that the diagnostics point into.
    pub fn files(&self) -> Files {
        Files { formula: self.formula.clone(), proof: Some((self.source.clone(), Kind::Proof(self.format))) }
    }

    pub(crate) fn storage(&self) -> Storage {
        Storage { format: self.format, compression: self.source.compression() }
    }

    /// For the message of an error.
    pub(crate) fn first_error(&self) -> &str {
        let error = self.diagnostics.iter().find(|diagnostic| diagnostic.is_error());
        error.map_or("it does not reach the empty clause", |error| &error.message)
    }
}
