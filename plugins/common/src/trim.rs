//! Trimming, the one algorithm here that understands RAT steps.

pub use resolint_plugin_api::Needed;
use resolint_plugin_api::{Derivation, Proof};

/// The steps that the last one needs.
pub fn trim(derivation: Derivation<'_>) -> Proof {
    Needed::of(derivation).extract(derivation)
}
