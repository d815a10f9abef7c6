//! The files that diagnostics point into.

use std::collections::HashMap;

use resolint_formats::{Kind, Place, Source};

use crate::report::diagnostic::{FileRole, Site};

/// A formula's file, and perhaps that of its proof.
#[derive(Clone, Debug)]
pub struct Files {
    pub(crate) formula: (Source, Kind),
    pub(crate) proof: Option<(Source, Kind)>,
}

/// A [`Site`] as people name it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Location {
    /// The name of the file.
    pub file: String,
    /// The line and its text, or in a binary file just the offset.
    pub place: Place,
}

impl Files {
    pub(crate) fn each(&self) -> impl Iterator<Item = (FileRole, &Source, Kind)> {
        let formula = (FileRole::Formula, &self.formula.0, self.formula.1);
        [formula].into_iter().chain(self.proof.iter().map(|(source, kind)| (FileRole::Proof, source, *kind)))
    }

    /// The location of each site that lies in one of these files. Reads each file once.
    pub fn locate(&self, sites: &[Site]) -> Result<HashMap<Site, Location>, resolint_formats::Error> {
        let mut locations = HashMap::new();
        for (role, source, kind) in self.each() {
            let own = || sites.iter().copied().filter(|site| site.file == role);
            let places = source.places(kind, &own().map(|site| site.span).collect::<Vec<_>>())?;
            let located = places.into_iter().map(|place| Location { file: source.name().to_owned(), place });
            locations.extend(own().zip(located));
        }
        Ok(locations)
    }
}
