//! What reading a formula and reading a proof have in common.

use resolint_formats::{Kind, Source, Span};

use crate::{Control, Diagnostic, FileRole, Site, codes::Builtin};

/// The source, reporting its progress to `control` and stopping with it.
pub(crate) fn observed(source: &Source, control: &Control) -> Source {
    let control = control.clone();
    source.clone().observed(move |progress| control.advance(progress.done, progress.total.unwrap_or(0)))
}

/// Says what a file is, if its name says something else.
pub(crate) fn misnamed(source: &Source, kind: Kind, file: FileRole) -> Option<Diagnostic> {
    let named = Kind::from_extension(source.name().as_ref())?;
    let agrees = match (named, kind) {
        (Kind::Proof(named), Kind::Proof(found)) => named.extension() == found.extension(),
        _ => named == kind,
    };
    let message = format!("this file is {kind}, though its name suggests {named}");
    (!agrees).then(|| Diagnostic::new(Builtin::MisnamedFile, Site { file, span: Span::at(0) }, message))
}
