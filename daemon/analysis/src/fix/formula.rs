//! Edits to a formula's text.

use resolint_formats::{Edit, Kind, Span, cut_clauses};
use resolint_plugin_api::ClauseIndex;

use super::{lines::newline, text_of};
use crate::{Error, FormulaInput, portable::Repeats};

/// Removes the clauses `removed` and the repeated literals of `repeats`, and makes the header right.
pub(crate) fn clean(
    formula: &FormulaInput,
    removed: &[ClauseIndex],
    repeats: &[ClauseIndex],
) -> Result<Vec<Edit>, Error> {
    let mut kept = vec![true; formula.view().clauses.len()];
    removed.iter().for_each(|clause| kept[clause.index()] = false);
    let repeats: Vec<_> = repeats.iter().copied().filter(|clause| kept[clause.index()]).collect();
    let mut edits = Vec::from_iter(missing_header(formula, kept.len() - removed.len())?);
    edits.extend(cut_clauses(&formula.source, &formula.file, &kept)?);
    edits.extend(remove_repeats(formula, &repeats)?);
    edits.sort_by_key(|edit| edit.span);
    Ok(edits)
}

fn missing_header(formula: &FormulaInput, clauses: usize) -> Result<Option<Edit>, Error> {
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
    Ok(Some(Edit { span: Span::at(line_start as u64), text }))
}

pub(super) fn remove_repeats(formula: &FormulaInput, clauses: &[ClauseIndex]) -> Result<Vec<Edit>, Error> {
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
