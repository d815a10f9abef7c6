//! How a proof is read and checked.

use resolint_formats::ProofFormat;

use crate::{
    settings::layers::Settings,
    verify::{formula::Formula, memory::Memory},
};

/// Which steps are checked.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Coverage {
    /// All steps of LRAT; of the other formats, those that the empty clause needs.
    #[default]
    Usual,
    /// The steps that the empty clause needs.
    UsedOnly,
    /// Every step up to the empty clause, from the first on. So the error is at the earliest wrong one.
    AllSteps,
}

/// How a proof is read and checked.
///
/// Later releases add fields, so end a literal with `..CheckOptions::default()`.
#[derive(Clone, Copy, Default, Debug)]
pub struct CheckOptions {
    /// Told by the content if `None`.
    pub format: Option<ProofFormat>,
    /// Which steps are checked.
    pub coverage: Coverage,
    /// Deletions of units and reasons in DRAT and FRAT are carried out, as they are in strict mode.
    pub strict_deletions: bool,
    /// Checking goes on after a step has failed, up to the settings' limit on findings.
    pub all_errors: bool,
}

/// What is wanted of a proof. The less, the less memory that takes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(crate) enum Wanted {
    Verdict,
    /// The verdict, and the steps with their hints.
    Steps,
    /// Also the literals of deletions.
    WholeFile,
}

/// [`CheckOptions`] with what the settings add to them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CheckSettings {
    pub format: Option<ProofFormat>,
    /// `format` is not the user's choice, but the second that is tried.
    pub is_second_guess: bool,
    pub coverage: Coverage,
    /// Warnings are errors.
    pub strict: bool,
    pub strict_deletions: bool,
    /// Checking ends once this many steps have failed.
    pub fault_limit: usize,
    pub threads: usize,
    /// In bytes.
    pub memory_limit: u64,
    pub wanted: Wanted,
}

impl CheckSettings {
    pub fn new(options: CheckOptions, settings: &Settings) -> Self {
        Self {
            format: options.format,
            is_second_guess: false,
            coverage: options.coverage,
            strict: settings.is_strict(),
            strict_deletions: options.strict_deletions || settings.is_strict(),
            fault_limit: if options.all_errors { settings.finding_limit() } else { 1 },
            threads: settings.threads(),
            memory_limit: settings.memory(),
            wanted: Wanted::WholeFile,
        }
    }

    pub fn memory(self, formula: &Formula) -> Memory {
        formula.memory(self.memory_limit)
    }

    pub fn for_kernel(self, should_stop: &(dyn Fn(usize) -> bool + Sync)) -> resolint_kernel::Settings<'_> {
        let Self { fault_limit, threads, .. } = self;
        resolint_kernel::Settings { fault_limit, threads, should_stop, ..Default::default() }
    }
}
