//! Diagnostics as text and as JSON.

use annotate_snippets::{AnnotationKind, Element, Level, Origin, Renderer, Snippet};
use resolint_engine::{
    Action, Diagnostic, Error, Files, Location, Named, Severity, ide::Builtin, text::printable,
};
use serde_json::{Value, json};

/// A diagnostic with the lines of its places.
pub struct Located<'a> {
    pub diagnostic: &'a Diagnostic,
    pub location: Location,
    pub related: Vec<(Location, &'a str)>,
}

impl<'a> Located<'a> {
    /// Reads each file once.
    pub fn all(diagnostics: Vec<&'a Diagnostic>, files: &Files) -> Result<Vec<Self>, Error> {
        let sites_of = |diagnostic: &&'a Diagnostic| {
            diagnostic.related.iter().map(|(site, _)| *site).chain([diagnostic.site])
        };
        let locations = files.locate(&diagnostics.iter().flat_map(sites_of).collect::<Vec<_>>())?;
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

    /// The library's advice, with the flags that follow it.
    fn help(&self) -> Option<String> {
        let Diagnostic { code, help, fixes, .. } = self.diagnostic;
        match fixes.first().map(|fix| &fix.action) {
            _ if code == Builtin::IgnoredDeletions.name() => {
                Some("`--strict-deletions` carries them out".to_owned())
            }
            _ if code == Builtin::LemmaNotImplied.name() => {
                Some(format!("{}; `check --all-steps` names the earliest", help.as_ref()?))
            }
            _ if code == Builtin::Unsatisfiable.name() && self.related.is_empty() => {
                Some("`resolint mes` lists a minimal set of them".to_owned())
            }
            Some(Action::SetHints { .. }) => Some(format!(
                "{}; `resolint lint --fix` makes that repair if all errors have one",
                help.as_ref()?
            )),
            _ => help.clone(),
        }
    }

    pub fn to_json(&self) -> Value {
        let diagnostic = self.diagnostic;
        let mut object = to_json(&self.location, &diagnostic.message);
        object["code"] = diagnostic.code.as_str().into();
        object["severity"] = Some(diagnostic.severity).name().into();
        object["help"] = self.help().into();
        object["propagation"] = json!(diagnostic.propagation);
        object["gain"] = diagnostic.gain.into();
        object["fixes"] = diagnostic.fixes.iter().map(|fix| fix.title.as_str()).collect();
        object["related"] =
            self.related.iter().map(|(location, message)| to_json(location, message)).collect();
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
            .primary_title(format!("{} ({})", diagnostic.message, words(&self.location)))
            .id(&diagnostic.code);
        let mut groups = vec![title.element(element(&self.location, AnnotationKind::Primary))];
        for (location, message) in &self.related {
            let title = Level::NOTE.secondary_title(format!("{message} ({})", words(location)));
            groups.push(title.element(element(location, AnnotationKind::Context)));
        }
        let stuck = diagnostic
            .propagation
            .as_ref()
            .map(|propagation| Level::NOTE.secondary_title(propagation.in_words()));
        groups.extend(stuck.map(annotate_snippets::Group::with_title));
        groups.extend(
            self.help().map(|help| annotate_snippets::Group::with_title(Level::HELP.secondary_title(help))),
        );
        // Excerpts are cut to size already.
        if styled { Renderer::styled() } else { Renderer::plain() }.term_width(1000).render(&groups)
    }
}

pub fn words(location: &Location) -> String {
    location
        .place
        .excerpt
        .as_ref()
        .map_or(format!("byte {}", location.place.offset), |excerpt| format!("line {}", excerpt.line))
}

pub fn to_json(location: &Location, message: &str) -> Value {
    let excerpt = location.place.excerpt.as_ref();
    json!({
        "message": message,
        "file": location.file,
        "offset": location.place.offset,
        "line": excerpt.map(|excerpt| excerpt.line),
        "column": excerpt.map(|excerpt| excerpt.column),
        "width": excerpt.map(|excerpt| excerpt.width),
    })
}

fn element(location: &Location, kind: AnnotationKind) -> Element<'_> {
    let path = printable(&location.file);
    let Some(excerpt) = &location.place.excerpt else { return Origin::path(path).into() };
    // The renderer counts the column within the text that it gets, so a line whose start was cut
    // off gets its length back in blanks, which the renderer cuts off again.
    let shown = excerpt.text[..excerpt.marked.start].chars().count();
    let missing = (excerpt.column as usize - 1).saturating_sub(shown);
    let marked = excerpt.marked.start + missing..excerpt.marked.end + missing;
    let snippet = Snippet::source(" ".repeat(missing) + &excerpt.text).line_start(excerpt.line as usize);
    snippet.path(path).annotation(kind.span(marked)).into()
}
