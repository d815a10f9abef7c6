//! The extension `resolint.rewrite/1`, which gives C the SDK's rewriter.

#![allow(unsafe_code)]

use std::{
    ffi::{CString, c_void},
    ptr::null,
};

use resolint_plugin_api::{
    ClauseIndex, Derivation, Lit, Origin,
    abi::*,
    sdk::{
        Anchor, Parameters,
        rewriting::{self, Chain, Context, Rewriter},
    },
};

pub(crate) static EXTENSION: RewriteExtension = RewriteExtension {
    create,
    destroy,
    use_counts,
    step_size,
    image,
    set_image,
    clause,
    replay,
    replay_with,
    resolvent,
    commit,
    add,
    splice,
    offer,
};

/// What a handle points to; it is `None` once the proof has been offered.
type Handle = Option<State>;

/// It borrows the job, which outlasts it.
struct State {
    old: Derivation<'static>,
    variables: u32,
    uses: Vec<u32>,
    rewriter: Rewriter<'static>,
    /// Has no links until a step has been replayed.
    chain: Chain,
    /// The chain's links, as C gets them.
    links: (Vec<u32>, Vec<Lit>),
    resolvent: Vec<Lit>,
}

impl State {
    fn step(&self, step: u64) -> Option<usize> {
        usize::try_from(step).ok().filter(|&step| step < self.old.proof.len())
    }

    fn old_clause(&self, index: u32) -> Option<ClauseIndex> {
        ((index as usize) < self.old.clause_count()).then(|| ClauseIndex::new(index as usize))
    }

    fn new_clause(&self, index: u32) -> Option<ClauseIndex> {
        ((index as usize) < self.rewriter.clauses().count()).then(|| ClauseIndex::new(index as usize))
    }

    fn new_clauses(&self, indices: &[u32]) -> Option<Vec<ClauseIndex>> {
        indices.iter().map(|&index| self.new_clause(index)).collect()
    }

    fn has_all(&self, literals: &[Lit]) -> bool {
        literals.iter().all(|literal| (1..=self.variables).contains(&literal.var().number()))
    }

    fn make_current(&mut self, chain: Chain) -> ChainData {
        self.links = chain.links.iter().map(|link| (link.clause.index() as u32, link.unit)).unzip();
        self.chain = chain;
        ChainData {
            literals: self.chain.literals.as_ptr(),
            literal_count: self.chain.literals.len() as u64,
            clauses: self.links.0.as_ptr(),
            pivots: self.links.1.as_ptr(),
            clause_count: self.chain.links.len() as u64,
        }
    }

    fn has_chain(&self) -> bool {
        !self.chain.links.is_empty()
    }
}

/// # Safety
/// `handle` is null, or is from [`create`] and not in use elsewhere.
unsafe fn with<T>(handle: *mut c_void, body: impl FnOnce(&mut State) -> Option<T>) -> Option<T> {
    // SAFETY: the caller vouches for it.
    body(unsafe { handle.cast::<Handle>().as_mut() }?.as_mut()?)
}

fn index_of(clause: Option<ClauseIndex>) -> u32 {
    clause.map_or(RESOLINT_NO_CLAUSE, |clause| clause.index() as u32)
}

/// # Safety
/// `place` is null, or may be written to.
unsafe fn give<T>(place: *mut T, value: Option<T>) -> bool {
    // SAFETY: the caller vouches for it.
    value.map(|value| (!place.is_null()).then(|| unsafe { place.write(value) })).is_some()
}

/// # Safety
/// As for [`give`].
unsafe fn give_literals(count: *mut u64, literals: Option<*const [Lit]>) -> *const Lit {
    // SAFETY: the caller vouches for it.
    unsafe { give(count, Some(literals.map_or(0, |literals| literals.len() as u64))) };
    literals.map_or(null(), |literals| literals.cast())
}

unsafe extern "C" fn create(job: *const JobData) -> *mut c_void {
    let state = || {
        // SAFETY: the pass hands back our job, and destroys the rewriter before that ends.
        let (job, old) =
            unsafe { (job.as_ref()?, Derivation::new((*job).formula.view()?, (*job).proof.view()?)) };
        let has_cases = |hints: &[resolint_plugin_api::Hint]| hints.iter().any(|hint| hint.is_candidate());
        (job.flags & RESOLINT_JOB_EXPORTS == 0 && !old.proof.hints.iter().any(has_cases)).then_some(())?;
        let focus = Anchor::from_abi(job.focus).unwrap_or_default();
        Some(State {
            old,
            variables: job.variables,
            uses: rewriting::use_counts(old),
            rewriter: Rewriter::new(old, &Context::new(Parameters { focus, ..Parameters::default() })),
            chain: Chain::default(),
            links: Default::default(),
            resolvent: Vec::new(),
        })
    };
    state().map_or(std::ptr::null_mut(), |state| Box::into_raw(Box::<Handle>::new(Some(state))).cast())
}

unsafe extern "C" fn destroy(handle: *mut c_void) {
    if !handle.is_null() {
        // SAFETY: the handle is from `create`, and this is its last use.
        drop(unsafe { Box::from_raw(handle.cast::<Handle>()) });
    }
}

unsafe extern "C" fn use_counts(handle: *mut c_void) -> *const u32 {
    // SAFETY: the pass hands back our handle.
    unsafe { with(handle, |state| Some(state.uses.as_ptr())) }.unwrap_or(null())
}

unsafe extern "C" fn step_size(handle: *mut c_void, step: u64) -> u64 {
    // SAFETY: the pass hands back our handle.
    unsafe { with(handle, |state| Some(rewriting::step_size(state.old, state.step(step)?))) }.unwrap_or(0)
}

unsafe extern "C" fn image(handle: *mut c_void, old: u32) -> u32 {
    // SAFETY: the pass hands back our handle.
    index_of(unsafe { with(handle, |state| state.rewriter.image(state.old_clause(old)?)) })
}

unsafe extern "C" fn set_image(handle: *mut c_void, old: u32, new: u32) -> bool {
    let set = |state: &mut State| {
        let (old, new) = (state.old_clause(old)?, state.new_clause(new)?);
        state.rewriter.set_image(old, new);
        Some(())
    };
    // SAFETY: the pass hands back our handle.
    unsafe { with(handle, set) }.is_some()
}

unsafe extern "C" fn clause(handle: *mut c_void, new: u32, count: *mut u64) -> *const Lit {
    let find = |state: &mut State| Some(&raw const state.rewriter.clauses()[state.new_clause(new)?]);
    // SAFETY: the pass hands back our handle, and lends the place for the count.
    unsafe { give_literals(count, with(handle, find)) }
}

unsafe extern "C" fn replay(handle: *mut c_void, step: u64, place: *mut ChainData) -> bool {
    let find = |state: &mut State| {
        let (step, mut chain) = (state.step(step)?, Chain::default());
        state.rewriter.replay(step, &mut chain).then(|| state.make_current(chain))
    };
    // SAFETY: the pass hands back our handle, and lends the place for the chain.
    unsafe { give(place, with(handle, find)) }
}

unsafe extern "C" fn replay_with(
    handle: *mut c_void,
    literals: *const Lit,
    literal_count: u64,
    clauses: *const u32,
    clause_count: u64,
    place: *mut ChainData,
) -> bool {
    // SAFETY: the pass hands back our handle, and lends the rest. The arrays may be the rewriter's own, so they are copied.
    unsafe {
        let literals = borrow_array(literals, literal_count).map(<[Lit]>::to_vec);
        let clauses = borrow_array(clauses, clause_count).map(<[u32]>::to_vec);
        let find = |state: &mut State| {
            let (literals, mut chain) =
                (literals.filter(|literals| state.has_all(literals))?, Chain::default());
            let clauses = state.new_clauses(&clauses?)?;
            state.rewriter.replay_with(&literals, clauses, &mut chain).then(|| state.make_current(chain))
        };
        give(place, with(handle, find))
    }
}

unsafe extern "C" fn resolvent(handle: *mut c_void, position: u64, count: *mut u64) -> *const Lit {
    let resolve = |state: &mut State| {
        let position =
            usize::try_from(position).ok().filter(|&position| position < state.chain.links.len())?;
        state.resolvent = state.chain.resolvent(state.rewriter.clauses(), position);
        Some(&raw const state.resolvent[..])
    };
    // SAFETY: the pass hands back our handle, and lends the place for the count.
    unsafe { give_literals(count, with(handle, resolve)) }
}

unsafe extern "C" fn commit(handle: *mut c_void, step: u64) -> u32 {
    let commit = |state: &mut State| {
        state.step(step).filter(|_| state.has_chain()).map(|step| state.rewriter.commit(step, &state.chain))
    };
    // SAFETY: the pass hands back our handle.
    index_of(unsafe { with(handle, commit) })
}

unsafe extern "C" fn add(handle: *mut c_void) -> u32 {
    // SAFETY: the pass hands back our handle.
    index_of(unsafe {
        with(handle, |state| state.has_chain().then(|| state.rewriter.add(&state.chain, Origin::NONE)))
    })
}

unsafe extern "C" fn splice(
    handle: *mut c_void,
    given: *const u32,
    count: u64,
    traced: *const ProofArrays,
) -> u32 {
    // SAFETY: the pass hands back our handle, and lends the rest. `given` may be the rewriter's own, so it is copied.
    index_of(unsafe {
        let given = borrow_array(given, count).map(<[u32]>::to_vec);
        with(handle, |state| {
            let traced = traced.as_ref()?.view().filter(|traced| state.has_all(traced.lemmas.items()))?;
            let given = state.new_clauses(&given?)?;
            state.rewriter.splice(&given, traced)
        })
    })
}

unsafe extern "C" fn offer(handle: *mut c_void, host: *const HostCallbacks) {
    // SAFETY: the pass hands back our handle and our callbacks, and the proof outlives the call.
    unsafe {
        let state = handle.cast::<Handle>().as_mut().and_then(Option::take);
        if let Some((host, cause)) =
            host.as_ref().zip(state.as_ref().and_then(|state| state.rewriter.why_unfinished()))
        {
            let message = CString::new(format!("its proof is unfinished, as {cause}")).unwrap_or_default();
            (host.log)(host.context, RESOLINT_SEVERITY_WARNING, message.as_ptr());
        }
        let proof = state.map(|state| state.rewriter.finish());
        if let Some((host, arrays)) =
            host.as_ref().zip(proof.as_ref().and_then(|proof| ProofArrays::new(proof.view())))
        {
            (host.offer_proof)(host.context, &arrays);
        }
    }
}
