//! Keeps the results of a formula and of its proof from being taken for a pair.
//!
//! Beside `a.lrat`, the result `a.min.lrat` is paired with `a.cnf`. In a folder of results there is no `a.lrat`,
//! so it would be paired with `a.min.cnf`, whose clauses have other positions. There the formula's result is
//! called `a.mes.cnf` instead.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use resolint_engine::{
    Kind,
    paths::{spellings, uncompressed},
};

use crate::records::has_record;

/// The name for a formula's result whose usual name is `usual`.
pub fn formula_result(usual: &Path, has_proof: bool) -> PathBuf {
    let other = with_word(usual, ".mes");
    if has_proof || other.exists() || has_proof_result(usual) { other } else { usual.to_owned() }
}

/// For a `result` of either kind. If a formula's result with the usual name lies beside a proof's, it gets the
/// other name. Gives the old and the new name of each file that was moved.
pub fn separate(result: &Path) -> io::Result<Vec<(PathBuf, PathBuf)>> {
    if !has_proof_result(result) {
        return Ok(Vec::new());
    }
    let is_ours = |formula: &PathBuf| formula.is_file() && has_record(formula, &with_word(formula, ""));
    let formulas = spellings(&stem(result), Kind::is_formula).into_iter().filter(is_ours);
    let moved = |old: PathBuf| {
        let new = with_word(&old, ".mes");
        match fs::rename(&old, &new) {
            // The job of the other file may just have done it.
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
            _ => Ok((old, new)),
        }
    };
    formulas.map(moved).collect()
}

fn has_proof_result(result: &Path) -> bool {
    spellings(&stem(result), Kind::is_proof).iter().any(|proof| proof.is_file())
}

/// `a.min` for `a.min.cnf.xz`.
fn stem(result: &Path) -> PathBuf {
    uncompressed(result).with_extension("")
}

/// `a.min.cnf.xz` with `word` in the place of `.min`.
fn with_word(result: &Path, word: &str) -> PathBuf {
    let plain = uncompressed(result);
    let mut name = stem(result).with_extension("").into_os_string();
    name.push(word);
    for ending in [plain.extension(), result.extension().filter(|_| plain != result)].into_iter().flatten() {
        name.extend([".".as_ref(), ending]);
    }
    name.into()
}
