//! The formulas that a user has chosen for single proofs.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use resolint_formats::Kind;
use serde::{Deserialize, Serialize};

use crate::{
    report::error::Error,
    settings::{
        pairing::{spellings, stem, with_ending},
        user_file::UserFile,
    },
};

/// The user's stored choices, by the proof's absolute path. Editors follow them.
#[derive(Clone, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub struct ChosenFormulas {
    version: u32,
    #[serde(default)]
    pub(crate) formulas: BTreeMap<PathBuf, PathBuf>,
}

impl Default for ChosenFormulas {
    fn default() -> Self {
        Self { version: Self::VERSION, formulas: BTreeMap::new() }
    }
}

impl UserFile for ChosenFormulas {
    const NAME: &str = "formulas.toml";
    const VERSION: u32 = 1;

    fn version(&self) -> u32 {
        self.version
    }
}

impl ChosenFormulas {
    /// Empty if nothing is stored yet.
    pub fn read() -> Result<Self, Error> {
        Ok(Self::stored()?.unwrap_or_default())
    }

    /// Chooses a formula, or undoes the choice, without storing that.
    pub fn set(&mut self, proof: &Path, formula: Option<&Path>) {
        self.formulas.remove(proof);
        self.formulas.extend(formula.map(|formula| (proof.to_owned(), formula.to_owned())));
    }

    /// The choice for this proof, or else for the one that it is a result of: `a.lrat` for `a.min.rpack`.
    pub fn formula_of(&self, proof: &Path) -> Option<&Path> {
        let original = |result: &PathBuf| {
            result.extension().is_some_and(|ending| ending == "min").then(|| result.with_extension(""))
        };
        let inherited = || {
            let mut originals = std::iter::successors(original(&stem(proof)), original);
            originals.find_map(|own| Some(self.formulas.iter().find(|(chosen, _)| stem(chosen) == own)?.1))
        };
        self.formulas.get(proof).or_else(inherited).map(PathBuf::as_path)
    }

    /// The files that have this formula by choice, with their results.
    pub fn proofs_of(&self, is_formula: impl Fn(&Path) -> bool) -> Vec<PathBuf> {
        let chosen = self.formulas.iter().filter(|(_, formula)| is_formula(formula));
        let with_results = |(proof, _): (&PathBuf, _)| {
            let results = spellings(&with_ending(&stem(proof), ".min"), Kind::is_proof);
            results.into_iter().chain([proof.clone()])
        };
        chosen.flat_map(with_results).filter(|proof| proof.is_file()).collect()
    }
}
