use super::{Code, Completion, Effort, Host, Job, OptionSpec};
use crate::abi::*;

/// What a pass takes and what it offers.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(u32)]
#[non_exhaustive]
pub enum PassKind {
    /// Takes a proof and offers smaller ones.
    ProofToProof = RESOLINT_PASS_PROOF_TO_PROOF,
    /// Takes a formula and offers subsets of its clauses or groups.
    FormulaToSubset = RESOLINT_PASS_FORMULA_TO_SUBSET,
    /// Takes a formula, perhaps with a proof to start from, and offers proofs, bounds or a model.
    FormulaToProof = RESOLINT_PASS_FORMULA_TO_PROOF,
}

impl PassKind {
    /// `None` unless it is one of `RESOLINT_PASS_*_TO_*`.
    pub fn from_abi(value: u32) -> Option<Self> {
        let kinds = [Self::ProofToProof, Self::FormulaToSubset, Self::FormulaToProof];
        kinds.into_iter().find(|&known| known as u32 == value)
    }
}

/// The body of a pass. An error, like a panic, is shown to the user and costs only this run.
pub type RunFn = fn(&Job<'_>, &Host<'_>) -> Result<Completion, String>;

/// What the host knows about a pass.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
#[doc(hidden)]
pub struct PassInfo {
    pub name: String,
    pub summary: String,
    pub kind: PassKind,
    pub accepts_rat: bool,
    pub accepts_groups: bool,
    pub accepts_windows: bool,
    pub accepts_witnesses: bool,
    pub lints: bool,
    pub for_bytes: bool,
    pub for_hints: bool,
    pub scheduled_from: Option<Effort>,
    pub options: Vec<OptionSpec>,
}

impl PassInfo {
    pub fn new(name: &str, summary: &str, kind: PassKind) -> Self {
        Self {
            name: name.to_owned(),
            summary: summary.to_owned(),
            kind,
            accepts_rat: false,
            accepts_groups: false,
            accepts_windows: false,
            accepts_witnesses: false,
            lints: false,
            for_bytes: false,
            for_hints: false,
            scheduled_from: None,
            options: Vec::new(),
        }
    }
}

/// An algorithm.
pub struct Pass {
    pub(super) info: PassInfo,
    pub(super) run: RunFn,
}

impl Pass {
    /// `name` is lower-case words joined by hyphens, unique among all plugins. `summary` is one line.
    pub fn new(name: &str, summary: &str, kind: PassKind, run: RunFn) -> Self {
        Self { info: PassInfo::new(name, summary, kind), run }
    }

    /// Declares an option, whose value is then in [`Job::options`].
    pub fn option(mut self, option: OptionSpec) -> Self {
        self.info.options.push(option);
        self
    }

    /// The pass keeps RAT steps valid. Any other pass is given resolution steps only.
    pub fn accepts_rat(mut self) -> Self {
        self.info.accepts_rat = true;
        self
    }

    /// The pass keeps RAT, PR and SR steps valid. [`Host::witness`] gives their witnesses, and an offered step keeps
    /// the witness of its origin.
    pub fn accepts_witnesses(mut self) -> Self {
        self.info.accepts_witnesses = true;
        self.accepts_rat()
    }

    /// The pass understands group formulas.
    pub fn accepts_groups(mut self) -> Self {
        self.info.accepts_groups = true;
        self
    }

    /// The pass understands [`Job::has_exports`]. Where a proof is beyond the memory limit, any other pass gets
    /// each window dressed up as a refutation, which takes more memory and gains less.
    pub fn accepts_windows(mut self) -> Self {
        self.info.accepts_windows = true;
        self
    }

    /// `lint` and the editor run the pass for its findings.
    pub fn lints(mut self) -> Self {
        self.info.lints = true;
        self
    }

    /// The pass understands [`Objective::Bytes`](crate::Objective::Bytes); any other is given `Size` in its place.
    /// `compress` runs it unasked only for that objective, and last.
    pub fn for_bytes(mut self) -> Self {
        self.info.for_bytes = true;
        self
    }

    /// The pass saves hints at the cost of lemmas. So where only the lemmas are stored, `compress` runs it unasked
    /// only at [`Effort::Max`].
    pub fn for_hints(mut self) -> Self {
        self.info.for_hints = true;
        self
    }

    /// `compress` runs the pass unasked at this effort and above.
    pub fn scheduled_from(mut self, effort: Effort) -> Self {
        self.info.scheduled_from = Some(effort);
        self
    }
}

/// A family of passes, and the codes of their findings.
pub struct Plugin {
    pub(super) name: String,
    pub(super) version: String,
    pub(super) passes: Vec<Pass>,
    pub(super) codes: Vec<Code>,
}

impl Plugin {
    /// `name` is lower-case words joined by hyphens, unique among all plugins. `version` is only shown.
    pub fn new(name: &str, version: &str) -> Self {
        Self { name: name.to_owned(), version: version.to_owned(), passes: Vec::new(), codes: Vec::new() }
    }

    /// Adds a pass.
    pub fn pass(mut self, pass: Pass) -> Self {
        self.passes.push(pass);
        self
    }

    /// Declares a code that any of the passes may report.
    pub fn code(mut self, code: Code) -> Self {
        self.codes.push(code);
        self
    }
}
