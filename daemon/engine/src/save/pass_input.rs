//! Saves the job on which a pass has failed, and the proof that it offered. Variables have the job's numbers.

use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

use resolint_formats::{Numbering, write_formula};
use resolint_host::PassError;
use resolint_plugin_api::{Formula as Cnf, Hint, Proof};

use crate::{engine::Engine, report::error::Error, save::destination::Destination};

impl Engine {
    /// If the pass failed by offering a wrong proof, writes its job as `PASS.cnf` and `PASS.lrat` into the folder, and the
    /// offer as `PASS.rejected.lrat`. Gives the paths. None of `spared` is replaced.
    pub fn save_rejected(
        &self,
        error: &PassError,
        folder: &Path,
        spared: &[&Path],
    ) -> Result<Vec<PathBuf>, Error> {
        let Some(offer) = &error.rejected else { return Ok(Vec::new()) };
        save_job(&folder.join(&error.pass), (&offer.formula, &offer.given), Some(&offer.offered), spared)
    }
}

pub(crate) fn save_job(
    stem: &Path,
    (formula, given): (&Cnf, &Proof),
    rejected: Option<&Proof>,
    spared: &[&Path],
) -> Result<Vec<PathBuf>, Error> {
    // If this fails, so does writing the files, which says why.
    _ = stem.parent().map(fs::create_dir_all);
    let save = |extension, write: &dyn Fn(&mut dyn Write) -> io::Result<()>| {
        let (destination, mut text) = (Destination::file(stem.with_extension(extension)), Vec::new());
        destination.ensure_spares(spared.iter().copied())?;
        write(&mut text).map_err(|cause| Error::unwritable(&destination.name(), cause))?;
        destination.save_bytes(&text).map(|()| destination.path().to_owned())
    };
    let extension = if formula.groups.is_empty() { "cnf" } else { "gcnf" };
    let mut paths = vec![save(extension, &|sink| {
        write_formula(sink, formula.view(), None, &Numbering::default()).map(drop)
    })?];
    for (extension, proof) in
        [("lrat", Some(given).filter(|given| !given.is_empty())), ("rejected.lrat", rejected)]
    {
        paths.extend(
            proof.map(|proof| save(extension, &|sink| write_steps(sink, formula, proof))).transpose()?,
        );
    }
    Ok(paths)
}

/// One line of LRAT for each step, so that step 0 is on line 1. Unlike the usual writer, it takes any hints.
fn write_steps(sink: &mut dyn Write, formula: &Cnf, proof: &Proof) -> io::Result<()> {
    let id = |hint: &Hint| format!("{}{} ", if hint.is_candidate() { "-" } else { "" }, hint.index() + 1);
    (0..proof.len()).try_for_each(|step| {
        let literals: String =
            proof.lemmas[step].iter().map(|literal| format!("{} ", literal.to_dimacs())).collect();
        let hints: String = proof.hints[step].iter().map(id).collect();
        writeln!(sink, "{} {literals}0 {hints}0", formula.clauses.len() + step + 1)
    })
}
