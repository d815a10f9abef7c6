#![allow(unsafe_code)]

use super::{Finding, Sat, Severity, c_string};
use crate::{Lit, Mapping, ProofView, abi::*};

/// What a subset says about one clause or group.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, Debug)]
#[repr(u8)]
pub enum Membership {
    /// Kept, though it may be redundant.
    #[default]
    Undecided = RESOLINT_MEMBER_UNDECIDED,
    /// Kept, and not implied by the other kept members.
    Needed = RESOLINT_MEMBER_NEEDED,
    /// Removed, since the kept members imply it.
    Redundant = RESOLINT_MEMBER_REDUNDANT,
}

impl Membership {
    /// `None` unless it is one of `RESOLINT_MEMBER_*`.
    pub fn from_abi(value: u8) -> Option<Self> {
        [Self::Undecided, Self::Needed, Self::Redundant].into_iter().find(|&known| known as u8 == value)
    }
}

/// A part of a formula that is equivalent to all of it.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Subset {
    /// One for each clause, or in a group formula for each group from 0 to the highest.
    pub members: Vec<Membership>,
    /// The kept members are known to be unsatisfiable.
    pub unsatisfiable: bool,
}

impl Subset {
    /// A subset of these members, with whether those that it keeps are known to be unsatisfiable.
    pub fn new(members: Vec<Membership>, unsatisfiable: bool) -> Self {
        Self { members, unsatisfiable }
    }
}

/// What a pass may ask of resolint, from any thread.
pub struct Host<'a> {
    /// Valid for `'a`; that is the safety argument of every call below.
    callbacks: &'a HostCallbacks,
}

// SAFETY: the ABI allows every callback on any thread.
unsafe impl Sync for Host<'_> {}

impl<'a> Host<'a> {
    /// # Safety
    /// The callbacks keep the ABI's contract for `'a`.
    pub(super) unsafe fn new(callbacks: &'a HostCallbacks) -> Self {
        Self { callbacks }
    }

    /// Cheap; ask every few milliseconds. Once true, offer the best result so far and return.
    pub fn should_stop(&self) -> bool {
        // SAFETY: see `callbacks`.
        unsafe { (self.callbacks.should_stop)(self.callbacks.context) }
    }

    /// Adds to the work done, and returns false once the job's limit is used up.
    pub fn add_work(&self, units: u64) -> bool {
        // SAFETY: see `callbacks`.
        unsafe { (self.callbacks.add_work)(self.callbacks.context, units) }
    }

    /// Says that `done` of `total` parts are done, in any unit. `total` is 0 if unknown.
    pub fn progress(&self, done: u64, total: u64) {
        // SAFETY: see `callbacks`.
        unsafe { (self.callbacks.progress)(self.callbacks.context, done, total) }
    }

    /// Tells the user one line. Use it instead of printing.
    pub fn log(&self, severity: Severity, message: &str) {
        let message = c_string(message);
        // SAFETY: see `callbacks`; the text outlives the call.
        unsafe { (self.callbacks.log)(self.callbacks.context, severity as u32, message.as_ptr()) }
    }

    /// The run fails unless the plugin declares the code and each anchor is a place in the job.
    pub fn report(&self, finding: &Finding) {
        let (code, message) = (c_string(&finding.code), c_string(&finding.message));
        let texts: Vec<_> = finding.related.iter().map(|(_, text)| c_string(text)).collect();
        let related: Vec<_> = std::iter::zip(&finding.related, &texts)
            .map(|((anchor, _), text)| RelatedData { anchor: anchor.to_abi(), message: text.as_ptr() })
            .collect();
        let data = FindingData {
            code: code.as_ptr(),
            message: message.as_ptr(),
            anchor: finding.anchor.to_abi(),
            related_count: related.len() as u32,
            related: related.as_ptr(),
            gain: finding.gain,
        };
        // SAFETY: see `callbacks`; the texts and the array outlive the call.
        unsafe { (self.callbacks.report)(self.callbacks.context, &data) }
    }

    /// Offers a proof of the job's formula. The host checks it, and keeps the best one offered.
    ///
    /// Panics unless each lemma has a row of hints and an origin.
    pub fn offer_proof(&self, proof: ProofView<'_>) {
        let arrays = ProofArrays::new(proof).expect("each lemma needs a row of hints and an origin");
        // SAFETY: see `callbacks`; `proof` outlives the call.
        unsafe { (self.callbacks.offer_proof)(self.callbacks.context, &arrays) }
    }

    /// Offers the job's proof with only these of its steps, which count from 0 and ascend.
    pub fn offer_steps(&self, steps: &[u32]) {
        // SAFETY: see `callbacks`; `steps` outlives the call.
        unsafe { (self.callbacks.offer_steps)(self.callbacks.context, steps.as_ptr(), steps.len() as u64) }
    }

    /// Offers a subset, which replaces earlier ones.
    pub fn offer_subset(&self, subset: &Subset) {
        let flags = if subset.unsatisfiable { RESOLINT_SUBSET_UNSATISFIABLE } else { 0 };
        let (members, count) = (subset.members.as_ptr().cast(), subset.members.len() as u64);
        // SAFETY: see `callbacks`; a `Membership` is one byte.
        unsafe { (self.callbacks.offer_subset)(self.callbacks.context, members, count, flags) }
    }

    /// States that no resolution proof of the formula costs less under the job's objective.
    pub fn offer_bound(&self, lower_bound: u64) {
        // SAFETY: see `callbacks`.
        unsafe { (self.callbacks.offer_bound)(self.callbacks.context, lower_bound) }
    }

    /// Offers literals that together satisfy the formula.
    pub fn offer_model(&self, literals: &[Lit]) {
        let count = literals.len() as u64;
        // SAFETY: see `callbacks`; `literals` outlives the call.
        unsafe { (self.callbacks.offer_model)(self.callbacks.context, literals.as_ptr(), count) }
    }

    /// The witness of a step of the job's proof; empty if it has none. See [`WitnessExtension`].
    pub fn witness(&self, step: usize) -> &'a [Mapping] {
        let (context, mut count) = (self.callbacks.context, 0);
        // SAFETY: see `callbacks`. This name stands for a `WitnessExtension`, whose arrays last for the run.
        unsafe {
            let table = (self.callbacks.extension)(context, RESOLINT_WITNESS_EXTENSION.as_ptr());
            let Some(table) = table.cast::<WitnessExtension>().as_ref() else { return &[] };
            let mappings = (table.witness)(context, step as u64, &mut count);
            borrow_array(mappings, count).unwrap_or_default()
        }
    }

    /// The host's SAT solvers.
    pub fn sat(&self) -> Result<Sat, String> {
        // SAFETY: see `callbacks`. This name stands for a `SatExtension` that is never freed.
        unsafe {
            let table = (self.callbacks.extension)(self.callbacks.context, RESOLINT_SAT_EXTENSION.as_ptr());
            let table = table.cast::<SatExtension>().as_ref().ok_or("this host has no SAT solver")?;
            Ok(Sat::from_table(table))
        }
    }
}
