//! How much work and memory a compression may take.

use resolint_host::{Pass, Provenance};
use resolint_plugin_api::{
    Figures, FormulaView,
    sdk::{Effort, Parameters},
};

/// A hint or literal takes about six bytes of text, and a core does about 30 million units of work a
/// second, so this keeps the default effort at about half a second a megabyte.
const WORK_PER_ITEM: u64 = 88;
/// Lets a small proof get far in no time that anyone would notice.
const BASE_WORK: u64 = 1_000_000;
/// The fast effort has about the work of finding the hints of a DRAT proof.
const FAST_WORK_PER_ITEM: u64 = 14;
const FAST_BASE_WORK: u64 = 300_000;
/// What a linear pass and the check of its result take.
const LINEAR_WORK_PER_ITEM: u64 = 6;
/// How many times the default's work the highest effort may take, if no time limit ends it.
const MAX_EFFORT_FACTOR: u64 = 20;
const MAX_EFFORT_BASE_WORK: u64 = 1_000_000_000;

/// What the passes may allocate together: with the proofs held here, within four times the text plus 100 MB.
const BYTES_PER_ITEM: u64 = 12;
const BASE_BYTES: u64 = 72 << 20;
/// What a run is expected to need for each item of its proof and for each literal of the formula.
const RUN_BYTES_PER_ITEM: u64 = 80;
const RUN_BYTES_PER_FORMULA_LITERAL: u64 = 80;

/// The hints and literals of a proof, which the time and memory of a pass follow.
pub(crate) fn items(figures: Figures) -> u64 {
    figures.size() + figures.lemmas
}

pub(crate) struct Allowance {
    /// For all turns together, or for each pass that runs just once.
    pub work: u64,
    pub memory: u64,
    fast_work: u64,
}

impl Allowance {
    pub fn new(untrimmed: Figures, parameters: Parameters, has_time_limit: bool) -> Self {
        let default_work = BASE_WORK + WORK_PER_ITEM * items(untrimmed);
        let work = match parameters.effort {
            Effort::Fast | Effort::Default => default_work,
            Effort::Max if has_time_limit => u64::MAX,
            Effort::Max => MAX_EFFORT_BASE_WORK + MAX_EFFORT_FACTOR * default_work,
        };
        Self {
            work,
            memory: parameters.memory_limit.min(BASE_BYTES + BYTES_PER_ITEM * items(untrimmed)),
            fast_work: FAST_BASE_WORK + FAST_WORK_PER_ITEM * items(untrimmed),
        }
    }

    /// The work limit of a pass at the fast effort, after `work` is done. The shipped passes of that effort get what is left,
    /// if that is enough to go over the proof. Any other is there because the user wants it, and always gets its turn.
    pub fn fast_turn(&self, pass: &Pass, work: u64, figures: Figures) -> Option<u64> {
        let left = self.fast_work.saturating_sub(work);
        match matches!(pass.plugin().provenance(), Provenance::ThirdParty(_))
            || pass.info().scheduled_from != Some(Effort::Fast)
        {
            true => Some(left.max(FAST_BASE_WORK + FAST_WORK_PER_ITEM * items(figures))),
            false => Some(left).filter(|&left| left >= LINEAR_WORK_PER_ITEM * items(figures)),
        }
    }

    /// How many runs on a proof fit in the memory.
    pub fn runs_at_once(&self, figures: Figures, formula: FormulaView<'_>) -> usize {
        let literals = formula.clauses.items().len() as u64;
        let run_bytes = RUN_BYTES_PER_ITEM * items(figures) + RUN_BYTES_PER_FORMULA_LITERAL * literals;
        (self.memory / run_bytes.max(1)).max(1) as usize
    }
}
