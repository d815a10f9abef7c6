//! Lists of clauses and names in the text reports.

use resolint_engine::{
    Core, Error, Formula, NamedClause,
    text::{counted, grouped},
};

/// The text report lists no more clauses or variables than this; JSON has them all.
pub const MOST_LISTED: usize = 100;

pub fn clause_line(named: &NamedClause) -> String {
    format!("\n  clause {}, line {}: {}", named.clause, named.line, named.text)
}

/// A line for each clause, each after a newline.
pub fn clause_lines(clauses: &[NamedClause]) -> String {
    clauses.iter().take(MOST_LISTED).map(clause_line).collect::<String>() + &remainder(clauses.len())
}

/// As in `3 clauses` and their lines, and the same for JSON.
pub fn core_in_words(
    formula: &Formula,
    core: &Core,
    noun: &str,
) -> Result<(String, Vec<NamedClause>), Error> {
    let clauses = formula.named_clauses(&core.clauses)?;
    let caveat = if core.is_minimal { "" } else { ", and perhaps from fewer" };
    Ok((format!("{}{caveat}{}", counted(clauses.len(), noun), clause_lines(&clauses)), clauses))
}

pub fn remainder(count: usize) -> String {
    match count.saturating_sub(MOST_LISTED) {
        0 => String::new(),
        more => format!("\n  and {} more; --format json lists all", grouped(more as u64)),
    }
}
