//! Checks LRAT while it is read.
//!
//! This is the optimistic way. It gives up at the first thing that would need a diagnostic with a
//! place, and [`crate::check`] then reads the file again and explains it.

use resolint_formats::{LratStream, Numbering, ProofFormat, Source};
use resolint_plugin_api::Figures;

use crate::{
    CheckOptions, Control, Coverage, Diagnostic, Error, Event, FormulaInput, VerifiedProof, check::identify,
    conveyor::check_stream, input::observed,
};

/// What is wanted of a proof once it is checked.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Keep {
    /// Only the verdict, so that memory follows the live clauses.
    Nothing,
    Steps,
}

/// A proof that the kernel has verified. Nothing points into its file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StreamedProof {
    pub format: ProofFormat,
    /// Of the formula and this proof.
    pub numbering: Numbering,
    /// The file as it stands.
    pub figures: Figures,
    /// Present if the steps were to be kept.
    pub steps: Option<VerifiedProof>,
    /// The same as [`crate::check`] gives; none is an error.
    pub diagnostics: Vec<Diagnostic>,
}

/// `None` says nothing about the proof: ask [`crate::check`].
pub fn check_streaming(
    formula: &FormulaInput,
    source: &Source,
    options: CheckOptions,
    keep: Keep,
    control: &Control,
) -> Result<Option<StreamedProof>, Error> {
    // It is quicker to find the used steps first than to check and keep them all.
    if formula.has_errors() || (keep, options.coverage) == (Keep::Steps, Coverage::UsedOnly) {
        return Ok(None);
    }
    let source = observed(source, control);
    let (format, diagnostic) = identify(&source, options)?;
    if !format.is_lrat() || diagnostic.as_ref().is_some_and(Diagnostic::is_error) {
        return Ok(None);
    }
    control.notify(Event::Stage("checking"));
    let view = formula.view();
    let mut stream = LratStream::new(&source, format, view.clauses.len(), formula.file.numbering.clone())?;
    let outcome = match keep {
        Keep::Nothing => {
            check_stream(view, &mut stream, options.threads, None)?.map(|checked| (None, checked.figures))
        }
        Keep::Steps => {
            stream.count_as_kept();
            VerifiedProof::from_stream(view, &mut stream, options.threads, control)?
                .map(|(steps, figures)| (Some(steps), figures))
        }
    };
    let (numbering, diagnostics) = (stream.numbering().clone(), Vec::from_iter(diagnostic));
    Ok(outcome.map(|(steps, figures)| StreamedProof { format, numbering, figures, steps, diagnostics }))
}
