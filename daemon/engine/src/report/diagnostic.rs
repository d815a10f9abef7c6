//! What is said about a place in a file.

use resolint_formats::{Problem, Problems, Span};
use resolint_plugin_api::sdk::Severity;

use crate::report::{
    codes::{Builtin, reader_code},
    fix::Fix,
    propagation::Propagation,
    text::counted,
};

/// One of the two files of a job.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub enum FileRole {
    /// The formula.
    Formula,
    /// Its proof, or its model.
    Proof,
}

/// Some bytes of a file. [`Files::locate`](crate::Files::locate) gives their line.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Site {
    /// Which file.
    pub file: FileRole,
    /// Counted after any decompression.
    pub span: Span,
}

/// An error, a warning or a finding.
///
/// Its texts are single lines without control characters, but may hold markup from a file or plugin.
/// In all that the library hands out, `At` is a [`Site`].
#[derive(Clone, PartialEq, Debug)]
#[non_exhaustive]
pub struct Diagnostic<At = Site> {
    /// Such as `unused-lemma`.
    pub code: String,
    /// How serious it is.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// Where.
    pub site: At,
    /// Other places that matter, each with a label.
    pub related: Vec<(At, String)>,
    /// Where unit propagation gets stuck, in a step that fails.
    pub propagation: Option<Propagation>,
    /// Advice on what to do.
    pub help: Option<String>,
    /// About how much the fix would save.
    pub gain: u64,
    /// Editors fade the place, as they do unused code.
    pub faded: bool,
    /// The preferred one comes first.
    pub fixes: Vec<Fix>,
}

impl<At> Diagnostic<At> {
    /// With the code's usual severity.
    pub fn new(code: Builtin, site: At, message: impl Into<String>) -> Self {
        Self::with_code(code.name(), code.severity(), site, message.into())
    }

    pub(crate) fn with_code(code: &str, severity: Severity, site: At, message: String) -> Self {
        let (code, related, fixes) = (code.to_owned(), Vec::new(), Vec::new());
        Self {
            code,
            severity,
            message,
            site,
            related,
            propagation: None,
            help: None,
            gain: 0,
            faded: false,
            fixes,
        }
    }

    /// An error stands in the way of a verdict.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub(crate) fn related_to(mut self, site: At, message: impl Into<String>) -> Self {
        self.related.push((site, message.into()));
        self
    }

    pub(crate) fn fixed_by(mut self, fix: Fix) -> Self {
        self.fixes.push(fix);
        self
    }

    /// Under `--strict`, a warning is an error.
    pub(crate) fn harden(&mut self, strict: bool) {
        if strict && self.severity == Severity::Warning {
            self.severity = Severity::Error;
        }
    }
}

impl Diagnostic {
    /// A reader's problems. The last one listed of each code says how many more there are.
    pub(crate) fn of_problem(problem: &Problem, file: FileRole) -> Self {
        let code = reader_code(problem.code);
        let site = Site { file, span: problem.span };
        let mut diagnostic = Self::with_code(&code.code, code.severity, site, problem.message.clone());
        diagnostic
            .related
            .extend(problem.related.map(|(span, label)| (Site { file, span }, label.to_owned())));
        diagnostic
    }

    pub(crate) fn of_problems(problems: &Problems, file: FileRole) -> Vec<Self> {
        let mut diagnostics: Vec<_> =
            problems.listed().iter().map(|problem| Self::of_problem(problem, file)).collect();
        for &code in resolint_formats::Code::ALL.iter().filter(|&&code| problems.omitted(code) > 0) {
            if let Some(last) = diagnostics.iter_mut().rfind(|diagnostic| diagnostic.code == code.name()) {
                last.help = Some(more_of_the_kind(problems.omitted(code)));
            }
        }
        diagnostics
    }
}

pub(crate) fn more_of_the_kind(count: u64) -> String {
    format!("the file has {} like this, not listed", counted(count, "more place"))
}
