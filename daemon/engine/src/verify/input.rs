//! What reading a formula and reading a proof have in common.

use resolint_formats::{Expected, Kind, ProofFormat, Source, Span, detect};

use crate::{
    report::{
        codes::Builtin,
        diagnostic::{Diagnostic, FileRole, Site},
        error::Error,
        wrong_kind::WrongKind,
    },
    settings::control::Control,
};

/// The source, reporting its progress to `control` and stopping with it.
pub(crate) fn observed(source: &Source, control: &Control) -> Source {
    let control = control.clone();
    source.clone().observed(move |progress| control.advance(progress.done, progress.total.unwrap_or(0)))
}

/// Says what a file is, if its name says something else.
pub(crate) fn misnamed(source: &Source, kind: Kind, file: FileRole) -> Option<Diagnostic> {
    let named = Kind::from_extension(source.name().as_ref())?;
    let message = format!("this file is {kind}, though its name suggests {named}");
    (!named.is_like(kind))
        .then(|| Diagnostic::new(Builtin::MisnamedFile, Site { file, span: Span::at(0) }, message))
}

/// The proof's format, and the diagnostic if its name suggests another.
pub(crate) fn identify(
    source: &Source,
    chosen: Option<ProofFormat>,
) -> Result<(ProofFormat, Option<Diagnostic>), Error> {
    if let Some(format) = chosen {
        // A pack reads as binary DRAT, but whatever is done with it next must know what it is.
        let is_pack = || matches!(detect(source, Expected::Proof), Ok(Kind::Proof(ProofFormat::Pack)));
        return Ok((
            if format.plain() == ProofFormat::DratBinary && is_pack() { ProofFormat::Pack } else { format },
            None,
        ));
    }
    match detect(source, Expected::Proof)? {
        kind @ Kind::Proof(format) => Ok((format, misnamed(source, kind, FileRole::Proof))),
        kind => Err(WrongKind { file: source.clone(), kind, expected: Expected::Proof }.into()),
    }
}
