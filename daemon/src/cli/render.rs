//! Diagnostics as text and as JSON.

use std::collections::HashMap;

use annotate_snippets::{AnnotationKind, Element, Level, Origin, Renderer, Snippet};
use resolint_analysis::{CheckedProof, Diagnostic, Error, FileRole, FormulaInput, Named, Site, printable};
use resolint_formats::{Kind, Place, Source};
use resolint_plugin_api::sdk::Severity;
use serde_json::{Value, json};

/// The files that diagnostics point into.
#[derive(Clone, Copy)]
pub struct Files<'a> {
    pub formula: (&'a Source, Kind),
    pub proof: Option<(&'a Source, Kind)>,
}

impl<'a> Files<'a> {
    pub fn new(formula: &'a FormulaInput, proof: Option<&'a CheckedProof>) -> Self {
        let proof = proof.map(|proof| (&proof.source, Kind::Proof(proof.format)));
        Self { formula: (&formula.source, formula.file.kind()), proof }
    }
}

#[derive(Clone)]
struct Location<'a> {
    file: &'a str,
    place: Place,
}

/// A diagnostic with the lines of its places.
pub struct Located<'a> {
    diagnostic: &'a Diagnostic,
    location: Location<'a>,
    related: Vec<(Location<'a>, &'a str)>,
}

impl<'a> Located<'a> {
    /// Reads each file once.
    pub fn all(diagnostics: Vec<&'a Diagnostic>, files: Files<'a>) -> Result<Vec<Self>, Error> {
        let sites_of = |diagnostic: &&'a Diagnostic| {
            diagnostic.related.iter().map(|(site, _)| *site).chain([diagnostic.site])
        };
        let mut locations: HashMap<Site, Location<'a>> = HashMap::new();
        for (role, file) in [(FileRole::Formula, Some(files.formula)), (FileRole::Proof, files.proof)] {
            let Some((source, kind)) = file else { continue };
            let sites: Vec<_> =
                diagnostics.iter().flat_map(sites_of).filter(|site| site.file == role).collect();
            let places = source.places(kind, &sites.iter().map(|site| site.span).collect::<Vec<_>>())?;
            locations.extend(
                sites
                    .into_iter()
                    .zip(places.into_iter().map(|place| Location { file: source.name(), place })),
            );
        }
        let locate = |diagnostic: &'a Diagnostic| {
            let related = diagnostic
                .related
                .iter()
                .filter_map(|(site, text)| Some((locations.get(site)?.clone(), &**text)));
            Some(Self {
                diagnostic,
                location: locations.get(&diagnostic.site)?.clone(),
                related: related.collect(),
            })
        };
        Ok(diagnostics.into_iter().filter_map(locate).collect())
    }

    pub fn to_json(&self) -> Value {
        let diagnostic = self.diagnostic;
        let mut object = self.location.to_json(&diagnostic.message);
        object["code"] = diagnostic.code.as_str().into();
        object["severity"] = Some(diagnostic.severity).name().into();
        object["help"] = diagnostic.help.clone().into();
        object["gain"] = diagnostic.gain.into();
        object["fixes"] = diagnostic.fixes.iter().map(|fix| fix.title.as_str()).collect();
        object["related"] =
            self.related.iter().map(|(location, message)| location.to_json(message)).collect();
        object
    }

    pub fn to_text(&self, styled: bool) -> String {
        let diagnostic = self.diagnostic;
        let level = match diagnostic.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Info => Level::INFO,
            Severity::Hint => Level::HELP.with_name("hint"),
        };
        let title = level
            .primary_title(format!("{} ({})", diagnostic.message, self.location.words()))
            .id(&diagnostic.code);
        let mut groups = vec![title.element(self.location.element(AnnotationKind::Primary))];
        for (location, message) in &self.related {
            let title = Level::NOTE.secondary_title(format!("{message} ({})", location.words()));
            groups.push(title.element(location.element(AnnotationKind::Context)));
        }
        groups.extend(
            diagnostic
                .help
                .iter()
                .map(|help| annotate_snippets::Group::with_title(Level::HELP.secondary_title(help))),
        );
        // Excerpts are cut to size already.
        if styled { Renderer::styled() } else { Renderer::plain() }.term_width(1000).render(&groups)
    }
}

impl Location<'_> {
    fn words(&self) -> String {
        self.place
            .excerpt
            .as_ref()
            .map_or(format!("byte {}", self.place.offset), |excerpt| format!("line {}", excerpt.line))
    }

    fn to_json(&self, message: &str) -> Value {
        let excerpt = self.place.excerpt.as_ref();
        json!({
            "message": message,
            "file": self.file,
            "offset": self.place.offset,
            "line": excerpt.map(|excerpt| excerpt.line),
            "column": excerpt.map(|excerpt| excerpt.column),
            "width": excerpt.map(|excerpt| excerpt.width),
        })
    }

    fn element(&self, kind: AnnotationKind) -> Element<'_> {
        let path = printable(self.file);
        let Some(excerpt) = &self.place.excerpt else { return Origin::path(path).into() };
        // The renderer counts the column within the text that it gets, so a line whose start was cut
        // off gets its length back in blanks, which the renderer cuts off again.
        let shown = excerpt.text[..excerpt.marked.start].chars().count();
        let missing = (excerpt.column as usize - 1).saturating_sub(shown);
        let marked = excerpt.marked.start + missing..excerpt.marked.end + missing;
        let snippet = Snippet::source(" ".repeat(missing) + &excerpt.text).line_start(excerpt.line as usize);
        snippet.path(path).annotation(kind.span(marked)).into()
    }
}
