//! Diagnostics as text and as JSON.

use annotate_snippets::{AnnotationKind, Element, Level, Origin, Renderer, Snippet};
use resolint_engine::{Action, Diagnostic, Located, Location, Severity, ide::Builtin, text::printable};
use serde_json::{Value, json};

/// The library's advice, with the flags that follow it.
fn help(located: &Located<'_>) -> Option<String> {
    let Diagnostic { code, help, fixes, .. } = located.diagnostic;
    match fixes.first().map(|fix| &fix.action) {
        _ if code == Builtin::IgnoredDeletions.name() => {
            Some("`--strict-deletions` carries them out".to_owned())
        }
        _ if code == Builtin::LemmaNotImplied.name() => {
            Some(format!("{}; `check --all-steps` names the earliest", help.as_ref()?))
        }
        _ if code == Builtin::Unsatisfiable.name() && located.related.is_empty() => {
            Some("`resolint mes` lists a minimal set of them".to_owned())
        }
        Some(Action::SetHints { .. }) => Some(format!(
            "{}; `resolint lint --fix` makes that repair if all errors have one",
            help.as_ref()?
        )),
        _ => help.clone(),
    }
}

pub fn to_json(located: &Located<'_>) -> Value {
    let mut object = json!(located);
    object["help"] = help(located).into();
    object
}

pub fn to_text(located: &Located<'_>, styled: bool) -> String {
    let diagnostic = located.diagnostic;
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Info => Level::INFO,
        Severity::Hint => Level::HELP.with_name("hint"),
    };
    let title = level
        .primary_title(format!("{} ({})", diagnostic.message, words(&located.location)))
        .id(&diagnostic.code);
    let mut groups = vec![title.element(element(&located.location, AnnotationKind::Primary))];
    for (location, message) in &located.related {
        let title = Level::NOTE.secondary_title(format!("{message} ({})", words(location)));
        groups.push(title.element(element(location, AnnotationKind::Context)));
    }
    let stuck = diagnostic
        .propagation
        .as_ref()
        .map(|propagation| Level::NOTE.secondary_title(propagation.in_words()));
    groups.extend(stuck.map(annotate_snippets::Group::with_title));
    groups.extend(
        help(located).map(|help| annotate_snippets::Group::with_title(Level::HELP.secondary_title(help))),
    );
    // Excerpts are cut to size already.
    if styled { Renderer::styled() } else { Renderer::plain() }.term_width(1000).render(&groups)
}

pub fn words(location: &Location) -> String {
    location
        .place
        .excerpt
        .as_ref()
        .map_or(format!("byte {}", location.place.offset), |excerpt| format!("line {}", excerpt.line))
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
