//! Names and writes result files.

use std::{
    ops::ControlFlow,
    path::{Path, PathBuf},
};

use resolint_elaborate::{Calculus, elaborate};
use resolint_formats::{
    Compression, Kind, Numbering, OutputFile, ProofFormat, ProofWriter, Source, ensure_writable, read_sketch,
    write_formula, write_proof,
};
use resolint_plugin_api::FormulaView;

use crate::{
    Error, VerifiedProof,
    pairing::{in_real_folder, uncompressed},
    portions::write_portions,
    shield::expiring_clauses,
};

/// The default name of a result of this kind: `a.drup.xz` gives `a.min.drup.xz`, or `a.min.lrat.xz` for LRAT.
pub fn minimized_name(input: &Path, kind: Kind) -> PathBuf {
    let (plain, named) = (uncompressed(input), Kind::from_extension(input));
    let mut name = if named.is_some() { plain.with_extension("") } else { plain.clone() }.into_os_string();
    let own = plain.extension().filter(|_| named.is_some_and(|named| named.is_like(kind)));
    name.push(".min.");
    name.push(own.unwrap_or(kind.extension().as_ref()));
    if let Some(ending) = input.extension().filter(|_| Compression::from_extension(input).is_some()) {
        name.push(".");
        name.push(ending);
    }
    name.into()
}

/// A name that the user did not give is never followed as a link, since a downloaded folder could
/// point that at any file.
pub fn ensure_no_link(default_name: &Path) -> Result<(), Error> {
    if !default_name.is_symlink() {
        return Ok(());
    }
    Err(Error::Refused(format!("{} is a link; remove it, or name the output", default_name.display())))
}

/// Whether both paths lead to one file, which need not exist yet.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    let resolved = |path: &Path| path.canonicalize().ok().or_else(|| in_real_folder(path));
    resolved(one).is_some_and(|one| Some(one) == resolved(other))
}

/// Where a proof goes, and in which format.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct OutputChoice {
    pub path: PathBuf,
    pub format: ProofFormat,
}

impl OutputChoice {
    /// The format follows the path's extension, and is text LRAT if that says nothing.
    pub fn named(path: &Path, format: Option<ProofFormat>) -> Self {
        let by_name = match Kind::from_extension(path) {
            Some(Kind::Proof(format)) => format,
            _ => ProofFormat::Lrat,
        };
        Self { path: path.to_owned(), format: format.unwrap_or(by_name) }
    }

    /// Beside the input and, unless `format` says otherwise, in its format or the nearest that is written.
    pub fn beside(input: &Path, input_format: ProofFormat, format: Option<ProofFormat>) -> Self {
        let format = format.unwrap_or(match input_format {
            written if ProofFormat::WRITTEN.contains(&written) => written,
            other if other.is_binary() => ProofFormat::LratBinary,
            _ => ProofFormat::Lrat,
        });
        Self { path: minimized_name(input, Kind::Proof(format)), format }
    }
}

/// Writes into `file`, which the caller then commits. Returns the bytes before any compression.
pub fn write_proof_file(
    file: &mut OutputFile,
    format: ProofFormat,
    formula: FormulaView<'_>,
    proof: &VerifiedProof,
    numbering: &Numbering,
    threads: usize,
) -> Result<u64, Error> {
    ensure_writable(format, !proof.rat_steps().is_empty())?;
    if matches!(format, ProofFormat::Drat | ProofFormat::DratBinary) {
        ensure_drat_holds(formula, proof, numbering)?;
    }
    let writer = ProofWriter::new(format, proof.derivation(formula), proof.deletions(formula), numbering);
    Ok(writer.and_then(|writer| write_portions(&writer, file, threads)).map_err(|cause| file.error(cause))?)
}

/// DRAT checkers ignore some deletions, so a RAT step that relies on one may fail there.
fn ensure_drat_holds(
    formula: FormulaView<'_>,
    proof: &VerifiedProof,
    numbering: &Numbering,
) -> Result<(), Error> {
    let derivation = proof.derivation(formula);
    if proof.rat_steps().is_empty() || !expiring_clauses(derivation, proof.rat_steps()).contains(&true) {
        return Ok(());
    }
    let (format, mut bytes) = (ProofFormat::DratBinary, Vec::new());
    write_proof(&mut bytes, format, derivation, numbering)
        .map_err(|error| Error::Internal(error.to_string()))?;
    let sketch =
        read_sketch(&Source::from_bytes("the result", bytes), format, &mut numbering.clone())?.sketch;
    let elaboration = elaborate(formula, &sketch, Calculus::Clausal, Default::default(), &mut |_| {
        ControlFlow::Continue(())
    })?;
    let reason = "a RAT step needs the deletion of a unit or reason, which DRAT checkers ignore; choose LRAT";
    elaboration.proof.map(drop).ok_or_else(|| Error::Refused(reason.to_owned()))
}

/// Writes the input clauses that the proof cites, as plain CNF.
pub fn write_core_file(
    file: &mut OutputFile,
    formula: FormulaView<'_>,
    proof: &VerifiedProof,
    numbering: &Numbering,
) -> Result<u64, Error> {
    let last_uses = proof.derivation(formula).last_uses();
    let cited: Vec<_> = last_uses[..formula.clauses.len()].iter().map(Option::is_some).collect();
    let plain = FormulaView { groups: &[], ..formula };
    Ok(write_formula(file, plain, Some(&cited), numbering).map_err(|cause| file.error(cause))?)
}
