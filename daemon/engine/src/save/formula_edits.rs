//! Edits to a formula's text.

use resolint_formats::{Edit, Kind, Span, cut_clauses};
use resolint_plugin_api::ClauseIndex;

use crate::{
    report::error::Error,
    save::text::{newline, text_of},
    verify::{formula::Formula, repeats::Repeats},
};

/// Removes the clauses `removed` and the repeated literals of `repeats`. Unless it `mends_header`, the header
/// changes only as far as the removal demands.
pub(crate) fn cut_and_clean(
    formula: &Formula,
    removed: &[ClauseIndex],
    repeats: &[ClauseIndex],
    mends_header: bool,
) -> Result<Vec<Edit>, Error> {
    let kept = kept_flags(formula, removed);
    let repeats: Vec<_> = repeats.iter().copied().filter(|clause| kept[clause.index()]).collect();
    let mut edits = cut_clauses(&formula.source, &formula.file, &kept)?;
    if mends_header {
        edits.extend(missing_header(formula, kept.len() - removed.len())?);
    } else if let Some(header) = formula.file.header {
        let is_in_header = |edit: &Edit| (header.span.start..header.span.end).contains(&edit.span.start);
        edits.retain(|edit| !is_in_header(edit) || edit.span == header.clauses.span && !removed.is_empty());
    }
    edits.extend(remove_repeats(formula, &repeats)?);
    edits.sort_by_key(|edit| edit.span);
    Ok(edits)
}

/// For each clause, whether it is not among the `removed`.
pub(super) fn kept_flags(formula: &Formula, removed: &[ClauseIndex]) -> Vec<bool> {
    let mut kept = vec![true; formula.clause_count()];
    removed.iter().for_each(|clause| kept[clause.index()] = false);
    kept
}

fn missing_header(formula: &Formula, clauses: usize) -> Result<Option<Edit>, Error> {
    let file = &formula.file;
    if file.header.is_some() {
        return Ok(None);
    }
    let text = text_of(&formula.source, &[])?;
    let before_clauses = &text[..file.offsets.first().map_or(0, |&offset| offset as usize)];
    let line_start = before_clauses.iter().rposition(|byte| b"\r\n".contains(byte)).map_or(0, |end| end + 1);
    let (variables, newline) = (file.highest_variable, newline(&text));
    let text = match (file.kind(), file.formula.groups.iter().max()) {
        (Kind::Gcnf, Some(&group)) => {
            format!("p gcnf {variables} {clauses} {}{newline}", file.numbering.file_group(group))
        }
        _ => format!("p cnf {variables} {clauses}{newline}"),
    };
    Ok(Some(match file.bare_header {
        Some(span) => Edit { span, text: text.trim_end().to_owned() },
        None => Edit { span: Span::at(line_start as u64), text },
    }))
}

pub(crate) fn remove_repeats(formula: &Formula, clauses: &[ClauseIndex]) -> Result<Vec<Edit>, Error> {
    let mut repeats = Repeats::new(formula.view().highest_variable());
    let found = clauses.iter().map(|clause| {
        (
            formula.file.offsets[clause.index()],
            repeats.positions(&formula.file.formula.clauses[clause.index()]),
        )
    });
    let (offsets, positions): (Vec<_>, Vec<_>) = found.filter(|(_, positions)| !positions.is_empty()).unzip();
    let mut edits = Vec::new();
    for (layout, positions) in
        formula.source.locate(formula.file.kind(), &offsets)?.iter().flatten().zip(positions)
    {
        for position in positions {
            let (previous, span) = (layout.literals[position - 1].span, layout.literals[position].span);
            // A wider gap may hold a comment.
            let start = if previous.end + 1 == span.start { previous.end } else { span.start };
            edits.push(Edit { span: Span::new(start, span.end), text: String::new() });
        }
    }
    Ok(edits)
}
