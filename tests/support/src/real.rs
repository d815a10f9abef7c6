//! The proofs of `corpus/real`, for the benchmarks.

use std::{
    fs,
    path::{Path, PathBuf},
};

use crate::{
    bench::{Cost, measure, strict_formula},
    corpus, read_table, unpack,
};

/// A formula in the form that the peers need, and Kissat's proof of it.
pub struct RealProof {
    pub name: String,
    pub formula: PathBuf,
    pub proof: PathBuf,
    pub trimmed_size: f64,
    bytes: u64,
}

impl RealProof {
    /// Those with one of the parts of `only` in their name, the smallest first. They get their files in `folder` from
    /// [`Self::prepare`].
    pub fn all(only: Option<&str>, folder: &Path) -> Vec<Self> {
        let mut baseline = read_table(&corpus("real/baseline.tsv"));
        baseline.retain(|fields| only.unwrap_or_default().split(',').any(|part| fields[0].contains(part)));
        baseline.sort_by_key(|fields| fields[4].parse::<u64>().unwrap());
        let proof = |fields: &Vec<String>| Self {
            name: fields[0].clone(),
            formula: folder.join(format!("{}.cnf", fields[0])),
            proof: folder.join(format!("{}.drat", fields[0])),
            trimmed_size: fields[4].parse().unwrap(),
            bytes: fields[2].parse().unwrap(),
        };
        baseline.iter().map(proof).collect()
    }

    /// Makes the files. Gives false if the corpus does not store the proof and there is no Kissat.
    pub fn prepare(&self, kissat: Option<&Path>) -> bool {
        let stored = corpus("real").join(format!("{}.drat.xz", self.name));
        if !stored.exists() {
            return kissat.map(|kissat| self.solve(kissat)).is_some();
        }
        self.unpack_formula();
        unpack(&stored, &self.proof);
        true
    }

    /// Makes the files by solving, and gives what that cost.
    pub fn solve(&self, kissat: &Path) -> Cost {
        self.unpack_formula();
        let cost = measure(kissat, &[&"-q", &"-n", &"-f", &self.formula, &self.proof]);
        assert_eq!(fs::metadata(&self.proof).unwrap().len(), self.bytes, "{} needs Kissat 4.0.4", self.name);
        cost
    }

    fn unpack_formula(&self) {
        unpack(&corpus(&format!("real/{}.cnf.xz", self.name)), &self.formula);
        fs::write(&self.formula, strict_formula(&fs::read_to_string(&self.formula).unwrap())).unwrap();
    }
}
