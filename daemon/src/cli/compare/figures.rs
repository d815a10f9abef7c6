//! A comparison with the names and figures that all its forms show.

use std::{collections::HashSet, path::PathBuf};

use resolint_engine::{
    ComparedProof, ComparedRun, Comparison, Measured, Named, paths::uncompressed, text::printable,
};

pub type Figure = fn(&Measured) -> u64;

pub const COST: Figure = |measured| measured.cost;
pub const FIGURES: [(&str, Figure); 6] = [
    ("size", |measured| measured.figures.size),
    ("resolutions", |measured| measured.figures.resolutions),
    ("lemmas", |measured| measured.figures.lemmas),
    ("core", |measured| measured.figures.core),
    ("length", |measured| measured.figures.length),
    ("peak_live", |measured| measured.figures.peak_live.unwrap_or(0)),
];

pub struct Table<'a> {
    pub comparison: &'a Comparison,
    pub configurations: Vec<String>,
    proof_names: Vec<String>,
}

impl<'a> Table<'a> {
    /// A proof's name has no folder and no extension, unless it takes them to tell it from another.
    pub fn new(comparison: &'a Comparison, configurations: &[String], folders: &[PathBuf]) -> Self {
        let spellings: [&dyn Fn(PathBuf) -> PathBuf; 3] = [
            &|path| uncompressed(&below(path, folders)).with_extension(""),
            &|path| below(path, folders),
            &|path| path,
        ];
        let names = spellings.map(|spell| {
            Vec::from_iter(
                comparison.proofs.iter().map(|proof| printable(&spell(proof.path.clone()).to_string_lossy())),
            )
        });
        let is_distinct = |names: &&Vec<String>| HashSet::<_>::from_iter(*names).len() == names.len();
        let proof_names = names.iter().find(is_distinct).unwrap_or(&names[2]).clone();
        Self {
            comparison,
            configurations: configurations.iter().map(|name| printable(name)).collect(),
            proof_names,
        }
    }

    pub fn rows(&self) -> impl Iterator<Item = (&str, &ComparedProof)> {
        self.proof_names.iter().map(String::as_str).zip(&self.comparison.proofs)
    }

    pub fn objective(&self) -> &'static str {
        self.comparison.objective.name()
    }

    pub fn mean_ratio(&self, configuration: usize, figure: Figure) -> Option<f64> {
        self.comparison.mean(configuration, |run, trimmed| run.after.ratio(trimmed, figure))
    }

    pub fn mean_seconds(&self, configuration: usize) -> Option<f64> {
        self.comparison.mean(configuration, |run, _| run.time.as_secs_f64())
    }

    pub fn failures(&self, configuration: usize) -> usize {
        self.comparison.proofs.iter().filter(|proof| proof.runs[configuration].is_err()).count()
    }

    pub fn has_stopped_run(&self) -> bool {
        self.comparison.proofs.iter().flat_map(|proof| proof.runs.iter().flatten()).any(|run| run.stopped)
    }

    /// What the means are taken over, if that is not everything.
    pub fn scope(&self) -> Option<String> {
        let (common, all) = (self.comparison.common_proofs().count(), self.comparison.proofs.len());
        (common < all)
            .then(|| format!("The means leave out the proofs with a failure, and cover {common} of {all}."))
    }
}

fn below(path: PathBuf, folders: &[PathBuf]) -> PathBuf {
    let inner = folders.iter().find_map(|folder| path.strip_prefix(folder).ok().filter(|inner| *inner != ""));
    inner.map_or_else(|| path.clone(), PathBuf::from)
}

/// A run that has a result, with the ratio of its cost to that of the trimmed proof.
pub fn result_of(proof: &ComparedProof, configuration: usize) -> Option<(&ComparedRun, f64)> {
    let run = proof.runs[configuration].as_ref().ok()?;
    Some((run, run.after.ratio(proof.trimmed.as_ref()?, COST)))
}
