//! The size figures as every front end reports them. The serialised form is public.

use resolint_plugin_api::Figures;
use serde::{Deserialize, Serialize};

use crate::{Compressed, Measure};

/// Of one compression.
#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
pub struct Sizes {
    pub before: SizeFigures,
    pub trimmed: SizeFigures,
    pub after: SizeFigures,
}

impl Sizes {
    pub fn new(before: Figures, compressed: &Compressed) -> Self {
        Self { before: before.into(), trimmed: compressed.trimmed.into(), after: compressed.after.into() }
    }
}

#[derive(Clone, Copy, PartialEq, Debug, Serialize, Deserialize)]
pub struct SizeFigures {
    pub lemmas: u64,
    pub resolutions: u64,
    pub size: u64,
    pub core: u64,
    pub length: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_live: Option<u64>,
}

impl From<Figures> for SizeFigures {
    fn from(figures: Figures) -> Self {
        let Figures { lemmas, resolutions, core, .. } = figures;
        Self { lemmas, resolutions, size: figures.size(), core, length: figures.length(), peak_live: None }
    }
}

impl From<Measure> for SizeFigures {
    fn from(measure: Measure) -> Self {
        Self { peak_live: Some(measure.peak_live), ..measure.figures.into() }
    }
}
