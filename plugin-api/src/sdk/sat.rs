#![allow(unsafe_code)]

use std::ffi::c_void;

use super::c_string;
use crate::{Lit, ProofView, abi::*};

/// Makes incremental SAT solvers.
#[derive(Clone, Copy)]
pub struct Sat(&'static SatExtension);

impl Sat {
    /// # Safety
    /// The table's functions keep the contract of `resolint.sat/1`.
    #[doc(hidden)]
    pub unsafe fn from_table(table: &'static SatExtension) -> Self {
        Self(table)
    }

    /// A solver without clauses. One seed and one series of calls give the same answers.
    pub fn solver(self, seed: u64) -> Solver {
        self.create(0, seed)
    }

    /// A solver that records its derivations for [`Solver::proof`].
    pub fn tracing_solver(self, seed: u64) -> Solver {
        self.create(RESOLINT_SAT_TRACE, seed)
    }

    fn create(self, flags: u32, seed: u64) -> Solver {
        // SAFETY: `create` asks nothing of its caller.
        Solver { table: self.0, handle: unsafe { (self.0.create)(flags, seed) } }
    }
}

/// What a solver says to a [`Query`].
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Answer {
    /// The clauses, the assumptions and the constraint have a model.
    Satisfiable,
    /// They have none.
    Unsatisfiable,
    /// A limit was reached, or the search was stopped.
    Unknown,
}

/// One question to a solver. Its fields are fixed, as those of `resolint.sat/1` are.
#[derive(Clone, Copy, Default)]
pub struct Query<'a> {
    /// Literals that hold for this query only.
    pub assumptions: &'a [Lit],
    /// A clause that holds for this query only; none if empty. No proof can cite it.
    pub constraint: &'a [Lit],
    /// Gives up after this many conflicts.
    pub conflict_limit: Option<u64>,
    /// Asked often, on the calling thread. A panic in it ends the process.
    pub should_stop: Option<&'a dyn Fn() -> bool>,
}

/// An incremental SAT solver.
pub struct Solver {
    table: &'static SatExtension,
    /// Live until `drop` and used through `&mut self` only: the safety argument of every call below.
    handle: *mut c_void,
}

// SAFETY: the extension allows any thread, one at a time.
unsafe impl Send for Solver {}

impl Solver {
    /// Tunes the solver before the first clause; false means that the option was ignored.
    pub fn set_option(&mut self, name: &str, value: i32) -> bool {
        let name = c_string(name);
        // SAFETY: see `handle`.
        unsafe { (self.table.set_option)(self.handle, name.as_ptr(), value) }
    }

    /// Variables need no declaring.
    pub fn add_clause(&mut self, clause: &[Lit]) {
        // SAFETY: see `handle`.
        unsafe { (self.table.add_clause)(self.handle, clause.as_ptr(), clause.len() as u64) }
    }

    /// Clauses may be added, and further questions asked, after any answer.
    pub fn solve(&mut self, query: Query<'_>) -> Answer {
        unsafe extern "C" fn should_stop(query: *const c_void) -> bool {
            // SAFETY: this is the `query` of the `solve` call that is still running.
            unsafe { &*query.cast::<Query<'_>>() }.should_stop.is_some_and(|should_stop| should_stop())
        }
        let data = SatQuery {
            assumptions: query.assumptions.as_ptr(),
            assumption_count: query.assumptions.len() as u64,
            constraint: query.constraint.as_ptr(),
            constraint_count: query.constraint.len() as u64,
            conflict_limit: query.conflict_limit.map_or(0, |limit| limit.max(1)),
            should_stop: query.should_stop.map(|_| should_stop as _),
            stop_context: (&raw const query).cast(),
        };
        // SAFETY: see `handle`; `query` outlives the call.
        match unsafe { (self.table.solve)(self.handle, &data) } {
            RESOLINT_SAT_SATISFIABLE => Answer::Satisfiable,
            RESOLINT_SAT_UNSATISFIABLE => Answer::Unsatisfiable,
            _ => Answer::Unknown,
        }
    }

    /// Straight after a satisfiable answer: fills `values`, which is indexed by variable.
    /// False at any other time.
    pub fn model(&mut self, values: &mut [bool]) -> bool {
        // SAFETY: see `handle`; the length is that of `values`.
        unsafe { (self.table.model)(self.handle, values.as_mut_ptr(), values.len() as u64) }
    }

    /// Straight after an unsatisfiable answer: whether this assumption is in the core.
    pub fn failed(&mut self, assumption: Lit) -> bool {
        // SAFETY: see `handle`.
        unsafe { (self.table.failed)(self.handle, assumption) }
    }

    /// The literal's value, if the solver has found that the clauses force it.
    pub fn fixed(&mut self, literal: Lit) -> Option<bool> {
        // SAFETY: see `handle`.
        let sign = unsafe { (self.table.fixed)(self.handle, literal) };
        (sign != 0).then_some(sign > 0)
    }

    /// Makes every decision on the literal's variable choose this literal.
    pub fn set_phase(&mut self, literal: Lit) {
        // SAFETY: see `handle`.
        unsafe { (self.table.set_phase)(self.handle, literal) }
    }

    /// Keeps the literal's variable from being eliminated, or allows that again.
    pub fn set_frozen(&mut self, literal: Lit, frozen: bool) {
        // SAFETY: see `handle`.
        unsafe { (self.table.set_frozen)(self.handle, literal, frozen) }
    }

    /// The work done so far, in the units of [`super::Parameters::work_limit`].
    pub fn work(&mut self) -> u64 {
        // SAFETY: see `handle`.
        unsafe { (self.table.work)(self.handle) }
    }

    /// Straight after an unsatisfiable answer of a tracing solver: a trimmed proof whose formula is
    /// the clauses added so far, in that order. Its last lemma holds negated assumptions only.
    pub fn proof(&mut self) -> Option<ProofView<'_>> {
        let mut arrays = ProofArrays::new(ProofView::default())?;
        // SAFETY: see `handle`. The arrays last until the next call, which the borrow prevents.
        unsafe { (self.table.proof)(self.handle, &mut arrays).then(|| arrays.view())? }
    }
}

impl Drop for Solver {
    fn drop(&mut self) {
        // SAFETY: see `handle`; this is its last use.
        unsafe { (self.table.destroy)(self.handle) }
    }
}
