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

use crate::records::is_recorded_result;

/// The name for a formula's result whose usual name is `usual`.
pub fn formula_result(usual: &Path, has_proof: bool) -> PathBuf {
    if has_proof || has_proof_result(usual) { with_word(usual, ".mes") } else { usual.to_owned() }
}

/// For a job with this `result`, of either kind. If the usual name of the formula's result must not be used and
/// the watcher has written a file under it, that gets the other name. Gives the old and the new name of each.
pub fn separate(result: &Path) -> io::Result<Vec<(PathBuf, PathBuf)>> {
    let usual = with_word(result, ".min");
    if usual == result && !has_proof_result(result) {
        return Ok(Vec::new());
    }
    let is_ours = |formula: &PathBuf| is_recorded_result(formula, &with_word(formula, ""));
    let formulas = spellings(&stem(&usual), Kind::is_formula).into_iter().filter(is_ours);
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
