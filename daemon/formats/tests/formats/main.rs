//! The readers and writers, through their public interface.

mod as_saved;
mod cutting;
mod detection;
mod packs;
mod problems;
mod round_trip;
mod spans;
mod spilled;

use resolint_formats::{
    FormulaFile, LratFile, Numbering, ProofFormat, Source, UnelaboratedFile, read_formula, read_lrat,
    read_unelaborated,
};

const FORMULA: &str = "p cnf 3 4\n2 3 0\n2 -3 0\n-2 1 0\n-2 -1 0\n";
const LRAT: &str = "5 2 0 1 2 0\n5 d 1 2 0\n6 0 5 3 4 0\n";
const DRAT: &str = "2 0\nd 2 3 0\n0\n";
const FRAT: &str = "o 7 2 3 0\no 8 2 -3 0\na 9 2 0 l 7 8 0\nd 7 2 3 0\na 10 0\nf 8 2 -3 0\nf 9 2 0\nf 10 0\n";
const TRACE: &str = "1 2 3 0 0\n2 2 -3 0 0\n3 -2 1 0 0\n4 -2 -1 0 0\n5 2 0 1 2 0\n6 0 5 3 4 0\n";

fn source(bytes: impl AsRef<[u8]>) -> Source {
    Source::from_bytes("input", bytes.as_ref().to_vec())
}

fn formula(bytes: impl AsRef<[u8]>) -> FormulaFile {
    read_formula(&source(bytes)).unwrap()
}

/// Reads a text proof of [`FORMULA`].
fn lrat(bytes: impl AsRef<[u8]>) -> LratFile {
    read_lrat(&source(bytes), ProofFormat::Lrat, 4, &mut Numbering::default()).unwrap()
}

fn unelaborated(bytes: impl AsRef<[u8]>, format: ProofFormat) -> UnelaboratedFile {
    read_unelaborated(&source(bytes), format, &mut Numbering::default()).unwrap()
}

/// What a file with this extension holds once `bytes` are written to it.
fn compressed(bytes: impl AsRef<[u8]>, extension: &str) -> Vec<u8> {
    let compression = resolint_formats::Compression::from_extension(format!("file.{extension}").as_ref());
    let mut compressor = resolint_formats::Compressor::new(compression, Vec::new()).unwrap();
    std::io::Write::write_all(&mut compressor, bytes.as_ref()).unwrap();
    compressor.finish().unwrap()
}
