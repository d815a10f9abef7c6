//! The members of a formula, on which a subset pass decides: its clauses, or its groups if it has any.

use resolint_plugin_api::{
    ClauseIndex, Formula as Cnf, FormulaView,
    sdk::{Membership, Subset},
};

/// The place of a clause's verdict in a subset.
pub(crate) fn member_of(formula: FormulaView<'_>, clause: ClauseIndex) -> usize {
    formula.groups.get(clause.index()).map_or(clause.index(), |&group| group as usize)
}

pub(crate) fn all_clauses(formula: FormulaView<'_>) -> impl Iterator<Item = ClauseIndex> + Clone + use<> {
    (0..formula.clauses.len()).map(ClauseIndex::new)
}

/// All clauses, or the groups other than group 0 that have any.
pub(crate) fn removable_members(formula: FormulaView<'_>) -> Vec<usize> {
    let mut members: Vec<_> = all_clauses(formula).map(|clause| member_of(formula, clause)).collect();
    members.retain(|&member| member != 0 || formula.groups.is_empty());
    members.sort_unstable();
    members.dedup();
    members
}

/// In order.
pub(crate) fn removed_clauses(formula: FormulaView<'_>, subset: &Subset) -> Vec<ClauseIndex> {
    all_clauses(formula)
        .filter(|&clause| subset.members[member_of(formula, clause)] == Membership::Redundant)
        .collect()
}

/// The other clauses, as a plain formula. `removed` is in order.
pub(crate) fn without(formula: FormulaView<'_>, removed: &[ClauseIndex]) -> Cnf {
    let kept = all_clauses(formula).filter(|clause| removed.binary_search(clause).is_err());
    let clauses = kept.map(|clause| formula.clauses.row(clause.index()).iter().copied()).collect();
    Cnf { clauses, groups: Vec::new() }
}
