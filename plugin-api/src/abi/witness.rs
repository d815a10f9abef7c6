use std::ffi::{CStr, c_void};

use crate::Mapping;

/// The name under which the host offers `WitnessExtension`.
pub const RESOLINT_WITNESS_EXTENSION: &CStr = c"resolint.witness/1";

/// Since 1.1, for passes with `RESOLINT_PASS_ACCEPTS_WITNESSES`.
///
/// A step with a witness has the hints of a RAT step. Its candidates are the live clauses that the witness changes
/// and does not satisfy, and last, if it does not satisfy that, the lemma itself. The case of a candidate refutes its
/// image. An offered step keeps the witness of its origin.
#[repr(C)]
pub struct WitnessExtension {
    /// The witness of a step of the job's proof, counted from 0, with its length in `count`. That is 0 if the step
    /// has none. It may have variables that no clause has. The array belongs to the host and lasts until `run`
    /// returns. `context` is that of the host's callbacks. Any thread may call.
    pub witness: unsafe extern "C" fn(context: *const c_void, step: u64, count: *mut u64) -> *const Mapping,
}
