use super::{Anchor, Options};
use crate::{Derivation, FormulaView, Lit, Objective, ProofView, abi::*};

/// How hard the user wants resolint to try.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
#[repr(u32)]
pub enum Effort {
    /// For passes that take about as long as checking the proof.
    Fast = RESOLINT_EFFORT_FAST,
    /// Unless the user chooses another.
    #[default]
    Default = RESOLINT_EFFORT_DEFAULT,
    /// For searches that may take much longer.
    Max = RESOLINT_EFFORT_MAX,
}

impl Effort {
    /// `None` for `RESOLINT_EFFORT_NONE`, and for an unknown value.
    pub fn from_abi(value: u32) -> Option<Self> {
        [Self::Fast, Self::Default, Self::Max].into_iter().find(|&known| known as u32 == value)
    }
}

impl Objective {
    /// `None` unless it is one of `RESOLINT_OBJECTIVE_*`.
    pub fn from_abi(value: u32) -> Option<Self> {
        [Self::Size, Self::Resolutions, Self::Length, Self::Bytes]
            .into_iter()
            .find(|known| known.to_abi() == value)
    }

    /// One of `RESOLINT_OBJECTIVE_*`.
    pub fn to_abi(self) -> u32 {
        match self {
            Self::Size => RESOLINT_OBJECTIVE_SIZE,
            Self::Resolutions => RESOLINT_OBJECTIVE_RESOLUTIONS,
            Self::Length => RESOLINT_OBJECTIVE_LENGTH,
            Self::Bytes => RESOLINT_OBJECTIVE_BYTES,
        }
    }
}

/// How a run ended.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Completion {
    /// The pass did all that it can.
    Complete,
    /// The pass ran out of work or was stopped; more effort might gain more.
    Partial,
}

/// What a run aims at and may spend.
///
/// Its fields are fixed, so that `Parameters { seed, ..other }` keeps compiling. [`Job`] takes what is new.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Parameters {
    /// One input and one seed should give one output, whatever `threads` is.
    pub seed: u64,
    /// Return once about this much work is done. A unit is about one clause visited.
    pub work_limit: u64,
    /// The bytes that the pass may allocate.
    pub memory_limit: u64,
    /// The figure to lower.
    pub objective: Objective,
    /// The user's choice; `work_limit` is what binds.
    pub effort: Effort,
    /// How many threads the pass may keep busy.
    pub threads: usize,
    /// Without this, nobody reads the findings.
    pub wants_findings: bool,
    /// Unless it is the whole file, the place of the one finding that the user wants fixed.
    pub focus: Anchor,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            seed: 0,
            work_limit: u64::MAX,
            memory_limit: u64::MAX,
            objective: Objective::default(),
            effort: Effort::default(),
            threads: 1,
            wants_findings: false,
            focus: Anchor::File,
        }
    }
}

/// The input of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Job<'a> {
    /// Its variables and groups may have been renumbered.
    pub formula: FormulaView<'a>,
    /// A proof that the kernel has checked; it has no steps if there is none. Each step is its own
    /// origin, so a result that carries the origins along names the right steps.
    pub proof: ProofView<'a>,
    /// The highest variable of the formula and the proof.
    pub variables: u32,
    /// A value for each option that the pass declares.
    pub options: Options,
    /// What the run aims at and may spend.
    pub parameters: Parameters,
    /// Under [`Objective::Bytes`], literals that repeat those of a neighbouring lemma cost next to nothing.
    pub is_compressed: bool,
    /// The proof is a window: a run of steps from a longer one. Its last step has an empty lemma, but is no chain;
    /// its hints list the lemmas that later steps cite. An offer ends with such a step too, which has a subset of
    /// each in its place. A chain may go on after its conflict.
    pub has_exports: bool,
    /// In a window, what each clause of the formula is in the whole proof. Otherwise empty.
    pub imports: &'a [Import],
    pub(super) file_variables: &'a [u32],
}

impl<'a> Job<'a> {
    /// The formula and the proof together, to look clauses up by index.
    pub fn derivation(&self) -> Derivation<'a> {
        Derivation::new(self.formula, self.proof)
    }

    /// The literal as the user's files write it, for messages.
    pub fn file_literal(&self, literal: Lit) -> i64 {
        let variable = literal.var();
        let number = i64::from(*self.file_variables.get(variable.index()).unwrap_or(&variable.number()));
        if literal.is_negative() { -number } else { number }
    }
}
