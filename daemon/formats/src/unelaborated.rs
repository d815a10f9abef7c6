//! What DRAT, DPR, DSR, FRAT and TraceCheck files state: a proof whose hints are absent or unreliable.

use resolint_plugin_api::{ClauseIndex, Lit, Rows, Witnesses};

/// What a row of an [`UnelaboratedProof`] says.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Role {
    /// Restates a clause of the formula, with its literals in any order.
    Input,
    Lemma,
    /// A lemma whose literals are left out; they follow from its hints.
    ImplicitLemma,
    /// Deletes one live clause with these literals.
    Deletion,
}

impl Role {
    pub fn is_lemma(self) -> bool {
        matches!(self, Self::Lemma | Self::ImplicitLemma)
    }
}

/// The steps of a proof in file order, a row each. Before the kernel can check it, it must be *elaborated*:
/// each lemma needs exact hints, in the order of propagation, as in LRAT.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct UnelaboratedProof {
    pub roles: Vec<Role>,
    pub clauses: Rows<Lit>,
    /// By row.
    pub witnesses: Witnesses,
    /// The rows that each row cites, in any order. In TraceCheck they may be later rows.
    /// For DRAT there are no rows here at all.
    pub hints: Rows<u32>,
    /// For each input clause and then each row, the first input clause or lemma with the same set of literals, or else
    /// itself. The readers leave it empty. Where it is filled in, deletions may lack their literals.
    pub first_equals: Vec<ClauseIndex>,
}

impl UnelaboratedProof {
    /// A hint whose id names no clause.
    pub const UNKNOWN_ROW: u32 = u32::MAX;

    pub fn clear(&mut self) {
        self.roles.clear();
        self.clauses.truncate(0);
        self.witnesses = Witnesses::default();
        self.hints.truncate(0);
        self.first_equals.clear();
    }
}
