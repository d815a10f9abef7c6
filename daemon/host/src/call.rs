//! Calls a pass in this process, and turns its C callbacks into calls of a [`Listener`](crate::Listener).

#![allow(unsafe_code)]

use std::{
    ffi::{CStr, CString, c_char, c_void},
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{
        OnceLock,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
};

use resolint_plugin_api::{Lit, Mapping, Origin, ProofView, Witnesses, abi::*, sdk::*};

use crate::{RunSummary, Task, descriptor::PassFunction, listener::BorrowingListener, rewrite, sat};

/// What the callbacks' `context` points to.
struct Run<'a> {
    listener: &'a dyn BorrowingListener,
    imports: &'a [Import],
    witnesses: &'a Witnesses,
    work: AtomicU64,
    work_limit: u64,
    logged_error: OnceLock<String>,
    /// The first breach of the ABI's contract. It stops the pass and fails the run.
    violation: OnceLock<&'static str>,
}

/// Runs the pass to its end. An error is the rest of a sentence that starts with the pass's name, such as
/// "offered a malformed proof".
pub(crate) fn call(
    function: PassFunction,
    values: &[OptionValue],
    task: Task<'_>,
    listener: &dyn BorrowingListener,
) -> Result<RunSummary, String> {
    let Task { derivation, witnesses, file_variables, parameters, is_compressed, has_exports, imports } =
        task;
    let own_origins: Vec<_> = (0..derivation.proof.len()).map(Origin::new).collect();
    let proof = ProofArrays::new(ProofView { origins: &own_origins, ..derivation.proof });
    let texts: Vec<_> = values.iter().map(|value| CString::new(&*value.text).unwrap_or_default()).collect();
    let options: Vec<_> = std::iter::zip(values, &texts)
        .map(|(value, text)| OptionValueData {
            integer: value.integer,
            real: value.real,
            text: text.as_ptr(),
        })
        .collect();
    let variables = derivation.highest_variable();
    let job = JobData {
        formula: FormulaArrays::new(derivation.formula),
        proof: proof.ok_or("was given a malformed proof")?,
        options: options.as_ptr(),
        file_variables: file_variables.get(..=variables as usize).map_or(std::ptr::null(), <[u32]>::as_ptr),
        seed: parameters.seed,
        work_limit: parameters.work_limit,
        memory_limit: parameters.memory_limit,
        variables,
        objective: parameters.objective.to_abi(),
        effort: parameters.effort as u32,
        threads: parameters.threads.try_into().unwrap_or(u32::MAX).max(1),
        flags: if parameters.wants_findings { RESOLINT_JOB_WANTS_FINDINGS } else { 0 }
            | if is_compressed { RESOLINT_JOB_COMPRESSED } else { 0 }
            | if has_exports { RESOLINT_JOB_EXPORTS } else { 0 },
        focus: parameters.focus.to_abi(),
    };
    let run = Run {
        listener,
        imports,
        witnesses,
        work: AtomicU64::new(0),
        work_limit: parameters.work_limit,
        logged_error: OnceLock::new(),
        violation: OnceLock::new(),
    };
    let callbacks = HostCallbacks {
        context: (&raw const run).cast(),
        should_stop,
        add_work,
        progress,
        log,
        report,
        offer_proof,
        offer_steps,
        offer_subset,
        offer_bound,
        offer_model,
        extension,
    };
    // SAFETY: all that `job` and `callbacks` point to outlives the call.
    let status = unsafe { (function.run)(function.data, &job, &callbacks) };
    let completion = match (run.violation.get(), status, run.logged_error.get()) {
        (Some(violation), ..) => return Err((*violation).to_owned()),
        (_, RESOLINT_RUN_COMPLETE, _) => Completion::Complete,
        (_, RESOLINT_RUN_PARTIAL, _) => Completion::Partial,
        (_, _, Some(message)) => return Err(format!("failed: {message}")),
        (_, _, None) => return Err(format!("failed with status {status} and gave no reason")),
    };
    if let Some(message) = run.logged_error.get() {
        listener.log(Severity::Error, message);
    }
    Ok(RunSummary { completion, work: run.work.into_inner(), ran_out_of_time: false })
}

/// Runs a callback's body, so that no panic unwinds into the plugin. The body gives `None` if the plugin's
/// arguments are malformed. That or a panic is recorded as the run's violation.
///
/// # Safety
/// `context` is that of a [`call`] that is still running.
unsafe fn guarded<T: Default>(
    context: *const c_void,
    if_malformed: &'static str,
    body: impl FnOnce(&Run<'_>) -> Option<T>,
) -> T {
    // SAFETY: the caller vouches for `context`.
    let run = unsafe { &*context.cast::<Run<'_>>() };
    let outcome = catch_unwind(AssertUnwindSafe(|| body(run).ok_or(if_malformed)));
    outcome.unwrap_or(Err("led to an internal error in resolint")).unwrap_or_else(|violation| {
        run.violation.get_or_init(|| violation);
        T::default()
    })
}

unsafe extern "C" fn should_stop(context: *const c_void) -> bool {
    // SAFETY: the pass hands back our context.
    unsafe { guarded(context, "", |run| Some(run.violation.get().is_some() || run.listener.should_stop())) }
}

unsafe extern "C" fn add_work(context: *const c_void, units: u64) -> bool {
    let add = |run: &Run<'_>| Some(run.work.fetch_add(units, Relaxed).saturating_add(units) < run.work_limit);
    // SAFETY: the pass hands back our context.
    unsafe { guarded(context, "", add) }
}

unsafe extern "C" fn progress(context: *const c_void, done: u64, total: u64) {
    // SAFETY: the pass hands back our context.
    unsafe {
        guarded(context, "", |run| {
            run.listener.progress(done, total);
            Some(())
        })
    }
}

unsafe extern "C" fn log(context: *const c_void, severity: u32, message: *const c_char) {
    // SAFETY: the pass hands back our context, and lends the message.
    unsafe {
        guarded(context, "", |run| {
            let (severity, message) =
                (Severity::from_abi(severity).unwrap_or(Severity::Info), copy_text(message));
            // The first error is held back, as it is most likely the reason for a failure.
            if severity != Severity::Error || run.logged_error.set(message.clone()).is_err() {
                run.listener.log(severity, &message);
            }
            Some(())
        })
    }
}

unsafe extern "C" fn report(context: *const c_void, data: *const FindingData) {
    // SAFETY: the pass hands back our context, and lends the finding with its parts.
    unsafe {
        guarded(context, "reported a malformed finding", |run| {
            let data = data.as_ref()?;
            let (code, anchor) = (copy_text(data.code), Anchor::from_abi(data.anchor)?);
            let mut finding = Finding::new(&code, anchor, copy_text(data.message)).gain(data.gain);
            for related in borrow_array(data.related, data.related_count.into())? {
                finding = finding.related(Anchor::from_abi(related.anchor)?, copy_text(related.message));
            }
            run.listener.report(finding);
            Some(())
        })
    }
}

unsafe extern "C" fn offer_proof(context: *const c_void, proof: *const ProofArrays) {
    const MALFORMED: &str = "offered a malformed proof: an array is missing, or starts do not rise from 0";
    // SAFETY: the pass hands back our context, and lends the arrays.
    unsafe {
        guarded(context, MALFORMED, |run| {
            run.listener.offer_proof_view(proof.as_ref()?.view()?);
            Some(())
        })
    }
}

unsafe extern "C" fn offer_steps(context: *const c_void, steps: *const u32, count: u64) {
    // SAFETY: the pass hands back our context, and lends the array.
    unsafe {
        guarded(context, "offered malformed steps", |run| {
            run.listener.offer_steps(borrow_array(steps, count)?);
            Some(())
        })
    }
}

unsafe extern "C" fn offer_subset(context: *const c_void, members: *const u8, count: u64, flags: u32) {
    // SAFETY: the pass hands back our context, and lends the array.
    unsafe {
        guarded(context, "offered a malformed subset", |run| {
            let members = borrow_array(members, count)?.iter().map(|&member| Membership::from_abi(member));
            let unsatisfiable = flags & RESOLINT_SUBSET_UNSATISFIABLE != 0;
            run.listener.offer_subset(Subset::new(members.collect::<Option<_>>()?, unsatisfiable));
            Some(())
        })
    }
}

unsafe extern "C" fn offer_bound(context: *const c_void, lower_bound: u64) {
    // SAFETY: the pass hands back our context.
    unsafe {
        guarded(context, "", |run| {
            run.listener.offer_bound(lower_bound);
            Some(())
        })
    }
}

unsafe extern "C" fn offer_model(context: *const c_void, literals: *const Lit, count: u64) {
    // SAFETY: the pass hands back our context, and lends the array.
    unsafe {
        guarded(context, "offered a malformed model", |run| {
            run.listener.offer_model(borrow_array(literals, count)?.to_vec());
            Some(())
        })
    }
}

unsafe extern "C" fn imports(context: *const c_void) -> *const Import {
    // SAFETY: the pass hands back our context.
    let run = unsafe { &*context.cast::<Run<'_>>() };
    if run.imports.is_empty() { std::ptr::null() } else { run.imports.as_ptr() }
}

unsafe extern "C" fn witness(context: *const c_void, step: u64, count: *mut u64) -> *const Mapping {
    // SAFETY: the pass hands back our context, and lends the place for the count.
    let (run, count) = unsafe { (&*context.cast::<Run<'_>>(), count.as_mut()) };
    let mappings = run.witnesses.get(step.try_into().unwrap_or(usize::MAX));
    count.into_iter().for_each(|count| *count = mappings.len() as u64);
    mappings.as_ptr()
}

unsafe extern "C" fn extension(_context: *const c_void, name: *const c_char) -> *const c_void {
    static WINDOWS: WindowExtension = WindowExtension { imports };
    static WITNESSES: WitnessExtension = WitnessExtension { witness };
    // SAFETY: the pass lends the name.
    match (!name.is_null()).then(|| unsafe { CStr::from_ptr(name) }) {
        Some(name) if name == RESOLINT_SAT_EXTENSION => (&raw const sat::EXTENSION).cast(),
        Some(name) if name == RESOLINT_REWRITE_EXTENSION => (&raw const rewrite::EXTENSION).cast(),
        Some(name) if name == RESOLINT_WINDOW_EXTENSION => (&raw const WINDOWS).cast(),
        Some(name) if name == RESOLINT_WITNESS_EXTENSION => (&raw const WITNESSES).cast(),
        _ => std::ptr::null(),
    }
}
