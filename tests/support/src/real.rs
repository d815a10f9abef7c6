//! The proofs of `corpus/real`, for the benchmarks.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use crate::{
    Run,
    bench::{Cost, measure, strict_formula},
    cnf_text, corpus, multiplier_miter, mutilated_chessboard, read_table, unpack,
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

/// A folder for proofs that take minutes to make. One that the user names keeps them for the next run.
pub struct Kept {
    folder: PathBuf,
    _temporary: tempfile::TempDir,
}

impl Kept {
    pub fn new(named: Option<String>) -> Self {
        let temporary = tempfile::tempdir().unwrap();
        let folder = named.map_or(temporary.path().to_owned(), PathBuf::from);
        fs::create_dir_all(&folder).unwrap();
        Self { folder, _temporary: temporary }
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The miter of two multipliers whose factors have `bits` together, with CaDiCaL's text LRAT. Without inprocessing,
    /// that grows steadily with the bits.
    pub fn multiplier(&self, cadical: &Path, bits: usize) -> [PathBuf; 2] {
        let (a_bits, b_bits) = (bits / 2, bits.div_ceil(2));
        let formula = self.folder.join(format!("mul{a_bits}x{b_bits}.cnf"));
        fs::write(&formula, cnf_text(&multiplier_miter(a_bits, b_bits))).unwrap();
        self.solved(cadical, &["--plain", "--lrat"], formula, "lrat")
    }

    /// A mutilated chessboard, with Kissat's text DRAT.
    pub fn chessboard(&self, kissat: &Path, side: usize) -> [PathBuf; 2] {
        let formula = self.folder.join(format!("board{side}.cnf"));
        fs::write(&formula, cnf_text(&mutilated_chessboard(side))).unwrap();
        self.solved(kissat, &[], formula, "text.drat")
    }

    /// A formula of the corpus in this folder, with CaDiCaL's text LRAT.
    pub fn of_corpus(&self, cadical: &Path, real: &RealProof) -> [PathBuf; 2] {
        real.unpack_formula();
        self.solved(cadical, &["--lrat"], real.formula.clone(), "lrat")
    }

    /// The file beside `formula` with this extension, which `make` writes unless it is there.
    pub fn beside(&self, formula: &Path, extension: &str, make: impl FnOnce(&Path)) -> PathBuf {
        let (path, unfinished) = (formula.with_extension(extension), formula.with_extension("unfinished"));
        if !path.exists() {
            make(&unfinished);
            fs::rename(unfinished, &path).unwrap();
        }
        path
    }

    fn solved(&self, solver: &Path, flags: &[&str], formula: PathBuf, extension: &str) -> [PathBuf; 2] {
        let proof = self.beside(&formula, extension, |proof| {
            let mut command = Command::new(solver);
            Run::of(command.args(["-q", "--no-binary"]).args(flags).args([&formula, proof]), b"").exits(20);
        });
        [formula, proof]
    }
}
