//! The choice of pruning rules.

/// Which pruning rules apply. `prefix.rs` says why each is sound.
#[derive(Clone, Copy, Default)]
pub struct Rules {
    pub frontier: bool,
    pub unused: bool,
    pub subset_bound: bool,
    pub dominance: bool,
    pub exchange: bool,
    /// How many lookups an entry of the dominance cache survives without pruning.
    pub cache_lifetime: u64,
}
