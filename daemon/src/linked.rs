//! The plugins that are linked into the program.

use resolint_analysis::LinkedPlugin;

#[cfg(feature = "linked-plugins")]
pub const PLUGINS: &[LinkedPlugin] = &[
    // By name, as the libraries of an install are loaded, so that both give the same results.
    resolint_lower::resolint_lower_entry,
    resolint_mes::resolint_mes_entry,
    resolint_pivots::resolint_pivots_entry,
    resolint_rederive::resolint_rederive_entry,
    resolint_restructure::resolint_restructure_entry,
    resolint_shortest::resolint_shortest_entry,
    resolint_solve_again::resolint_solve_again_entry,
    resolint_subsume::resolint_subsume_entry,
    resolint_trim::resolint_trim_entry,
];

#[cfg(not(feature = "linked-plugins"))]
pub const PLUGINS: &[LinkedPlugin] = &[];
