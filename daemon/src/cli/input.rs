//! Reads the files that a command is given.

use std::path::Path;

use resolint_engine::{Engine, Error, Formula, Refutation, Source};

use super::{failure::Failure, flags::CheckFlags, session::Session};

/// Opens a formula, and its proof if one is named.
pub fn open(
    engine: &Engine,
    formula: &Path,
    proof: Option<&Path>,
) -> Result<(Source, Option<Source>), Failure> {
    let is_stdin = |path: &Path| ["-", "/dev/stdin", "/dev/fd/0"].iter().any(|name| path == Path::new(name));
    if is_stdin(formula) && proof.is_some_and(is_stdin) {
        return Err(Failure::Usage("only one of formula and proof can come from standard input".to_owned()));
    }
    Ok((engine.open(formula)?, proof.map(Source::open).transpose()?))
}

/// Reads a formula without showing its diagnostics, and opens its proof if one is named.
pub fn read(
    engine: &Engine,
    formula: &Path,
    proof: Option<&Path>,
) -> Result<(Formula, Option<Source>), Failure> {
    let (formula, proof) = open(engine, formula, proof)?;
    Ok((engine.read_formula(formula).map_err(|error| blame_order(error, proof.is_some()))?, proof))
}

pub fn blame_order(error: Error, has_proof: bool) -> Failure {
    match error {
        Error::WrongKind(wrong) if has_proof && wrong.kind.is_proof() => Failure::Usage(format!(
            "{wrong}; are the arguments swapped? The formula comes first, then the proof"
        )),
        error => error.into(),
    }
}

/// Reads a formula and shows its diagnostics. Gives `None` if one is an error.
pub fn usable_formula(path: &Path, session: &mut Session) -> Result<Option<Formula>, Failure> {
    let (formula, _) = read(&session.engine.untimed(), path, None)?;
    if formula.has_errors() && formula.source().has_changed(false) {
        return Err(Error::InputChanged { name: formula.source().name().to_owned() }.into());
    }
    session.report.show(formula.diagnostics(), &formula.files())?;
    Ok(Some(formula).filter(|formula| !formula.has_errors()))
}

/// Reads and checks a proof, and shows the diagnostics of both files. Gives `None` if it is not verified.
pub fn usable_proof(
    [formula, proof]: [&Path; 2],
    flags: &CheckFlags,
    session: &mut Session,
) -> Result<Option<Refutation>, Failure> {
    let engine = session.engine.untimed().checking(flags.options());
    let (formula, Some(proof)) = read(&engine, formula, Some(proof))? else { return Ok(None) };
    let (verdict, refutation) = match engine.read_proof(&formula, proof) {
        Ok(refutation) => (refutation.verdict().cloned(), Some(refutation)),
        Err(Error::Rejected(verdict)) => (Some(*verdict), None),
        Err(error) => return Err(error.into()),
    };
    verdict.map_or(Ok(()), |verdict| session.report.show(verdict.diagnostics(), &verdict.files()))?;
    Ok(refutation)
}
