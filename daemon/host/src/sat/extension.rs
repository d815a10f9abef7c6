//! The C functions of the extension `resolint.sat/1`.

#![allow(unsafe_code)]

use std::ffi::{c_char, c_void};

use resolint_plugin_api::{Lit, abi::*, sdk::Sat};

use super::engine::Engine;

/// The solvers that plugins get, for the daemon's own use.
pub fn sat() -> Sat {
    // SAFETY: the functions below keep the extension's contract.
    unsafe { Sat::from_table(&EXTENSION) }
}

pub(crate) static EXTENSION: SatExtension = SatExtension {
    create,
    destroy,
    set_option,
    add_clause,
    solve,
    model,
    failed,
    fixed,
    set_phase,
    set_frozen,
    work,
    proof,
};

/// # Safety
/// `solver` came from [`create`], is not destroyed, and no other thread uses it. The contract asks
/// this of each caller of the functions below, which is their safety argument.
unsafe fn engine<'a>(solver: *mut c_void) -> &'a mut Engine {
    // SAFETY: see above.
    unsafe { &mut *solver.cast() }
}

unsafe extern "C" fn create(flags: u32, seed: u64) -> *mut c_void {
    Box::into_raw(Box::new(Engine::new(flags & RESOLINT_SAT_TRACE != 0, seed))).cast()
}

unsafe extern "C" fn destroy(solver: *mut c_void) {
    if !solver.is_null() {
        // SAFETY: see `engine`.
        drop(unsafe { Box::from_raw(engine(solver)) });
    }
}

unsafe extern "C" fn set_option(solver: *mut c_void, name: *const c_char, value: i32) -> bool {
    // SAFETY: see `engine`; the caller lends the name.
    unsafe { engine(solver).set_option(&copy_text(name), value) }
}

unsafe extern "C" fn add_clause(solver: *mut c_void, literals: *const Lit, count: u64) {
    // SAFETY: see `engine`; the caller lends the array.
    unsafe { engine(solver).add_clause(borrow_array(literals, count)) }
}

unsafe extern "C" fn solve(solver: *mut c_void, query: *const SatQuery) -> u32 {
    // SAFETY: see `engine`; the caller lends the query, and its callback is only called until we return.
    unsafe {
        let Some(query) = query.as_ref() else { return RESOLINT_SAT_UNKNOWN };
        let assumptions = borrow_array(query.assumptions, query.assumption_count);
        let constraint = borrow_array(query.constraint, query.constraint_count);
        let Some((assumptions, constraint)) = assumptions.zip(constraint) else {
            return RESOLINT_SAT_UNKNOWN;
        };
        let (callback, context) = (query.should_stop, query.stop_context);
        let should_stop = callback.map(|callback| Box::new(move || callback(context)) as _);
        engine(solver).solve(assumptions, constraint, query.conflict_limit, should_stop)
    }
}

unsafe extern "C" fn model(solver: *mut c_void, values: *mut bool, count: u64) -> bool {
    // SAFETY: see `engine`; the caller lends `count` values, which may not be initialised.
    !values.is_null()
        && unsafe {
            engine(solver).model(count as usize, |variable, value| values.add(variable).write(value))
        }
}

unsafe extern "C" fn failed(solver: *mut c_void, assumption: Lit) -> bool {
    // SAFETY: see `engine`.
    unsafe { engine(solver) }.failed(assumption)
}

unsafe extern "C" fn fixed(solver: *mut c_void, literal: Lit) -> i32 {
    // SAFETY: see `engine`.
    unsafe { engine(solver) }.fixed(literal)
}

unsafe extern "C" fn set_phase(solver: *mut c_void, literal: Lit) {
    // SAFETY: see `engine`.
    unsafe { engine(solver) }.set_phase(literal);
}

unsafe extern "C" fn set_frozen(solver: *mut c_void, literal: Lit, frozen: bool) {
    // SAFETY: see `engine`.
    unsafe { engine(solver) }.set_frozen(literal, frozen);
}

unsafe extern "C" fn work(solver: *mut c_void) -> u64 {
    // SAFETY: see `engine`.
    unsafe { engine(solver) }.work()
}

unsafe extern "C" fn proof(solver: *mut c_void, output: *mut ProofArrays) -> bool {
    // SAFETY: see `engine`.
    let arrays = unsafe { engine(solver) }.proof().and_then(|proof| ProofArrays::new(proof.view()));
    // SAFETY: the caller lends room for the arrays.
    !output.is_null() && arrays.map(|arrays| unsafe { output.write(arrays) }).is_some()
}
