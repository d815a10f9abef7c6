//! Reads the files that a command is given.

use std::path::Path;

use resolint_analysis::{
    CheckOptions, Control, Error, FormulaInput, Keep, StreamedProof, VerifiedProof, check, check_streaming,
};
use resolint_formats::{Kind, Numbering, ProofFormat, Source};
use resolint_plugin_api::Figures;

use super::{flags::CheckFlags, render::Files, session::Session};

/// What is left of a proof once it is checked.
pub struct Verdict {
    pub format: ProofFormat,
    pub numbering: Numbering,
    /// Of the file as it stands; `None` unless it is verified.
    pub figures: Option<Figures>,
    pub steps: Option<VerifiedProof>,
    /// As stored; unknown for a pipe that goes on after the proof.
    pub bytes: Option<u64>,
}

/// Whether this is a file in a folder, and not a pipe, a device or an open descriptor.
pub fn is_stored(path: &Path) -> bool {
    let descriptors = ["/dev/stdin", "/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"];
    path != Path::new("-") && path.is_file() && !descriptors.iter().any(|name| path.starts_with(name))
}

/// Reads a formula without showing its diagnostics.
pub fn read_formula(path: &Path, session: &Session, control: &Control) -> Result<FormulaInput, Error> {
    FormulaInput::read(Source::open(path)?, session.settings.is_strict(), control)
}

/// Reads a formula and shows its diagnostics. Gives `None` if one is an error.
pub fn usable_formula(path: &Path, session: &mut Session) -> Result<Option<FormulaInput>, Error> {
    let formula = read_formula(path, session, &session.control.without_time_limit())?;
    session.report.show(&formula.diagnostics, Files::new(&formula, None))?;
    Ok(Some(formula).filter(|formula| !formula.has_errors()))
}

/// Reads the formula and opens the proof.
pub fn open_pair(
    [formula, proof]: [&Path; 2],
    session: &Session,
    control: &Control,
) -> Result<(FormulaInput, Source), Error> {
    let is_stdin = |path: &Path| ["-", "/dev/stdin", "/dev/fd/0"].iter().any(|name| path == Path::new(name));
    if is_stdin(formula) && is_stdin(proof) {
        return Err(Error::Refused("only one of formula and proof can come from standard input".to_owned()));
    }
    let proof = Source::open(proof)?;
    match read_formula(formula, session, control) {
        Err(Error::WrongKind(wrong)) if wrong.kind.is_proof() => Err(Error::Refused(format!(
            "{wrong}; are the arguments swapped? The formula comes first, then the proof"
        ))),
        formula => Ok((formula?, proof)),
    }
}

/// Reads and checks a proof, and shows the diagnostics of both files.
pub fn verify_pair(
    paths: [&Path; 2],
    flags: &CheckFlags,
    keep: Keep,
    session: &mut Session,
    control: &Control,
) -> Result<(FormulaInput, Verdict), Error> {
    let (formula, proof) = open_pair(paths, session, control)?;
    let options = flags.applied_to(CheckOptions::new(&session.settings));
    let verdict = if let Some(streamed) = check_streaming(&formula, &proof, options, keep, control)? {
        let StreamedProof { format, numbering, figures, steps, diagnostics, .. } = streamed;
        let files = Files { proof: Some((&proof, Kind::Proof(format))), ..Files::new(&formula, None) };
        session.report.show(&[&formula.diagnostics[..], &diagnostics].concat(), files)?;
        Verdict { format, numbering, figures: Some(figures), steps, bytes: proof.stored_size() }
    } else {
        let mut checked = check(&formula, proof, options, control)?;
        session.report.show(
            &[&formula.diagnostics[..], &checked.diagnostics].concat(),
            Files::new(&formula, Some(&checked)),
        )?;
        let steps = checked.take_verified();
        let figures = steps.as_ref().map(|_| checked.figures);
        Verdict {
            format: checked.format,
            numbering: checked.numbering,
            figures,
            steps,
            bytes: checked.source.stored_size(),
        }
    };
    Ok((formula, verdict))
}
