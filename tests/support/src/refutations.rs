//! The proofs and tables of the corpus.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use crate::corpus;

/// A formula of `corpus/unsat` with its proof and its row of `trimmed.tsv`.
pub struct Refutation {
    pub name: String,
    pub formula: PathBuf,
    /// As the corpus has it: text LRAT, packed with xz.
    pub packed_proof: PathBuf,
    pub lemmas: u64,
    pub resolutions: u64,
    pub size: u64,
    pub core: u64,
}

impl Refutation {
    pub fn all() -> Vec<Self> {
        let refutation = |row: Vec<String>| {
            let [lemmas, resolutions, size, core] = [1, 2, 3, 4].map(|column| row[column].parse().unwrap());
            let file = |extension| corpus(&format!("unsat/{}.{extension}", row[0]));
            Self {
                formula: file("cnf"),
                packed_proof: file("lrat.xz"),
                name: row[0].clone(),
                lemmas,
                resolutions,
                size,
                core,
            }
        };
        read_table(&corpus("unsat/trimmed.tsv")).into_iter().map(refutation).collect()
    }

    /// Unpacks the proof into `folder`.
    pub fn unpack(&self, folder: &Path) -> PathBuf {
        let path = folder.join(format!("{}.lrat", self.name));
        unpack(&self.packed_proof, &path);
        path
    }
}

/// Unpacks a file with xz.
pub fn unpack(packed: &Path, target: &Path) {
    let mut unpacker = Command::new("xz");
    unpacker.arg("-dc").arg(packed).stdout(fs::File::create(target).unwrap());
    assert!(unpacker.status().expect("xz is needed").success());
}

/// The rows of a tab-separated file, without its heading.
pub fn read_table(path: &Path) -> Vec<Vec<String>> {
    let text = fs::read_to_string(path).unwrap();
    text.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).collect()
}
