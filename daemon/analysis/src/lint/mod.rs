//! Runs the passes for their findings.

mod formula;
mod proof;
mod sheet;

pub use formula::lint_formula;
pub(crate) use formula::redundant_clauses;
pub(crate) use proof::UNUSED_LEMMA;
pub use proof::lint_proof;
use resolint_host::{Pass, Registry};
use resolint_plugin_api::sdk::{Effort, Parameters, PassKind};

use crate::{Control, Settings};

/// The work that a pass may spend on findings at the default effort: a few seconds.
const WORK_LIMIT: u64 = 300_000_000;

/// What linting and fixing need beside the files.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub registry: &'a Registry,
    pub settings: &'a Settings,
    pub control: &'a Control,
}

impl Context<'_> {
    /// The passes of one kind that lint, without those whose codes are all turned off.
    pub(crate) fn linters(&self, kind: PassKind) -> impl Iterator<Item = Pass> {
        let is_heard = |pass: &Pass| pass.plugin().codes().iter().any(|code| self.is_on(&code.code));
        self.registry
            .passes()
            .filter(move |pass| pass.info().lints && pass.info().kind == kind && is_heard(pass))
    }

    pub(crate) fn is_on(&self, code: &str) -> bool {
        self.settings.severity.get(code) != Some(&None)
    }

    pub(crate) fn parameters(&self) -> Parameters {
        let parameters = self.settings.parameters();
        let work_limit = match parameters.effort {
            Effort::Fast => WORK_LIMIT / 10,
            Effort::Default => WORK_LIMIT,
            Effort::Max => WORK_LIMIT * 10,
        };
        Parameters { work_limit, wants_findings: true, ..parameters }
    }
}
