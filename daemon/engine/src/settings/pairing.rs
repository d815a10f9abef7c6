//! Which formula belongs to which proof.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use resolint_formats::{Compression, Kind};
use resolint_system::files::real_path;

use crate::settings::{
    layers::Settings,
    paths::{in_real_folder, is_same_file, uncompressed},
};

/// `a.b` for `a.b.lrat.xz`, with its folder.
pub(super) fn stem(path: &Path) -> PathBuf {
    uncompressed(path).with_extension("")
}

/// What a name suggests of a solver's output, if it is no proof's.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum OutputName {
    Model,
    /// It may have a model, a proof or neither.
    Log,
}

impl OutputName {
    const MODELS: [&str; 3] = ["sol", "model", "solution"];
    const LOGS: [&str; 9] = ["out", "log", "txt", "stdout", "output", "result", "res", "sat", "proof"];

    pub fn of(path: &Path) -> Option<Self> {
        let extension = uncompressed(path).extension()?.to_str()?.to_ascii_lowercase();
        let is_among = |known: &[&str]| known.contains(&extension.as_str());
        is_among(&Self::MODELS).then_some(Self::Model).or(is_among(&Self::LOGS).then_some(Self::Log))
    }
}

/// Whether the name is that of a model, as `a.sol` and `a.model` are.
pub fn names_model(path: &Path) -> bool {
    OutputName::of(path) == Some(OutputName::Model)
}

/// The files beside a proof in which its solver may have printed a model.
pub fn outputs_beside(proof: &Path) -> Vec<PathBuf> {
    let named = |extension: &&str| with_ending(&stem(proof), &format!(".{extension}"));
    OutputName::MODELS.iter().chain(&OutputName::LOGS).map(named).filter(|path| path.is_file()).collect()
}

pub(super) fn with_ending(stem: &Path, ending: &str) -> PathBuf {
    let mut name = stem.as_os_str().to_owned();
    name.push(ending);
    name.into()
}

/// `stem` with each extension of the wanted kinds, plain and compressed.
pub fn spellings(stem: &Path, is_wanted: fn(Kind) -> bool) -> Vec<PathBuf> {
    let endings = Kind::EXTENSIONS.iter().filter(|&&(_, kind)| is_wanted(kind)).flat_map(|(extension, _)| {
        let packed = Compression::EXTENSIONS.map(|(ending, _)| format!(".{extension}.{ending}"));
        std::iter::once(format!(".{extension}")).chain(packed)
    });
    endings.map(|ending| with_ending(stem, &ending)).collect()
}

/// The paths that the proof's formula may have, the likeliest first. They need not exist.
pub fn formula_candidates(proof: &Path, settings: &Settings) -> Vec<PathBuf> {
    let mut stems = vec![stem(proof)];
    if stems[0].extension().is_some_and(|extension| extension == "min") {
        // `a.min.lrat` is the compressed `a.lrat` if there is one, and else a proof of `a.min.cnf`.
        let original = stems[0].with_extension("");
        let is_derived = spellings(&original, Kind::is_proof).iter().any(|path| path.is_file());
        stems.insert(usize::from(!is_derived), original);
    }
    let mut candidates = Vec::new();
    if let Some(folder) = &settings.folder {
        let full = in_real_folder(proof).unwrap_or_else(|| proof.to_owned());
        let relative = full.strip_prefix(folder).unwrap_or(&full);
        let matches =
            |glob: &str| globset::Glob::new(glob).is_ok_and(|glob| glob.compile_matcher().is_match(relative));
        for rule in settings.pairs.iter().filter(|rule| matches(&rule.proofs)) {
            let names = stems.iter().filter_map(|stem| stem.file_name());
            candidates.extend(
                names.map(|name| folder.join(rule.formula.replace("{stem}", &name.to_string_lossy()))),
            );
        }
    }
    candidates.extend(stems.iter().flat_map(|stem| spellings(stem, Kind::is_formula)));
    // Solvers' scripts often write `a.cnf.drat`.
    let is_formula = |stem: &PathBuf| Kind::from_extension(stem).is_some_and(Kind::is_formula);
    candidates.extend(stems.into_iter().filter(is_formula));
    candidates
}

pub(crate) fn formula_for(proof: &Path, settings: &Settings) -> Option<PathBuf> {
    formula_candidates(proof, settings).into_iter().find(|path| path.is_file())
}

/// The proofs that belong to a formula, by their stem or by a rule of its settings.
pub fn proofs_for(formula: &Path, settings: &Settings) -> Vec<PathBuf> {
    let original = stem(formula);
    let mut minimized = original.clone().into_os_string();
    minimized.push(".min");
    let stems = [original, minimized.into(), uncompressed(formula)];
    let beside = stems.iter().flat_map(|stem| spellings(stem, Kind::is_proof));
    let by_rule = settings
        .folder
        .iter()
        .flat_map(|folder| settings.pairs.iter().flat_map(|rule| proofs_under(folder, &rule.proofs)));
    let is_its = |proof: &PathBuf| {
        proof.is_file() && formula_for(proof, settings).is_some_and(|found| is_same_file(&found, formula))
    };
    Vec::from_iter(beside.chain(by_rule).filter(is_its).collect::<BTreeSet<_>>())
}

/// The proofs that a change to the formula's file would break: its own, and if it is a link, those of its target.
pub(crate) fn proofs_relying_on(formula: &Path, settings: &Settings) -> Vec<PathBuf> {
    let mut proofs = proofs_for(formula, settings);
    if let Some(target) = real_path(formula).ok().filter(|_| formula.is_symlink()) {
        let settings = target.parent().and_then(|folder| Settings::nearest(folder).ok());
        proofs.extend(proofs_for(&target, &settings.unwrap_or_default()));
    }
    proofs
}

/// The files with a proof's name that `glob` matches. Only the folders that it can reach are read.
fn proofs_under(folder: &Path, glob: &str) -> Vec<PathBuf> {
    let Ok(matcher) = globset::Glob::new(glob).map(|glob| glob.compile_matcher()) else { return Vec::new() };
    let start: PathBuf =
        glob.split('/').take_while(|part| !part.contains(['*', '?', '[', '{', '\\'])).collect();
    let is_visible = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let paths = walkdir::WalkDir::new(folder.join(start))
        .into_iter()
        .filter_entry(is_visible)
        .flatten()
        .map(walkdir::DirEntry::into_path);
    let is_proof = |path: &PathBuf| Kind::from_extension(path).is_some_and(Kind::is_proof);
    paths
        .filter(|path| {
            is_proof(path) && path.strip_prefix(folder).is_ok_and(|relative| matcher.is_match(relative))
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn proofs_find_their_formula() {
        let folder = tempfile::tempdir().unwrap();
        let root = real_path(folder.path()).unwrap();
        fs::create_dir(root.join("out")).unwrap();
        for name in ["a.cnf", "a.lrat", "a.min.cnf", "b.min.cnf", "b.cnf", "c.1.cnf.xz"] {
            fs::write(root.join(name), "").unwrap();
        }
        fs::write(root.join("resolint.toml"), "[[pair]]\nproofs = 'out/*'\nformula = '{stem}.cnf'").unwrap();
        let settings = Settings::nearest(&root.join("out")).unwrap();
        let pairs = [
            ("a.lrat", Some("a.cnf")),
            ("a.cnf.drat", Some("a.cnf")),
            ("a.min.lrat", Some("a.cnf")),
            ("b.min.lrat", Some("b.min.cnf")),
            ("c.1.drat.gz", Some("c.1.cnf.xz")),
            ("out/b.frat", Some("b.cnf")),
            ("d.lrat", None),
        ];
        for (proof, formula) in pairs {
            assert_eq!(
                formula_for(&root.join(proof), &settings),
                formula.map(|name| root.join(name)),
                "{proof}"
            );
        }
        let proofs = ["a.lrat", "a.min.lrat", "out/a.drat"].map(|name| root.join(name));
        proofs.iter().chain([&root.join("out/b.drat")]).for_each(|proof| fs::write(proof, "").unwrap());
        assert_eq!(proofs_for(&root.join("a.cnf"), &settings), proofs);
    }

    #[test]
    fn the_rarer_extensions_are_paired_too() {
        let folder = tempfile::tempdir().unwrap();
        let [formula, proofs @ ..] =
            ["a.cnf.zstd", "a.lrup", "a.rup.zstd"].map(|name| folder.path().join(name));
        proofs.iter().chain([&formula]).for_each(|path| fs::write(path, "").unwrap());
        assert_eq!(proofs_for(&formula, &Settings::default()), proofs);
    }
}
