//! The library's diagnostics in the protocol's terms.

use resolint_engine::{Diagnostic, Error, Severity};
use tower_lsp::lsp_types::{
    self, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, NumberOrString, Range,
};

use crate::snapshot::Snapshot;

pub fn convert(snapshot: &Snapshot, diagnostics: &[Diagnostic]) -> Result<Vec<lsp_types::Diagnostic>, Error> {
    let related_sites =
        diagnostics.iter().flat_map(|diagnostic| diagnostic.related.iter().map(|&(site, _)| site));
    let sites: Vec<_> = diagnostics.iter().map(|diagnostic| diagnostic.site).chain(related_sites).collect();
    let mut locations = snapshot.locations(&sites)?;
    let mut related_locations = locations.split_off(diagnostics.len()).into_iter();
    let is_binary = snapshot.pair().is_some_and(|pair| pair.verdict.format().is_binary());
    let converted = std::iter::zip(diagnostics, locations).map(|(diagnostic, location)| {
        let labels = diagnostic.related.iter().map(|(_, label)| label.clone());
        let mut related: Vec<_> = (labels.zip(related_locations.by_ref()))
            .map(|(message, location)| DiagnosticRelatedInformation { location, message })
            .collect();
        let is_here = diagnostic.site.file == snapshot.role;
        let range = if is_here { location.range } else { Range::default() };
        related.extend(
            (!is_here).then(|| DiagnosticRelatedInformation { location, message: "the clause".to_owned() }),
        );
        let place = (is_here && is_binary).then(|| format!(" (at byte {})", diagnostic.site.span.start));
        // Where there is a fix, its title says it.
        let help =
            diagnostic.help.as_ref().filter(|_| diagnostic.fixes.is_empty()).map(|help| format!("\n{help}"));
        let stuck =
            diagnostic.propagation.as_ref().map(|propagation| format!("\n{}", propagation.in_words()));
        lsp_types::Diagnostic {
            range,
            severity: Some(severity(diagnostic.severity)),
            code: Some(NumberOrString::String(diagnostic.code.clone())),
            source: Some("resolint".to_owned()),
            message: [Some(diagnostic.message.clone()), place, stuck, help].into_iter().flatten().collect(),
            related_information: (!related.is_empty()).then_some(related),
            tags: diagnostic.faded.then(|| vec![DiagnosticTag::UNNECESSARY]),
            ..lsp_types::Diagnostic::default()
        }
    });
    Ok(converted.collect())
}

fn severity(severity: Severity) -> DiagnosticSeverity {
    match severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Info => DiagnosticSeverity::INFORMATION,
        Severity::Hint => DiagnosticSeverity::HINT,
    }
}
