use std::ffi::{c_char, c_void};

use super::{FormulaArrays, ProofArrays};
use crate::Lit;

/// Lower the resolutions plus the literals in lemmas.
pub const RESOLINT_OBJECTIVE_SIZE: u32 = 0;
/// Lower the resolutions: the sum over all steps of their hints less one.
pub const RESOLINT_OBJECTIVE_RESOLUTIONS: u32 = 1;
/// Lower the resolutions plus the input clauses used.
pub const RESOLINT_OBJECTIVE_LENGTH: u32 = 2;
/// Since 1.1. Lower the bytes of a file that stores the lemmas alone, as DRAT does. The hints must still hold.
pub const RESOLINT_OBJECTIVE_BYTES: u32 = 3;

/// Someone will read the findings. Without this flag a pass need not report any.
pub const RESOLINT_JOB_WANTS_FINDINGS: u32 = 1u32 << 0;
/// Since 1.1, with `RESOLINT_OBJECTIVE_BYTES`. The file is compressed, so literals that repeat those of a
/// neighbouring lemma cost next to nothing.
pub const RESOLINT_JOB_COMPRESSED: u32 = 1u32 << 1;
/// Since 1.1, with `RESOLINT_PASS_ACCEPTS_WINDOWS`. The proof is a window: a run of steps from a longer one.
/// Its last step has an empty lemma, but is no chain; its hints list the lemmas that later steps cite. An offer
/// ends with such a step too, which has a subset of each in its place. A chain may go on after its conflict.
pub const RESOLINT_JOB_EXPORTS: u32 = 1u32 << 2;

/// The file as a whole.
pub const RESOLINT_ANCHOR_FILE: u32 = 0;
/// The input clause or lemma with index `index`.
pub const RESOLINT_ANCHOR_CLAUSE: u32 = 1;
/// The hint that cites the clause `cited` in the step that derives the clause `index`.
pub const RESOLINT_ANCHOR_HINT: u32 = 2;
/// The group `index`, as the formula's `groups` number it.
pub const RESOLINT_ANCHOR_GROUP: u32 = 3;

/// Kept, though it may be redundant.
pub const RESOLINT_MEMBER_UNDECIDED: u8 = 0;
/// Kept, and not implied by the other kept members.
pub const RESOLINT_MEMBER_NEEDED: u8 = 1;
/// Removed, since the kept members imply it.
pub const RESOLINT_MEMBER_REDUNDANT: u8 = 2;

/// The kept members are unsatisfiable.
pub const RESOLINT_SUBSET_UNSATISFIABLE: u32 = 1u32 << 0;

/// A place in the job's formula or proof. A field that its kind does not mention is ignored.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct AnchorData {
    /// One of `RESOLINT_ANCHOR_*`.
    pub kind: u32,
    pub index: u32,
    pub cited: u32,
}

/// A further place that explains a finding.
#[repr(C)]
pub struct RelatedData {
    pub anchor: AnchorData,
    pub message: *const c_char,
}

/// Something to tell the user about a place.
#[repr(C)]
pub struct FindingData {
    /// One of the plugin's codes.
    pub code: *const c_char,
    /// One line of plain text.
    pub message: *const c_char,
    pub anchor: AnchorData,
    pub related_count: u32,
    pub related: *const RelatedData,
    /// About how much the fix would save. Of many findings, those with the most gain are shown.
    pub gain: u64,
}

/// The value of an option, already checked against its descriptor.
#[repr(C)]
pub struct OptionValueData {
    /// A flag as 1 or 0, a whole number, or the position of a choice.
    pub integer: i64,
    /// The number of a `RESOLINT_OPTION_REAL`.
    pub real: f64,
    /// The value as the user wrote it.
    pub text: *const c_char,
}

/// The input of a run. All of it belongs to the host, is read-only, and lasts until `run` returns.
#[repr(C)]
pub struct JobData {
    pub formula: FormulaArrays,
    /// A proof that the kernel has checked. It has no steps if the job has no proof.
    pub proof: ProofArrays,
    /// One value for each option of the pass, in the descriptor's order.
    pub options: *const OptionValueData,
    /// For messages: the number that each variable has in the user's files, with `variables + 1`
    /// entries. NULL if they are the same.
    pub file_variables: *const u32,
    /// One input and one seed should give one output, whatever `threads` is.
    pub seed: u64,
    /// Return once about this much work is done. A unit is about one clause visited.
    pub work_limit: u64,
    /// The bytes that the pass may allocate.
    pub memory_limit: u64,
    /// The highest variable of the formula and the proof.
    pub variables: u32,
    /// One of `RESOLINT_OBJECTIVE_*`.
    pub objective: u32,
    /// One of `RESOLINT_EFFORT_*`.
    pub effort: u32,
    /// How many threads the pass may keep busy.
    pub threads: u32,
    /// Any of `RESOLINT_JOB_*`.
    pub flags: u32,
    /// Unless it is the whole file, the place of the one finding that the user wants fixed. A pass
    /// that ignores it fixes all of its findings.
    pub focus: AnchorData,
}

/// What a pass may ask of the host. Each function takes `context` first, and may be called on any
/// thread, and on several at once, until `run` returns. None is NULL. What a pass hands over stays
/// its own: the host copies it before the call returns. A malformed argument fails the run.
#[repr(C)]
pub struct HostCallbacks {
    pub context: *const c_void,
    /// Cheap; ask every few milliseconds. Once true, offer the best result so far and return.
    pub should_stop: unsafe extern "C" fn(context: *const c_void) -> bool,
    /// Adds to the work done, and returns false once the job's limit is used up.
    pub add_work: unsafe extern "C" fn(context: *const c_void, units: u64) -> bool,
    /// Says that `done` of `total` parts are done, in any unit. `total` is 0 if unknown.
    pub progress: unsafe extern "C" fn(context: *const c_void, done: u64, total: u64),
    /// `severity` is one of `RESOLINT_SEVERITY_*`. If the run fails, its first error is given as the reason. A hint
    /// is shown only in the log of an editor.
    pub log: unsafe extern "C" fn(context: *const c_void, severity: u32, message: *const c_char),
    /// Reports a finding, whose code the plugin declares and whose anchors are places in the job.
    pub report: unsafe extern "C" fn(context: *const c_void, finding: *const FindingData),
    /// Offers a proof of the job's formula. The host checks it, and keeps the best one offered. It may
    /// bring in new variables, from `variables + 1` up, only if the job's `file_variables` is NULL.
    pub offer_proof: unsafe extern "C" fn(context: *const c_void, proof: *const ProofArrays),
    /// Offers a subset, which replaces earlier ones. `members` has one `RESOLINT_MEMBER_*` for each
    /// clause, or in a group formula for each group from 0 to the highest. `flags` holds any of
    /// `RESOLINT_SUBSET_*`.
    pub offer_subset:
        unsafe extern "C" fn(context: *const c_void, members: *const u8, count: u64, flags: u32),
    /// States that no resolution proof of the formula costs less under the job's objective.
    pub offer_bound: unsafe extern "C" fn(context: *const c_void, lower_bound: u64),
    /// Offers literals that together satisfy the formula.
    pub offer_model: unsafe extern "C" fn(context: *const c_void, literals: *const Lit, count: u64),
    /// Returns the host's table for a versioned name such as `resolint.sat/1`, or NULL. The table
    /// belongs to the host and lives as long as the process.
    pub extension: unsafe extern "C" fn(context: *const c_void, name: *const c_char) -> *const c_void,
    /// Offers the job's proof with only these of its steps, which count from 0 and ascend. It is checked
    /// like any other, but saves the pass building it.
    pub offer_steps: unsafe extern "C" fn(context: *const c_void, steps: *const u32, count: u64),
}
