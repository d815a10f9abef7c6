//! Clauses as sets. A file may give their literals in any order, and more than once.

use resolint_plugin_api::{Lit, Rows, RowsView, Var};

/// Adds each clause to `rows`, sorted and without repeated literals.
pub fn append_sorted(rows: &mut Rows<Lit>, clauses: RowsView<'_, Lit>) {
    let mut literals = Vec::new();
    for clause in clauses.iter() {
        clause.clone_into(&mut literals);
        literals.sort_unstable();
        literals.dedup();
        rows.push_slice(&literals);
    }
}

/// A variable that a sorted clause has in both signs, which makes it a tautology.
#[inline]
pub fn opposed_variable(clause: &[Lit]) -> Option<Var> {
    clause.windows(2).find(|pair| pair[0] == !pair[1]).map(|pair| pair[0].var())
}
