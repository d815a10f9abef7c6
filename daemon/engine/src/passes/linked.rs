//! The shipped plugins, where they are linked into the program.

use std::sync::LazyLock;

use resolint_host::{LoadError, Registry};
use resolint_plugin_api::sdk::Plugin;

/// By name, as the libraries of an install are loaded, so that both give the same results.
#[cfg(feature = "linked-plugins")]
const PLUGINS: &[fn() -> Plugin] = &[
    resolint_lower::plugin,
    resolint_mes::plugin,
    resolint_nest::plugin,
    resolint_pivots::plugin,
    resolint_rederive::plugin,
    resolint_restructure::plugin,
    resolint_shortest::plugin,
    resolint_solve_again::plugin,
    resolint_subsume::plugin,
    resolint_trim::plugin,
];

#[cfg(not(feature = "linked-plugins"))]
const PLUGINS: &[fn() -> Plugin] = &[];

pub(super) const HAS_LINKED_PLUGINS: bool = cfg!(feature = "linked-plugins");

/// Linked once, since a descriptor stays in memory until the process ends.
pub(super) fn linked_plugins() -> (Registry, Vec<LoadError>) {
    static LINKED: LazyLock<(Registry, Vec<LoadError>)> = LazyLock::new(|| {
        let mut registry = Registry::default();
        let errors = PLUGINS.iter().filter_map(|plugin| registry.link(plugin()).err()).collect();
        (registry, errors)
    });
    LINKED.clone()
}
