use std::ffi::{CStr, c_void};

use super::{HostCallbacks, JobData, ProofArrays};
use crate::Lit;

/// The name of [`RewriteExtension`].
pub const RESOLINT_REWRITE_EXTENSION: &CStr = c"resolint.rewrite/1";

/// In the place of a clause's index: there is none.
pub const RESOLINT_NO_CLAUSE: u32 = 0xFFFF_FFFF;

/// An exact step: resolving its clauses from the last to the first uses each of them, and gives its literals. The arrays
/// belong to the rewriter, and last until it replays another step.
#[repr(C)]
pub struct ChainData {
    pub literals: *const Lit,
    pub literal_count: u64,
    /// New clauses, in the order of propagation. The last is the conflict.
    pub clauses: *const u32,
    /// For each clause, the literal that it propagates, which is the pivot of its resolution. The last is 0.
    pub pivots: *const Lit,
    pub clause_count: u64,
}

/// Since 1.1, the host's extension `resolint.rewrite/1`: builds a new proof from the job's, step by step.
///
/// *Old* clauses have the job's indices, and *new* ones those of the proof that is being built. Input clauses are both.
/// The *image* of an old clause is the new one that stands in for it, and may have fewer literals. A pass visits the steps
/// in order, and gives each one that is still needed an image.
///
/// Any thread may use a rewriter, one at a time. A call with an index or a literal that does not exist does nothing, and
/// returns false, NULL, 0 or `RESOLINT_NO_CLAUSE`.
#[repr(C)]
pub struct RewriteExtension {
    /// NULL for a job with RAT steps, witnesses or exports, which a pass gets only if it asks for them. The caller must
    /// `destroy` the rewriter before `run` returns.
    pub create: unsafe extern "C" fn(job: *const JobData) -> *mut c_void,
    /// Does nothing for NULL.
    pub destroy: unsafe extern "C" fn(rewriter: *mut c_void),
    /// For each old clause, how often the steps that the empty clause needs cite it. The empty clause has 1.
    pub use_counts: unsafe extern "C" fn(rewriter: *mut c_void) -> *const u32,
    /// The resolutions and literals of an old step.
    pub step_size: unsafe extern "C" fn(rewriter: *mut c_void, step: u64) -> u64,
    /// `RESOLINT_NO_CLAUSE` for a lemma that was left out, or has not been reached.
    pub image: unsafe extern "C" fn(rewriter: *mut c_void, old_clause: u32) -> u32,
    /// Lets later steps cite `new_clause` in the place of `old_clause`, whose literals must include its own.
    pub set_image: unsafe extern "C" fn(rewriter: *mut c_void, old_clause: u32, new_clause: u32) -> bool,
    /// The literals of a new clause, until the next one is added. Their number goes to `*count`.
    pub clause: unsafe extern "C" fn(rewriter: *mut c_void, new_clause: u32, count: *mut u64) -> *const Lit,
    /// Finds the chain of an old step over the images of its hints, and makes it the current one. False if they reach no
    /// conflict; the current chain then stays. `chain` may be NULL.
    pub replay: unsafe extern "C" fn(rewriter: *mut c_void, step: u64, chain: *mut ChainData) -> bool,
    /// As `replay`, for any literals and new clauses. It passes over the clauses that do not propagate when their turn
    /// comes, and drops the clauses and literals that the conflict does not need.
    pub replay_with: unsafe extern "C" fn(
        rewriter: *mut c_void,
        literals: *const Lit,
        literal_count: u64,
        clauses: *const u32,
        clause_count: u64,
        chain: *mut ChainData,
    ) -> bool,
    /// The resolvent of the current chain's clauses from `position` to the last, until the next call on the rewriter. It
    /// takes time for each of those clauses.
    pub resolvent: unsafe extern "C" fn(rewriter: *mut c_void, position: u64, count: *mut u64) -> *const Lit,
    /// Adds the current chain as the image of an old step, and gives that new clause.
    pub commit: unsafe extern "C" fn(rewriter: *mut c_void, step: u64) -> u32,
    /// Adds the current chain as a lemma of its own, and gives that new clause.
    pub add: unsafe extern "C" fn(rewriter: *mut c_void) -> u32,
    /// Adds the proof of a solver that was given these new clauses, in this order, and gives its last lemma.
    pub splice: unsafe extern "C" fn(
        rewriter: *mut c_void,
        given: *const u32,
        given_count: u64,
        traced: *const ProofArrays,
    ) -> u32,
    /// Offers the new proof without its unused lemmas, and logs why if that lacks the empty clause.
    /// After that only `destroy` does anything.
    pub offer: unsafe extern "C" fn(rewriter: *mut c_void, host: *const HostCallbacks),
}
