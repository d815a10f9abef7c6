//! Checks that an assignment satisfies a formula.

use resolint_plugin_api::{ClauseIndex, FormulaView, Lit};

/// Why some literals are no model.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum ModelFault {
    /// The literal at this position, from 0, comes after its negation.
    Contradiction(usize),
    /// These clauses have no true literal.
    Unsatisfied(Vec<ClauseIndex>),
}

/// The literals need not assign every variable, as long as the formula holds for all values of the others.
pub fn check_model(formula: FormulaView<'_>, literals: &[Lit]) -> Result<(), ModelFault> {
    let highest =
        literals.iter().map(|literal| literal.var().number()).fold(formula.highest_variable(), u32::max);
    let mut is_true = vec![false; Lit::table_len(highest)];
    for (position, &literal) in literals.iter().enumerate() {
        if is_true[(!literal).index()] {
            return Err(ModelFault::Contradiction(position));
        }
        is_true[literal.index()] = true;
    }
    let holds =
        |clause: &[Lit]| clause.iter().any(|literal| is_true[literal.index()]) || is_tautology(clause);
    let failing = formula.clauses.iter().enumerate().filter(|(_, clause)| !holds(clause));
    let failing: Vec<_> = failing.map(|(position, _)| ClauseIndex::new(position)).collect();
    if failing.is_empty() { Ok(()) } else { Err(ModelFault::Unsatisfied(failing)) }
}

fn is_tautology(clause: &[Lit]) -> bool {
    let mut sorted = clause.to_vec();
    sorted.sort_unstable();
    sorted.windows(2).any(|pair| pair[0] == !pair[1])
}
