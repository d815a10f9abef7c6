//! The size figures as every front end reports them. The serialised form is public.

use resolint_plugin_api::{Figures, Objective};
use serde::{Deserialize, Serialize};

/// The figures of one compression.
#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sizes {
    /// Of the proof as it was given.
    pub before: SizeFigures,
    /// Without the lemmas that the empty clause does not need.
    pub trimmed: SizeFigures,
    /// Of the result.
    pub after: SizeFigures,
}

/// How large a proof is.
#[derive(Clone, Copy, PartialEq, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SizeFigures {
    /// The derived clauses.
    pub lemmas: u64,
    /// The hints of each step less one, summed up.
    pub resolutions: u64,
    /// Resolutions, and literals in lemmas.
    pub size: u64,
    /// The input clauses that are cited.
    pub core: u64,
    /// Core and resolutions.
    pub length: u64,
    /// The most clauses that are live at once, if each is deleted after its last use.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_live: Option<u64>,
}

impl SizeFigures {
    /// The figure that `objective` lowers. The bytes are none of these, and give the size.
    pub fn cost(&self, objective: Objective) -> u64 {
        match objective {
            Objective::Resolutions => self.resolutions,
            Objective::Length => self.length,
            _ => self.size,
        }
    }
}

impl From<Figures> for SizeFigures {
    fn from(figures: Figures) -> Self {
        let Figures { lemmas, resolutions, core, .. } = figures;
        Self { lemmas, resolutions, size: figures.size(), core, length: figures.length(), peak_live: None }
    }
}
