//! Places that are known by their clause or step, and whose spans are found in one pass at the end.

use resolint_formats::{Kind, Layout, Span, locate};

use crate::report::{
    diagnostic::{Diagnostic, FileRole, Site},
    error::Error,
    files::Files,
};

/// A part of the clause or step that begins at `offset`.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) struct Mark {
    pub file: FileRole,
    pub offset: u64,
    pub part: Part,
}

/// If the text has no such part, the whole clause or step is marked.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Part {
    Whole,
    /// The id, or else the first literal.
    Head,
    Literal(usize),
    Hint(usize),
    HintCiting(u64),
    /// No clause or step: the span that ends here.
    Until(u64),
}

impl Mark {
    pub fn span(file: FileRole, span: Span) -> Self {
        Self { file, offset: span.start, part: Part::Until(span.end) }
    }

    pub fn part(self, part: Part) -> Self {
        if self.part == Part::Whole { Self { part, ..self } } else { self }
    }

    fn site(self, layout: Option<&Layout>) -> Site {
        let number = |layout: &Layout| match self.part {
            Part::Head => layout.id.or(layout.literals.first().copied()),
            Part::Literal(position) => layout.literals.get(position).copied(),
            Part::Hint(position) => layout.hints.get(position).copied(),
            Part::HintCiting(id) => layout.hints.iter().find(|hint| hint.value.unsigned_abs() == id).copied(),
            Part::Whole | Part::Until(_) => None,
        };
        let span = match (self.part, layout) {
            (Part::Until(end), _) => Span::new(self.offset, end),
            (_, Some(layout)) => number(layout).map_or(layout.span, |number| number.span),
            (_, None) => Span::at(self.offset),
        };
        Site { file: self.file, span }
    }
}

/// A diagnostic whose spans are still to be found.
pub(crate) type Draft = Diagnostic<Mark>;

pub(crate) fn sites(marks: &[Mark], files: &Files) -> Result<Vec<Site>, Error> {
    let mut layouts = std::collections::HashMap::new();
    for (file, source, kind) in files.each() {
        let sought = marks.iter().filter(|mark| mark.file == file && !matches!(mark.part, Part::Until(_)));
        let mut offsets: Vec<_> = sought.map(|mark| mark.offset).collect();
        offsets.sort_unstable();
        offsets.dedup();
        layouts.extend(offsets.iter().map(|&offset| (file, offset)).zip(source.locate(kind, &offsets)?));
    }
    Ok(marks
        .iter()
        .map(|mark| mark.site(layouts.get(&(mark.file, mark.offset)).and_then(Option::as_ref)))
        .collect())
}

/// Finds the [`sites`] of all marks in the drafts.
pub(crate) fn place(drafts: Vec<Draft>, files: &Files) -> Result<Vec<Diagnostic>, Error> {
    let related_marks = drafts.iter().flat_map(|draft| draft.related.iter().map(|&(mark, _)| mark));
    let marks: Vec<_> = drafts.iter().map(|draft| draft.site).chain(related_marks).collect();
    let mut own_sites = sites(&marks, files)?;
    let mut related_sites = own_sites.split_off(drafts.len()).into_iter();
    let placed = std::iter::zip(drafts, own_sites).map(|(draft, site)| {
        let Draft { code, severity, message, site: _, related, propagation, help, gain, faded, fixes } =
            draft;
        let related =
            related.into_iter().zip(&mut related_sites).map(|((_, label), site)| (site, label)).collect();
        Diagnostic { code, severity, message, site, related, propagation, help, gain, faded, fixes }
    });
    Ok(placed.collect())
}

/// `first`, and the clauses or steps of the text that follow it.
pub(crate) fn layouts_from(kind: Kind, text: &[u8], first: Option<Layout>) -> impl Iterator<Item = Layout> {
    // A layout that a syntax error has left empty must not be found again.
    std::iter::successors(first, move |last| locate(kind, text, last.span.end.max(last.span.start + 1)))
}
