use std::ffi::{c_char, c_void};

use super::{HostCallbacks, JobData};

/// A host refuses a plugin with another major version.
pub const RESOLINT_ABI_MAJOR: u16 = 1;
/// Rises when constants or extensions are added. A host gives a plugin only the constants of the
/// plugin's version. Of a later plugin's, it ignores unknown flags and refuses unknown kinds.
pub const RESOLINT_ABI_MINOR: u16 = 1;

/// The pass takes a proof and offers smaller ones.
pub const RESOLINT_PASS_PROOF_TO_PROOF: u32 = 1;
/// The pass takes a formula and offers subsets of its clauses or groups.
pub const RESOLINT_PASS_FORMULA_TO_SUBSET: u32 = 2;
/// The pass takes a formula, perhaps with a proof to start from, and offers proofs, bounds or a model.
pub const RESOLINT_PASS_FORMULA_TO_PROOF: u32 = 3;

/// The pass keeps RAT steps valid. Any other pass is given resolution steps only: the host sets
/// the RAT steps aside and shows their lemmas as clauses of the formula.
pub const RESOLINT_PASS_ACCEPTS_RAT: u32 = 1u32 << 0;
/// The pass understands groups. Any other subset pass is not run on a group formula.
pub const RESOLINT_PASS_ACCEPTS_GROUPS: u32 = 1u32 << 1;
/// `lint` and the editor run the pass for its findings.
pub const RESOLINT_PASS_LINTS: u32 = 1u32 << 2;
/// Since 1.1. The pass understands `RESOLINT_OBJECTIVE_BYTES`; any other is given `RESOLINT_OBJECTIVE_SIZE`
/// in its place. `compress` runs it unasked only for that objective, and last.
pub const RESOLINT_PASS_FOR_BYTES: u32 = 1u32 << 3;
/// Since 1.1. The pass saves hints at the cost of lemmas. So where only the lemmas are stored, `compress`
/// runs it unasked only at `RESOLINT_EFFORT_MAX`.
pub const RESOLINT_PASS_FOR_HINTS: u32 = 1u32 << 4;
/// Since 1.1. The pass understands `RESOLINT_JOB_EXPORTS`. Where a proof is beyond the memory limit, any other
/// pass gets each window dressed up as a refutation, which takes more memory and gains less.
pub const RESOLINT_PASS_ACCEPTS_WINDOWS: u32 = 1u32 << 5;
/// Since 1.1. The pass keeps PR and SR steps valid too, whose witnesses `WitnessExtension` gives. It needs
/// `RESOLINT_PASS_ACCEPTS_RAT` as well. Any other pass is given only the resolution steps of such a proof.
pub const RESOLINT_PASS_ACCEPTS_WITNESSES: u32 = 1u32 << 6;

/// As a pass's `scheduled_from`: it runs only when the user names it.
pub const RESOLINT_EFFORT_NONE: u32 = 0;
/// `--effort fast`, for passes that take about as long as checking the proof.
pub const RESOLINT_EFFORT_FAST: u32 = 1;
/// `--effort default`.
pub const RESOLINT_EFFORT_DEFAULT: u32 = 2;
/// `--effort max`.
pub const RESOLINT_EFFORT_MAX: u32 = 3;

/// `true` or `false`; the value's `integer` is 1 or 0.
pub const RESOLINT_OPTION_FLAG: u32 = 1;
/// A whole number from `minimum` to `maximum`.
pub const RESOLINT_OPTION_INTEGER: u32 = 2;
/// A finite number; see the value's `real`.
pub const RESOLINT_OPTION_REAL: u32 = 3;
/// One of `choices`; the value's `integer` is its position.
pub const RESOLINT_OPTION_CHOICE: u32 = 4;
/// Any text.
pub const RESOLINT_OPTION_TEXT: u32 = 5;

/// The severities of findings and of log messages, from the highest down.
pub const RESOLINT_SEVERITY_ERROR: u32 = 1;
pub const RESOLINT_SEVERITY_WARNING: u32 = 2;
pub const RESOLINT_SEVERITY_INFO: u32 = 3;
pub const RESOLINT_SEVERITY_HINT: u32 = 4;

/// Editors fade the place of such a finding, as they do unused code.
pub const RESOLINT_CODE_FADED: u32 = 1u32 << 0;

/// The pass did all that it can.
pub const RESOLINT_RUN_COMPLETE: u32 = 0;
/// The pass ran out of work or was stopped; more effort might gain more.
pub const RESOLINT_RUN_PARTIAL: u32 = 1;
/// The pass failed, and has logged why with `RESOLINT_SEVERITY_ERROR`.
pub const RESOLINT_RUN_FAILED: u32 = 2;

/// A setting of a pass, given as `--passes NAME:KEY=VALUE`.
#[repr(C)]
pub struct OptionDescriptor {
    /// Lower-case words joined by hyphens, unique within the pass.
    pub name: *const c_char,
    /// One line.
    pub help: *const c_char,
    /// Written as the user would write it.
    pub default_value: *const c_char,
    /// One of `RESOLINT_OPTION_*`.
    pub kind: u32,
    pub choice_count: u32,
    /// For `RESOLINT_OPTION_CHOICE` only.
    pub choices: *const *const c_char,
    /// The range of a `RESOLINT_OPTION_INTEGER`, with both ends.
    pub minimum: i64,
    pub maximum: i64,
}

/// A kind of finding. `resolint explain` and the editor's hover show its text.
#[repr(C)]
pub struct CodeDescriptor {
    /// Lower-case words joined by hyphens, such as `unused-lemma`.
    pub code: *const c_char,
    /// One line.
    pub summary: *const c_char,
    /// What it means, why it matters and what the fix does, in plain paragraphs.
    pub explanation: *const c_char,
    /// The title of the finding's code action, or NULL. For a proof, the action runs the pass again
    /// with the finding as its focus. For a formula, it removes the clause or group, if the offered
    /// subset does.
    pub fix_title: *const c_char,
    /// One of `RESOLINT_SEVERITY_*`; users may choose another.
    pub severity: u32,
    /// Any of `RESOLINT_CODE_*`.
    pub flags: u32,
}

/// An algorithm.
#[repr(C)]
pub struct PassDescriptor {
    /// Lower-case words joined by hyphens, unique among all plugins.
    pub name: *const c_char,
    /// One line.
    pub summary: *const c_char,
    /// One of `RESOLINT_PASS_*_TO_*`.
    pub kind: u32,
    /// Any of `RESOLINT_PASS_ACCEPTS_*`, `RESOLINT_PASS_FOR_*` and `RESOLINT_PASS_LINTS`.
    pub flags: u32,
    /// The lowest `RESOLINT_EFFORT_*` at which `compress` runs the pass unasked.
    pub scheduled_from: u32,
    pub option_count: u32,
    pub options: *const OptionDescriptor,
    /// Handed to `run` as it is.
    pub data: *const c_void,
    /// Does the job and returns one of `RESOLINT_RUN_*`. Called on any thread, and perhaps on
    /// several at once. `job` and `host` are borrowed until it returns, by when all threads that
    /// it started must have ended. It must not unwind.
    pub run: Option<
        unsafe extern "C" fn(data: *const c_void, job: *const JobData, host: *const HostCallbacks) -> u32,
    >,
}

/// What a library's entry function returns. It and all it points to belong to the plugin, and stay
/// unchanged for the life of the process.
#[repr(C)]
pub struct PluginDescriptor {
    /// `RESOLINT_ABI_MAJOR`.
    pub abi_major: u16,
    /// `RESOLINT_ABI_MINOR`.
    pub abi_minor: u16,
    /// The size of this struct in bytes.
    pub size: u32,
    /// Lower-case words joined by hyphens, unique among all plugins.
    pub name: *const c_char,
    /// Any text; it is only shown.
    pub version: *const c_char,
    pub pass_count: u32,
    pub code_count: u32,
    pub passes: *const PassDescriptor,
    pub codes: *const CodeDescriptor,
    /// Returns the plugin's table for a versioned name, or NULL. May itself be NULL: ABI 1.1 asks for
    /// none. Called on any thread; `name` is borrowed until it returns.
    pub extension: Option<unsafe extern "C" fn(name: *const c_char) -> *const c_void>,
}

/// The one function that a library exports. In `libmy_pass.so` the host looks for `my_pass_entry`,
/// a name that lets several plugins be linked together, and then for `resolint_plugin_entry`. It is
/// called on any thread, in each process that loads the library, before any pass runs there.
pub type Entry = unsafe extern "C" fn() -> *const PluginDescriptor;
