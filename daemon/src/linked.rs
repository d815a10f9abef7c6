//! The plugins that are linked into the program.

use resolint_analysis::LinkedPlugin;

#[cfg(feature = "linked-plugins")]
pub const PLUGINS: &[LinkedPlugin] = &[
    // By name, as the libraries of an install are loaded, so that both give the same results.
    resolint_mes::resolint_mes_entry,
    resolint_pivots::resolint_pivots_entry,
    resolint_shortest::resolint_shortest_entry,
    resolint_trim::resolint_trim_entry,
];

#[cfg(not(feature = "linked-plugins"))]
pub const PLUGINS: &[LinkedPlugin] = &[];
