//! Whether a pack belongs to a formula. Its steps are read as DRAT.

use resolint_plugin_api::FormulaView;

use crate::{Code, Error, Numbering, Problem, Source, Span, pack::Fingerprint};

/// Why `source` is no pack of this formula. Damage within a pack is left to the reader of its steps.
pub fn misfit_of_pack(
    source: &Source,
    formula: FormulaView<'_>,
    numbering: &Numbering,
) -> Result<Option<Problem>, Error> {
    let given = Fingerprint::of(formula, numbering);
    let (code, message) = match source.as_pack()? {
        None if source.stored_size() == Some(0) => {
            (Code::EndsEarly, "the pack is cut off: it is empty".to_owned())
        }
        None => (Code::UnsupportedFormat, "the file does not begin as a pack does".to_owned()),
        Some(Some(stated)) if stated.clauses != given.clauses => {
            let counts = format!("that one has {} clauses, and this one {}", stated.clauses, given.clauses);
            (Code::WrongFormula, format!("the pack was made for another formula: {counts}"))
        }
        Some(Some(stated)) if stated != given => {
            let message = "the pack was made for another formula, which has as many clauses but not the same";
            (Code::WrongFormula, message.to_owned())
        }
        Some(_) => return Ok(None),
    };
    Ok(Some(Problem::new(code, Span::at(0), message)))
}
