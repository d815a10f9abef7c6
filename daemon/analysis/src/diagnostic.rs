//! What is said about a place in a file.

use resolint_formats::{Problem, Problems, Span};
use resolint_plugin_api::sdk::Severity;

use crate::{Fix, codes::Builtin, counted};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub enum FileRole {
    Formula,
    Proof,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Site {
    pub file: FileRole,
    pub span: Span,
}

/// Its texts are single lines without control characters, but may hold markup from a file or plugin.
/// Within this crate `Place` can also be a mark whose span is still to be found.
#[derive(Clone, PartialEq, Debug)]
pub struct Diagnostic<Place = Site> {
    pub code: String,
    pub severity: Severity,
    pub message: String,
    pub site: Place,
    pub related: Vec<(Place, String)>,
    /// Advice on what to do.
    pub help: Option<String>,
    /// About how much the fix would save.
    pub gain: u64,
    /// Editors fade the place, as they do unused code.
    pub faded: bool,
    /// The preferred one comes first.
    pub fixes: Vec<Fix>,
}

impl<Place> Diagnostic<Place> {
    pub fn new(code: Builtin, site: Place, message: impl Into<String>) -> Self {
        Self::with_code(code.name(), code.severity(), site, message.into())
    }

    pub(crate) fn with_code(code: &str, severity: Severity, site: Place, message: String) -> Self {
        let (code, related, fixes) = (code.to_owned(), Vec::new(), Vec::new());
        Self { code, severity, message, site, related, help: None, gain: 0, faded: false, fixes }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// With the severity that the settings choose; `None` if they turn it off. An error keeps its
    /// severity, since it stands in the way of a verdict.
    pub fn weighted(self, settings: &crate::Settings) -> Option<Self> {
        match settings.severity.get(&self.code) {
            Some(&chosen) if !self.is_error() => Some(Self { severity: chosen?, ..self }),
            _ => Some(self),
        }
    }

    pub(crate) fn related_to(mut self, site: Place, message: impl Into<String>) -> Self {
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
    pub(crate) fn of_problems(problems: &Problems, file: FileRole) -> Vec<Self> {
        let convert = |problem: &Problem| {
            let code = crate::codes::of_reader(problem.code);
            let site = Site { file, span: problem.span };
            let mut diagnostic = Self::with_code(&code.code, code.severity, site, problem.message.clone());
            diagnostic
                .related
                .extend(problem.related.map(|(span, label)| (Site { file, span }, label.to_owned())));
            diagnostic
        };
        let mut diagnostics: Vec<_> = problems.listed().iter().map(convert).collect();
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
