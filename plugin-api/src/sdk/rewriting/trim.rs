//! Trimming, the one algorithm here that understands RAT steps.

use crate::{Derivation, Needed, Proof};

/// The steps that the last one needs.
pub fn trim(derivation: Derivation<'_>) -> Proof {
    Needed::of(derivation).extract(derivation)
}
