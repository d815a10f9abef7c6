use std::ffi::{CStr, c_char, c_void};

use super::ProofArrays;
use crate::Lit;

/// The name of [`SatExtension`].
pub const RESOLINT_SAT_EXTENSION: &CStr = c"resolint.sat/1";

/// The solver records its derivations, so that `proof` can be called.
pub const RESOLINT_SAT_TRACE: u32 = 1u32 << 0;

/// A limit was reached, or the search was stopped.
pub const RESOLINT_SAT_UNKNOWN: u32 = 0;
/// The clauses, the assumptions and the constraint have a model.
pub const RESOLINT_SAT_SATISFIABLE: u32 = 10;
/// They have none.
pub const RESOLINT_SAT_UNSATISFIABLE: u32 = 20;

/// One question to a solver. Borrowed until `solve` returns.
#[repr(C)]
pub struct SatQuery {
    /// Literals that hold for this query only.
    pub assumptions: *const Lit,
    pub assumption_count: u64,
    /// A clause that holds for this query only; none if the count is 0. No proof can cite it.
    pub constraint: *const Lit,
    pub constraint_count: u64,
    /// Give up after this many conflicts; 0 sets no limit.
    pub conflict_limit: u64,
    /// Asked often on the calling thread, with `stop_context`. May be NULL.
    pub should_stop: Option<unsafe extern "C" fn(stop_context: *const c_void) -> bool>,
    pub stop_context: *const c_void,
}

/// The host's extension `resolint.sat/1`: incremental SAT solvers. Any thread may use a solver, one
/// at a time. Each pointer is borrowed until the call returns, and no function is NULL. A call that
/// does not fit the solver's state does nothing and returns 0 or false.
#[repr(C)]
pub struct SatExtension {
    /// `flags` holds any of `RESOLINT_SAT_TRACE`. Never returns NULL. The caller must `destroy` the solver.
    pub create: unsafe extern "C" fn(flags: u32, seed: u64) -> *mut c_void,
    /// Frees the solver and its proof. Does nothing for NULL.
    pub destroy: unsafe extern "C" fn(solver: *mut c_void),
    /// Tunes the solver before the first clause. The names are those of the embedded CaDiCaL and
    /// may change with it; false means that the option was ignored.
    pub set_option: unsafe extern "C" fn(solver: *mut c_void, name: *const c_char, value: i32) -> bool,
    /// Variables need no declaring. After a literal of variable 0, every answer is unknown.
    pub add_clause: unsafe extern "C" fn(solver: *mut c_void, literals: *const Lit, count: u64),
    /// Returns `RESOLINT_SAT_UNKNOWN`, `_SATISFIABLE` or `_UNSATISFIABLE`.
    pub solve: unsafe extern "C" fn(solver: *mut c_void, query: *const SatQuery) -> u32,
    /// Straight after a satisfiable answer: writes the value of variable `v` to `values[v]`, for
    /// each `v` from 1 to `count - 1`.
    pub model: unsafe extern "C" fn(solver: *mut c_void, values: *mut bool, count: u64) -> bool,
    /// Straight after an unsatisfiable answer: whether this assumption is in the core.
    pub failed: unsafe extern "C" fn(solver: *mut c_void, assumption: Lit) -> bool,
    /// 1 if the solver has found that the clauses imply the literal, -1 if its negation, else 0.
    pub fixed: unsafe extern "C" fn(solver: *mut c_void, literal: Lit) -> i32,
    /// Makes every decision on the literal's variable choose this literal.
    pub set_phase: unsafe extern "C" fn(solver: *mut c_void, literal: Lit),
    /// Keeps the literal's variable from being eliminated, or allows that again. Only speed
    /// depends on it.
    pub set_frozen: unsafe extern "C" fn(solver: *mut c_void, literal: Lit, frozen: bool),
    /// The work done so far, in the units of the job's `work_limit`.
    pub work: unsafe extern "C" fn(solver: *mut c_void) -> u64,
    /// Straight after an unsatisfiable answer of a tracing solver: a trimmed proof whose formula is
    /// the clauses added so far, in that order. Its last lemma holds negated assumptions only. The
    /// arrays belong to the solver and last until the next call on it.
    pub proof: unsafe extern "C" fn(solver: *mut c_void, proof: *mut ProofArrays) -> bool,
}
