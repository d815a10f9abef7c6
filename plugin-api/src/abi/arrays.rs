use std::ffi::{CStr, c_char};

use crate::{FormulaView, Hint, Lit, Origin, ProofView, RowsView};

/// Set in a hint that opens the case of a RAT candidate.
pub const RESOLINT_HINT_CANDIDATE: u32 = 1u32 << 31;
/// The origin of a lemma that comes from no step of the job's proof.
pub const RESOLINT_NO_ORIGIN: u32 = u32::MAX;

/// A formula. Clause `i` is `literals[starts[i]]` up to, but without, `literals[starts[i + 1]]`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct FormulaArrays {
    pub clause_count: u64,
    /// `clause_count + 1` entries, rising from 0.
    pub starts: *const u64,
    pub literals: *const Lit,
    /// The group of each clause, or NULL for a plain formula. Group 0 is always kept.
    pub groups: *const u32,
}

/// A proof. Step `i` derives the clause with index `clause_count + i` from earlier ones: with its
/// literals false, each hint in turn is unit, until one is falsified. The last lemma is empty. The
/// pivot of a RAT step is its first literal. Lemmas and hints are laid out as a formula's clauses are.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct ProofArrays {
    pub step_count: u64,
    /// `step_count + 1` entries, rising from 0.
    pub literal_starts: *const u64,
    pub literals: *const Lit,
    /// `step_count + 1` entries, rising from 0.
    pub hint_starts: *const u64,
    pub hints: *const Hint,
    /// For each lemma, the step of the job's proof that it came from, or `RESOLINT_NO_ORIGIN`.
    /// In a job, entry `i` is `i`.
    pub origins: *const Origin,
}

impl FormulaArrays {
    /// Points into `formula`, which has to outlive each use of the result.
    pub fn new(formula: FormulaView<'_>) -> Self {
        Self {
            clause_count: formula.clauses.len() as u64,
            starts: formula.clauses.starts().as_ptr(),
            literals: formula.clauses.items().as_ptr(),
            groups: if formula.groups.is_empty() { std::ptr::null() } else { formula.groups.as_ptr() },
        }
    }

    /// `None` if the arrays are malformed.
    ///
    /// # Safety
    /// Each pointer is null or leads to as many entries as its comment says, unchanged for `'a`.
    pub unsafe fn view<'a>(&self) -> Option<FormulaView<'a>> {
        let groups = if self.groups.is_null() { 0 } else { self.clause_count };
        // SAFETY: the caller vouches for the arrays.
        unsafe {
            Some(FormulaView {
                clauses: rows(self.literals, self.starts, self.clause_count)?,
                groups: borrow_array(self.groups, groups)?,
            })
        }
    }
}

impl ProofArrays {
    /// Points into `proof`, which has to outlive each use of the result. `None` unless each lemma has
    /// a row of hints and an origin.
    pub fn new(proof: ProofView<'_>) -> Option<Self> {
        (proof.hints.len() == proof.len() && proof.origins.len() == proof.len()).then(|| Self {
            step_count: proof.len() as u64,
            literal_starts: proof.lemmas.starts().as_ptr(),
            literals: proof.lemmas.items().as_ptr(),
            hint_starts: proof.hints.starts().as_ptr(),
            hints: proof.hints.items().as_ptr(),
            origins: proof.origins.as_ptr(),
        })
    }

    /// `None` if the arrays are malformed.
    ///
    /// # Safety
    /// Each pointer is null or leads to as many entries as its comment says, unchanged for `'a`.
    pub unsafe fn view<'a>(&self) -> Option<ProofView<'a>> {
        // SAFETY: the caller vouches for the arrays.
        unsafe {
            Some(ProofView {
                lemmas: rows(self.literals, self.literal_starts, self.step_count)?,
                hints: rows(self.hints, self.hint_starts, self.step_count)?,
                origins: borrow_array(self.origins, self.step_count)?,
            })
        }
    }
}

unsafe fn rows<'a, T>(items: *const T, starts: *const u64, count: u64) -> Option<RowsView<'a, T>> {
    // SAFETY: the caller vouches for `count + 1` starts, and for as many items as the last says.
    unsafe {
        let starts = borrow_array(starts, count.checked_add(1)?)?;
        RowsView::from_parts(borrow_array(items, *starts.last()?)?, starts)
    }
}

/// Borrows a C array; `None` if the pointer or length cannot be that of one.
///
/// # Safety
/// `start` is null or leads to `count` entries that stay unchanged for `'a`.
#[doc(hidden)]
pub unsafe fn borrow_array<'a, T>(start: *const T, count: u64) -> Option<&'a [T]> {
    if count == 0 {
        return Some(&[]);
    }
    let fits = count <= isize::MAX as u64 / size_of::<T>().max(1) as u64;
    // SAFETY: the pointer is aligned and not null, and the caller vouches for the rest.
    (fits && !start.is_null() && start.is_aligned())
        .then(|| unsafe { std::slice::from_raw_parts(start, count as usize) })
}

/// Copies a C string, mending bad UTF-8. Null gives the empty string.
///
/// # Safety
/// `text` is null or leads to bytes that end with a zero.
#[doc(hidden)]
pub unsafe fn copy_text(text: *const c_char) -> String {
    if text.is_null() {
        return String::new();
    }
    // SAFETY: the caller vouches for the closing zero.
    unsafe { CStr::from_ptr(text) }.to_string_lossy().into_owned()
}
