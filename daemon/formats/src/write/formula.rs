//! Writes CNF and group CNF.

use std::io::{self, Write};

use resolint_plugin_api::FormulaView;

use super::emitter::Emitter;
use crate::Numbering;

/// Writes the clauses whose entry in `kept` is true, or all of them, and returns the bytes written.
/// A formula with groups comes out as group CNF; pass a view without them for plain CNF.
pub fn write_formula(
    sink: &mut dyn Write,
    formula: FormulaView<'_>,
    kept: Option<&[bool]>,
    numbering: &Numbering,
) -> io::Result<u64> {
    let chosen = || (0..formula.clauses.len()).filter(|&clause| kept.is_none_or(|kept| kept[clause]));
    let literals = chosen().flat_map(|clause| formula.clauses.row(clause));
    let variables = literals.map(|literal| numbering.file_variable(literal.var())).max().unwrap_or(0);
    let clauses = chosen().count();
    let header = match formula.groups.iter().max() {
        Some(&highest) => format!("p gcnf {variables} {clauses} {}\n", numbering.file_group(highest)),
        None => format!("p cnf {variables} {clauses}\n"),
    };
    let mut emitter = Emitter::new(sink, false);
    emitter.keyword(&header, &[]);
    for clause in chosen() {
        if let Some(&group) = formula.groups.get(clause) {
            emitter.keyword(&format!("{{{}}} ", numbering.file_group(group)), &[]);
        }
        emitter.literals(formula.clauses.row(clause), numbering);
        emitter.close()?;
    }
    emitter.finish()
}
