//! Whether a solver over some clauses fits in the pass's memory.

use resolint_plugin_api::{
    ClauseIndex, Derivation,
    sdk::rewriting::{Context, use_counts},
};

/// About what the solver takes before its first conflict, for each variable and each clause.
const BYTES_PER_VARIABLE: u64 = 200;
const BYTES_PER_CLAUSE: u64 = 100;

/// `variables` is the highest number that the solver is given, since it keeps room for all below.
pub fn solver_fits(variables: usize, clauses: usize, context: &Context<'_>) -> bool {
    BYTES_PER_VARIABLE * variables as u64 + BYTES_PER_CLAUSE * clauses as u64
        <= context.parameters.memory_limit
}

/// For each variable, whether one of the clauses has it.
pub fn used_variables(derivation: Derivation<'_>, clauses: &[ClauseIndex]) -> Vec<bool> {
    let mut is_used = vec![false; derivation.highest_variable() as usize + 1];
    for literal in clauses.iter().flat_map(|&clause| derivation.clause(clause)) {
        is_used[literal.var().index()] = true;
    }
    is_used
}

/// Whether the input clauses that the proof cites fit, which is the least that an attempt loads.
pub fn core_fits(derivation: Derivation<'_>, context: &Context<'_>) -> bool {
    let uses = use_counts(derivation);
    let core: Vec<_> =
        (0..derivation.input_count()).filter(|&input| uses[input] > 0).map(ClauseIndex::new).collect();
    let variables = used_variables(derivation, &core).into_iter().filter(|&is_used| is_used).count();
    solver_fits(variables, core.len(), context)
}
